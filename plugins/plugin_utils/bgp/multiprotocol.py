"""Received MP_REACH_NLRI and MP_UNREACH_NLRI (RFC 4760; RFC 7606, sections 5.3 and 7.11)."""

from dataclasses import dataclass, field

from .link_state.nlri import CANDIDATE_PATH, NLRI_PLACE, PATH_NLRI_NAME, TLV_HEADER, PathKey, read_path_nlri
from .link_state.topology.nlri import TOPOLOGY_NLRIS, Kind, check_topology_nlri
from .sr_policy.nlri import Nlri, read_nlri
from .sr_policy.segment_list import RESERVED_OCTET
from .wire.attributes import Received, keep_unread
from .wire.framing import Attribute
from .wire.layout import IPV4, IPV6, U8, U16, Layout, address_text, named
from .wire.message import IPV4_SR_POLICY, IPV6_SR_POLICY, LINK_STATE, Family
from .wire.reader import Malformed, RawTlv, Reader, Tlv, UpdateFault, Verdict

SR_POLICY_FAMILIES = (IPV4_SR_POLICY, IPV6_SR_POLICY)
LINK_STATE_NLRIS = {CANDIDATE_PATH: Tlv(PATH_NLRI_NAME), **TOPOLOGY_NLRIS}

_FAMILY = Layout(
    AFI=named(U16, {1: "IPv4", 2: "IPv6", LINK_STATE.afi: "BGP-LS"}),
    SAFI=named(U8, {1: "unicast", LINK_STATE.safi: "BGP-LS", IPV4_SR_POLICY.safi: "SR Policy"}),
)
# Any of these serves either AFI (RFC 9830, section 2.1).
_NEXT_HOPS = {4: Layout(address=IPV4), 16: Layout(address=IPV6), 32: Layout(address=IPV6, link_local_address=IPV6)}


@dataclass(slots=True)
class Reachability:
    family: Family | None = None
    next_hop: str | None = None
    policies: list[Nlri] = field(default_factory=list)
    paths: list[PathKey] = field(default_factory=list)
    topology: list[bytes] = field(default_factory=list)  # whole NLRIs
    empty: bool = False  # it has a family and nothing else


def read_reachability(code: Attribute, received: Received | None, *, check_topology: bool) -> Reachability:
    """As much as can be read. Damage here hides routes that would have to be withdrawn, so it costs the family."""
    found = Reachability()
    if received is None:
        return found
    reader = received.value
    reasons = [received.flags_fault(code)]
    try:
        family = found.family = Family(*reader.read(_FAMILY))
        found.empty = not reader.left
        if family not in (*SR_POLICY_FAMILIES, LINK_STATE):
            if reader.left:
                keep_unread(code, reader)
        else:
            if code is Attribute.MP_REACH_NLRI:
                found.next_hop = _read_next_hop(reader, reasons)
            _read_nlris(reader, family, found, check_topology)
    except Malformed as error:
        reasons.append(str(error))
    verdict = Verdict.DISABLE_FAMILY if found.family else Verdict.SESSION_RESET
    reader.notes.faults += [UpdateFault(verdict, reason, family=found.family) for reason in reasons if reason]
    return found


def _read_next_hop(reader: Reader, reasons: list[str | None]) -> str | None:
    """A next hop of the wrong size costs the family. The NLRIs after it are still read, so that they can be shown."""
    next_hop, address = reader.part(1, "Next hop"), None
    try:
        next_hop.expect(*_NEXT_HOPS)
        address = address_text(next_hop.read(_NEXT_HOPS[next_hop.left])[0])
    except Malformed as error:
        reasons.append(str(error))
    reader.read(RESERVED_OCTET)
    return address


def _read_nlris(reader: Reader, family: Family, found: Reachability, check_topology: bool) -> None:
    while reader.left:
        if family == LINK_STATE:
            _read_link_state_nlri(reader, found, check_topology)
        elif nlri := read_nlri(reader, family):
            found.policies.append(nlri)


def _read_link_state_nlri(reader: Reader, found: Reachability, check_topology: bool) -> None:
    """Only lengths that hide the next NLRI raise (RFC 9552, section 8.2.2)."""
    start = reader.at
    code, value = reader.tlv(TLV_HEADER, LINK_STATE_NLRIS)
    if code in TOPOLOGY_NLRIS:
        found.topology.append(reader.data[start : reader.at])
        if check_topology:
            check_topology_nlri(Kind(code), value)
    elif code != CANDIDATE_PATH:
        reader.notes.unknown.append(RawTlv(NLRI_PLACE, code, value.rest()))
    elif path := read_path_nlri(value):
        found.paths.append(path)
