"""Reading one value as its YANG leaf demands, in the spellings that people use."""

import re
from collections.abc import Callable
from fractions import Fraction
from socket import AF_INET, inet_pton
from typing import Any

from ..model.problem import did_you_mean
from ..schema.node import EMPTY_VALUE, LeafType, Node, canonical_address
from .raw import RawList, RawMap

Reader = Callable[[Any], Any]

_BOOLEANS = dict.fromkeys(("true", "yes", "on", "y", "1", "enable", "enabled"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0", "disable", "disabled"), False
)
_SECONDS = dict.fromkeys(("us", "µs", "microseconds"), Fraction(1, 10**6)) | {"min": Fraction(60)}
_SECONDS |= dict.fromkeys(("ms", "msec", "milliseconds"), Fraction(1, 1000))
_SECONDS |= dict.fromkeys(("s", "sec", "seconds"), Fraction(1))
_WHOLE = re.compile(r"([+-]?[0-9]{1,40}(?:_[0-9]{3}){0,6})(?:\.00?)?")  # 16.000 is 16,000 in much of the world
_HEX = re.compile(r"0x[0-9a-f]{1,16}")
_DURATION = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,9})?)\s*([a-zµ]+)")
_DOTTED_AS = re.compile(r"([0-9]{1,5})\.([0-9]{1,5})")
_QUAD = re.compile(r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}")
_QUOTE_IT = "Put the value in quotes: Ansible reads variables as YAML 1.1, which changes such values."


class Misfit(Exception):
    """`message` continues a sentence that starts with the key's name."""

    def __init__(self, message: str, remedy: str) -> None:
        self.message, self.remedy = message, remedy


def leaf_reader(node: Node) -> Reader:
    """A function from what was written to the leaf's RFC 7951 value. It raises Misfit."""
    read = _reader(node.type, node.units)

    def read_leaf(value: Any) -> Any:
        if type(value) is not str:
            value = _as_text(value, node.type)
        return read(value.strip())

    if node.type.kind != "integer" or node.type.wide:
        return read_leaf
    lowest, highest = node.type.ranges[0]

    def read_number(value: Any) -> Any:
        """Nearly every value of a large intent is a plain number."""
        plain = type(value) is str and value.isdigit() and value.isascii() and len(value) < 20
        return number if plain and lowest <= (number := int(value)) <= highest else read_leaf(value)

    return read_number


def expected(kind: LeafType) -> str:
    """What a leaf takes, in words."""
    spans = " or ".join(str(low) if low == high else f"{low} to {high}" for low, high in kind.ranges)
    match kind.kind:
        case "integer":
            return f"a whole number, {spans}"
        case "enumeration":
            return f"one of {', '.join(kind.names)}"
        case "address":
            return f"an {' or '.join(f'IPv{version}' for version in kind.versions)} address"
        case "union":
            return "; or ".join(map(expected, kind.members))
        case "string" if kind.name == "by-name":
            return "a name"
        case "string":
            meaning = " and ".join(pattern.meaning for pattern in kind.patterns) or "text"
            return f"{meaning}, {spans} characters" if spans else meaning
    return "true or false" if kind.kind == "boolean" else "true"


def shown(value: Any) -> str:
    if type(value) in (RawMap, RawList):
        return "a map" if type(value) is RawMap else "a list"
    text = str(value)
    return repr(f"{text[:60]}..." if len(text) > 63 else text)


def _as_text(value: Any, kind: LeafType) -> str:
    """Files give only text. Any other scalar comes from inline data, which YAML 1.1 has already typed."""
    if value is None:
        raise Misfit("has no value", f"Write {expected(kind)}, or remove the key.")
    if kind.kind == "empty" and value == EMPTY_VALUE:
        return "true"
    if type(value) in (RawMap, RawList):
        raise Misfit(f"is {shown(value)}", f"Write {expected(kind)}.")
    kinds = {member.kind for member in kind.members} or {kind.kind}
    if isinstance(value, bool) and kinds & {"boolean", "empty"}:
        return str(value)
    # An IPv6 address of decimal digits reads as a number in base 60, far above any label.
    if type(value) is int and kinds & {"integer", "boolean"} and abs(value) < 2 ** (32 if "address" in kinds else 80):
        return str(value)
    raise Misfit(f"arrived as the {type(value).__name__} {str(value)[:60]}, not as {expected(kind)}", _QUOTE_IT)


def _reader(kind: LeafType, units: str | None) -> Reader:
    match kind.kind:
        case "integer":
            return _integer_reader(kind, units)
        case "enumeration":
            return _word_reader({name.lower().replace("_", "-"): name for name in kind.names}, kind)
        case "boolean":
            return _word_reader(_BOOLEANS, kind)
        case "empty":
            return _word_reader({word: EMPTY_VALUE for word, on in _BOOLEANS.items() if on}, kind)
        case "address":
            return lambda text: _address(text, kind)
        case "union":
            return _union_reader(kind, units)
    return lambda text: _string(text, kind)


def _integer_reader(kind: LeafType, units: str | None) -> Reader:
    def read(text: str) -> int | str:
        number = _spelled_number(text, kind, units)
        if any(low <= number <= high for low, high in kind.ranges):
            return str(number) if kind.wide else number
        raise Misfit(f"{number} is out of range", f"Write {expected(kind)}{f' ({units})' if units else ''}.")

    return read


def _spelled_number(text: str, kind: LeafType, units: str | None) -> int:
    word = text.lower()
    if kind.name == "asn" and (dotted := _DOTTED_AS.fullmatch(word)):  # RFC 5396
        if max(halves := [int(half) for half in dotted.groups()]) > 0xFFFF:
            raise Misfit(f"{shown(text)} is not an AS number", "Each half of a dotted AS number is at most 65535.")
        return halves[0] << 16 | halves[1]
    if whole := _WHOLE.fullmatch(word):
        return int(whole[1])
    if _HEX.fullmatch(word):
        return int(word, 16)
    if units in _SECONDS and (duration := _DURATION.fullmatch(word)) and duration[2] in _SECONDS:
        if (amount := Fraction(duration[1]) * _SECONDS[duration[2]] / _SECONDS[units]).denominator != 1:
            raise Misfit(f"{shown(text)} is not a whole number of {units}", f"Round it to {units}.")
        return int(amount)
    separators = " without separators" if re.fullmatch(r"[0-9]+([,.' ][0-9]{3})+", word) else ""
    raise Misfit(f"{shown(text)} is not a number", f"Write {expected(kind)}{separators}.")


def _word_reader(words: dict[str, Any], kind: LeafType) -> Reader:
    def read(text: str) -> Any:
        if (word := text.lower().replace("_", "-")) in words:
            return words[word]
        remedy = did_you_mean(word, kind.names) if kind.names else f"Write {expected(kind)}."
        raise Misfit(f"{shown(text)} is not known", remedy)

    return read


def _union_reader(kind: LeafType, units: str | None) -> Reader:
    readers = [_reader(member, units) for member in kind.members]

    if kind.members[-1].name == "by-name":
        return _or_name_reader(*readers)

    def read(text: str) -> Any:
        hint = ""
        for reader in readers:
            try:
                return reader(text)
            except Misfit as misfit:
                hint = f"{misfit.remedy} " if misfit.remedy.startswith("Did you mean") else hint
        raise Misfit(f"{shown(text)} is not allowed", f"{hint}Write {expected(kind)}.")

    return read


def _or_name_reader(read_value: Reader, read_name: Reader) -> Reader:
    """What is no name either is told as a wrong ID or address, as that message is the more exact."""

    def read(text: str) -> Any:
        try:
            return read_value(text)
        except Misfit as misfit:
            try:
                return read_name(text)
            except Misfit:
                raise misfit from None

    return read


def _address(text: str, kind: LeafType) -> str:
    try:
        if ":" not in text and 4 in kind.versions:
            text = _without_leading_zeros(text)
            inet_pton(AF_INET, text)
            return text
        if ":" in text and "%" not in text and 6 in kind.versions:
            return canonical_address(text)
    except (OSError, ValueError):
        pass
    remedy = "Leave out the prefix length." if "/" in text else f"Write {expected(kind)}."
    raise Misfit(f"{shown(text)} is not {expected(kind)}", remedy)


def _without_leading_zeros(text: str) -> str:
    if not (text.startswith("0") or ".0" in text) or not _QUAD.fullmatch(text):
        return text
    octets = text.split(".")
    if any(re.fullmatch(r"0[1-7][0-7]", octet) for octet in octets):
        raise Misfit(f"{shown(text)} is ambiguous, as a leading zero may mean octal", "Leave out the leading zeros.")
    return ".".join(str(int(octet)) for octet in octets)


def _string(text: str, kind: LeafType) -> str:
    if kind.ranges and not any(low <= len(text) <= high for low, high in kind.ranges):
        raise Misfit(f"is {len(text)} characters long", f"Write {expected(kind)}.")
    if not all(pattern.matches(text) for pattern in kind.patterns):
        raise Misfit(f"{shown(text)} is not allowed", f"Write {expected(kind)}.")
    return text
