"""A tree of the Junos configuration in the model's terms."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from ...dialects.objects import MARK, Parsed, Recovered
from ...dialects.ownership import path_key_in
from ...dialects.paths import value_at
from ...dialects.to_model import FoundPath, ModelBuilder, NotRepresentable
from ...model.objective import Objective
from ...model.policy import ANY_ENDPOINT, CandidatePath, DataPlane, Policy, SegmentList
from ...model.template import Bfd, Template
from ...schema.node import Tree
from .compute_profiles import objective_in
from .hops import segments_in
from .objects import lists_of, on_demand_color_in, profiles_of
from .prerequisites import tunnel_for
from .schema import (
    MAPPING_POLICY,
    PATHS,
    PCC,
    PROFILES,
    SCHEMA,
    SEGMENT_LISTS,
    SPRING,
    TEMPLATE_MAP,
    TEMPLATES,
    TUNNELS,
)

_DEFAULT_PREFERENCE = 100  # RFC 9256, section 2.7
_TEMPLATE = "source-routing-path-template"


def to_model(parsed: Parsed) -> Recovered:
    tree = parsed.tree
    builder = ModelBuilder(parsed, _TEMPLATE, _left_behind(parsed))
    reader, templates = _PathReader(tree, builder), _by_name(tree, TEMPLATES)
    tunnel_templates = _templates_by_color(tree, templates, builder)
    for_tunnels = {name for names in tunnel_templates.values() for name in names}
    for name in sorted(templates, key=lambda name: not builder.is_ours(_TEMPLATE, name)):
        if name not in for_tunnels:
            _add_template(templates[name], builder)
    policies = builder.policies("source-routing-path", value_at(tree, PATHS) or [], "to", reader.static_path)
    colors = tuple(_on_demand_colors(tunnel_templates, templates, reader, builder))
    builder.skipped += (f"{place} is deactivated" for place in parsed.deactivated)
    return Recovered(builder.templates, policies=policies, on_demand_colors=colors, skipped=tuple(builder.skipped))


def _by_name(tree: Tree, path: str) -> dict[str, Tree]:
    return {body["name"]: body for body in value_at(tree, path) or []}


def _left_behind(parsed: Parsed) -> Iterator[str]:
    for policy in value_at(parsed.tree, TEMPLATE_MAP) or []:
        if policy != MAPPING_POLICY:
            yield f"policy-statement {policy} maps paths to templates"
    objects = parsed.objects.items()
    used = {each for ref, entry in objects for find in (lists_of, profiles_of) for each in find(ref, entry.tree)}
    for ref in parsed.objects:
        if ref.kind in ("segment-list", "compute-profile") and ref not in used:
            yield f"{ref} is used by no path"


def _add_template(body: Tree, builder: ModelBuilder) -> None:
    try:
        builder.check_whole(_TEMPLATE, body["name"])
        if others := sorted(body.keys() - {"name", "srv6", "bfd-liveness-detection"}):
            raise NotRepresentable(f"has {', '.join(others)}, and no dynamic tunnel gives it a color")
        builder.template(_settings(body, builder), body["name"])
    except NotRepresentable as reason:
        builder.skipped.append(f"{_TEMPLATE} {body['name']} {reason}")


def _settings(holder: Tree, builder: ModelBuilder) -> Template:
    bfd = holder.get("bfd-liveness-detection", {})
    sbfd = bfd.get("sbfd", {})
    for macro in sbfd.get("apply-macro", []):
        if macro["name"] != MARK:
            builder.refuse(f"has apply-macro {macro['name']}")
    timers = bfd.get("minimum-interval"), None, bfd.get("multiplier")
    return Template(0, bfd=Bfd(True if "sbfd" in bfd else None, *timers, sbfd.get("remote-discriminator")))


def _templates_by_color(tree: Tree, templates: dict[str, Tree], builder: ModelBuilder) -> dict[int, list[str]]:
    """Ours states its color in its name, and comes first. An operator's has the colors that tunnels map to it."""
    found: dict[int, list[str]] = defaultdict(list)
    for name in templates:
        if (color := on_demand_color_in(name)) and builder.is_ours(_TEMPLATE, name):
            found[color].append(name)
    for tunnel in value_at(tree, TUNNELS) or []:
        for mapping in tunnel.get("spring-te", {}).get(_TEMPLATE, []):
            name, colors = mapping["name"], mapping.get("color", [])
            usable = [color for color in colors if isinstance(color, int) and color and name in templates]
            if not colors or usable != colors:
                lack = "for no particular color" if name in templates else "which is not defined"
                builder.skipped.append(f"dynamic-tunnels {tunnel['name']} uses {_TEMPLATE} {name}, {lack}")
            for color in usable:
                found[color] += [] if name in found[color] else [name]
    return found


def _on_demand_colors(
    by_color: dict[int, list[str]], templates: dict[str, Tree], reader: "_PathReader", builder: ModelBuilder
) -> Iterator[Policy]:
    for color, (name, *others) in sorted(by_color.items()):
        ours = builder.is_ours(_TEMPLATE, name)
        if others and not ours:
            builder.skipped.append(f"on-demand color {color} has several templates: {', '.join([name, *others])}")
        elif found := builder.policy_in(_TEMPLATE, name, partial(reader.on_demand_color, color, templates[name])):
            for theirs in others if ours else [name]:
                builder.skipped.append(f"{found} runs on {_TEMPLATE} {theirs} until there is {tunnel_for(found)}")
            yield found


class _PathReader:
    """Reads the primaries and the secondary of a path or a template, with the lists and profiles that they name."""

    def __init__(self, tree: Tree, builder: ModelBuilder) -> None:
        self._lists, self._profiles = _by_name(tree, SEGMENT_LISTS), _by_name(tree, PROFILES)
        self._default_preference = (value_at(tree, SPRING) or {}).get("sr-preference", _DEFAULT_PREFERENCE)
        self._builder = builder

    def static_path(self, body: Tree) -> FoundPath:
        self._builder.check_numbers(SCHEMA.at(PATHS), body)
        is_ours = self._builder.is_ours("source-routing-path", body["name"])
        path = self._primary(body)._replace(name=None if is_ours else body["name"])
        secondary = self._secondary(body, path) if "secondary" in body else None
        source, endpoint = body.get("from"), body.get("to")
        if source and endpoint and (":" in source) != (":" in endpoint):
            self._builder.refuse("has from and to in different IP versions")
        return FoundPath(path, body.get("binding-sid"), secondary, (("source_address", source),))

    def on_demand_color(self, color: int, body: Tree) -> Policy:
        if "secondary" in body:
            self._builder.refuse("has a secondary")
        path = self._primary(body)._replace(template=self._template_of([body]))
        if path.segment_lists:
            self._builder.refuse("has segment lists in place of compute")
        return Policy(color, ANY_ENDPOINT, (path,), delivery="on-demand")

    def _primary(self, body: Tree) -> CandidatePath:
        if "primary" not in body:
            self._builder.refuse("has no primary")
        # By length first, so that our tenth list follows the ninth.
        members = sorted(body.get("primary", []), key=lambda member: (len(member["name"]), member["name"]))
        path = self._path(body.get("sr-preference", self._default_preference), members, body)
        controllers = {each.get("lsp-external-controller") for each in (body, *members)} - {None}
        if not controllers:
            return path
        if controllers != {PCC}:
            self._builder.refuse(f"has an lsp-external-controller other than {PCC}")
        if not path.dynamic:
            self._builder.refuse("delegates explicit segment lists to a PCE")
        if "secondary" in body:
            self._builder.refuse("is delegated to a PCE and has a secondary")
        return path._replace(dynamic=path.dynamic and path.dynamic._replace(pce=True))

    def _secondary(self, body: Tree, primary: CandidatePath) -> CandidatePath:
        """Junos gives it no preference. Ours has it in its name, and any other comes right below its primary."""
        members = body["secondary"]
        if len(members) > 1:
            self._builder.refuse("has more than one secondary")
        if not primary.preference:
            self._builder.refuse("has a secondary, for which sr-preference 0 leaves no lower preference")
        name = members[0]["name"]
        stated = path_key_in(name) or path_key_in(name.rpartition("-")[0])
        preference = stated.number if stated and stated.number < primary.preference else primary.preference - 1
        return self._path(preference, members, body)._replace(secondary=True)

    def _path(self, preference: int, members: list[Tree], body: Tree) -> CandidatePath:
        plane: DataPlane = "srv6" if "srv6" in body else "mpls"
        lists = tuple(self._segment_list(each, plane) for each in members if "compute" not in each)
        computed = [self._objective(each, plane) for each in members if "compute" in each]
        if computed and len(members) > 1:
            self._builder.refuse("shares its traffic between a computed path and another")
        dynamic = computed[0] if computed else None
        return CandidatePath(preference, lists, template=self._template_of(members), dynamic=dynamic)

    def _template_of(self, holders: list[Tree]) -> int | None:
        settings = [_settings(each, self._builder) for each in holders]
        if len(set(settings)) > 1:
            self._builder.refuse("has segment lists that differ in BFD")
        return self._builder.template(settings[0]) if settings and settings[0].bfd != Bfd() else None

    def _segment_list(self, member: Tree, plane: DataPlane) -> SegmentList:
        name = member["name"]
        if member.get("weight") == 0:
            self._builder.refuse(f"has weight 0 on {name}")
        self._builder.check_whole("segment-list", name, used=True)
        segments = segments_in(self._lists.get(name, {"name": name}), plane, self._builder)
        return SegmentList(segments, member.get("weight"))

    def _objective(self, member: Tree, plane: DataPlane) -> Objective:
        if member.get("weight", 1) != 1:
            self._builder.refuse(f"has a weight on {member['name']}, which is computed")
        if member["name"] in self._lists:
            self._builder.refuse(f"has compute on {member['name']}, which is also a segment-list")
        if name := member["compute"].get("compute-profile-name"):
            self._builder.check_whole("compute-profile", name, used=True)
            if name not in self._profiles:
                self._builder.refuse(f"uses compute-profile {name}, which is not defined")
        return objective_in(self._profiles.get(name, {}), self._lists, self._builder)._replace(data_plane=plane)
