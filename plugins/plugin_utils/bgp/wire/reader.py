"""The one walk over a received message. It checks bounds, notes what is wrong and, if asked, labels each octet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from struct import Struct
from typing import Any, NamedTuple

from .layout import Layout
from .message import Family


class Verdict(IntEnum):
    """What a receiver does with an UPDATE (RFC 7606, section 2). Of several, the strongest holds."""

    ACCEPT = 0
    DISCARD = 1  # one attribute or one BGP-LS NLRI is left out, and the rest is used
    TREAT_AS_WITHDRAW = 2
    DISABLE_FAMILY = 3  # or reset the session, if it has no other family
    SESSION_RESET = 4

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


class UpdateFault(NamedTuple):
    verdict: Verdict
    reason: str
    subcode: int = 9  # of the UPDATE Message Error, should the session end: Optional Attribute Error
    family: Family | None = None  # set if the damage is in the NLRIs of this family


class RawTlv(NamedTuple):
    place: str  # the number space of its type, such as "segment list"
    type: int
    value: bytes


class Field(NamedTuple):
    """Some octets and their meaning. A TLV's header is one field, and its value is the deeper fields that follow."""

    offset: int
    length: int
    depth: int
    name: str
    value: int | str


@dataclass(slots=True)
class Notes:
    """The errors, warnings and labelled fields that decoding finds beside the content."""

    fields: list[Field] | None = None  # None spares the work of labelling
    faults: list[UpdateFault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unknown: list[RawTlv] = field(default_factory=list)
    ignored: list[RawTlv] = field(default_factory=list)

    def add(self, verdict: Verdict, reason: str) -> None:
        if verdict is Verdict.ACCEPT:
            self.warnings.append(reason)
        else:
            self.faults.append(UpdateFault(verdict, reason))


class Malformed(Exception):
    """Raised where the damage is seen, and caught where its verdict is known. It never leaves the decoder."""


class Reader:
    """A cursor over one named part of a message."""

    __slots__ = ("at", "data", "depth", "end", "name", "notes", "start")

    def __init__(self, data: bytes, start: int, end: int, name: str, depth: int, notes: Notes) -> None:
        self.data = data
        self.start = self.at = start
        self.end = end
        self.name = name
        self.depth = depth
        self.notes = notes

    @property
    def left(self) -> int:
        return self.end - self.at

    @property
    def octets(self) -> bytes:
        """The whole part, wherever the cursor is."""
        return self.data[self.start : self.end]

    def peek(self) -> int:
        return self.data[self.at]

    def bad_length(self, expected: str) -> Malformed:
        return Malformed(f"{self.name} has length {self.end - self.start}, not {expected}")

    def expect(self, *lengths: int) -> None:
        if self.end - self.start not in lengths:
            raise self.bad_length(" or ".join(map(str, lengths)))

    def expect_multiple(self, size: int) -> int:
        """The number of entries in what is left."""
        count, rest = divmod(self.left, size)
        if rest or not count:
            raise self.bad_length(f"a non-zero multiple of {size}")
        return count

    def read(self, layout: Layout) -> tuple[Any, ...]:
        at = self._advance(layout.size)
        if self.notes.fields is not None:
            offset = at
            for name, kind in layout.fields.items():
                self._label(
                    offset, kind.size, name.replace("_", " "), kind.show(self.data[offset : offset + kind.size])
                )
                offset += kind.size
        return layout.unpack_from(self.data, at)

    def read_all(self, layout: Layout) -> tuple[Any, ...]:
        if self.end - self.start != layout.size:
            raise self.bad_length(str(layout.size))
        return self.read(layout)

    def take(self, size: int, name: str, show: Callable[[bytes], int | str] = bytes.hex) -> bytes:
        at = self._advance(size)
        octets = self.data[at : self.at]
        if size and self.notes.fields is not None:
            self._label(at, size, name, show(octets))
        return octets

    def rest(self, name: str = "value", show: Callable[[bytes], int | str] = bytes.hex) -> bytes:
        return self.take(self.left, name, show)

    def part(self, length_size: int, name: str, *, unit: int = 1) -> "Reader":
        """Step over a length and the octets that it counts, and return a reader of those. `unit` is 8 for bits."""
        at = self._advance(length_size)
        length = int.from_bytes(self.data[at : self.at])
        self._label(at, length_size, name, f"length {length}" + " bits" * (unit == 8))
        return self._enter(-(-length // unit), name)

    def tlv(self, header: Struct, known: Mapping[int, "Tlv"]) -> tuple[int, "Reader"]:
        """Step over a TLV, and return its type and a reader of its value. A path attribute opens with flags."""
        at = self._advance(header.size)
        *flags, code, length = header.unpack_from(self.data, at)
        name = known[code].name if code in known else f"Unknown type {code}"
        if self.notes.fields is not None:
            opening = f"flags {flags[0]:#04x}, " if flags else ""
            self._label(at, header.size, name, f"{opening}type {code}, length {length}")
        return code, self._enter(length, name)

    def _enter(self, length: int, name: str) -> "Reader":
        start = self.at
        if start + length > self.end:
            raise Malformed(f"{name} has length {length}, but {self.name} has only {self.left} octets left")
        self.at += length
        return Reader(self.data, start, self.at, name, self.depth + 1, self.notes)

    def _advance(self, size: int) -> int:
        at = self.at
        if at + size > self.end:
            raise Malformed(f"{self.name} ends too early")
        self.at = at + size
        return at

    def _label(self, offset: int, length: int, name: str, value: int | str) -> None:
        if self.notes.fields is not None:
            self.notes.fields.append(Field(offset, length, self.depth, name, value))


class Tlv(NamedTuple):
    name: str
    decode: Callable[[Reader], Any] | None = None  # None if it is known, but means nothing here
    into: str | None = None  # the list that collects it, if it may repeat; otherwise the first one wins
    if_repeated: Verdict = Verdict.ACCEPT


class Registry(NamedTuple):
    """A number space of TLVs, and what damage to one of them costs."""

    place: str
    header: Callable[[int], Struct]  # from a TLV's first octet
    known: Mapping[int, Tlv]
    if_malformed: Verdict = Verdict.TREAT_AS_WITHDRAW
    if_unframed: Verdict = Verdict.TREAT_AS_WITHDRAW

    def read(self, reader: Reader) -> dict[str, Any]:
        """Decode the TLVs that fill `reader`: single ones by name, the others in lists. It goes on past damage."""
        found: dict[str, Any] = {}
        try:
            while reader.at < reader.end:
                code, value = reader.tlv(self.header(reader.peek()), self.known)
                self._read_one(code, value, found)
        except Malformed as error:
            reader.notes.add(self.if_unframed, str(error))
        return found

    def _read_one(self, code: int, value: Reader, found: dict[str, Any]) -> None:
        notes, tlv = value.notes, self.known.get(code)
        if tlv is None:
            notes.unknown.append(RawTlv(self.place, code, value.rest()))
            return
        if tlv.name in found:
            notes.add(tlv.if_repeated, f"{tlv.name} is repeated" + ("" if tlv.if_repeated else "; the first counts"))
        elif tlv.decode:
            try:
                content = tlv.decode(value)
            except Malformed as error:
                notes.add(self.if_malformed, str(error))
            else:
                if tlv.into:
                    found.setdefault(tlv.into, []).append(content)
                else:
                    found[tlv.name] = content
                return
        value.rest()
        notes.ignored.append(RawTlv(self.place, code, value.octets))
