"""A router's prompt, as we learned it from the router."""

import re

from .terminal import Terminal


class Prompt:
    def __init__(self, terminal: Terminal) -> None:
        self._form = terminal.prompt
        self._any = re.compile(self._form.replace("{name}", f"({terminal.name})"))
        self._names: list[str] = []
        self._learned = re.compile("(?!)")

    def could_be(self, line: str) -> bool:
        """Whether some router of this platform has such a prompt."""
        return bool(self._any.fullmatch(line))

    def any_at_start_of(self, line: str) -> str:
        return found[0] if (found := self._any.match(line)) else ""

    def learn(self, line: str) -> None:
        """Earlier names stay valid, as a router may shorten its name in one mode only."""
        if found := self._any.fullmatch(line):
            self._names.append(re.escape(next(filter(None, found.groups()))))
            self._learned = re.compile(self._form.replace("{name}", f"(?:{'|'.join(self._names)})"))

    def at_start_of(self, line: str) -> str:
        """Empty if the line does not start with this router's prompt."""
        return found[0] if (found := self._learned.match(line)) else ""
