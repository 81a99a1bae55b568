"""A fitted headend as a tree of nokia-conf."""

from collections.abc import Iterator
from zlib import crc32

from ...dialects.ownership import path_name, template_name
from ...model.network import Headend
from ...model.policy import CandidatePath, Policy, SegmentList
from ...model.template import Template
from ...schema.node import Tree, canonical
from .micro_sids import structure_tree
from .schema import IMPORT_POLICY, LOCATOR_KINDS, SCHEMA, USUAL_BEHAVIOR, LocatorKind

_LAST_ENTRY_ID = 0xFFFFFFFF


def from_model(headend: Headend) -> Tree:
    templates = headend.templates.values()
    paths = [_static_policy(policy, path, headend) for policy in headend.static_policies for path in policy.paths]
    entries = [_import_entry(number, policy) for number, policy in import_entries(headend).items()]
    segment_routing = {
        "maintenance-policy": list(map(_maintenance_policy, templates)),
        "sr-policies": {"static-policy": paths},
    }
    return {
        "configure": {
            "bfd": {"bfd-template": list(map(_bfd_template, templates))},
            "policy-options": {"policy-statement": [{"name": IMPORT_POLICY, "entry": entries}]},
            "router": [{"router-name": "Base", "segment-routing": segment_routing}],
        }
    }


def behaviour(template: Template) -> tuple[Tree, bool]:
    """Equal for two templates if the router would do the same with either."""
    timers = _bfd_template(template) | {"name": None}
    return canonical(SCHEMA.at("configure/bfd/bfd-template"), timers), bool(template.hot_standby)


def family_of(policy: Policy) -> str:
    return "sr-policy-ipv6" if ":" in policy.endpoint else "sr-policy-ipv4"


def locator_kind(policy: Policy) -> LocatorKind:
    return LOCATOR_KINDS[policy.binding_sid_behavior or USUAL_BEHAVIOR]


def import_entries(headend: Headend) -> dict[int, Policy]:
    """One entry for each BGP policy, so that its paths cannot disagree even while they come and go.

    A policy without a template has one too. Gaining or losing a template is then a change to the entry, made under
    the confirm timer, and never an addition or a pruning.
    """
    entries: dict[int, Policy] = {}
    for policy in headend.bgp_policies:
        entries[next(number for number in entry_numbers(policy) if number not in entries)] = policy
    return entries


def entry_numbers(policy: Policy) -> Iterator[int]:
    """The numbers that a policy's import entry may have, of which it takes the first that is free.

    They follow from the policy alone, so its number stays when others come and go. Routers store it.
    """
    number = crc32(f"{policy.color} {policy.endpoint}".encode())
    while True:
        number = number % _LAST_ENTRY_ID + 1
        yield number


def _bfd_template(template: Template) -> Tree:
    bfd = template.bfd
    return {
        "name": template_name(template.id),
        "multiplier": bfd.detect_multiplier,
        # Left at its default of 100 ms, the receive interval could slow the detection that the intent asks for.
        "receive-interval": bfd.min_rx_interval or bfd.min_tx_interval,
        "transmit-interval": bfd.min_tx_interval,
        "type": "cpm-np" if bfd.seamless else None,
    }


def _maintenance_policy(template: Template) -> Tree:
    return {
        "policy-name": template_name(template.id),
        "admin-state": "enable",
        "bfd-liveness": template.bfd.seamless,
        "bfd-template": template_name(template.id),
        "mode": "ecmp-protected" if template.hot_standby else None,
    }


def _maintenance_name(path: CandidatePath) -> str | None:
    return None if path.template is None else template_name(path.template)


def _import_entry(number: int, policy: Policy) -> Tree:
    return {
        "entry-id": number,
        "from": {"family": [family_of(policy)], "color": policy.color, "endpoint": policy.endpoint},
        # Whether to accept the route is for the operator's own policies, which follow ours.
        "action": {"action-type": "next-policy", "sr-maintenance-policy": _maintenance_name(policy.paths[0])},
    }


def _static_policy(policy: Policy, path: CandidatePath, headend: Headend) -> Tree:
    body = {
        "name": path_name(policy, path.preference),
        "admin-state": "enable",
        "color": policy.color,
        "endpoint": policy.endpoint,
        "preference": path.preference,
        "head-end": "local",
        "maintenance-policy": _maintenance_name(path),
        "pce-report": policy.pce_report,
        "segment-list": [_segment_list(index, each) for index, each in enumerate(path.segment_lists, 1)],
    }
    if path.data_plane == "mpls":
        return body | {"binding-sid": policy.binding_sid and policy.binding_sid.value}
    kind = locator_kind(policy)
    locator = {"locator-name": headend.locator_of(policy), "function": kind.function}
    return body | {"type": "srv6", "segment-routing-v6": {"binding-sid": [{"index": 1, kind.name: locator}]}}


def _segment_list(index: int, segment_list: SegmentList) -> Tree:
    segments = [
        {
            "segment-index": position,
            "mpls-label": segment.label,
            "srv6-sid": segment.sid,
            "behavior-and-structure": segment.structure and structure_tree(segment.structure),
        }
        for position, segment in enumerate(segment_list.segments, 1)
    ]
    return {"seg-list-index": index, "admin-state": "enable", "weight": segment_list.weight, "segment": segments}
