"""A document as it was written: maps, lists and untyped text, each with its line."""

from typing import Any

from ..model.problem import Problem, Where

# An intent of 100,000 candidate paths is about 27 MB, 3 million values and 9 levels, or 200,000 rows.
MAX_BYTES = 128 * 2**20
MAX_VALUES = 12_000_000  # in one file, counting keys, and each alias as all that it stands for
CHARACTERS_PER_VALUE = 64  # longer text counts as several values, or its aliases could stand for terabytes
MAX_ROWS = 1_000_000
MAX_ROW_LENGTH = 2**20  # characters
MAX_DEPTH = 32
MAX_PROBLEMS = 1000


class RawMap(dict[str, Any]):
    __slots__ = ("file", "line", "lines")
    file: str
    line: int | None
    lines: list[int | None]  # of each key, in order

    def line_of(self, key: str) -> int | None:
        return self.lines[list(self).index(key)]

    def put(self, key: str, value: Any, line: int | None) -> None:
        """Adds a key that is not there yet."""
        self[key] = value
        self.lines.append(line)


class RawList(list[Any]):
    __slots__ = ("file", "line", "lines")
    file: str
    line: int | None
    lines: list[int | None]  # of each item

    def put(self, value: Any, line: int | None) -> None:
        self.append(value)
        self.lines.append(line)


def raw_map(file: str, line: int | None) -> RawMap:
    raw = RawMap()
    raw.file, raw.line, raw.lines = file, line, []
    return raw


def raw_list(file: str, line: int | None) -> RawList:
    raw = RawList()
    raw.file, raw.line, raw.lines = file, line, []
    return raw


def problem_at(file: str, line: int | None, message: str, remedy: str) -> Problem:
    return Problem(Where(), message, remedy, file=file, line=line)


class Unreadable(Exception):
    """Nothing after this place in the file can be understood."""

    def __init__(self, file: str, line: int | None, message: str, remedy: str) -> None:
        super().__init__(message)
        self.problem = problem_at(file, line, message, remedy)
