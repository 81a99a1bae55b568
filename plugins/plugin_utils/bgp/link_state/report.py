"""A headend's report on one candidate path: BGP-LS (RFC 9857) with draft-ietf-idr-bgp-ls-sr-policy-nrp-02."""

import struct
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ...model.network import CodePoints
from ...model.route import PathReport
from ..sr_policy.tunnel import received_nrp, sendable_nrp
from ..wire.framing import Attribute, announcement, attribute, withdrawal
from ..wire.layout import (
    IPV6,
    RESERVED,
    RESERVED_2,
    U8,
    U32,
    Layout,
    address_text,
    flags,
    misfit,
    name_text,
    pack_name,
    pack_sized_address,
)
from ..wire.message import LINK_STATE
from ..wire.reader import Reader, Registry, Tlv
from .constraints import read_constraints
from .nlri import PathKey, encode_path_nlri, key_of, tlv
from .segment_lists import (
    LABEL_KIND,
    SEGMENT_LIST,
    decode_list_report,
    encode_list_report,
    fixed,
    read_sid_details,
    registry,
)

BINDING_SID, STATE, PATH_NAME, CONSTRAINTS, SRV6_BINDING_SID, POLICY_NAME = 1201, 1202, 1203, 1204, 1212, 1213

ACTIVE, BACKUP, EVALUATED, VALID, FROM_CONTROLLER = 0x4000, 0x2000, 0x1000, 0x800, 0x100
SRV6_IN_OLD_FORM, ALLOCATED, SRV6_ALLOCATED = 0x8000, 0x4000, 0x8000

_STATE = Layout(priority=U8, reserved=RESERVED, flags=flags("SABEVODCITU", 2), preference=U32)
_BINDING_SID = Layout(flags=flags("DBULF", 2), reserved=RESERVED_2)
_SRV6_BINDING_SID = Layout(flags=flags("BUF", 2), reserved=RESERVED_2)
_LABELS = Layout(label=LABEL_KIND, specified_label=LABEL_KIND)
_SIDS = Layout(SID=IPV6, specified_SID=IPV6)
_NRP = Layout(flags=flags("", 2), reserved=RESERVED_2, NRP_ID=U32)


def encode_report(report: PathReport, asn: int, next_hop: str, code_points: CodePoints) -> bytes:
    """The UPDATE as an internal peer gets it from the headend itself, whose AS is `asn`."""
    try:
        state = attribute(Attribute.BGP_LS, b"".join(_encode_tlvs(report, code_points)))
        return announcement(LINK_STATE, next_hop, encode_path_nlri(key_of(report), asn), state)
    except struct.error as error:
        raise misfit(error) from None


def withdraw_report(report: PathReport, asn: int) -> bytes:
    try:
        return withdrawal(LINK_STATE, encode_path_nlri(key_of(report), asn))
    except struct.error as error:
        raise misfit(error) from None


def _encode_tlvs(report: PathReport, code_points: CodePoints) -> Iterator[bytes]:
    """In rising order of type. An intent's binding SID is always a specified one, so both its fields hold it."""
    if isinstance(report.binding_sid, int):
        yield tlv(BINDING_SID, _BINDING_SID.pack(ALLOCATED) + _LABELS.pack(*[report.binding_sid << 12] * 2))
    yield _encode_state(report)
    if report.name is not None:
        yield tlv(PATH_NAME, pack_name(report.name))
    yield from map(encode_list_report, report.lists)
    if isinstance(report.binding_sid, str):
        sid = pack_sized_address(report.binding_sid, 16, "the binding SID")
        yield tlv(SRV6_BINDING_SID, _SRV6_BINDING_SID.pack(SRV6_ALLOCATED) + _SIDS.pack(sid, sid))
    if report.policy_name is not None:
        yield tlv(POLICY_NAME, pack_name(report.policy_name))
    if report.nrp is not None:
        yield tlv(code_points.link_state_nrp, _NRP.pack(0, sendable_nrp(report.nrp)))


def _encode_state(report: PathReport) -> bytes:
    bits = report.evaluated * EVALUATED | report.valid * VALID | report.active * ACTIVE | report.standby * BACKUP
    if report.origin != "configuration":
        bits |= FROM_CONTROLLER
    return tlv(STATE, _STATE.pack(report.priority, bits, report.preference))


def _decode_binding_sid(reader: Reader) -> int | str | None:
    """None unless the headend has allocated it."""
    (bits,) = reader.read(_BINDING_SID)
    layout = _SIDS if bits & SRV6_IN_OLD_FORM else _LABELS
    reader.expect(_BINDING_SID.size + layout.size)
    value, _ = reader.read(layout)
    if not bits & ALLOCATED:
        return None
    return address_text(value) if layout is _SIDS else int(value >> 12)


def _decode_srv6_binding_sid(reader: Reader) -> str | None:
    (bits,) = reader.read(_SRV6_BINDING_SID)
    sid, _ = reader.read(_SIDS)
    read_sid_details(reader)
    return address_text(sid) if bits & SRV6_ALLOCATED else None


def _decode_name(reader: Reader) -> str:
    """Unlike in SAFI 73, no reserved octet comes first."""
    return name_text(reader.rest("name", name_text))


def _decode_nrp(reader: Reader) -> int:
    return received_nrp(reader.read_all(_NRP)[1], reader)


@lru_cache(maxsize=8)
def _registry(code_points: CodePoints) -> Registry:
    known = {
        BINDING_SID: Tlv("Binding SID", _decode_binding_sid),
        STATE: Tlv("State", fixed(_STATE)),
        PATH_NAME: Tlv("Candidate Path Name", _decode_name),
        CONSTRAINTS: Tlv("Constraints", read_constraints),
        SEGMENT_LIST: Tlv("Segment List", decode_list_report, "lists"),
        SRV6_BINDING_SID: Tlv("SRv6 Binding SID", _decode_srv6_binding_sid, "binding SIDs"),
        POLICY_NAME: Tlv("Policy Name", _decode_name),
        code_points.link_state_nrp: Tlv("NRP", _decode_nrp),
    }
    return registry("BGP-LS attribute", known)


def decode_reports(reader: Reader, keys: Iterable[PathKey], code_points: CodePoints) -> tuple[PathReport, ...]:
    """A report for each key, or none at all if the attribute is broken or does not give the state."""
    faults = len(reader.notes.faults)
    found = _registry(code_points).read(reader)
    if len(reader.notes.faults) > faults or "State" not in found:
        return ()
    priority, bits, preference = found["State"]
    binding_sids = (found.get("Binding SID"), *found.get("binding SIDs", ()))
    return tuple(
        PathReport(
            *key[:7],
            preference,
            valid=bits & (EVALUATED | VALID) == EVALUATED | VALID,
            active=bool(bits & ACTIVE),
            standby=bool(bits & BACKUP),
            lists=tuple(found.get("lists", ())),
            nrp=found.get("NRP"),
            name=found.get("Candidate Path Name"),
            policy_name=found.get("Policy Name"),
            binding_sid=next((sid for sid in binding_sids if sid is not None), None),
            priority=priority,
            evaluated=bool(bits & EVALUATED),
            producer=key.producer,
        )
        for key in keys
    )
