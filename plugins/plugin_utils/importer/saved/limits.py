"""How much of a saved configuration is read. It is held in memory whole, so more is refused."""

from collections.abc import Iterable

from ...files import MIB
from ...model.errors import SrteError

MAX_BYTES = 64 * MIB
MAX_LINES = 1_000_000  # also after braces and groups are written out
MAX_LINE_LENGTH = 65_536  # of command lines; XML may be on one line
MAX_XML_PARTS = 2_000_000  # tags and attributes
MAX_DEPTH = 64  # levels of indentation, braces or elements

Line = tuple[int, str]  # its number in the file, and its text


class OverLimit(SrteError):
    """It holds for the file, whichever platform reads it."""

    def __init__(self, what: str) -> None:
        remedy = "Check that this is the right file. If it is, save only its SR Policy configuration."
        super().__init__(f"{what}, the limit for a configuration.\n  {remedy}")


def too_deep(number: int | None) -> OverLimit:
    return OverLimit(f"line {number}: it is nested deeper than {MAX_DEPTH} levels")


def check_size(text: str) -> None:
    if len(text) > MAX_BYTES:
        raise OverLimit(f"it is larger than {MAX_BYTES // MIB} MiB")
    if (text.count("\n") or text.count("\r")) > MAX_LINES:
        raise OverLimit(f"it has more than {MAX_LINES:,} lines")


def check_xml_size(text: str) -> None:
    if text.count("<") + text.count("=") > MAX_XML_PARTS:
        raise OverLimit(f"it has more than {MAX_XML_PARTS:,} tags and attributes")


def check_line_lengths(lines: Iterable[Line]) -> None:
    for number, line in lines:
        if len(line) > MAX_LINE_LENGTH:
            raise OverLimit(f"line {number}: it is longer than {MAX_LINE_LENGTH:,} characters")


class Budget:
    """What is left of the limits while a file is written out. Braces and wildcards can make much out of little."""

    def __init__(self) -> None:
        self._lines, self._characters = MAX_LINES, 2 * MAX_BYTES

    def spend(self, words: Iterable[str]) -> None:
        self._lines -= 1
        self._characters -= sum(map(len, words))
        if self._lines < 0 or self._characters < 0:
            size = f"{MAX_LINES:,} statements or {2 * MAX_BYTES // MIB} MiB"
            raise OverLimit(f"with its braces and groups written out, it comes to more than {size}")
