"""A BGP message for people: as plain data in the words of the intent, and as labelled octets."""

from collections.abc import Iterable
from typing import Any

from ..model.network import CodePoints
from ..model.policy import ENLP_VALUES, BindingSid, Segment, SegmentList, metric_name
from ..model.route import PathReport, Route
from .decode import decode_update
from .link_state.nlri import NLRI_PLACE, PathKey, key_of
from .link_state.topology.describe import describe_topology
from .multiprotocol import LINK_STATE_NLRIS
from .sr_policy.nlri import Nlri
from .update import Update
from .wire.framing import Attribute
from .wire.message import HEADER_SIZE, LINK_STATE, MARKER, MessageType, Notification, Open, RouteRefresh, type_of
from .wire.reader import Field, RawTlv, Verdict

__all__ = ["Data", "Field", "describe", "has_unused_report", "label_bytes"]

Data = dict[str, Any]
_NLRI_NAMES = {tlv.name for tlv in LINK_STATE_NLRIS.values()}
_ENLP_NAMES = {code: name for name, code in ENLP_VALUES.items()}


def describe(message: bytes, code_points: CodePoints, *, external: bool = False, four_octet_as: bool = True) -> Data:
    """Ready for JSON. What the message does not state is left out. BgpError if it is no sound message."""
    message_type, body = type_of(message), message[HEADER_SIZE:]
    data: Data = {"type": message_type.name.replace("_", "-"), "length": len(message)}
    match message_type:
        case MessageType.UPDATE:
            update = decode_update(message, code_points, external=external, four_octet_as=four_octet_as)
            data |= _update(update)
            if update.family == LINK_STATE:
                fields = label_bytes(message, code_points, external=external, four_octet_as=four_octet_as)
                data |= _link_state_fields(fields)
        case MessageType.OPEN:
            data |= _open(Open.decode(body))
        case MessageType.NOTIFICATION:
            error = Notification.decode(body)
            data |= _stated({"error": str(error), "code": error.code, "subcode": error.subcode})
            data |= _stated({"data": error.data.hex() or None})
        case MessageType.ROUTE_REFRESH:
            refresh = RouteRefresh.decode(body)
            data |= _stated({"family": str(refresh.family), "subtype": refresh.subtype or None})
    return data


def has_unused_report(data: Data) -> bool:
    """Whether a described update has a BGP-LS report or NLRI, or a part of one, that a receiver would not use."""
    if any(tlv["place"] == NLRI_PLACE for tlv in data.get("ignored", ())):
        return True
    if "reports" in data:
        return data["verdict"] not in (str(Verdict.ACCEPT), str(Verdict.DISCARD))
    if "topology" in data:
        return bool(data["verdict"] == str(Verdict.DISCARD))
    return "reports-without-state" in data or "link-state-attribute" in data


def label_bytes(
    message: bytes, code_points: CodePoints, *, external: bool = False, four_octet_as: bool = True
) -> list[Field]:
    """Every octet of the message in exactly one field, in order. The body of any but an UPDATE is one field."""
    message_type = type_of(message)
    read = [
        Field(0, len(MARKER), 0, "marker", MARKER.hex()),
        Field(len(MARKER), 2, 0, "length", len(message)),
        Field(HEADER_SIZE - 1, 1, 0, "type", f"{message_type.value} ({message_type.name})"),
    ]
    if message_type is not MessageType.UPDATE:
        body = message[HEADER_SIZE:]
        return [*read, Field(HEADER_SIZE, len(body), 0, "body", body.hex())] if body else read
    decode_update(message, code_points, external=external, four_octet_as=four_octet_as, fields=read)
    fields: list[Field] = []
    at = 0
    for field in [*sorted(read), Field(len(message), 0, 0, "end", "")]:
        if field.offset > at:
            depth = max(field.depth, fields[-1].depth)
            fields.append(Field(at, field.offset - at, depth, "not read", message[at : field.offset].hex()))
        fields.append(field)
        at = field.offset + field.length
    return fields[:-1]


def _stated(data: Data) -> Data:
    return {key: value for key, value in data.items() if value is not None and value is not False and value != []}


def _named(values: Nlri | PathKey | Segment) -> Data:
    return {
        name.replace("_", "-"): value
        for name, value in zip(values._fields, values, strict=True)
        if value is not None and value is not False
    }


def _open(message: Open) -> Data:
    restart = message.graceful_restart
    return _stated(
        {
            "asn": message.asn,
            "router-id": message.router_id,
            "hold-time": message.hold_time,
            "families": [str(family) for family in sorted(message.families)],
            "four-octet-as": message.four_octet_as,
            "route-refresh": message.route_refresh,
            "restart-time": restart and restart.restart_time,
            "restarting": restart and restart.restarting,
            "graceful-notification": restart and restart.notification,
            "other-capabilities": [{"type": code, "value": value.hex()} for code, value in message.other_capabilities],
        }
    )


def _update(update: Update) -> Data:
    return _stated(
        {
            "verdict": str(update.verdict),
            "reasons": list(update.reasons),
            "warnings": list(update.warnings),
            "family": update.family and str(update.family),
            "end-of-rib": update.end_of_rib is not None,
            "next-hop": update.next_hop,
            "origin": update.origin,
            "as-path": list(update.as_path),
            "local-pref": update.local_pref,
            "originator-id": update.originator_id,
            "route-origin": update.route_origin,
            "route-targets": [*update.route_targets, *update.as_route_targets],
            "no-advertise": update.no_advertise,
            "routes": [_route(route) for route in update.routes],
            "other-binding-sids": [_stated(_binding_sid(sid)) for sid in update.other_binding_sids],
            "withdrawn": [_named(nlri) for nlri in update.withdrawn],
            "reports": [_report(report) for report in update.reports],
            "reports-without-state": [_path_key(key) for key in update.stateless_reports],
            "withdrawn-reports": [_path_key(key) for key in update.withdrawn_reports],
            "topology": describe_topology(update.topology.announced, update.topology.attribute),
            "withdrawn-topology": describe_topology(update.topology.withdrawn),
            "unknown": _raw(update.unknown),
            "ignored": _raw(update.ignored),
        }
    )


def _raw(tlvs: Iterable[RawTlv]) -> list[Data]:
    return [{"place": tlv.place, "type": tlv.type, "value": tlv.value.hex()} for tlv in tlvs]


def _route(route: Route) -> Data:
    path = route.path
    return _stated(
        {
            "color": route.color,
            "endpoint": route.endpoint,
            "distinguisher": route.distinguisher,
            "policy-name": route.policy_name,
            **(_binding_sid(route.binding_sid) if route.binding_sid else {}),
            "priority": route.priority,
            "enlp": route.enlp and _ENLP_NAMES[route.enlp],
            "preference": path.preference,
            "name": path.name,
            "template": path.template,
            "template-name": route.template_name,
            "nrp": path.nrp,
            "segment-lists": [_segment_list(segment_list) for segment_list in path.segment_lists],
        }
    )


def _binding_sid(binding_sid: BindingSid) -> Data:
    return {
        "binding-sid": binding_sid.value,
        "binding-sid-structure": binding_sid.structure and binding_sid.structure._asdict(),
        "specified-bsid-only": binding_sid.specified_only,
        "drop-upon-invalid": binding_sid.drop_upon_invalid,
    }


def _segment_list(segment_list: SegmentList) -> Data:
    return {"segments": [_segment(segment) for segment in segment_list.segments]} | _stated(
        {
            "weight": segment_list.weight,
            "metrics": {str(metric_name(metric.type)): metric.value for metric in segment_list.metrics} or None,
            "bli": list(segment_list.bli),
            "shared-bli": segment_list.shared_bli,
        }
    )


def _segment(segment: Segment) -> Data | int | str:
    """A label or a SID alone if there is no more to say, as in an intent."""
    if segment.type in "AB" and segment == Segment(segment.type, segment.label, segment.sid):
        return segment.label if segment.label is not None else segment.sid or {"type": segment.type}
    return _named(segment) | ({"structure": segment.structure._asdict()} if segment.structure else {})


def _path_key(key: PathKey) -> Data:
    by_pce, identifier, _ = key.producer
    path = {name: value for name, value in _named(key).items() if name != "producer"}
    return path | _stated({"reported-by-pce": by_pce, "identifier": identifier or None})


def _report(report: PathReport) -> Data:
    state = {"preference": report.preference, "valid": report.valid, "active": report.active, "standby": report.standby}
    rest = {
        "not-evaluated": not report.evaluated,
        "policy-name": report.policy_name,
        "name": report.name,
        "binding-sid": report.binding_sid,
        "priority": report.priority,
        "nrp": report.nrp,
        "segment-lists": [_segment_list(segment_list) | {"valid": valid} for segment_list, valid in report.lists],
    }
    return _path_key(key_of(report)) | state | _stated(rest)


def _link_state_fields(fields: list[Field]) -> Data:
    """Field by field, because BGP-LS can say much that a report has no place for, such as constraints."""
    roots: list[Data] = []
    siblings = [roots]  # the list that takes the next field, at each depth
    for field in fields:
        node: Data = {"name": field.name, "value": field.value, "fields": []}
        del siblings[field.depth + 1 :]
        siblings[-1].append(node)
        siblings.append(node["fields"])
    attributes = [node for root in roots for node in root["fields"]]
    nlris = [node for attribute in attributes for node in attribute["fields"] if node["name"] in _NLRI_NAMES]
    state: list[Data] = next((node["fields"] for node in attributes if node["name"] == Attribute.BGP_LS.name), [])
    return _stated({"link-state-nlris": _pruned(nlris), "link-state-attribute": _pruned(state)})


def _pruned(nodes: list[Data]) -> list[Data]:
    """Each field as {name: value} and each TLV as {name: [its fields]}, less the reserved ones."""
    return [
        {node["name"]: _pruned(node["fields"]) if node["fields"] else node["value"]}
        for node in nodes
        if node["name"] not in ("reserved", "padding")
    ]
