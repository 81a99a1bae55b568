"""Octets from hex as people paste it: from a debug log, a program's source, or a dump with offsets."""

import re
from collections.abc import Iterable, Iterator
from io import StringIO
from itertools import chain

from ...model.errors import SrteError
from .limits import MAX_LINES, OverLimit

_COMMENT = re.compile(r"(#|//).*")
_DECORATION = re.compile(r"0x|\\x|[,:;'\"\[\]{}()-]", re.IGNORECASE)
_DIGITS = re.compile(r"[0-9a-f]+", re.IGNORECASE)
# As xxd, hexdump -C, tcpdump -X and Wireshark write a line. Three spaces or a bar end the octets of a short one.
_DUMP_LINE = re.compile(r"\s*(?:0x)?(?P<offset>[0-9a-f]{4,8}):?(?:\s+(?P<octets>.*?))?(?: {3}.*|\|.*)?", re.IGNORECASE)
_DUMP_WIDTH = 16
# A large text is taken in pieces that end with a line or a word, because a list of all its words would fill the memory.
_SOME_LINES = re.compile(r".{1,65536}[^\r\n]*\r?\n?", re.DOTALL)
_SOME_WORDS = re.compile(r".{1,65536}(?:[0-9a-f]*+(?!x)|\w*?(?=0x|\W|$))", re.IGNORECASE)


def from_hex(text: str) -> bytes:
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise OverLimit(f"it has more than {MAX_LINES:,} lines", "Split the file between two messages.")
    rest = _lines(text)
    if not (opening := next(rest, None)):
        return b""
    lines = chain([opening], rest)
    # A BGP message opens with ff, so zeros in front can only be an offset.
    first = _DUMP_LINE.fullmatch(opening[1])
    if first and first["octets"] and int(first["offset"], 16) == 0:
        return _from_dump(lines)
    found = StringIO()
    for number, line in lines:
        for words in map(_words, _SOME_WORDS.findall(line)):
            if not _DIGITS.fullmatch(joined := "".join(words)):
                joined = "".join(_digits(number, word) for word in words)  # names the word that is not hex
            found.write(joined)
    digits = found.getvalue()
    if len(digits) % 2:
        raise SrteError(f"the hex has an odd number of digits, {len(digits)}.\n  Copy it again: a digit is missing.")
    return bytes.fromhex(digits)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that hold more than a comment, with their numbers."""
    for number, whole in enumerate((line for some in _SOME_LINES.finditer(text) for line in some[0].splitlines()), 1):
        if line := _COMMENT.sub("", whole).rstrip():
            yield number, line


def _words(line: str) -> list[str]:
    return _DECORATION.sub(" ", re.sub(r"\b0x([0-9a-f])\b", r"0\1", line, flags=re.IGNORECASE)).split()


def _digits(number: int, word: str) -> str:
    if not _DIGITS.fullmatch(word):
        raise SrteError(
            f"line {number}: {word[:40]!r} is not hex.\n"
            "  Give BGP messages as hex, as raw bytes, or in a pcap or pcapng file. Start a comment with #."
        )
    return word


def _from_dump(lines: Iterable[tuple[int, str]]) -> bytes:
    """Several dumps may follow one another, each from offset 0."""
    digits = []
    expected = 0
    for number, line in lines:
        match = _DUMP_LINE.fullmatch(line)
        if not match or (offset := int(match["offset"], 16)) not in (0, expected):
            raise SrteError(
                f"line {number}: expected the dump to go on at offset {expected:04x}.\n"
                f"  Paste every line, with {_DUMP_WIDTH} octets on each (hexdump needs -Cv), or give plain hex."
            )
        row = ""
        for word in (match["octets"] or "").split(maxsplit=2 * _DUMP_WIDTH):
            if len(row) < 2 * _DUMP_WIDTH:  # what follows is the same octets as text
                row += _digits(number, word)
        if len(row) % 2:
            raise SrteError(f"line {number}: it has an odd number of hex digits.\n  Copy it again: a digit is missing.")
        digits.append(row)
        expected = offset + len(row) // 2
    return bytes.fromhex("".join(digits))
