"""Static policies. They name the router's templates and NRPs, and never create or change one."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from ..compiler.checks import cross_check
from ..dialects.objects import Config, Dependency, Recovered, provided_by
from ..importer.templates import attributes_of, renumbered
from ..intent.write import as_options
from ..model.errors import SrteError
from ..model.network import Headend, Network
from ..model.policy import Policy, Segment, nrps_named, templates_named
from ..model.problem import Problem, listing
from ..model.template import Nrp, Template
from ..rollout.stages import differing, without
from ..schema import binding
from ..schema.binding import entries
from ..schema.node import Tree, canonical
from .base import Changes, ResourceHandler
from .numbered import TemplateHandler, naming
from .options import HEADEND, Items, Key, checked, keyed, node_at, typed

_SEGMENTS_FROM = {"segment-lists", "dynamic"}  # a path has one of these


class PolicyHandler(ResourceHandler):
    path = f"{HEADEND}/policies"

    def held_in(self, recovered: Recovered) -> Sequence[Policy]:
        return recovered.policies

    def tree_of(self, policy: Policy) -> Tree:
        return binding.policy_tree(policy)

    def key_of(self, policy: Policy) -> Key:
        return policy.color, policy.endpoint

    def as_intent(self, trees: Iterable[Tree]) -> Tree:
        """The members of a headend that has these items."""
        return {"policies": [tree | {"delivery": "static"} for tree in trees]}

    def placeholder(self, key: Key) -> Policy:
        """A minimal item with this key, to replace one that we cannot model, such as a disabled one."""
        return naming(None, Segment("A", 1048575))._replace(color=key[0], endpoint=key[1])

    @cached_property
    def items(self) -> Items:
        return keyed(self.node, map(self.tree_of, self.held_in(self.recovered)))

    @cached_property
    def ours(self) -> Collection[Key]:
        marked = {ref: entry for ref, entry in self.running.items() if entry.owned or entry.provides}
        return set(map(self.key_of, self.held_in(self.recovered_from(marked)))) if marked else set()

    @cached_property
    def given(self) -> Items:
        items = typed(self.task.host, node_at(self.path), self.task.config)
        for key, tree in items.items():
            if tree.pop("delivery", "static") != "static":
                raise SrteError(
                    f"{self.task.host}, color {key[0]} to {key[1]}: this module writes only static policies.\n"
                    "  Remove delivery, or put the policy in an intent for srte.policy.deploy."
                )
        return items

    def context(self) -> dict[str, Any]:
        node, named = node_at(f"{TemplateHandler.path}/template"), templates_named(self.held_in(self.recovered))
        trees = (binding.template_tree(each) for each in self.recovered.templates if each.id in named)
        templates = [as_options(node, canonical(node, tree)) for tree in trees]
        return {"templates": templates, "srv6_locator": self.recovered.srv6_locator}

    def remainder(self, held: Tree, named: Tree) -> Tree | None:
        going = {path["preference"] for path in entries(named, "candidate-paths", "candidate-path")}
        paths = [path for path in entries(held, "candidate-paths", "candidate-path") if path["preference"] not in going]
        return held | {"candidate-paths": {"candidate-path": paths}} if going and paths else None

    def merge(self, key: Key, given: Tree) -> Tree:
        """A path that is given as dynamic loses its segment lists, and the other way round."""
        tree = super().merge(key, given)
        stated = {path["preference"]: path for path in entries(given, "candidate-paths", "candidate-path")}
        for path in entries(tree, "candidate-paths", "candidate-path"):
            if new := _SEGMENTS_FROM & stated.get(path["preference"], {}).keys():
                for member in _SEGMENTS_FROM - new:
                    path.pop(member, None)
        return tree

    def wanted(self) -> Config:
        self._move_aside(self._stated_templates)
        return super().wanted()

    def patched(self, changes: Changes) -> Config:
        held = {self.key_of(policy): policy for policy in self.held_in(self.recovered)}
        members = self.as_intent(filter(None, changes.values())) | self._stated_locator
        stated = checked(self.task.host, headend=members).headends[self.task.host].all_policies
        by_key = zip(map(self.key_of, stated), stated, strict=True)
        coming = [each for key, each in by_key if self.adopts(key) or self._differs(held.get(key), each)]
        keys = {*map(self.key_of, coming), *(key for key, tree in changes.items() if tree is None)}
        others = [policy for key, policy in held.items() if key in self.ours and key not in keys]
        new = self._written(coming, others)
        old = self._own_objects([held.get(key) or self.placeholder(key) for key in keys])
        spared = self._own_objects(others).keys() - new.keys()
        return self.exchanged(old, new, spared)

    @cached_property
    def _stated_templates(self) -> Mapping[int, Template]:
        trees = list(typed(self.task.host, node_at(TemplateHandler.path), self.task.templates).values())
        stated = checked(self.task.host, headend={"templates": trees}).headends[self.task.host].templates
        met = provided_by(self.running)
        for held in self.recovered.templates:
            if Dependency("template", held.id) in met and attributes_of(stated.get(held.id, held)) != attributes_of(
                held
            ):
                raise SrteError(
                    f"{self.task.host}: template {held} is an object on the router, and templates says otherwise.\n"
                    "  Leave it out of templates. To change it, use srte.policy.templates."
                )
        return stated

    @property
    def _stated_locator(self) -> Tree:
        return {"srv6-locator": self.task.srv6_locator} if self.task.srv6_locator else {}

    def _move_aside(self, stated: Mapping[int, Template]) -> None:
        """Renumbers templates that we made up for attributes written inside a policy, if `templates` uses their IDs."""
        held = {each.id: each for each in self.recovered.templates}
        free = (number for number in count(1) if number not in held and number not in stated)
        moved = {
            number: next(free)
            for number in held
            if attributes_of(stated.get(number, held[number])) != attributes_of(held[number])
        }
        self.recovered = replace(
            self.recovered,
            templates=tuple(replace(each, id=moved.get(each.id, each.id)) for each in held.values()),
            policies=tuple(renumbered(policy, moved) for policy in self.recovered.policies),
            on_demand_colors=tuple(renumbered(color, moved) for color in self.recovered.on_demand_colors),
        )

    @cached_property
    def _templates(self) -> Mapping[int, Template]:
        return {each.id: each for each in self.recovered.templates} | dict(self._stated_templates)

    def _differs(self, held: Policy | None, wanted: Policy) -> bool:
        """Compares policies. If attributes are written inside the policy, their template's ID does not count."""
        if held is None or self.task.srv6_locator not in (None, self.recovered.srv6_locator):
            return True
        if held == wanted:
            return False
        if templates_named([wanted]) - self._templates.keys() or self.cannot_hold(self._holder([wanted])):
            return True
        fitted, _ = self.fit(self._holder([wanted]))  # which fills in what a dynamic path minimizes
        return bool(differing(self.objects(self._holder([held])), self.objects(fitted)))

    def _holder(self, policies: Sequence[Policy]) -> Headend:
        """A headend with these policies and the templates and NRPs that they name.

        Offline, we assume that those exist.
        """
        templates, nrps = self._templates, {nrp.id: nrp for nrp in self.recovered.nrps}
        template_ids = sorted(templates_named(policies))
        nrp_ids = sorted(nrps_named(policies))
        return self.headend(
            templates={number: templates.get(number, Template(number)) for number in template_ids},
            nrps={number: nrps.get(number, Nrp(number)) for number in nrp_ids},
            metric_preference=self.recovered.metric_preference,
            srv6_locator=self.task.srv6_locator or self.recovered.srv6_locator,
        ).with_policies(policies)

    def _own_objects(self, policies: Sequence[Policy]) -> Config:
        """Without the settings for the whole router that their templates bring, such as global BFD timers."""
        no_templates = dict.fromkeys(templates_named(policies))
        return self.objects(self._holder([renumbered(policy, no_templates) for policy in policies]))

    def _written(self, coming: Sequence[Policy], others: Sequence[Policy]) -> Config:
        """The objects for these policies.

        They are compiled together with our other policies, which affect names and validity. Errors that those had
        before are not reported.
        """
        before, after = self._holder(others), self._holder([*others, *coming])
        fitted, gaps = self.fit(after)
        known = {*self.fit(before)[1], *self._problems(before)}
        self.report((gap for gap in gaps if gap not in known), (p for p in self._problems(after) if p not in known))
        keys = set(map(self.key_of, coming))
        mine = tuple(policy for policy in fitted.all_policies if self.key_of(policy) in keys)
        alone, plain = self.objects(fitted.with_policies(mine)), self._own_objects(mine)
        claims = {claim for entry in plain.values() for claim in entry.claims}
        new = {ref: entry for ref, entry in self.objects(fitted).items() if ref in plain or entry.claims & claims}
        self._check_what_they_name(mine, new)
        return {**new, **self._shared(without(alone, plain))}

    def _problems(self, headend: Headend) -> Iterable[Problem]:
        return cross_check(Network(headends={headend.name: headend}))

    def _check_what_they_name(self, policies: Sequence[Policy], objects: Config) -> None:
        host, used = self.task.host, {need for entry in objects.values() for need in entry.uses}
        if self.task.state != "rendered" and (lacking := sorted(used - provided_by(self.running))):
            raise SrteError(
                f"{host}: the router lacks {listing(f'{kind} {number}' for kind, number in lacking)}.\n"
                f"  Create it first, with srte.policy.{lacking[0].kind}s."
            )
        in_place = (number for number in templates_named(policies) if Dependency("template", number) not in used)
        if unknown := sorted(number for number in in_place if number not in self._templates):
            raise SrteError(
                f"{host}: {self.task.platform.name} writes a template's attributes into the policy, and template"
                f" {listing(unknown)} is not defined.\n  Define it in the option templates."
            )

    def _shared(self, needed: Config) -> Config:
        """The router-wide settings to write.

        One that is already ours stays as it is, since BGP routes may rely on it.
        """
        claims = {claim for entry in needed.values() for claim in entry.claims}
        held = {
            ref: each for ref, each in self.running.items() if each.owned and (ref in needed or each.claims & claims)
        }
        if held and (changed := differing(held, needed)):
            raise SrteError(
                f"{self.task.host}: this would change {listing(changed)}, on which the router's other paths rely.\n"
                "  Give the template the values that are in force, or change them with srte.policy.deploy."
            )
        return needed
