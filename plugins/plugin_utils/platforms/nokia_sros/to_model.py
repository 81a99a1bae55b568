"""A tree of nokia-conf in the model's terms."""

from collections.abc import Iterator

from ...dialects.objects import Parsed, Recovered
from ...dialects.paths import value_at
from ...dialects.to_model import FoundPath, ModelBuilder, NotRepresentable
from ...model.policy import CandidatePath, Segment, SegmentList
from ...model.template import Bfd, Template
from ...schema.node import Tree
from .objects import is_local, locator_of
from .schema import (
    BFD_TEMPLATES,
    DEFAULT_INTERVAL,
    DEFAULT_PREFERENCE,
    IMPORT_POLICY,
    MAINTENANCE_POLICIES,
    STATIC_POLICIES,
)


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

    local = list(filter(is_local, static))
    locator = next(filter(None, map(locator_of, local)), None)
    policies = []
    for policy in builder.policies("static-policy", local, "endpoint", lambda body: _path(body, ids, locator, builder)):
        if len({path.template for path in policy.paths}) == 1:
            policies.append(policy)
        else:
            builder.skipped.append(f"{policy}: its paths disagree on their maintenance policy")
    return Recovered(builder.templates, policies=tuple(policies), srv6_locator=locator, skipped=tuple(builder.skipped))


def _left_behind(static_policies: list[Tree]) -> Iterator[str]:
    for body in static_policies:
        if not is_local(body):
            yield f"static-policy {body['name']} is for another headend"
        elif "distinguisher" in body:
            yield f"the distinguisher of static-policy {body['name']}"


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


def _path(body: Tree, template_ids: dict[str, int], locator: str | None, builder: ModelBuilder) -> FoundPath:
    maintenance = body.get("maintenance-policy")
    srv6 = body.get("type") == "srv6"
    if body.get("admin-state") != "enable":
        raise NotRepresentable("is disabled")
    if "segment-list" not in body:
        raise NotRepresentable("has no segment list")
    if maintenance and maintenance not in template_ids:
        raise NotRepresentable(f"needs maintenance-policy {maintenance}")
    if srv6 and (locator is None or locator_of(body) != locator):
        raise NotRepresentable("does not take its binding SID from the one regular locator that a headend can name")
    path = CandidatePath(
        body.get("preference", DEFAULT_PREFERENCE),
        tuple(_segment_list(each, srv6) for each in body["segment-list"]),
        name=None if builder.is_ours("static-policy", body["name"]) else body["name"],
        template=template_ids[maintenance] if maintenance else None,
    )
    return FoundPath(path, body.get("binding-sid"))


def _segment_list(body: Tree, srv6: bool) -> SegmentList:
    if body.get("admin-state") != "enable":
        raise NotRepresentable(f"has segment-list {body['seg-list-index']} disabled")
    if body.get("weight") == 0:
        raise NotRepresentable(f"has weight 0 on segment-list {body['seg-list-index']}")
    values = [segment.get("srv6-sid" if srv6 else "mpls-label") for segment in body.get("segment", [])]
    if not values or None in values:
        raise NotRepresentable(f"lacks a SID in segment-list {body['seg-list-index']}")
    segments = (Segment("B", sid=value) if srv6 else Segment("A", value) for value in values)
    return SegmentList(tuple(segments), body.get("weight"))
