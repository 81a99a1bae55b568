"""BGP's framing, and every message but UPDATE (RFC 4271, section 4).

`encode` gives a whole message; `decode` takes its body, which is what follows the header.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from socket import inet_aton, inet_ntoa
from typing import NamedTuple, Self

from ...model.errors import SrteError

MARKER = b"\xff" * 16
HEADER_SIZE = 19
MAX_SIZE = 4096
MAX_EXTENDED_SIZE = 65535  # RFC 8654; we never offer it, but a capture may hold such messages
VERSION = 4
AS_TRANS = 23456  # stands in for an AS that needs four octets (RFC 6793)


class MessageType(IntEnum):
    OPEN = 1
    UPDATE = 2
    NOTIFICATION = 3
    KEEPALIVE = 4
    ROUTE_REFRESH = 5


class Family(NamedTuple):
    afi: int
    safi: int

    def __str__(self) -> str:
        return _FAMILY_NAMES.get(self, f"{self.afi}/{self.safi}")


IPV4_SR_POLICY = Family(1, 73)
IPV6_SR_POLICY = Family(2, 73)
LINK_STATE = Family(16388, 71)
_FAMILY_NAMES = {IPV4_SR_POLICY: "ipv4-sr-policy", IPV6_SR_POLICY: "ipv6-sr-policy", LINK_STATE: "link-state"}


class ErrorCode(IntEnum):
    HEADER = 1
    OPEN = 2
    UPDATE = 3
    HOLD_TIMER = 4
    STATE_MACHINE = 5
    CEASE = 6
    ROUTE_REFRESH = 7
    SEND_HOLD_TIMER = 8


# The name of each code, then of its subcodes from 1 up.
_ERROR_NAMES: dict[int, list[str]] = {
    ErrorCode.HEADER: ["message header error", "connection not synchronized", "bad message length", "bad message type"],
    ErrorCode.OPEN: [
        *("OPEN message error", "unsupported version", "bad peer AS", "bad BGP identifier"),
        *("unsupported optional parameter", "", "unacceptable hold time", "unsupported capability"),
    ],
    ErrorCode.UPDATE: [
        *("UPDATE message error", "malformed attribute list", "unrecognized well-known attribute"),
        *("missing well-known attribute", "attribute flags error", "attribute length error", "invalid ORIGIN", ""),
        *("invalid NEXT_HOP", "optional attribute error", "invalid network field", "malformed AS_PATH"),
    ],
    ErrorCode.HOLD_TIMER: ["hold timer expired"],
    ErrorCode.STATE_MACHINE: ["unexpected message", "in OpenSent", "in OpenConfirm", "in Established"],
    ErrorCode.CEASE: [
        *("cease", "maximum number of prefixes reached", "administrative shutdown", "peer de-configured"),
        *("administrative reset", "connection rejected", "other configuration change"),
        *("connection collision resolution", "out of resources", "hard reset"),
    ],
    ErrorCode.ROUTE_REFRESH: ["ROUTE-REFRESH message error", "invalid message length"],
    ErrorCode.SEND_HOLD_TIMER: ["send hold timer expired"],
}


class BgpError(SrteError):
    """A fault that ends a session, with the code, subcode and data of the NOTIFICATION that tells the peer."""

    def __init__(self, message: str, code: int = ErrorCode.UPDATE, subcode: int = 0, data: bytes = b"") -> None:
        super().__init__(message)
        self.code = code
        self.subcode = subcode
        self.data = data

    @property
    def notification(self) -> "Notification":
        return Notification(self.code, self.subcode, self.data)


def frame(message_type: int, body: bytes = b"") -> bytes:
    size = HEADER_SIZE + len(body)
    if size > MAX_SIZE:
        raise BgpError(f"a BGP message holds {MAX_SIZE} octets at most, and this one needs {size}", ErrorCode.HEADER, 2)
    return MARKER + struct.pack("!HB", size, message_type) + body


KEEPALIVE = frame(MessageType.KEEPALIVE)

_SIZES: dict[int, range] = {
    MessageType.OPEN: range(29, MAX_SIZE + 1),
    MessageType.UPDATE: range(23, MAX_EXTENDED_SIZE + 1),
    MessageType.NOTIFICATION: range(21, MAX_EXTENDED_SIZE + 1),
    MessageType.KEEPALIVE: range(HEADER_SIZE, HEADER_SIZE + 1),
    MessageType.ROUTE_REFRESH: range(23, MAX_EXTENDED_SIZE + 1),
}


def read_header(header: bytes, max_size: int = MAX_SIZE) -> tuple[MessageType, int]:
    """The type and the whole size of a message, checked as RFC 4271, section 6.1 demands."""
    if len(header) < HEADER_SIZE:
        raise BgpError(f"a BGP header has {HEADER_SIZE} octets, and only {len(header)} are there", ErrorCode.HEADER, 2)
    if not header.startswith(MARKER):
        raise BgpError("a BGP message must start with 16 octets of ff", ErrorCode.HEADER, 1)
    size, number = struct.unpack_from("!HB", header, len(MARKER))
    if number not in _SIZES:
        raise BgpError(f"{number} is not a BGP message type", ErrorCode.HEADER, 3, bytes([number]))
    message_type = MessageType(number)
    if size not in _SIZES[number] or size > max_size:
        raise BgpError(f"{size} is not a valid length for {message_type.name}", ErrorCode.HEADER, 2, size.to_bytes(2))
    return message_type, size


def type_of(message: bytes) -> MessageType:
    return read_header(message, MAX_EXTENDED_SIZE)[0]


def split(stream: bytes, max_size: int = MAX_EXTENDED_SIZE) -> Iterator[bytes]:
    """Each whole message, header included. BgpError comes only after the sound messages before the fault."""
    start = 0
    while start < len(stream):
        _, size = read_header(stream[start : start + HEADER_SIZE], max_size)
        message = stream[start : start + size]
        if len(message) < size:
            raise BgpError(f"a message of {size} octets ends after {len(message)}", ErrorCode.HEADER, 2)
        yield message
        start += size


_HARD_RESET = 9


@dataclass(frozen=True)
class Notification:
    code: int
    subcode: int = 0
    data: bytes = b""

    def encode(self) -> bytes:
        data = self.data[: MAX_SIZE - HEADER_SIZE - 2]
        return frame(MessageType.NOTIFICATION, bytes([self.code, self.subcode]) + data)

    @classmethod
    def decode(cls, body: bytes) -> Self:
        if len(body) < 2:
            raise BgpError("a NOTIFICATION lacks its code or subcode", ErrorCode.HEADER, 2)
        return cls(body[0], body[1], body[2:])

    @property
    def is_hard_reset(self) -> bool:
        return (self.code, self.subcode) == (ErrorCode.CEASE, _HARD_RESET)

    def as_hard_reset(self) -> "Notification":
        """The form that makes a peer drop our routes although both sides set the N bit (RFC 8538)."""
        return Notification(ErrorCode.CEASE, _HARD_RESET, bytes([self.code, self.subcode]) + self.data)

    def __str__(self) -> str:
        if self.is_hard_reset and len(self.data) >= 2:
            return f"{Notification(self.data[0], self.data[1])} (hard reset)"
        name, *subcodes = _ERROR_NAMES.get(self.code, [f"error code {self.code}"])
        if not self.subcode:
            return name
        return f"{name}: {dict(enumerate(subcodes, 1)).get(self.subcode) or f'subcode {self.subcode}'}"


# RFC 4486
SHUTDOWN = Notification(ErrorCode.CEASE, 2)
DECONFIGURED = Notification(ErrorCode.CEASE, 3)
RECONFIGURED = Notification(ErrorCode.CEASE, 6)
COLLISION = Notification(ErrorCode.CEASE, 7)


@dataclass(frozen=True)
class RouteRefresh:
    """RFC 2918. A subtype other than 0 belongs to enhanced route refresh (RFC 7313), and is no request."""

    family: Family
    subtype: int = 0

    def encode(self) -> bytes:
        return frame(MessageType.ROUTE_REFRESH, struct.pack("!HBB", self.family.afi, self.subtype, self.family.safi))

    @classmethod
    def decode(cls, body: bytes) -> Self:
        if len(body) < 4:
            raise BgpError("a ROUTE-REFRESH lacks its address family", ErrorCode.HEADER, 2)
        afi, subtype, safi = struct.unpack_from("!HBB", body)
        return cls(Family(afi, safi), subtype)


@dataclass(frozen=True)
class GracefulRestart:
    """The capability of RFC 4724, section 3."""

    restart_time: int
    families: frozenset[Family] = frozenset()  # whose routes the peer is to keep
    preserved: frozenset[Family] = frozenset()  # those of them that outlived the last restart (the F bit)
    restarting: bool = False
    notification: bool = False  # the N bit of RFC 8538: routes also outlive a NOTIFICATION

    def encode(self) -> bytes:
        families = (struct.pack("!HBB", *family, (family in self.preserved) << 7) for family in sorted(self.families))
        head = self.restarting << 15 | self.notification << 14 | self.restart_time
        return struct.pack("!H", head) + b"".join(families)

    @classmethod
    def decode(cls, value: bytes) -> Self:
        (head,) = struct.unpack_from("!H", value)
        flags = {Family(afi, safi): bits for afi, safi, bits in struct.iter_unpack("!HBB", value[2:])}
        preserved = frozenset(family for family, bits in flags.items() if bits & 0x80)
        return cls(head & 0xFFF, frozenset(flags), preserved, bool(head & 0x8000), bool(head & 0x4000))


class Capability(IntEnum):
    MULTIPROTOCOL = 1
    ROUTE_REFRESH = 2
    GRACEFUL_RESTART = 64
    FOUR_OCTET_AS = 65


_CAPABILITIES_PARAMETER = 2  # RFC 5492
_EXTENDED_PARAMETERS = 255  # RFC 9072


@dataclass(frozen=True)
class Open:
    asn: int  # the true AS, also where it needs four octets
    hold_time: int
    router_id: str
    families: frozenset[Family] = frozenset()
    four_octet_as: bool = True
    route_refresh: bool = True
    graceful_restart: GracefulRestart | None = None
    other_capabilities: tuple[tuple[int, bytes], ...] = ()

    def encode(self) -> bytes:
        capabilities = b"".join(bytes([code, len(value)]) + value for code, value in self._capabilities())
        parameters = bytes([_CAPABILITIES_PARAMETER, len(capabilities)]) + capabilities if capabilities else b""
        asn = self.asn if self.asn <= 0xFFFF else AS_TRANS
        head = struct.pack("!BHH4sB", VERSION, asn, self.hold_time, inet_aton(self.router_id), len(parameters))
        return frame(MessageType.OPEN, head + parameters)

    def _capabilities(self) -> Iterator[tuple[int, bytes]]:
        for family in sorted(self.families):
            yield Capability.MULTIPROTOCOL, struct.pack("!HxB", *family)
        if self.route_refresh:
            yield Capability.ROUTE_REFRESH, b""
        if self.graceful_restart:
            yield Capability.GRACEFUL_RESTART, self.graceful_restart.encode()
        if self.four_octet_as:
            yield Capability.FOUR_OCTET_AS, self.asn.to_bytes(4)
        yield from self.other_capabilities

    @classmethod
    def decode(cls, body: bytes) -> Self:
        try:
            return cls._decode(body)
        except struct.error:
            raise BgpError("the lengths inside an OPEN do not add up", ErrorCode.OPEN) from None

    @classmethod
    def _decode(cls, body: bytes) -> Self:
        version, asn, hold_time, router_id = struct.unpack_from("!BHH4s", body)
        if version != VERSION:
            raise BgpError(f"BGP version {version} is not supported", ErrorCode.OPEN, 1, VERSION.to_bytes(2))
        families, others = set(), []
        four_octet_as, route_refresh, graceful_restart = False, False, None
        for code, value in _capabilities_in(body[9:]):
            match code:
                case Capability.MULTIPROTOCOL:
                    families.add(Family(*struct.unpack("!HxB", value)))
                case Capability.ROUTE_REFRESH:
                    route_refresh = True
                case Capability.GRACEFUL_RESTART:
                    graceful_restart = GracefulRestart.decode(value)
                case Capability.FOUR_OCTET_AS:
                    four_octet_as, (asn,) = True, struct.unpack("!I", value)
                case _:
                    others.append((code, value))
        capabilities = frozenset(families), four_octet_as, route_refresh, graceful_restart, tuple(others)
        return cls(asn, hold_time, inet_ntoa(router_id), *capabilities)


def _capabilities_in(field: bytes) -> Iterator[tuple[int, bytes]]:
    """`field` is the optional parameters of an OPEN, led by their length."""
    extended = field[1:2] == bytes([_EXTENDED_PARAMETERS])
    head, layout = ("!xxH", "!BH") if extended else ("!B", "!BB")
    (length,) = struct.unpack_from(head, field)
    (parameters,) = struct.unpack(f"{length}s", field[struct.calcsize(head) :])
    for kind, value in _items(parameters, layout):
        if kind != _CAPABILITIES_PARAMETER:
            raise BgpError(f"optional parameter {kind} of an OPEN is not supported", ErrorCode.OPEN, 4)
        yield from _items(value, "!BB")


def _items(data: bytes, layout: str) -> Iterator[tuple[int, bytes]]:
    offset = 0
    while offset < len(data):
        kind, length = struct.unpack_from(layout, data, offset)
        offset += struct.calcsize(layout)
        (value,) = struct.unpack_from(f"{length}s", data, offset)
        offset += length
        yield kind, value
