"""A tree of the Junos configuration in the model's terms."""

from collections.abc import Iterator

from ...dialects.objects import Parsed, Recovered
from ...dialects.paths import value_at
from ...dialects.to_model import FoundPath, ModelBuilder, NotRepresentable
from ...model.policy import CandidatePath, Segment, SegmentList
from ...model.template import Bfd, Template
from ...schema.node import Tree
from .schema import LIST_OPTIONS, MAPPING_POLICY, PATHS, SEGMENT_LISTS, SPRING, TEMPLATE_MAP, TEMPLATES

_DEFAULT_PREFERENCE = 100  # RFC 9256, section 2.7


def to_model(parsed: Parsed) -> Recovered:
    tree = parsed.tree
    templates = {body["name"]: body for body in value_at(tree, TEMPLATES) or []}
    builder = ModelBuilder(parsed, "source-routing-path-template", _left_behind(tree))
    for name in sorted(templates, key=lambda name: not builder.is_ours("source-routing-path-template", name)):
        try:
            builder.check_whole("source-routing-path-template", name)
            if {"primary", "secondary"} & templates[name].keys():
                raise NotRepresentable("has segment lists, for dynamic tunnels")
            builder.template(_settings(templates[name]), name)
        except NotRepresentable as reason:
            builder.skipped.append(f"source-routing-path-template {name} {reason}")
    lists = {body["name"]: body for body in value_at(tree, SEGMENT_LISTS) or []}
    preference = (value_at(tree, SPRING) or {}).get("sr-preference", _DEFAULT_PREFERENCE)
    policies = builder.policies(
        "source-routing-path", value_at(tree, PATHS) or [], "to", lambda body: _path(body, lists, preference, builder)
    )
    builder.skipped += (f"{place} is deactivated" for place in parsed.deactivated)
    return Recovered(builder.templates, policies=policies, skipped=tuple(builder.skipped))


def _left_behind(tree: Tree) -> Iterator[str]:
    for policy in value_at(tree, TEMPLATE_MAP) or []:
        if policy != MAPPING_POLICY:
            yield f"policy-statement {policy} maps paths to templates"
    used = {each["name"] for path in value_at(tree, PATHS) or [] for each in path.get("primary", [])}
    for segment_list in value_at(tree, SEGMENT_LISTS) or []:
        if segment_list["name"] not in used:
            yield f"segment-list {segment_list['name']} is no path's primary"


def _settings(holder: Tree) -> Template:
    bfd = holder.get("bfd-liveness-detection", {})
    seamless = True if "sbfd" in bfd else None
    return Template(0, bfd=Bfd(seamless, bfd.get("minimum-interval"), None, bfd.get("multiplier")))


def _path(body: Tree, lists: dict[str, Tree], default_preference: int, builder: ModelBuilder) -> FoundPath:
    if "secondary" in body:
        raise NotRepresentable("has a secondary segment list")
    if "primary" not in body:
        raise NotRepresentable("has no segment list")
    # By length first, so that our tenth list follows the ninth.
    primaries = sorted(body["primary"], key=lambda primary: (len(primary["name"]), primary["name"]))
    settings, *others = set(map(_settings, primaries))
    if others:
        raise NotRepresentable("has segment lists that differ in BFD")
    for primary in primaries:
        builder.check_whole("segment-list", primary["name"], used=True)
    segment_lists = tuple(
        _segment_list(primary, lists.get(primary["name"], {}), "srv6" in body) for primary in primaries
    )
    path = CandidatePath(
        body.get("sr-preference", default_preference),
        segment_lists,
        name=None if builder.is_ours("source-routing-path", body["name"]) else body["name"],
        template=None if settings.bfd == Bfd() else builder.template(settings),
    )
    return FoundPath(path, body.get("binding-sid"))


def _segment_list(primary: Tree, body: Tree, srv6: bool) -> SegmentList:
    if primary.get("weight") == 0:
        raise NotRepresentable(f"has weight 0 on {primary['name']}")
    if options := [each.name for each in LIST_OPTIONS if each.name in body]:
        raise NotRepresentable(f"uses segment-list {primary['name']}, which has {', '.join(options)}")
    values = [hop.get("srv6-sid" if srv6 else "label") for hop in body.get("hop-list", [])]
    if not values or None in values:
        raise NotRepresentable(f"uses {primary['name']}, which is not a list of {'SRv6 SIDs' if srv6 else 'labels'}")
    segments = (Segment("B", sid=value) if srv6 else Segment("A", value) for value in values)
    return SegmentList(tuple(segments), primary.get("weight"))
