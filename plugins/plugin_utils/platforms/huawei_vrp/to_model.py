"""From VRP's objects back to the model."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...capabilities.features import Feature
from ...capabilities.shared_attributes import INTERVAL, MULTIPLIER, TemplateAttribute, settings_of, with_values
from ...dialects.objects import Parsed, Recovered, Ref
from ...dialects.ownership import address_in, in_written_order, name_in_intent
from ...dialects.paths import value_at
from ...dialects.to_model import NotRepresentable, TemplatePool, in_one_sentence, lost_name, unknown_in
from ...model.policy import ANY_ENDPOINT, BindingSid, CandidatePath, Policy, Segment, SegmentList
from ...model.template import Nrp, Template
from ...schema.binding import entries, in_order
from ...schema.node import Tree, canonical
from .capabilities import CAPABILITIES, SWITCHES, placement
from .from_model import srv6_policy_leaves
from .objects import (
    CONSTRAINT_PATH,
    CONSTRAINT_TEMPLATE,
    OF_SLICE,
    OF_TEMPLATE,
    ON_DEMAND_COLOR,
    SLICE,
    TEMPLATE,
    TIMERS_MARK,
    Description,
    list_ref,
    lists_of,
    paths_of,
    policy_kind,
    timers_ref,
)
from .schema import (
    CLI_ONLY,
    COMPUTATION,
    IFIT_LEAVES,
    LOCATOR,
    MPLS,
    SRV6,
    SRV6_POLICY,
    SWITCH_LEAVES,
    Leaves,
    Plane,
    found,
    timer_leaves,
)
from .to_objective import objective_in

Values = Mapping[TemplateAttribute, Any]

_SRV6_LEAVES = (timer_leaves("bfd-"), timer_leaves("bfd-backup-"), IFIT_LEAVES)


def to_model(parsed: Parsed) -> Recovered:
    return _Conversion(parsed).run(value_at(parsed.tree, LOCATOR))


class _Conversion:
    def __init__(self, parsed: Parsed) -> None:
        self._parsed, self._config, self._unknown_nodes = parsed, parsed.objects, parsed.unknown_nodes
        self._skipped: list[str] = []
        self._on_router: dict[int, Template] = {}
        self._pool = TemplatePool(taken=(body["id"] for _, body in self._each(TEMPLATE)))
        self._used_lists: set[Ref] = {list_ref(MPLS, TIMERS_MARK), list_ref(SRV6, TIMERS_MARK)}

    def run(self, locator: str | None) -> Recovered:
        for ref, body in self._each(TEMPLATE):
            self._read_template(ref, body)
        nrps = tuple(self._nrp(ref, body) for ref, body in self._each(SLICE) if self._has_usable_id(ref))
        on_demand = tuple(self._on_demand_colors())  # first, so that no policy adds its timers to their templates
        srv6 = [self._with_templates(policy, body) for policy, body in self._policies(SRV6)]
        mpls = list(self._mpls_policies())
        self._list_the_rest(timers_placed=bool(mpls))
        templates = self._on_router | self._pool.templates
        return Recovered(
            tuple(templates[number] for number in sorted(templates)),
            nrps,
            policies=in_order(srv6 + mpls),
            srv6_locator=locator,
            skipped=tuple(self._skipped),
            on_demand_colors=on_demand,
        )

    def _each(self, kind: str) -> list[tuple[Ref, Tree]]:
        return [(ref, entry.tree) for ref, entry in self._config.items() if ref.kind == kind]

    def _read_template(self, ref: Ref, body: Tree) -> None:
        if not self._is_whole(str(ref), [*self._unknown(ref), *_odd_values(body, SWITCH_LEAVES)]):
            return
        switches = found(SWITCH_LEAVES, body)
        name, text, values = self._description(ref, body, Feature.TEMPLATE_DESCRIPTION)
        self._on_router[body["id"]] = with_values(Template(body["id"], name, text), {**switches, **values})

    def _has_usable_id(self, ref: Ref) -> bool:
        if reserved := ref.key[0] in (0, 0xFFFFFFFF):
            self._skipped.append(f"{ref} is left out: no NRP can have that ID")
        return not reserved

    def _nrp(self, ref: Ref, body: Tree) -> Nrp:
        name, text, _ = self._description(ref, body, Feature.NRP_DESCRIPTION)
        self._skipped += (f"{ref}: {unknown.text}" for unknown in self._unknown_nodes.get(ref, ()))
        return Nrp(body["id"], name, text)

    def _description(self, ref: Ref, body: Tree, feature: Feature) -> Description:
        form = OF_TEMPLATE if ref.kind == TEMPLATE else OF_SLICE
        parsed = form.parse(body.get("description"))
        if parsed.text is None or CAPABILITIES.general[feature].allows(parsed.text):
            return parsed
        self._skipped.append(f"{ref}: the description {parsed.text!r}, which cannot stand beside our mark")
        return parsed._replace(text=None)

    def _unknown(self, ref: Ref, verb: str = "has") -> list[str]:
        return unknown_in(self._unknown_nodes, ref, verb)

    def _is_whole(self, what: str, obstacles: list[str]) -> bool:
        """An object is imported whole or not at all, as adopting it could lose whatever the intent cannot say."""
        if obstacles:
            self._skipped.append(f"{what} is left out: it {in_one_sentence(obstacles)}")
        return not obstacles

    def _on_demand_colors(self) -> Iterator[Policy]:
        for ref, body in self._each(ON_DEMAND_COLOR):
            self._used_lists.update(lists_of(ref, body))
            paths = body.get("candidate-path", [])
            obstacles = [*self._unknown(ref), *_odd_key(body, paths, "preference")]
            if len(paths) > 1:
                obstacles.append("has several candidate paths")
            template = self._template_id(body.get("attribute-template"), obstacles)
            objective, *_ = [objective_in(self._parsed, body, path, obstacles) for path in paths or [{}]]
            if self._is_whole(str(ref), obstacles):
                if template is not None:
                    self._pool.keep(self._on_router[template])
                path = CandidatePath(paths[0]["preference"], (), template=template, dynamic=objective)
                yield Policy(body["color"], ANY_ENDPOINT, (path,), delivery="on-demand")

    def _policies(self, plane: Plane) -> Iterator[tuple[Policy, Tree]]:
        for ref, body in self._each(policy_kind(plane)):
            self._used_lists.update(lists_of(ref, body))
            obstacles = [*self._unknown(ref), *_odd_key(body, paths_of(body), "discriminator"), *self._odd_leaves(body)]
            paths = [self._path(plane, body, path, obstacles) for path in paths_of(body)]
            if not self._is_whole(f"{ref.kind} {body.get('name')}", obstacles):
                continue
            binding = body.get("binding-sid", {}).get("value")
            policy = Policy(
                body["color"],
                body["endpoint"],
                tuple(sorted(paths, key=lambda path: -path.preference)),
                name_in_intent(body.get("name", "")),
                delivery="static",
                binding_sid=None if binding is None else BindingSid(binding),
                encapsulation_mode=body.get("encapsulation-mode"),
                mtu=body.get("mtu"),
            )
            self._skipped += lost_name(policy, body.get("name", ""))
            yield policy, body

    def _odd_leaves(self, body: Tree) -> Iterator[str]:
        if "admin-state" in body:
            yield "is shut down"
        for leaves in (SWITCH_LEAVES, *_SRV6_LEAVES):
            yield from _odd_values(body, leaves)
        if len(paths_of(body)) == 1 and any(leaf.name in body for leaf in timer_leaves("bfd-backup-").values()):
            yield "has backup timers, but no backup path"
        if not any(path.get(CLI_ONLY, {}).get("dynamic") for path in paths_of(body)):
            inherited = value_at(self._parsed.tree, COMPUTATION) or "none"
            for leaf, value in body.get(CLI_ONLY, {}).items():
                if not value == inherited == "none":
                    yield f"has {leaf} {value}, but no dynamic path"

    def _template_id(self, number: int | None, obstacles: list[str]) -> int | None:
        if number is not None and number not in self._on_router:
            obstacles.append(f"names template {number}, which is missing or left out")
        return number

    def _path(self, plane: Plane, policy: Tree, body: Tree, obstacles: list[str]) -> CandidatePath:
        preference, own = body["discriminator"], body.get(CLI_ONLY, {})
        used = sorted(entries(body, "segment-lists", "segment-list"), key=lambda each: in_written_order(each["name"]))
        dynamic = objective_in(self._parsed, policy.get(CLI_ONLY, {}), own, obstacles) if "dynamic" in own else None
        if own and used:
            obstacles.append(f"has a segment list beside the lines of a dynamic path at preference {preference}")
        if not (used or dynamic):
            obstacles.append(f"has no segment list at preference {preference}")
        template = self._template_id(body.get("template-id"), obstacles)
        lists = tuple(self._segment_list(plane, each["name"], each.get("weight"), obstacles) for each in used)
        return CandidatePath(preference, lists, template=template, nrp=body.get("network-slice-id"), dynamic=dynamic)

    def _segment_list(self, plane: Plane, name: str, weight: int | None, obstacles: list[str]) -> SegmentList:
        ref, uses = list_ref(plane, name), f"uses segment list {name}, which"
        hops = entries(self._config[ref].tree, "segments", "segment") if ref in self._config else []
        if unknown := self._unknown(ref, f"{uses} has"):
            obstacles += unknown
        elif not hops or any(plane.sid_leaf not in hop for hop in hops):
            obstacles.append(f"{uses} has an index without a SID" if hops else f"{uses} is empty or missing")
        if weight == 0:
            obstacles.append(f"{uses} has weight 0")
        if plane is MPLS:
            return SegmentList(tuple(Segment("A", hop.get(plane.sid_leaf)) for hop in hops), weight)
        segments = (Segment("B", sid=hop.get(plane.sid_leaf), verify="verification" in hop) for hop in hops)
        return SegmentList(tuple(segments), weight)

    def _mpls_policies(self) -> Iterator[Policy]:
        """Recovers SR-MPLS policies.

        The global BFD timers go into the templates made for the policies' switches. If there are no such templates, the
        other policies get one that holds just the timers.
        """
        policies = [(policy, found(SWITCH_LEAVES, body)) for policy, body in self._policies(MPLS)]
        all_plain = not any(switches for _, switches in policies)
        for policy, switches in policies:
            template = (
                self._pool.id_if_any(with_values(Template(0), {**switches, **self._mpls_timers()}))
                if switches or all_plain
                else None
            )
            yield policy._replace(paths=tuple(path._replace(template=template) for path in policy.paths))

    def _mpls_timers(self) -> Values:
        if timers := self._config.get(timers_ref(MPLS)):
            return found(timer_leaves(), timers.tree)
        return {INTERVAL: 10, MULTIPLIER: 3} if list_ref(MPLS, TIMERS_MARK) in self._config else {}

    def _with_templates(self, policy: Policy, body: Tree) -> Policy:
        """Keeps the templates that the paths name if those explain the policy's leaves, as ours do."""
        switches = found(SWITCH_LEAVES, body)
        primary, backup, ifit = (found(leaves, body) for leaves in _SRV6_LEAVES)
        named = [path.template for path in policy.paths if path.template is not None]
        templates = {number: self._pool.templates.get(number, self._on_router[number]) for number in named}
        implied = canonical(SRV6_POLICY, srv6_policy_leaves(policy, settings_of([policy], templates, placement)))
        if not switches and [primary, backup, ifit] == [found(each, implied) for each in _SRV6_LEAVES]:
            for template in templates.values():
                self._pool.keep(template)
            return policy
        first, *others = policy.paths
        paths = [
            self._given(first, switches, primary | ifit),
            *(self._given(each, switches, backup) for each in others),
        ]
        return policy._replace(paths=tuple(paths))

    def _given(self, path: CandidatePath, switches: Values, elsewhere: Values) -> CandidatePath:
        """The path with a template that holds these attributes. The policy's own switches override a template's."""
        named = self._on_router[path.template] if path.template is not None else Template(0)
        own = {switch: switch.of(named) for switch in SWITCHES}
        if named.id and named.id not in self._pool.templates and own == {**own, **switches}:
            self._pool.keep(with_values(Template(named.id, named.name, named.description), {**own, **elsewhere}))
            return path
        return path._replace(template=self._pool.id_if_any(with_values(Template(0), {**own, **switches, **elsewhere})))

    def _list_the_rest(self, timers_placed: bool) -> None:
        for plane in (MPLS, SRV6):
            ref = timers_ref(plane)
            if ref in self._config and not self._config[ref].owned and not (plane is MPLS and timers_placed):
                self._skipped.append(f"{ref}: they are global, and belong to no static policy")
            if ref in self._config and "min-rx" in self._config[ref].tree:
                self._skipped.append(f"{ref}: min-rx, which seamless BFD ignores")
            self._skipped += (f"{ref}: {unknown.text}" for unknown in self._unknown_nodes.get(ref, ()))
            if plane.bfd_switch in self._parsed.switches:
                self._skipped.append(f"{plane.bfd_switch}: it is a global switch, and stays the operator's")
        if computation := value_at(self._parsed.tree, COMPUTATION):
            self._skipped.append(
                f"sr-te-policy dynamic-computation-seq {computation} is global, and stays the operator's"
            )
        for kind in (list_ref(MPLS, "").kind, list_ref(SRV6, "").kind, CONSTRAINT_TEMPLATE, CONSTRAINT_PATH):
            for ref, body in self._each(kind):
                if ref in self._used_lists:
                    self._used_lists.update(lists_of(ref, body))
                else:
                    self._skipped.append("; it ".join([f"{ref} is left out: no policy uses it", *self._unknown(ref)]))


def _odd_key(body: Tree, paths: list[Tree], preference: str) -> Iterator[str]:
    if not isinstance(body.get("color"), int) or not body["color"]:
        yield f"has color {body.get('color')}"
    if "endpoint" in body and address_in(body["endpoint"]) is None:
        yield f"has endpoint {body['endpoint']}"
    if not paths:
        yield "has no candidate path"
    yield from (f"has preference {path[preference]}" for path in paths if not isinstance(path[preference], int))


def _odd_values(body: Tree, leaves: Leaves) -> Iterator[str]:
    for attribute, leaf in leaves.items():
        try:
            found({attribute: leaf}, body)
        except NotRepresentable as reason:
            yield str(reason)
