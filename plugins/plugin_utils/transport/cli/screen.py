"""What a person at the terminal would see of the router's output."""

import re

_CONTROL = re.compile(r"(\x1b(?:\[[0-?]*[ -/]*[@-~]|[=>78]|[()].)|[\x00\x07\x08\r])")
_LONGEST_PROMPT = 1000
_WIDEST = 4096  # the cursor is never moved further right than this


class Screen:
    """Complete lines, and the open one in which the cursor is. Log messages are left out of both."""

    def __init__(self, log: str) -> None:
        self._log = re.compile(log)
        self._open = ""

    def feed(self, text: str) -> list[str]:
        """Returns the lines that this text completes."""
        lines = []
        *complete, rest = text.split("\n")
        for part in complete:
            raw, self._open = self._open + part, ""
            if message := self._log.search(raw):
                self._open = raw[: message.start()]  # the line that it interrupted goes on after it
            else:
                lines.append(displayed(raw))
        self._open += rest
        return lines

    @property
    def open_line(self) -> str:
        """Empty if it is too long for a prompt or a question."""
        return displayed(self._open) if len(self._open) <= _LONGEST_PROMPT else ""

    def forget_open_line(self) -> None:
        self._open = ""


def displayed(raw: str) -> str:
    """One line after its backspaces, cursor movements and erasures (ECMA-48). Other control codes are dropped."""
    line, column = "", 0
    for position, part in enumerate(_CONTROL.split(raw)):
        if position % 2:
            line, column = _after_control(part, line, column)
        elif part:
            line = line[:column].ljust(column) + part + line[column + len(part) :]
            column += len(part)
    return line.rstrip()


def _after_control(code: str, line: str, column: int) -> tuple[str, int]:
    number = int(code[2:-1]) if code[2:-1].isdigit() and len(code) < 10 else 0
    count = min(number or 1, _WIDEST)
    match code[-1]:
        case "\r":
            return line, 0
        case "\x08" | "D":
            return line, max(0, column - count)
        case "C":
            return line, column + count
        case "G":
            return line, count - 1
        case "K" | "J":
            return (line[:column] if number == 0 else line[column:].rjust(len(line)) if number == 1 else ""), column
        case "P":
            return line[:column] + line[column + count :], column
    return line, column
