"""A tree of nokia-conf in the model's terms."""

from collections.abc import Iterator

from ...dialects.objects import Parsed, Recovered
from ...dialects.paths import steps, value_at
from ...dialects.to_model import FoundPath, ModelBuilder, NotRepresentable, with_shared_locator
from ...model.policy import CandidatePath, Policy, Segment, SegmentList
from ...model.template import Bfd, Template
from ...schema.node import Tree
from .micro_sids import structure_in
from .objects import is_local, locator_of
from .schema import (
    BFD_TEMPLATES,
    DEFAULT_INTERVAL,
    DEFAULT_PREFERENCE,
    IMPORT_POLICY,
    MAINTENANCE_POLICIES,
    SCHEMA,
    STATIC_POLICIES,
    USUAL_BEHAVIOR,
)

_STATIC_POLICY = SCHEMA.at("/".join(member for member, _, _ in steps(STATIC_POLICIES)))


def to_model(parsed: Parsed) -> Recovered:
    tree = parsed.tree
    static = value_at(tree, STATIC_POLICIES) or []
    maintenance = {body["policy-name"]: body for body in value_at(tree, MAINTENANCE_POLICIES) or []}
    builder = ModelBuilder(parsed, "maintenance-policy", [*_foreign_bindings(tree), *_left_behind(static)])
    timers = {body["name"]: body for body in value_at(tree, BFD_TEMPLATES) or []}
    ids = {}
    for name in sorted(maintenance, key=lambda name: not builder.is_ours("maintenance-policy", name)):
        body = maintenance[name]
        try:
            ids[name] = builder.template(_settings(body, timers.get(body.get("bfd-template"), {}), builder), name)
        except NotRepresentable as reason:
            builder.skipped.append(f"maintenance-policy {name} {reason}")

    local = filter(is_local, static)
    found = builder.policies("static-policy", local, "endpoint", lambda body: _path(body, ids, builder), _agreeing)
    locator, policies = with_shared_locator(found)
    return Recovered(builder.templates, policies=policies, srv6_locator=locator, skipped=tuple(builder.skipped))


def _agreeing(policy: Policy) -> Policy:
    if len({path.template for path in policy.paths}) > 1:
        raise NotRepresentable("its paths disagree on their maintenance policy")
    return policy


def _left_behind(static_policies: list[Tree]) -> Iterator[str]:
    for body in static_policies:
        if not is_local(body):
            reason = "is for another headend" if "head-end" in body else "has no head-end"
            yield f"static-policy {body['name']} {reason}"


def _foreign_bindings(tree: Tree) -> Iterator[str]:
    for statement in value_at(tree, "configure/policy-options/policy-statement") or []:
        for entry in statement.get("entry", []) if statement["name"] != IMPORT_POLICY else []:
            if name := entry.get("action", {}).get("sr-maintenance-policy"):
                yield f"policy-statement {statement['name']} entry {entry['entry-id']} binds BGP paths to {name}"


def _settings(maintenance: Tree, timers: Tree, builder: ModelBuilder) -> Template:
    if maintenance.get("admin-state") != "enable":
        raise NotRepresentable("is disabled")
    if maintenance.get("mode") == "linear":
        raise NotRepresentable("has mode linear")
    builder.check_whole("maintenance-policy", maintenance["policy-name"])
    builder.check_whole("bfd-template", timers.get("name", ""), used=True)
    seamless = maintenance.get("bfd-liveness")
    if seamless and timers and timers.get("type") != "cpm-np":
        builder.skipped.append(f"the type of bfd-template {timers['name']}, which in ours is cpm-np")
    transmit, receive = timers.get("transmit-interval"), timers.get("receive-interval")
    # An intent that states no receive interval gets that of transmission.
    receive = None if receive == transmit else receive or DEFAULT_INTERVAL
    bfd = Bfd(seamless, transmit, receive, timers.get("multiplier"))
    return Template(0, hot_standby=True if "mode" in maintenance else None, bfd=bfd)


def _path(body: Tree, template_ids: dict[str, int], builder: ModelBuilder) -> FoundPath:
    builder.check_numbers(_STATIC_POLICY, body)
    maintenance, srv6 = body.get("maintenance-policy"), body.get("type") == "srv6"
    behavior, locator = locator_of(body) or (USUAL_BEHAVIOR, None)
    label = body.get("binding-sid") or None  # 0 stands for none
    if body.get("admin-state") != "enable":
        builder.refuse("is disabled")
    if "segment-list" not in body:
        builder.refuse("has no segment list")
    if maintenance and maintenance not in template_ids:
        builder.refuse(f"needs maintenance-policy {maintenance}")
    if srv6 and locator is None:
        builder.refuse("does not take its binding SID from a locator")
    if label if srv6 else locator:
        builder.refuse("has a binding SID of the other data plane")
    if "distinguisher" in body:
        builder.skipped.append(f"the distinguisher of static-policy {body['name']}")
    path = CandidatePath(
        body.get("preference", DEFAULT_PREFERENCE),
        tuple(_segment_list(each, srv6, builder) for each in body.get("segment-list", [])),
        name=None if builder.is_ours("static-policy", body["name"]) else body["name"],
        template=template_ids.get(maintenance) if maintenance else None,
    )
    of_policy = (
        ("pce_report", body.get("pce-report", False)),
        ("srv6_locator", locator),
        ("binding_sid_behavior", None if behavior == USUAL_BEHAVIOR else behavior),
    )
    return FoundPath(path, label, of_policy=of_policy)


def _segment_list(body: Tree, srv6: bool, builder: ModelBuilder) -> SegmentList:
    name = f"segment-list {body['seg-list-index']}"
    if body.get("admin-state") != "enable":
        builder.refuse(f"has {name} disabled")
    if body.get("weight") == 0:
        builder.refuse(f"has weight 0 on {name}")
    segments = [_segment(each, srv6, builder) for each in body.get("segment", [])]
    if not segments or None in segments:
        builder.refuse(f"lacks a SID in {name}")
    return SegmentList(tuple(filter(None, segments)), body.get("weight"))


def _segment(body: Tree, srv6: bool, builder: ModelBuilder) -> Segment | None:
    stated = body.get("behavior-and-structure")
    structure = structure_in(stated) if stated and srv6 else None
    if stated is not None and structure is None:
        builder.refuse("has a behavior-and-structure that describes no micro-SID")
    if srv6:
        sid = body.get("srv6-sid")
        return Segment("B", sid=sid, structure=structure, micro_sid=structure is not None) if sid else None
    return Segment("A", body["mpls-label"]) if "mpls-label" in body else None
