"""From VRP's objects back to the model."""

from collections.abc import Callable, Iterator, Mapping
from operator import itemgetter
from typing import Any, TypeVar

from ...capabilities.features import Feature
from ...capabilities.shared_attributes import INTERVAL, MULTIPLIER, TemplateAttribute, settings_of, with_values
from ...dialects.objects import Config, Parsed, Recovered, Ref, UnknownNodes
from ...dialects.ownership import in_written_order, name_in_intent
from ...dialects.paths import value_at
from ...dialects.to_model import NotRepresentable, TemplatePool, refuse_unknown_nodes
from ...model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from ...model.template import Nrp, Template
from ...schema.binding import entries, in_order
from ...schema.node import Tree, canonical
from .capabilities import CAPABILITIES, SWITCHES, placement
from .from_model import srv6_policy_leaves
from .objects import (
    OF_SLICE,
    OF_TEMPLATE,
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
from .schema import IFIT_LEAVES, LOCATOR, MPLS, SRV6, SRV6_POLICY, SWITCH_LEAVES, Plane, found, timer_leaves

Values = Mapping[TemplateAttribute, Any]
Read = TypeVar("Read")

_SRV6_LEAVES = (timer_leaves("bfd-"), timer_leaves("bfd-backup-"), IFIT_LEAVES)


def to_model(parsed: Parsed) -> Recovered:
    return _Conversion(parsed.objects, parsed.unknown_nodes).run(value_at(parsed.tree, LOCATOR))


class _Conversion:
    def __init__(self, config: Config, unknown_nodes: UnknownNodes) -> None:
        self._config, self._unknown_nodes = config, unknown_nodes
        self._skipped: list[str] = []
        self._on_router: dict[int, Template] = {}
        self._pool = TemplatePool(taken=(body["id"] for _, body in self._each(TEMPLATE)))
        self._used_lists: set[Ref] = {list_ref(MPLS, TIMERS_MARK), list_ref(SRV6, TIMERS_MARK)}

    def run(self, locator: str | None) -> Recovered:
        for ref, body in self._each(TEMPLATE):
            self._read_template(ref, body)
        nrps = tuple(self._nrp(ref, body) for ref, body in self._each(SLICE) if self._has_usable_id(ref))
        srv6, mpls = list(self._policies(SRV6, self._with_templates)), list(self._mpls_policies())
        self._list_the_rest(timers_placed=bool(mpls))
        templates = self._on_router | self._pool.templates
        return Recovered(
            tuple(templates[number] for number in sorted(templates)),
            nrps,
            policies=in_order(srv6 + mpls),
            srv6_locator=locator,
            skipped=tuple(self._skipped),
        )

    def _each(self, kind: str) -> list[tuple[Ref, Tree]]:
        return [(ref, entry.tree) for ref, entry in self._config.items() if ref.kind == kind]

    def _read_template(self, ref: Ref, body: Tree) -> None:
        try:
            refuse_unknown_nodes(self._unknown_nodes, ref)
            switches = found(SWITCH_LEAVES, body)
        except NotRepresentable as reason:
            self._skipped.append(f"{ref} is left out: it {reason}")
            return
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

    def _policies(self, plane: Plane, finish: Callable[[Policy, Tree], Read]) -> Iterator[Read]:
        for ref, body in self._each(policy_kind(plane)):
            self._used_lists.update(lists_of(ref, body))
            try:
                yield finish(self._policy(plane, ref, body), body)
            except NotRepresentable as reason:
                self._skipped.append(f"{ref.kind} {body.get('name')} is left out: it {reason}")

    def _policy(self, plane: Plane, ref: Ref, body: Tree) -> Policy:
        refuse_unknown_nodes(self._unknown_nodes, ref)
        if "admin-state" in body:
            raise NotRepresentable("is shut down")
        if not body.get("color") or not paths_of(body):
            raise NotRepresentable("has no candidate path" if body.get("color") else "has color 0")
        paths = sorted(paths_of(body), key=itemgetter("discriminator"), reverse=True)
        binding = body.get("binding-sid", {}).get("value")
        return Policy(
            body["color"],
            body["endpoint"],
            tuple(self._path(plane, path) for path in paths),
            name_in_intent(body.get("name", "")),
            delivery="static",
            binding_sid=None if binding is None else BindingSid(binding),
        )

    def _path(self, plane: Plane, body: Tree) -> CandidatePath:
        preference, template = body["discriminator"], body.get("template-id")
        used = sorted(entries(body, "segment-lists", "segment-list"), key=lambda each: in_written_order(each["name"]))
        if not used:
            raise NotRepresentable(f"has no segment list at preference {preference}")
        if template is not None and template not in self._on_router:
            raise NotRepresentable(f"names template {template}, which is missing or left out")
        lists = tuple(self._segment_list(plane, each["name"], each.get("weight")) for each in used)
        return CandidatePath(preference, lists, template=template, nrp=body.get("network-slice-id"))

    def _segment_list(self, plane: Plane, name: str, weight: int | None) -> SegmentList:
        ref = list_ref(plane, name)
        refuse_unknown_nodes(self._unknown_nodes, ref, f"uses segment list {name}, which has")
        hops = entries(self._config[ref].tree, "segments", "segment") if ref in self._config else []
        if not hops or weight == 0:
            raise NotRepresentable(
                f"uses segment list {name}, which " + ("has weight 0" if hops else "is empty or missing")
            )
        if plane is MPLS:
            return SegmentList(tuple(Segment("A", hop[plane.sid_leaf]) for hop in hops), weight)
        segments = (Segment("B", sid=hop[plane.sid_leaf], verify="verification" in hop) for hop in hops)
        return SegmentList(tuple(segments), weight)

    def _mpls_policies(self) -> Iterator[Policy]:
        """Recovers SR-MPLS policies.

        The global BFD timers go into the templates made for the policies' switches. If there are no such templates, the
        other policies get one that holds just the timers.
        """
        policies = list(self._policies(MPLS, lambda policy, body: (policy, found(SWITCH_LEAVES, body))))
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
        if backup and len(policy.paths) == 1:
            raise NotRepresentable("has backup timers, but no backup path")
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
            lists = (each for each, _ in self._each(list_ref(plane, "").kind))
            self._skipped += (
                f"{each} is left out: no policy uses it" for each in lists if each not in self._used_lists
            )
