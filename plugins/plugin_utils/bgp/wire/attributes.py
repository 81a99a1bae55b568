"""Received path attributes, and what damage to the common ones costs (RFC 7606, sections 3, 4 and 7)."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .framing import (
    AS_CONFED_SEQUENCE,
    AS_CONFED_SET,
    AS_SEQUENCE,
    AS_SET,
    FLAGS,
    IPV4_ROUTE_ORIGIN,
    IPV4_ROUTE_TARGET,
    NO_ADVERTISE,
    OPTIONAL,
    TRANSITIVE,
    Attribute,
    attribute_header,
)
from .layout import IPV4, U8, U16, U32, FieldKind, Layout, address_text, named
from .reader import Malformed, RawTlv, Reader, Tlv, UpdateFault, Verdict

MALFORMED_ATTRIBUTE_LIST, UNRECOGNIZED_WELL_KNOWN = 1, 2
MULTIPROTOCOL = (Attribute.MP_REACH_NLRI, Attribute.MP_UNREACH_NLRI)
_INTERNAL_ONLY = (Attribute.LOCAL_PREF, Attribute.ORIGINATOR_ID, Attribute.CLUSTER_LIST)
_NAMES: dict[int, Tlv] = {code: Tlv(code.name) for code in Attribute}

_ORIGINS = {0: "igp", 1: "egp", 2: "incomplete"}
_SEGMENT_TYPES = {
    AS_SET: "set",
    AS_SEQUENCE: "sequence",
    AS_CONFED_SEQUENCE: "confederation sequence",
    AS_CONFED_SET: "confederation set",
}
_AS_ROUTE_TARGETS = {b"\x00\x02": 2, b"\x02\x02": 4}  # and the octets of the AS in each


class Received(NamedTuple):
    flags: int
    value: Reader

    def flags_fault(self, code: Attribute) -> str | None:
        if self.flags & (OPTIONAL | TRANSITIVE) == FLAGS[code]:
            return None
        return (
            f"{code.name} has flags {self.flags:#04x}, but its optional and transitive bits must be {FLAGS[code]:#04x}"
        )


def split_attributes(reader: Reader) -> dict[int, Received]:
    """The first attribute of each type, still unread: what one means can depend on another that comes later."""
    notes = reader.notes
    found: dict[int, Received] = {}
    try:
        while reader.left:
            flags = reader.peek()
            code, value = reader.tlv(attribute_header(flags), _NAMES)
            if code not in _NAMES and not flags & OPTIONAL:
                reason = f"attribute {code} is marked well-known, but is not"
                notes.faults.append(UpdateFault(Verdict.SESSION_RESET, reason, UNRECOGNIZED_WELL_KNOWN))
            if code not in found:
                found[code] = Received(flags, value)
                continue
            if code in MULTIPROTOCOL:
                notes.faults.append(
                    UpdateFault(Verdict.SESSION_RESET, f"{value.name} is repeated", MALFORMED_ATTRIBUTE_LIST)
                )
            else:
                notes.add(Verdict.DISCARD, f"{value.name} is repeated; the first counts")
            keep_unread(code, value)
    except Malformed as error:
        notes.add(Verdict.TREAT_AS_WITHDRAW, str(error))
    return found


def keep_unread(code: int, value: Reader) -> None:
    value.rest()
    value.notes.ignored.append(RawTlv("path attribute", code, value.octets))


def read_common(attributes: dict[int, Received], *, external: bool, four_octet_as: bool) -> dict[int, Any]:
    """Check the flags of each attribute, and decode those whose meaning is the same in every family."""
    found = {}
    decoders = _FOUR_OCTET_DECODERS if four_octet_as else _TWO_OCTET_DECODERS
    for code, received in attributes.items():
        value = received.value
        if code not in _NAMES or code in MULTIPROTOCOL:
            continue
        if external and code in _INTERNAL_ONLY:
            value.notes.add(Verdict.DISCARD, f"{value.name} came from an external peer")
            continue
        cost = Verdict.DISCARD if code == Attribute.AS4_PATH else Verdict.TREAT_AS_WITHDRAW  # RFC 6793, section 6
        if fault := received.flags_fault(Attribute(code)):
            value.notes.add(cost, fault)
        if code in decoders:
            try:
                found[code] = decoders[code](value)
            except Malformed as error:
                value.notes.add(cost, str(error))
    return found


def _one(layout: Layout) -> Callable[[Reader], Any]:
    return lambda reader: reader.read_all(layout)[0]


def _many(layout: Layout) -> Callable[[Reader], list[Any]]:
    return lambda reader: [reader.read(layout)[0] for _ in range(reader.expect_multiple(layout.size))]


_ORIGIN = Layout(origin=named(U8, _ORIGINS))
_PATH_SEGMENT = Layout(segment_type=named(U8, _SEGMENT_TYPES), count=U8)


def _decode_origin(reader: Reader) -> str:
    (origin,) = reader.read_all(_ORIGIN)
    if origin not in _ORIGINS:
        raise Malformed(f"ORIGIN {origin} is not defined")
    return _ORIGINS[origin]


def _decode_path(number: Layout, reader: Reader) -> tuple[int, ...]:
    """The ASes outside our confederation, nearest first."""
    path = []
    while reader.left:
        segment_type, count = reader.read(_PATH_SEGMENT)
        if segment_type not in _SEGMENT_TYPES or not count:
            raise Malformed(f"{reader.name} has a segment of type {segment_type} with {count} ASes")
        numbers = [reader.read(number)[0] for _ in range(count)]
        if segment_type in (AS_SET, AS_SEQUENCE):
            path += numbers
    return tuple(path)


def as_path(found: dict[int, Any]) -> tuple[int, ...]:
    """AS4_PATH holds the true numbers of the far end of the path (RFC 6793, section 4.2.3)."""
    path: tuple[int, ...] = found.get(Attribute.AS_PATH, ())
    far_end: tuple[int, ...] = found.get(Attribute.AS4_PATH, ())
    return path[: len(path) - len(far_end)] + far_end if len(far_end) <= len(path) else path


def addresses_in(communities: list[bytes], kind: bytes) -> tuple[str, ...]:
    return tuple(address_text(community[2:6]) for community in communities if community.startswith(kind))


def as_route_targets(communities: list[bytes]) -> tuple[str, ...]:
    return tuple(
        _pair(community[2:], _AS_ROUTE_TARGETS[community[:2]])
        for community in communities
        if community[:2] in _AS_ROUTE_TARGETS
    )


def _pair(octets: bytes, first_size: int) -> str:
    return f"{int.from_bytes(octets[:first_size])}:{int.from_bytes(octets[first_size:])}"


def _show_community(octets: bytes) -> str:
    return "NO_ADVERTISE" if octets == NO_ADVERTISE else _pair(octets, 2)


def _show_extended_community(octets: bytes) -> str:
    for kind, name in ((IPV4_ROUTE_TARGET, "route target"), (IPV4_ROUTE_ORIGIN, "route origin")):
        for address in addresses_in([octets], kind):
            return f"{name} {address}:{int.from_bytes(octets[6:])}"
    return next((f"route target {target}" for target in as_route_targets([octets])), octets.hex())


_Decoders = dict[int, Callable[[Reader], Any]]
_DECODERS: _Decoders = {
    Attribute.ORIGIN: _decode_origin,
    Attribute.MULTI_EXIT_DISC: _one(Layout(metric=U32)),
    Attribute.LOCAL_PREF: _one(Layout(local_preference=U32)),
    Attribute.COMMUNITIES: _many(Layout(community=FieldKind("4s", _show_community))),
    Attribute.ORIGINATOR_ID: _one(Layout(router_ID=IPV4)),
    Attribute.CLUSTER_LIST: _many(Layout(cluster_ID=IPV4)),
    Attribute.EXTENDED_COMMUNITIES: _many(Layout(community=FieldKind("8s", _show_extended_community))),
}
_FOUR_OCTET_DECODERS: _Decoders = {**_DECODERS, Attribute.AS_PATH: partial(_decode_path, Layout(AS=U32))}
_TWO_OCTET_DECODERS: _Decoders = {
    **_DECODERS,
    Attribute.AS_PATH: partial(_decode_path, Layout(AS=U16)),
    Attribute.AS4_PATH: partial(_decode_path, Layout(AS=U32)),
}
