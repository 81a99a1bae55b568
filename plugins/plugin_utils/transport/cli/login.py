"""From the first byte of a shell to the CLI's prompt. We choose each answer on the way, and agree to nothing."""

import re

from .console import PAUSE, Console

_SETTLED = 0.1  # seconds; a line of a banner may look like a prompt, but more follows it at once
_MOST_QUESTIONS = 5
_WANTS_ENTER = r"(?i)\bpress <?(enter|return)\b"
_WANTS_CREDENTIALS = r"(?i)(password|passcode|secret|user ?name|login)( again)?:$"


def reach_prompt(console: Console) -> list[str]:
    """Learns the prompt, and returns the questions that we declined. Raises NoReply."""
    shell, declined = console.terminal.shell, list[str]()
    with console.exchange("the login", console.target.timeout, "ansible_timeout"):
        prompt = _await_prompt(console, declined, shell.prompt if shell else None)
        if shell and re.fullmatch(shell.prompt, prompt):
            console.screen.forget_open_line()
            console.enter(shell.launch)
            prompt = _await_prompt(console, declined, None)
    console.prompt.learn(prompt)
    return declined


def _await_prompt(console: Console, declined: list[str], shell_prompt: str | None) -> str:
    """A prompt is what the router shows again after an empty line.

    That line is typed only when the router seems to wait for it. Typed early, it would answer a question to come.
    """
    before_enter: str | None = None
    lines: list[str] = []  # since we last typed
    while True:
        lines += console.receive()
        last = console.screen.open_line
        if lines and last == before_enter:
            return last
        if console.quiet_for < _SETTLED or (before_enter and not lines):
            continue
        if _has_answered(console, last, declined):
            lines, before_enter = [], None
        elif console.prompt.could_be(last) or (shell_prompt and re.fullmatch(shell_prompt, last)):
            lines, before_enter = [], last
            console.type("\n")
        elif reasons := [why for form, why in console.terminal.wrong_prompts.items() if re.fullmatch(form, last)]:
            raise ValueError(reasons[0])
        elif console.quiet_for > PAUSE:
            # A message may have come after the prompt. The first line may be the prompt at which we typed.
            shown = (*lines[bool(before_enter) :], last)
            buried = next(filter(None, map(console.prompt.any_at_start_of, reversed(shown))), None)
            if buried and buried == before_enter:
                return buried
            is_silent = buried or console.quiet_for > console.target.timeout / 2  # as a console server's port is
            if (is_silent and not last) or re.search(_WANTS_ENTER, last or "".join(lines).rstrip()[-80:]):
                lines, before_enter = [], buried
                console.type("\n")


def _has_answered(console: Console, line: str, declined: list[str]) -> bool:
    """Whether the line was a pager or a question."""
    terminal = console.terminal
    if re.fullmatch(terminal.pager, line.strip()):
        console.reply(" ")
        return True
    if re.search(_WANTS_CREDENTIALS, line):
        if console.quiet_for > PAUSE:
            raise ValueError("it asks for more than the SSH login, as when a password has expired. Log in by hand")
        return False
    if not re.search(terminal.question, line):
        return False
    if len(declined) == _MOST_QUESTIONS:
        raise ValueError("it does not take no for an answer. Log in by hand, and settle its question")
    declined.append(line.strip())
    console.reply(f"{terminal.decline}\n")
    return True
