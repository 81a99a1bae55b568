"""A configuration session over a router's command line, with the steps of a NETCONF one."""

import math
import re
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from typing import Self

from ..errors import Locked, NoReply, Refused, TransportError, Unreachable
from ..netconf.framing import MESSAGE_LIMIT
from ..ssh.connection import connect
from ..ssh.target import Target
from .console import Console
from .login import reach_prompt
from .steps import StepRunner, matching
from .terminal import UNTYPABLE, CandidateCommands, ConfirmedCommit, Step, Terminal

_SAVE_SECONDS = 60


class CliSession:
    """Connects at once. Threads may share it, and take turns.

    A step raises Refused unless the router shows that it has carried it out. It raises NoReply, and ends the session,
    if the prompt does not come back in time; after that, steps raise Unreachable.
    """

    def __init__(
        self,
        target: Target,
        terminal: Terminal,
        way_out: Callable[[str], Iterable[str]],
        reply_limit: int = MESSAGE_LIMIT,
    ) -> None:
        """`way_out` gives the lines that lead back to the top of configuration mode after a line was refused."""
        self.target = target
        self._terminal, self._way_out = terminal, way_out
        self._candidate = terminal.candidate
        self._trial = self._candidate.confirmed if self._candidate else None
        self.candidate = self._candidate is not None
        self.confirmed_commit = self._trial is not None
        self.can_extend = False  # we know of no command line that restarts its timer and keeps the way back
        self._turn = threading.RLock()
        self._configuring = self._edited = False
        self._rolls_back_at: float | None = None  # while a commit waits to be confirmed
        self._last_read: str | None = None
        with ExitStack() as on_failure:
            self._console = Console(on_failure.enter_context(connect(target)), terminal, reply_limit)
            self._steps = StepRunner(self._console)
            self.warnings = self._steps.warnings
            try:
                self._steps.warn("we declined this question at login", reach_prompt(self._console))
                for step in terminal.prepare:
                    self._prepare(step)
            except (NoReply, Refused) as error:
                raise Unreachable(str(error)) from None
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def connected(self) -> bool:
        return self._console.connected

    def read(self) -> str:
        """The running configuration, as far as the dialect needs it."""
        with self._turn:
            commands = (self._configuring and self._terminal.show_while_editing) or self._terminal.show
            text = "".join(f"{line}\n" for command in commands for line in self._steps.configuration(command))
            self._steps.run(*self._terminal.alive)
            self._last_read = text
            return text

    def read_with(self, command: str, while_editing: str) -> str:
        """Like `read`, with another command. In configuration mode, `while_editing` goes before it."""
        with self._turn:
            lines = self._steps.configuration(f"{while_editing}{command}" if self._configuring else command)
            return "".join(f"{line}\n" for line in lines)

    def show(self, command: str, while_editing: str = "") -> str:
        """The answer to a command that changes nothing. In configuration mode, `while_editing` goes before it."""
        with self._turn:
            return "\n".join(self._steps.output(f"{while_editing}{command}" if self._configuring else command))

    def lock(self) -> None:
        """Enter configuration mode, alone if the platform can see to that."""
        with self._turn, ExitStack() as on_failure:
            if self._configuring:
                return
            on_failure.callback(self._leave)
            for step in self._terminal.enter:
                answer = self._steps.send(step)
                # A router may let us in and complain, or refuse only the second of two commands.
                self._configuring |= self._steps.has_sign(step, answer)
                said = [*self._steps.said(answer), answer.question or ""]
                if matching(self._terminal.locked, said):
                    raise Locked(self._steps.message("somebody else is configuring the router", said))
                self._steps.require_success(step, answer)
            pending = self._candidate.pending if self._candidate else ""
            if pending and (changes := self._steps.uncommitted(pending)):
                raise Locked(self._steps.message("somebody else has changes that are not committed", changes))
            on_failure.pop_all()

    def edit(self, text: str) -> None:
        """Stops at the first line that is rejected. Without a candidate, the lines before it are in force."""
        lines = [line for line in text.split("\n") if line.strip()]
        for line in lines:
            if found := re.search(UNTYPABLE, line):
                raise Refused(f"{self.target.name}: {line.strip()!r} has a {found[0]!r}, so nothing was typed.")
        with self._turn:
            self.lock()
            self._edited = self._edited or bool(lines)
            for number, line in enumerate(lines, 1):
                step, place = Step(line.strip()), f" (line {number} of {len(lines)})"
                answer = self._steps.send(step)
                if not re.search(self._terminal.editing, answer.prompt):  # the next lines would be other commands
                    self._configuring = self._edited = False
                    summary = f"the router left configuration mode after {step.command!r}{place}"
                    raise Refused(self._steps.message(summary, [*self._steps.said(answer), answer.prompt]))
                try:
                    self._steps.require_success(step, answer, place)
                except Refused:
                    with suppress(Refused):  # the first refusal is the one to report
                        self._steps.run(*map(Step, self._way_out(line)))
                    raise

    def validate(self) -> None:
        with self._turn:
            # On Junos a check also confirms a pending commit, so one is left to the commit that follows.
            if self._candidate and self._candidate.check and self._configuring and self._rolls_back_at is None:
                with self._explained() as candidate:
                    self._steps.run(self._candidate.check, seconds=candidate.seconds)

    def commit(self, confirm_within: int | None = None) -> None:
        """With `confirm_within` seconds, the router rolls back unless this session commits again in time."""
        with self._turn:
            if self._rolls_back_at is not None and time.monotonic() >= self._rolls_back_at:
                self._rolls_back_at = None
                raise Refused(f"{self.target.name}: the time to confirm ran out, and the router rolls the commit back.")
            if confirm_within is not None:
                self._start_trial(confirm_within)
            elif self._rolls_back_at is not None:
                self._confirm()
            elif self._candidate and self._edited:
                self._commit(self._candidate.commit)
            elif self._configuring and self._trial and self._trial.outlives_session:
                self._confirm()  # an earlier session of ours may have left the timer running
            self._edited = False

    def cancel_commit(self) -> None:
        with self._turn:
            cancel = self._confirmed().cancel
            self.discard()
            # Once the router has rolled back by itself, going back one commit would bring the change in again.
            if self._rolls_back_at is not None and time.monotonic() < self._rolls_back_at:
                with self._explained() as candidate:
                    self._steps.run(*cancel, seconds=candidate.seconds)
            self._rolls_back_at = None

    def discard(self) -> None:
        with self._turn:
            if self._candidate and self._edited:
                self._steps.run(*self._candidate.discard)
            self._edited = False

    def save(self) -> None:
        """Make the running configuration survive a reboot. The mode and the lock stay as they are."""
        with self._turn:
            if (save := self._terminal.save) is None:
                return
            before, after = (save.before, save.after) if self._configuring else ((), ())
            self._steps.run(*before)
            answer = self._steps.send(save.step, _SAVE_SECONDS)
            self._steps.run(*after)
            self._steps.require_success(save.step, answer)

    def ping(self) -> None:
        """Restart the router's idle timer."""
        with self._turn:
            self._console.ask("")

    def close(self) -> None:
        """Never fails. As in NETCONF, what is not committed is discarded and what is not confirmed is rolled back."""
        with self._turn:
            with suppress(TransportError):
                self.cancel_commit() if self._rolls_back_at is not None else self.discard()
                self._leave()
            self._console.close()

    def _prepare(self, step: Step) -> None:
        try:
            self._steps.run(step)
        except Refused as refusal:
            if step.cause:
                raise
            self.warnings.append(" ".join(str(refusal).removeprefix(f"{self.target.name}: ").split()))
        except NoReply as silence:
            raise NoReply(f"{silence}\n  {step.cause}".rstrip()) from None

    def _start_trial(self, seconds: int) -> None:
        trial = self._confirmed()
        if self._rolls_back_at is not None:
            raise Refused(f"{self.target.name}: this platform cannot extend a commit that waits to be confirmed.")
        units = max(trial.least, math.ceil(seconds / trial.unit))
        if units > trial.most:
            raise Refused(f"{self.target.name}: a commit can wait {trial.most * trial.unit} s at most, not {seconds}.")
        self.lock()
        due = time.monotonic() + units * trial.unit
        self._commit(replace(trial.start, command=trial.start.command.format(units)))
        self._rolls_back_at = due

    def _confirm(self) -> None:
        """Reading back cannot show that the timer has stopped, so without a sign even a warning is a failure."""
        trial = self._confirmed()
        with self._explained() as candidate:
            answer = self._steps.send(trial.confirm, candidate.seconds)
            self._steps.require_success(trial.confirm, answer)
        warnings = [] if trial.confirm.sign else matching(self._terminal.warning, answer.lines)
        if doubts := [*warnings, *matching(trial.reminder, answer.lines)]:
            raise Refused(self._steps.message(f"{trial.confirm.command!r} may not have stopped the timer", doubts))
        self._rolls_back_at = None

    def _commit(self, step: Step) -> None:
        """Where a commit prints no sign, unknown words are a report of progress only if the configuration changed."""
        with self._explained() as candidate:
            answer, before = self._steps.send(step, candidate.seconds), self._last_read
            words = [] if step.sign or answer.question else self._steps.unknown_words(answer)
            if words and before is not None and not matching(self._terminal.rejected, words) and self.read() != before:
                self._steps.require_no_error(step, answer)
                self._steps.warn(step.command, words)
            else:
                self._steps.require_success(step, answer)
        self._last_read = None

    @contextmanager
    def _explained(self) -> Iterator[CandidateCommands]:
        """Adds to a refusal what the router says when it is asked why."""
        assert self._candidate
        try:
            yield self._candidate
        except Refused as refusal:
            if not self._candidate.explain:
                raise
            reasons = self._steps.said(self._console.ask(self._candidate.explain))
            raise Refused(self.target.redact("\n  ".join([str(refusal), *reasons[:20]]))) from None

    def _confirmed(self) -> ConfirmedCommit:
        if self._trial is None:
            raise Refused(f"{self.target.name}: this command line has no confirmed commit.")
        return self._trial

    def _leave(self) -> None:
        if self._configuring:
            self._configuring = False
            with suppress(TransportError):
                self._steps.run(*self._terminal.leave)
