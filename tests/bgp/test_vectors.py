"""Octets from other implementations, which must mean here what their authors say they mean."""

import json

import pytest

from plugins.plugin_utils.bgp.describe import describe, label_bytes
from plugins.plugin_utils.model.policy import BindingSid, Metric, Segment, SegmentList, SidStructure
from tests.bgp import wire
from tests.bgp.wire import DEFAULTS, decode
from tests.support.environment import shared

WRAPPERS = {
    "update": lambda data: data,
    "tunnel-encap-attr": lambda data: wire.announcement(tunnel=wire.attribute("c017", data)),
    "sr-policy-tlv-value": wire.with_sub_tlvs,
    "nlri": lambda data: wire.announcement(reach=wire.reach(data)),
    "bgp-ls-nlri": lambda data: wire.link_state(wire.STATE, nlri=data),
    "bgp-ls-attr": lambda data: wire.link_state(data, wire.STATE),  # some lack the state that makes a report
}


@pytest.fixture(scope="module")
def vectors():
    return json.loads(shared("vectors/third-party.json").read_text())


def of_kinds(vectors, *kinds):
    found = [vector for vector in vectors if vector["kind"] in kinds]
    assert found
    return [
        (vector["id"], WRAPPERS[vector["kind"]](bytes.fromhex(vector["hex"])), vector["expect"]) for vector in found
    ]


def segment(stated, *, has_algorithm, verify=False):
    structure = stated.get("structure")
    return Segment(
        stated["type"],
        *map(stated.get, ("label", "sid", "node", "local", "remote", "local_interface_id", "remote_interface_id")),
        stated.get("algorithm") if has_algorithm else None,
        verify,
        stated.get("tc") or None,
        stated.get("ttl"),
        structure and SidStructure(**structure),
    )


def policy_list(stated):
    segments = (
        segment(one, has_algorithm=one["flags"] & 0x40, verify=bool(one["flags"] & 0x80)) for one in stated["segments"]
    )
    return SegmentList(tuple(segments), stated["weight"])


def binding_sid(stated):
    return BindingSid(
        stated.get("label", stated.get("sid")), bool(stated["flags"] & 0x80), bool(stated["flags"] & 0x40)
    )


def types_under(parent, message):
    """The types of the TLVs just inside the one called `parent`."""
    fields = label_bytes(message, DEFAULTS)
    start = next(index for index, field in enumerate(fields) if field.name == parent)
    types = []
    for field in fields[start + 1 :]:
        if field.depth <= fields[start].depth:
            break
        if field.depth == fields[start].depth + 1:
            types.append(int(field.value.split("type ")[1].split(",")[0]))
    return types


def test_no_kind_of_vector_is_left_out(vectors):
    assert {vector["kind"] for vector in vectors} == set(WRAPPERS)


def test_every_sr_policy_vector_decodes_to_its_stated_meaning(vectors):
    for name, message, stated in of_kinds(vectors, "update", "tunnel-encap-attr", "sr-policy-tlv-value", "nlri"):
        update = decode(message)
        found = {
            "attribute_order": types_under("Path attributes", message),
            "afi": update.family.afi,
            "end_of_rib": update.end_of_rib is not None,
            "rfc9830_verdict": str(update.verdict),
        }
        for route in update.routes:
            found |= route._asdict() | {
                "origin": update.origin,
                "as_path": list(update.as_path),
                "local_pref": update.local_pref,
                "next_hop": update.next_hop,
                "route_targets": list(update.route_targets),
                "no_advertise": update.no_advertise,
                "sub_tlv_order": types_under("SR Policy", message),
                "preference": route.path.preference,
                "candidate_path_name": route.path.name,
                "bsid": route.binding_sid,
                "srv6_bsids": [route.binding_sid, *update.other_binding_sids],
                "segment_lists": list(route.path.segment_lists),
                "other_sub_tlvs": [{"type": raw.type, "hex": raw.value.hex()} for raw in update.ignored],
            }
        in_our_types = {
            "bsid": binding_sid,
            "srv6_bsids": lambda sids: [binding_sid(sid) for sid in sids],
            "segment_lists": lambda lists: [policy_list(one) for one in lists],
        }
        expected = {"rfc9830_verdict": "accept"} | {
            key: in_our_types[key](value) if key in in_our_types else value for key, value in stated.items()
        }
        assert {key: found[key] for key in expected} == expected, name
        assert update.unknown == (), name


def test_every_link_state_nlri_decodes_to_its_stated_meaning(vectors):
    for name, message, stated in of_kinds(vectors, "bgp-ls-nlri"):
        headend = stated["headend"]
        (report,) = decode(message).reports
        key = [stated[key] for key in ("color", "endpoint", "originator_asn", "originator_address", "discriminator")]
        assert [report.color, report.endpoint, report.originator_asn, report.originator, report.discriminator] == key
        assert report.router_id == headend["bgp_router_id"], name
        shown = [field.value for field in label_bytes(message, DEFAULTS)]
        shown = shown[shown.index(f"{stated['protocol_id']} (Segment Routing)") + 1 :]
        assert shown[0] == stated["identifier"], name
        assert shown[3:10:2] == [headend[key] for key in ("asn", "bgp_ls_id", "bgp_router_id", "ipv4_router_id")], name
        assert (shown[11], int(shown[12].split()[0], 16)) == (f"{stated['protocol_origin']} (bgp)", stated["flags"]), (
            name
        )


def all_of(name, fields):
    return [field[name] for field in fields if name in field]


def first(name, fields):
    return all_of(name, fields)[0]


def letters(name, fields):
    return first(name, fields).partition(" ")[2]


def number(name, fields):
    return int(str(first(name, fields)).split()[0])


def shown_metric(fields, *names):
    return {
        "type": number("metric type", fields),
        "flags": letters("flags", fields),
        **{name: first(name, fields) for name in ("margin", "bound", *names)},
    }


def shown_opening(fields):
    return {"flags": letters("flags", fields), "mtid": first("MTID", fields), "algorithm": first("algorithm", fields)}


def shown_binding_sid(fields):
    values = {name.lower().replace(" ", "_"): value for field in fields for name, value in field.items()}
    if "endpoint_behavior" in values:
        behavior = {name: value for field in values["endpoint_behavior"] for name, value in field.items()}
        values["endpoint_behavior"] = behavior | {"flags": int(behavior["flags"], 16)}
        values["structure"] = {name: value for field in values.pop("sid_structure") for name, value in field.items()}
    return values | {"flags": letters("flags", fields)}


def shown_constraints(fields):
    disjoint, bidirectional = first("Disjoint Group", fields), first("Bidirectional Group", fields)
    masks = ("exclude any", "include any", "include all")
    return shown_opening(fields) | {
        "affinity": {mask.replace(" ", "_"): all_of(mask, first("Affinity", fields)) for mask in masks},
        "srlgs": all_of("SRLG", first("SRLG", fields)),
        "bandwidth": float(first("bytes per second", first("Bandwidth", fields))),
        "disjoint_group": {
            "request": letters("request", disjoint),
            "status": letters("status", disjoint),
            "id": first("identifier", disjoint),
        },
        "bidirectional_group": {"flags": letters("flags", bidirectional), "id": first("identifier", bidirectional)},
        "metrics": [shown_metric(metric) for metric in all_of("Metric Constraint", fields)],
    }


def shown_list(fields):
    shown = shown_opening(fields) | {
        "weight": first("weight", fields),
        "segments": [letters("flags", one) for one in all_of("Segment", fields)],
    }
    if metrics := all_of("Metric", fields):
        shown["metrics"] = [shown_metric(metric, "value") for metric in metrics]
    if all_of("Identifier", fields):
        shown["id"] = first("identifier", first("Identifier", fields))
        shown["bandwidth"] = float(first("bytes per second", first("Bandwidth", fields)))
    return shown


def test_every_link_state_attribute_is_shown_with_its_stated_meaning(vectors):
    for name, message, stated in of_kinds(vectors, "bgp-ls-attr"):
        tlvs = describe(message, DEFAULTS)["link-state-attribute"]
        state = first("State", tlvs)
        readers = {
            "state": lambda tlvs, state=state: {
                "priority": first("priority", state),
                "flags": letters("flags", state),
                "preference": first("preference", state),
            },
            "bsid": lambda tlvs: shown_binding_sid(first("Binding SID", tlvs)),
            "srv6_bsids": lambda tlvs: [shown_binding_sid(one) for one in all_of("SRv6 Binding SID", tlvs)],
            "candidate_path_name": lambda tlvs: first("name", first("Candidate Path Name", tlvs)),
            "policy_name": lambda tlvs: first("name", first("Policy Name", tlvs)),
            "constraints": lambda tlvs: shown_constraints(first("Constraints", tlvs)),
            "segment_lists": lambda tlvs: [shown_list(one) for one in all_of("Segment List", tlvs)],
        }
        expected = dict(stated)
        if "segment_lists" in stated:  # the next test has the rest of each segment
            expected["segment_lists"] = [
                one | {"segments": [part["flags"] for part in one["segments"]]} for one in stated["segment_lists"]
            ]
        assert {key: readers[key](tlvs) for key in stated} == expected, name


def test_every_link_state_attribute_gives_its_stated_report(vectors):
    for name, message, stated in of_kinds(vectors, "bgp-ls-attr"):
        update = decode(message)
        (report,) = update.reports
        assert (update.faults, update.unknown) == ((), ()), name
        assert (report.name, report.policy_name) == (stated.get("candidate_path_name"), stated.get("policy_name")), name
        bsid = stated.get("bsid", {})
        assert report.binding_sid == bsid.get("label", bsid.get("sid")), name
        if state := stated.get("state"):
            expected = (state["priority"], state["preference"], "A" in state["flags"], "EV" in state["flags"])
            assert (report.priority, report.preference, report.active, report.valid) == expected, name
        assert [one.segment_list for one in report.lists] == [
            SegmentList(
                tuple(segment(part, has_algorithm="A" in part["flags"]) for part in one["segments"]),
                one["weight"],
                tuple(Metric(metric["type"], metric["value"]) for metric in one.get("metrics", ())),
            )
            for one in stated.get("segment_lists", ())
        ], name
