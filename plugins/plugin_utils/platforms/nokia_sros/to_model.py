"""A tree of nokia-conf in the model's terms."""

from collections.abc import Iterator

from ...dialects.netconf import Strays, value_at
from ...dialects.objects import Config, Recovered
from ...dialects.to_model import Findings, FoundPath, Unholdable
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


def recover(tree: Tree, config: Config, strays: Strays) -> Recovered:
    static = value_at(tree, STATIC_POLICIES) or []
    maintenance = {body["policy-name"]: body for body in value_at(tree, MAINTENANCE_POLICIES) or []}
    findings = Findings(config, "maintenance-policy", strays, [*_foreign_bindings(tree), *_left_behind(static)])
    timers = {body["name"]: body for body in value_at(tree, BFD_TEMPLATES) or []}
    ids = {}
    for name in sorted(maintenance, key=lambda name: not findings.is_ours("maintenance-policy", name)):
        body = maintenance[name]
        try:
            ids[name] = findings.template(_settings(body, timers.get(body.get("bfd-template"), {}), findings), name)
        except Unholdable as reason:
            findings.skipped.append(f"maintenance-policy {name} {reason}")

    local = list(filter(is_local, static))
    locator = next(filter(None, map(locator_of, local)), None)
    policies = []
    for policy in findings.policies(
        "static-policy", local, "endpoint", lambda body: _path(body, ids, locator, findings)
    ):
        if len({path.template for path in policy.paths}) == 1:
            policies.append(policy)
        else:
            findings.skipped.append(f"{policy}: its paths disagree on their maintenance policy")
    return Recovered(
        findings.templates, policies=tuple(policies), srv6_locator=locator, skipped=tuple(findings.skipped)
    )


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


def _settings(maintenance: Tree, timers: Tree, findings: Findings) -> Template:
    if maintenance.get("admin-state") != "enable":
        raise Unholdable("is disabled")
    if maintenance.get("mode") == "linear":
        raise Unholdable("has mode linear")
    findings.check_whole("maintenance-policy", maintenance["policy-name"])
    findings.check_whole("bfd-template", timers.get("name", ""), used=True)
    seamless = maintenance.get("bfd-liveness")
    if seamless and timers and timers.get("type") != "cpm-np":
        findings.skipped.append(f"the type of bfd-template {timers['name']}, which in ours is cpm-np")
    transmit, receive = timers.get("transmit-interval"), timers.get("receive-interval")
    # An intent that states no receive interval gets that of transmission.
    receive = None if receive == transmit else receive or DEFAULT_INTERVAL
    bfd = Bfd(seamless, transmit, receive, timers.get("multiplier"))
    return Template(0, hot_standby=True if "mode" in maintenance else None, bfd=bfd)


def _path(body: Tree, template_ids: dict[str, int], locator: str | None, findings: Findings) -> FoundPath:
    maintenance = body.get("maintenance-policy")
    srv6 = body.get("type") == "srv6"
    if body.get("admin-state") != "enable":
        raise Unholdable("is disabled")
    if "segment-list" not in body:
        raise Unholdable("has no segment list")
    if maintenance and maintenance not in template_ids:
        raise Unholdable(f"needs maintenance-policy {maintenance}")
    if srv6 and (locator is None or locator_of(body) != locator):
        raise Unholdable("does not take its binding SID from the one regular locator that a headend can name")
    path = CandidatePath(
        body.get("preference", DEFAULT_PREFERENCE),
        tuple(_segment_list(each, srv6) for each in body["segment-list"]),
        name=None if findings.is_ours("static-policy", body["name"]) else body["name"],
        template=template_ids[maintenance] if maintenance else None,
    )
    return FoundPath(path, body.get("binding-sid"))


def _segment_list(body: Tree, srv6: bool) -> SegmentList:
    if body.get("admin-state") != "enable":
        raise Unholdable(f"has segment-list {body['seg-list-index']} disabled")
    if body.get("weight") == 0:
        raise Unholdable(f"has weight 0 on segment-list {body['seg-list-index']}")
    values = [segment.get("srv6-sid" if srv6 else "mpls-label") for segment in body.get("segment", [])]
    if not values or None in values:
        raise Unholdable(f"lacks a SID in segment-list {body['seg-list-index']}")
    segments = (Segment("B", sid=value) if srv6 else Segment("A", value) for value in values)
    return SegmentList(tuple(segments), body.get("weight"))
