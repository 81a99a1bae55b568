"""The Tunnel Encapsulation attribute of an SR Policy (RFC 9830, sections 2.2 to 2.4), with Template ID and NRP."""

from functools import lru_cache, partial
from struct import Struct
from typing import NamedTuple

from ...model.network import CodePoints
from ...model.policy import ENLP_VALUES, BindingSid, CandidatePath
from ...model.route import Route
from ..wire.layout import (
    RESERVED,
    U8,
    U32,
    EncodeError,
    Layout,
    address_text,
    flags,
    name_text,
    named,
    pack_name,
    pack_sized_address,
)
from ..wire.reader import Reader, Registry, Tlv, Verdict
from .segment_list import RESERVED_OCTET, decode_segment_list, encode_segment_list
from .segments import LABEL, SID, STRUCTURE, check_flag, read_structure

SR_POLICY_TUNNEL = 15
PREFERENCE, BINDING_SID, ENLP, PRIORITY, SRV6_BINDING_SID = 12, 13, 14, 15, 20
SEGMENT_LIST, PATH_NAME, POLICY_NAME = 128, 129, 130

DEFAULT_PREFERENCE = 100
SPECIFIED_ONLY, DROP_UPON_INVALID, HAS_STRUCTURE = 0x80, 0x40, 0x20
HAS_TEMPLATE_NAME = 0x01
RESERVED_NRPS = (0, 0xFFFFFFFF)

# The sub-TLVs of other tunnel types, which RFC 9830, section 2.3 has us ignore.
OTHER_TUNNELS_SUB_TLVS = {
    1: "Encapsulation",
    2: "Protocol Type",
    4: "Color",
    6: "Tunnel Egress Endpoint",
    7: "DS Field",
    8: "UDP Destination Port",
    9: "Embedded Label Handling",
    10: "MPLS Label Stack",
    11: "Prefix-SID",
}

_TUNNEL_HEADER, _SHORT_HEADER, _LONG_HEADER = Struct("!HH"), Struct("!BB"), Struct("!BH")
_PREFERENCE = Layout(flags=flags(""), reserved=RESERVED, preference=U32)
_BINDING_SID = Layout(flags=flags("SI"), reserved=RESERVED)
_SRV6_BINDING_SID = Layout(flags=flags("SIB"), reserved=RESERVED)
_ENLP = Layout(flags=flags(""), reserved=RESERVED, ENLP=named(U8, {code: name for name, code in ENLP_VALUES.items()}))
_PRIORITY = Layout(priority=U8, reserved=RESERVED)
_NRP = Layout(flags=flags(""), reserved=RESERVED, NRP_ID=U32)
_TEMPLATE = Layout(flags=flags(".......N"), reserved=RESERVED, template_ID=U32)


class Content(NamedTuple):
    """What the attribute says of each NLRI that comes with it."""

    path: CandidatePath = CandidatePath(DEFAULT_PREFERENCE, ())
    policy_name: str | None = None
    binding_sids: tuple[BindingSid, ...] = ()  # those with a value first
    priority: int | None = None
    enlp: int | None = None
    template_name: str | None = None


def _header(code: int) -> Struct:
    """Types from 128 have a length of two octets (RFC 9012, section 2)."""
    return _SHORT_HEADER if code < 128 else _LONG_HEADER


def _sub_tlv(code: int, value: bytes) -> bytes:
    return _header(code).pack(code, len(value)) + value


def _decode_preference(reader: Reader) -> int:
    return int(reader.read_all(_PREFERENCE)[1])


def _encode_binding_sid(binding_sid: BindingSid) -> bytes:
    value, specified_only, drop_upon_invalid, structure = binding_sid
    bits = specified_only * SPECIFIED_ONLY | drop_upon_invalid * DROP_UPON_INVALID
    if isinstance(value, int):
        if not 16 <= value < 1 << 20:
            raise EncodeError(f"label {value} cannot be a binding SID", "Use a label from 16 to 1048575.")
        return _sub_tlv(BINDING_SID, _BINDING_SID.pack(bits) + LABEL.pack(value << 12))
    if value is None and structure is None:
        return _sub_tlv(BINDING_SID, _BINDING_SID.pack(bits))
    sid = pack_sized_address(value or "::", 16, "the binding SID")
    if structure:
        return _sub_tlv(
            SRV6_BINDING_SID, _SRV6_BINDING_SID.pack(bits | HAS_STRUCTURE) + sid + STRUCTURE.pack(*structure)
        )
    return _sub_tlv(SRV6_BINDING_SID, _SRV6_BINDING_SID.pack(bits) + sid)


def _decode_binding_sid(reader: Reader) -> BindingSid:
    reader.expect(2, 6, 18)
    (bits,) = reader.read(_BINDING_SID)
    value = None
    if reader.left:
        value = reader.read(LABEL)[0] >> 12 if reader.left == LABEL.size else _read_sid(reader)
    return BindingSid(value, bool(bits & SPECIFIED_ONLY), bool(bits & DROP_UPON_INVALID))


def _decode_srv6_binding_sid(reader: Reader) -> BindingSid:
    reader.expect(18, 26)
    (bits,) = reader.read(_SRV6_BINDING_SID)
    sid, structure = _read_sid(reader), read_structure(reader, bits & HAS_STRUCTURE)
    return BindingSid(sid, bool(bits & SPECIFIED_ONLY), bool(bits & DROP_UPON_INVALID), structure)


def _read_sid(reader: Reader) -> str | None:
    """A SID of zero gives flags or a behavior, and leaves the value to the headend (RFC 9830, section 2.4.3)."""
    (sid,) = reader.read(SID)
    return address_text(sid) if any(sid) else None


def _decode_enlp(reader: Reader) -> int | None:
    _, enlp = reader.read_all(_ENLP)
    if enlp in ENLP_VALUES.values():
        return int(enlp)
    reader.notes.warnings.append(f"ENLP {enlp} is not defined, and is ignored")
    return None


def _decode_priority(reader: Reader) -> int:
    return int(reader.read_all(_PRIORITY)[0])


def _encode_name(code: int, name: str) -> bytes:
    return _sub_tlv(code, b"\0" + pack_name(name))


def _decode_name(reader: Reader) -> str:
    reader.read(RESERVED_OCTET)
    return name_text(reader.rest("name", name_text))


def sendable_nrp(nrp: int) -> int:
    if nrp in RESERVED_NRPS:
        raise EncodeError(f"NRP {nrp} is reserved", "Use an ID from 1 to 4294967294.")
    return nrp


def received_nrp(nrp: int, reader: Reader) -> int:
    if nrp in RESERVED_NRPS:
        reader.notes.warnings.append(f"NRP {nrp} is reserved")
    return nrp


def _decode_nrp(reader: Reader) -> int:
    return received_nrp(reader.read_all(_NRP)[1], reader)


def _encode_template(template_id: int, name: str | None, code: int) -> bytes:
    """draft-zhang-idr-sr-policy-template-07 gives the length as 6, and we add that of the name."""
    if not name:
        return _sub_tlv(code, _TEMPLATE.pack(0, template_id))
    room = 255 - _TEMPLATE.size if code < 128 else 255
    if len(name) > room:
        raise EncodeError(
            f"the name of template {template_id} has {len(name)} characters, and its sub-TLV holds {room}",
            "Shorten the name, or turn advertise-name off.",
        )
    return _sub_tlv(code, _TEMPLATE.pack(HAS_TEMPLATE_NAME, template_id) + pack_name(name))


def _decode_template(reader: Reader) -> tuple[int, str | None]:
    if reader.left < _TEMPLATE.size:
        raise reader.bad_length(f"{_TEMPLATE.size} or more")
    bits, template_id = reader.read(_TEMPLATE)
    check_flag(reader, "N", bits & HAS_TEMPLATE_NAME, "name")
    return template_id, name_text(reader.rest("name", name_text)) or None


def encode_tunnel(route: Route, code_points: CodePoints) -> bytes:
    """No order is prescribed. The path's name is never last: GoBGP 3.10 reads past it, and would crash."""
    path = route.path
    parts = [_sub_tlv(PREFERENCE, _PREFERENCE.pack(0, path.preference))]
    if route.binding_sid is not None:
        parts.append(_encode_binding_sid(route.binding_sid))
    if route.enlp is not None:
        parts.append(_sub_tlv(ENLP, _ENLP.pack(0, route.enlp)))
    if route.priority is not None:
        parts.append(_sub_tlv(PRIORITY, _PRIORITY.pack(route.priority)))
    if path.nrp is not None:
        parts.append(_sub_tlv(code_points.nrp, _NRP.pack(0, sendable_nrp(path.nrp))))
    if path.template is not None:
        parts.append(_encode_template(path.template, route.template_name, code_points.template))
    if route.policy_name is not None:
        parts.append(_encode_name(POLICY_NAME, route.policy_name))
    if path.name is not None:
        parts.append(_encode_name(PATH_NAME, path.name))
    for segment_list in path.segment_lists:
        parts.append(_sub_tlv(SEGMENT_LIST, encode_segment_list(segment_list, code_points)))
    value = b"".join(parts)
    return _TUNNEL_HEADER.pack(SR_POLICY_TUNNEL, len(value)) + value


@lru_cache(maxsize=8)
def _registry(code_points: CodePoints) -> Registry:
    known = {
        **{code: Tlv(name) for code, name in OTHER_TUNNELS_SUB_TLVS.items()},
        PREFERENCE: Tlv("Preference", _decode_preference),
        BINDING_SID: Tlv("Binding SID", _decode_binding_sid),
        SRV6_BINDING_SID: Tlv("SRv6 Binding SID", _decode_srv6_binding_sid, "binding SIDs"),
        ENLP: Tlv("ENLP", _decode_enlp),
        PRIORITY: Tlv("Priority", _decode_priority),
        SEGMENT_LIST: Tlv("Segment List", partial(decode_segment_list, code_points), "lists"),
        PATH_NAME: Tlv("Candidate Path Name", _decode_name),
        POLICY_NAME: Tlv("Policy Name", _decode_name),
        code_points.nrp: Tlv("NRP", _decode_nrp, if_repeated=Verdict.TREAT_AS_WITHDRAW),
        code_points.template: Tlv("Template ID", _decode_template),
    }
    return Registry("candidate path", _header, known)


def _decode_sr_policy(code_points: CodePoints, reader: Reader) -> Content:
    found = _registry(code_points).read(reader)
    template, template_name = found.get("Template ID", (None, None))
    path = CandidatePath(
        found.get("Preference", DEFAULT_PREFERENCE),
        tuple(found.get("lists", ())),
        found.get("Candidate Path Name"),
        template,
        found.get("NRP"),
    )
    binding_sids = filter(None, [found.get("Binding SID"), *found.get("binding SIDs", ())])
    return Content(
        path,
        found.get("Policy Name"),
        tuple(sorted(binding_sids, key=lambda binding_sid: binding_sid.value is None)),
        found.get("Priority"),
        found.get("ENLP"),
        template_name,
    )


def decode_tunnel(reader: Reader, code_points: CodePoints) -> Content:
    """An SR Policy route has one tunnel, of type SR Policy (RFC 9830, section 2.2)."""
    notes = reader.notes
    known = {
        SR_POLICY_TUNNEL: Tlv("SR Policy", partial(_decode_sr_policy, code_points), None, Verdict.TREAT_AS_WITHDRAW)
    }
    seen = len(notes.unknown)
    found = Registry("tunnel type", lambda _: _TUNNEL_HEADER, known).read(reader)
    for tlv in notes.unknown[seen:]:
        if tlv.place == "tunnel type":
            notes.add(Verdict.TREAT_AS_WITHDRAW, f"tunnel type {tlv.type} is not SR Policy ({SR_POLICY_TUNNEL})")
    if not reader.octets:
        notes.add(Verdict.TREAT_AS_WITHDRAW, f"{reader.name} is empty")
    content: Content = found.get("SR Policy", Content())
    return content
