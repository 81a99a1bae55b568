"""Deciding from its answer whether a router has carried a command out. Silence about errors is not enough."""

import re
from collections.abc import Iterable
from itertools import takewhile

from ..errors import Refused
from .comparison import changed_lines, stray_lines
from .console import Answer, Console
from .terminal import Step

_COMPLAINT_LINES = 4  # a show command is refused at once; further down, a banner may hold any words
_MOST_QUOTED = 20
_MAY_NOT = "If that is a refusal, check that the account may use this command."


class StepRunner:
    """Its methods raise Refused with the router's own words."""

    def __init__(self, console: Console) -> None:
        self._console, self._terminal, self._target = console, console.terminal, console.target
        self.warnings: list[str] = []

    def run(self, *steps: Step, seconds: float = 0) -> None:
        for step in steps:
            self.require_success(step, self.send(step, seconds))

    def send(self, step: Step, seconds: float = 0) -> Answer:
        return self._console.ask(step.command, step.answers, seconds)

    def require_success(self, step: Step, answer: Answer, place: str = "") -> None:
        self.require_no_error(step, answer, place)
        said = self.said(answer)
        if step.sign and not self.has_sign(step, answer):
            summary = f"the router gave no sign that it carried out {step.command!r}{place}"
            raise Refused(self.message(summary, [*said, answer.prompt], step.cause or _MAY_NOT))
        if not step.sign and self.unknown_words(answer):
            summary = f"the router answered {step.command!r}{place} in words that we do not know"
            raise Refused(self.message(summary, said, step.cause or _MAY_NOT))

    def require_no_error(self, step: Step, answer: Answer, place: str = "") -> None:
        said = self.said(answer)
        if answer.question:
            summary = f"we declined the router's question after {step.command!r}{place}"
            raise Refused(self.message(summary, [answer.question]))
        if matching(self._terminal.rejected, said):
            raise Refused(self.message(f"the router rejected {step.command!r}{place}", said, step.cause))
        self.warn(step.command, matching(self._terminal.warning, said))

    def has_sign(self, step: Step, answer: Answer) -> bool:
        return bool(matching(step.sign, [*answer.lines, answer.prompt]))

    def unknown_words(self, answer: Answer) -> list[str]:
        """A warning or a remark may go on for several lines, so only what comes before the first one counts."""
        known = (self._terminal.warning, self._terminal.remark)
        return list(takewhile(lambda line: not any(re.search(each, line) for each in known), self.said(answer)))

    def output(self, command: str) -> list[str]:
        """Of a command that changes nothing."""
        answer = self._console.ask(command)
        said = self.said(answer)
        self.require_no_error(Step(command), answer._replace(lines=said[:_COMPLAINT_LINES]))
        return said

    def configuration(self, command: str) -> list[str]:
        """Taking a refusal or half a configuration for the whole would make us write over what we did not see."""
        terminal, lines = self._terminal, self.output(command)
        if terminal.last_shown:
            wrong = [] if matching(terminal.last_shown, lines[-1:]) else lines[-3:] or ["(nothing)"]
        else:
            wrong = [line for line in lines if not re.match(terminal.each_shown, line)]
        if wrong:
            raise Refused(self.message(f"the answer to {command!r} is not a whole configuration", wrong, _MAY_NOT))
        return lines

    def uncommitted(self, command: str) -> list[str]:
        answer = self._console.ask(command)
        self.require_no_error(Step(command), answer._replace(lines=stray_lines(answer.lines)))
        if not (changes := changed_lines(answer.lines)) and self.unknown_words(Answer(stray_lines(answer.lines), "")):
            summary = f"the answer to {command!r} is not a comparison"
            raise Refused(self.message(summary, self.said(answer), _MAY_NOT))
        return changes

    def said(self, answer: Answer) -> list[str]:
        return [line for line in answer.lines if line and not re.search(self._terminal.noise, line)]

    def warn(self, about: str, lines: Iterable[str]) -> None:
        self.warnings += (self._target.redact(f"{about}: {line.strip()}") for line in lines)

    def message(self, summary: str, lines: list[str], cause: str = "") -> str:
        quoted = [line for line in lines if line.strip(" ^")][:_MOST_QUOTED]
        return self._target.redact("\n  ".join([f"{self._target.name}: {summary}.", *quoted, *filter(None, [cause])]))


def matching(pattern: str, lines: list[str]) -> list[str]:
    return [line for line in lines if re.search(pattern, line)]
