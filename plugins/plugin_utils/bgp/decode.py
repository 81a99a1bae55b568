"""A received UPDATE: its SR Policy routes, its BGP-LS reports and topology, and the verdict of RFC 7606 on it."""

from typing import Any

from ..model.network import CodePoints
from ..model.route import PathReport, Route
from .link_state.nlri import PathKey
from .link_state.report import decode_reports
from .link_state.topology.attribute import read_topology_attribute
from .link_state.topology.table import TopologyChange
from .multiprotocol import SR_POLICY_FAMILIES, Reachability, read_reachability
from .sr_policy.nlri import Nlri
from .sr_policy.tunnel import Content, decode_tunnel
from .update import Update
from .wire.attributes import (
    MALFORMED_ATTRIBUTE_LIST,
    MULTIPROTOCOL,
    Received,
    addresses_in,
    as_path,
    as_route_targets,
    keep_unread,
    read_common,
    split_attributes,
)
from .wire.framing import IPV4_ROUTE_ORIGIN, IPV4_ROUTE_TARGET, NO_ADVERTISE, Attribute
from .wire.layout import address_text
from .wire.message import (
    HEADER_SIZE,
    LINK_STATE,
    MAX_EXTENDED_SIZE,
    BgpError,
    ErrorCode,
    Family,
    MessageType,
    read_header,
)
from .wire.reader import Field, Malformed, Notes, RawTlv, Reader, UpdateFault, Verdict

__all__ = ["Nlri", "PathKey", "RawTlv", "Update", "Verdict", "decode_update"]

IPV4_UNICAST = Family(1, 1)


def decode_update(
    message: bytes,
    code_points: CodePoints,
    *,
    external: bool = False,
    four_octet_as: bool = True,
    fields: list[Field] | None = None,
    check_topology: bool = True,
) -> Update:
    """Damage inside the UPDATE gives a verdict. BgpError is for a `message` that is not one whole UPDATE.

    If `fields` is given, it receives a label for each part that is read. Without `check_topology`, the NLRIs of
    the topology and their attribute are only cut out, which is several times faster.
    """
    message_type, size = read_header(message, MAX_EXTENDED_SIZE)
    if message_type is not MessageType.UPDATE:
        raise BgpError(f"expected an UPDATE, not {message_type.name}", ErrorCode.HEADER, 3, bytes([message_type]))
    if size != len(message):
        raise BgpError(f"the header gives {size} octets, and the message has {len(message)}", ErrorCode.HEADER, 2)
    notes = Notes(fields)
    try:
        body = Reader(message, HEADER_SIZE, size, "the UPDATE", 0, notes)
        update = _read_body(body, code_points, external, four_octet_as, check_topology)
    except Malformed as error:
        update = Update()
        notes.faults.append(UpdateFault(Verdict.SESSION_RESET, str(error), MALFORMED_ATTRIBUTE_LIST))
    if not (notes.faults or notes.warnings or notes.unknown or notes.ignored):
        return update
    return update._replace(
        faults=tuple(sorted(notes.faults, key=lambda fault: -fault.verdict)),
        warnings=tuple(notes.warnings),
        unknown=tuple(notes.unknown),
        ignored=tuple(notes.ignored),
    )


def _read_body(
    body: Reader, code_points: CodePoints, external: bool, four_octet_as: bool, check_topology: bool
) -> Update:
    notes = body.notes
    ipv4_withdrawn = body.part(2, "Withdrawn routes").rest("IPv4 prefixes")
    attributes = split_attributes(body.part(2, "Path attributes"))
    ipv4_announced = body.rest("IPv4 prefixes")
    if ipv4_withdrawn or ipv4_announced:
        notes.warnings.append("it has IPv4 unicast prefixes, which are not read")
    elif not attributes and not notes.faults:
        return Update(family=IPV4_UNICAST, end_of_rib=IPV4_UNICAST)

    reach, unreach = (
        read_reachability(code, attributes.get(code), check_topology=check_topology) for code in MULTIPROTOCOL
    )
    common = read_common(attributes, external=external, four_octet_as=four_octet_as)
    if reach.family or ipv4_announced:
        _check_mandatory(attributes, external, notes)
    else:
        _check_nothing_is_hidden(notes)

    update = Update(
        family=reach.family or unreach.family,
        end_of_rib=unreach.family if unreach.empty and not (reach.family or notes.faults) else None,
        next_hop=reach.next_hop,
        withdrawn=tuple(unreach.policies),
        withdrawn_reports=tuple(unreach.paths),
        topology=TopologyChange(withdrawn=tuple(unreach.topology)),
        **_common_fields(common),
    )
    if reach.family in SR_POLICY_FAMILIES:
        update = _with_routes(
            update, reach.policies, attributes.pop(Attribute.TUNNEL_ENCAPSULATION, None), code_points, notes
        )
    elif reach.family == LINK_STATE:
        update = _with_link_state(update, reach, attributes.pop(Attribute.BGP_LS, None), code_points, check_topology)
    for code, received in attributes.items():
        if code not in common and code not in MULTIPROTOCOL:
            keep_unread(code, received.value)
    return update


def _check_mandatory(attributes: dict[int, Received], external: bool, notes: Notes) -> None:
    """RFC 4760, section 3."""
    for code in (Attribute.ORIGIN, Attribute.AS_PATH):
        if code not in attributes:
            notes.add(Verdict.TREAT_AS_WITHDRAW, f"{code.name} is missing")
    if not external and Attribute.LOCAL_PREF not in attributes:
        notes.add(Verdict.TREAT_AS_WITHDRAW, "LOCAL_PREF is missing, which an internal peer must send")


def _check_nothing_is_hidden(notes: Notes) -> None:
    """Damaged attributes and no NLRI: the routes to withdraw may be unreadable (RFC 7606, section 5.2)."""
    if any(fault.verdict is Verdict.TREAT_AS_WITHDRAW and not fault.family for fault in notes.faults):
        reason = "the attributes are damaged, and no route can be found to withdraw"
        notes.faults.append(UpdateFault(Verdict.SESSION_RESET, reason, MALFORMED_ATTRIBUTE_LIST))


def _common_fields(common: dict[int, Any]) -> dict[str, Any]:
    communities = common.get(Attribute.EXTENDED_COMMUNITIES, [])
    originator_id = common.get(Attribute.ORIGINATOR_ID)
    return {
        "route_targets": addresses_in(communities, IPV4_ROUTE_TARGET),
        "as_route_targets": as_route_targets(communities),
        "no_advertise": NO_ADVERTISE in common.get(Attribute.COMMUNITIES, ()),
        "route_origin": next(iter(addresses_in(communities, IPV4_ROUTE_ORIGIN)), None),
        "originator_id": address_text(originator_id) if originator_id else None,
        "origin": common.get(Attribute.ORIGIN),
        "as_path": as_path(common),
        "local_pref": common.get(Attribute.LOCAL_PREF),
    }


def _with_link_state(
    update: Update, reach: Reachability, state: Received | None, code_points: CodePoints, check_topology: bool
) -> Update:
    reports: tuple[PathReport, ...] = ()
    if state and (reach.paths or not reach.topology):
        reports = decode_reports(state.value, reach.paths, code_points)
    elif state and check_topology:
        read_topology_attribute(state.value)
    if reach.topology:
        change = TopologyChange(tuple(reach.topology), update.topology.withdrawn, state.value.octets if state else b"")
        update = update._replace(topology=change)
    return update._replace(reports=reports, stateless_reports=() if reports else tuple(reach.paths))


def _with_routes(
    update: Update, nlris: list[Nlri], tunnel: Received | None, code_points: CodePoints, notes: Notes
) -> Update:
    """RFC 9830, section 4.2.1."""
    if not update.route_targets and not update.no_advertise:
        notes.add(Verdict.TREAT_AS_WITHDRAW, "it has neither a route target in IPv4 format nor NO_ADVERTISE")
    if tunnel is None:
        notes.add(Verdict.TREAT_AS_WITHDRAW, "TUNNEL_ENCAPSULATION is missing")
    content = decode_tunnel(tunnel.value, code_points) if tunnel else Content()
    path, policy_name, binding_sids, priority, enlp, template_name = content
    binding_sid = binding_sids[0] if binding_sids else None
    routes = (
        Route(*nlri, update.route_targets, path, policy_name, binding_sid, priority, enlp, template_name)
        for nlri in nlris
    )
    return update._replace(routes=tuple(routes), other_binding_sids=binding_sids[1:])
