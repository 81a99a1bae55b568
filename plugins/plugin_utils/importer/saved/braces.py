"""Text in braces, as Junos and SR OS print it, read as statements that each have their whole path."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from ...dialects.cli.flat import Words
from ...model.errors import SrteError
from .limits import MAX_DEPTH, Budget, Line, too_deep

_TOKEN = re.compile(
    r"""[ \t]*+(?:
    (?P<words>(?:(?!/\*)[^\s"{};\#\[\]<][^\s{};\[\]]*+[ \t]*+)++)
    |(?P<newline>\n)
    |(?P<mark>[{};])
    |(?P<quoted>"(?:\\.|[^"\\])*+"(?![^\s;{}\]]))
    |(?P<comment>\#[^\n]*+|/\*.*?(?:\*/|\Z))
    |(?P<word><[^\s<>]*+>|[\[\]]|[^\s{};\[\]]++)
    |\s|\Z)""",
    re.VERBOSE | re.DOTALL,
)


class Statement(NamedTuple):
    number: int  # of its line in the file
    words: Words


class Clause(NamedTuple):
    """The words up to a semicolon, a brace or the end of a line."""

    number: int
    around: tuple[Words, ...]  # the words before each brace that it is in
    words: Words
    end: str  # ";", "{", or "" if it ends with its line or its braces


def clauses(lines: Sequence[Line], notes: list[str]) -> Iterator[Clause]:
    around: tuple[Words, ...] = ()
    opened, budget = 0, Budget()
    for number, words, end in _phrases(lines):
        if words:
            budget.spend(chain(*around, words))
            yield Clause(number, around, words, end if end in (";", "{") else "")
        if end == "{":
            around, opened = (*around, words), opened if around else number
            if len(around) > MAX_DEPTH:
                raise too_deep(number)
        elif end == "}":
            around = around[:-1]
    if around:
        notes.append(f"the brace of line {opened} is never closed, so the end of the file may be missing")


def _phrases(lines: Sequence[Line]) -> Iterator[tuple[int, Words, str]]:
    """The words up to each semicolon, brace or end of a line, and which it is. A list in brackets may span lines."""
    words: list[str] = []
    position = start = 0
    in_list = False
    for token in _TOKEN.finditer("".join(f"{line}\n" for _, line in lines)):
        if not (kind := token.lastgroup):
            continue
        text, start = token[kind], start if words else position
        if kind == "words":
            words += text.split()
        elif kind in ("word", "quoted"):
            in_list = (in_list or (text == "[" and bool(words))) and text != "]"
            words.append(text.replace("\n", "\\n"))
        elif kind == "comment":
            if text.startswith("/*") and not text.endswith("*/"):
                raise SrteError(f"line {lines[position][0]}: this comment never ends.\n  End it with */.")
        elif kind == "mark" or not in_list:
            yield lines[start][0], tuple(words), text
            words, in_list = [], False
        position += text.count("\n")
    if words:
        raise SrteError(f"line {lines[start][0]}: this list never ends.\n  End it with ].")


def anchored(statements: Sequence[Statement], places: Mapping[str, Words], tops: Iterable[str]) -> list[Statement]:
    """Puts a fragment where it belongs. `places` has the path above each word that shows where that is.

    The statements beside such a one go there too, unless they start with one of `tops`, the words of the top level.
    """
    firsts = {statement.words[0] for statement in statements}
    if not (found := [place for word, place in places.items() if word in firsts]):
        return list(statements)
    above = dict.fromkeys(firsts, max(found, key=len)) | dict.fromkeys(tops, ()) | dict(places)
    return [Statement(number, (*above[words[0]], *words)) for number, words in statements]


def covered_by(places: Mapping[Words, int]) -> Callable[[Statement], bool]:
    """A test of whether a statement is at or below one of the places, and stands before the line given for it."""
    lengths = sorted({len(place) for place in places})
    return lambda statement: any(places.get(statement.words[:length], 0) > statement.number for length in lengths)


def innermost(statements: Sequence[Statement]) -> Iterator[Statement]:
    """Without the line that opens a brace, if the next statement is inside it and so says the same."""
    for statement, following in pairwise(statements):
        if following.words[: len(statement.words)] != statement.words:
            yield statement
    yield from statements[-1:]


def as_lines(prefix: str, statements: Iterable[Statement]) -> list[Line]:
    return [(number, f"{prefix} {' '.join(words)}") for number, words in statements]
