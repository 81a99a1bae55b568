"""Templates and NRPs: the objects that paths name by ID."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

from ..capabilities.gap import Gap
from ..dialects.objects import Config, Entry, Recovered, Ref
from ..model.errors import SrteError
from ..model.network import Headend
from ..model.policy import CandidatePath, Policy, Segment, SegmentList
from ..model.template import Nrp, Template
from ..rollout.stages import differing
from ..schema import binding
from ..schema.node import Tree, canonical
from .base import Changes, ResourceHandler
from .options import HEADEND, Items, Key, checked, keyed


class NumberedHandler(ResourceHandler):
    need: Literal["template", "nrp"]

    @abstractmethod
    def trees(self, recovered: Recovered) -> Iterable[Tree]: ...

    @abstractmethod
    def holder(self, trees: Iterable[Tree]) -> Headend:
        """A headend that holds these and nothing else."""

    @abstractmethod
    def check(self, trees: list[Tree]) -> None: ...

    @cached_property
    def items(self) -> Items:
        """Without the attributes that policies hold in place, which only the model calls templates."""
        own = {ref: entry for ref, entry in self.running.items() if entry.resource == self.task.resource}
        return keyed(self.node, self.trees(self.recovered_from(own))) if own else {}

    @cached_property
    def _numbered(self) -> Mapping[Key, Entry]:
        """The items that the router knows by ID.

        Others were made by hand under a name, and we only display an ID for them.
        """
        entries = self.running.values()
        return {(each.provides.id,): each for each in entries if each.provides and each.provides.kind == self.need}

    @cached_property
    def ours(self) -> Collection[Key]:
        return {key for key, entry in self._numbered.items() if entry.owned}

    def merge(self, key: Key, given: Tree) -> Tree:
        return super().merge(key, given) if key in self._numbered else canonical(self.node, given)

    def patched(self, changes: Changes) -> Config:
        coming = {key: new for key, new in changes.items() if new and (new != self.items.get(key) or self.adopts(key))}
        going = [key for key, new in changes.items() if new is None]
        self.warnings += (
            f"{self.task.host}: {self.need} {key[0]} stays: it was made by hand, and has no ID on the router."
            for key in going
            if key in self.items and key not in self._numbered
        )
        self.check(list(coming.values()))
        fitted = self._fitted(coming)
        old = {Ref(self.need, key): self._numbered[key] for key in going if key in self._numbered}
        return self.exchanged(old, self.written(fitted))

    def written(self, headend: Headend) -> Config:
        return self.objects(headend)

    def _fitted(self, coming: Items) -> Headend:
        """Fits the items to the platform.

        A value that the router already holds is accepted, even if it needs a path.
        """
        stated = self.holder(coming.values())
        fitted, gaps = self.fit(stated)
        self.report(new := [gap for gap in gaps if not self._is_held(gap, coming)])
        lacking = {gap.where.steps[1][1] for gap in new if not gap.caution}
        kept = {number: each for number, each in stated.templates.items() if (number,) not in lacking}
        return replace(fitted, templates={**fitted.templates, **kept})

    def _is_held(self, gap: Gap, coming: Items) -> bool:
        _, (_, key), *leaves = gap.where.steps
        if key is None or key not in self._numbered:
            return False
        new: Any = coming[key]
        old: Any = self.items.get(key, {})
        for name, _ in leaves:
            new, old = (new or {}).get(name), (old or {}).get(name)
        return bool(new == old)


class TemplateHandler(NumberedHandler):
    path = f"{HEADEND}/templates"
    need = "template"

    def why_unsupported(self) -> str | None:
        if self.objects(self.fit(self.headend(templates={1: Template(1)}))[0]):
            return None
        if self.cannot_hold(self.headend(templates={1: Template(1)}, policies=(naming(1, Segment("A", 16)),))):
            return f"{self.task.platform.name} has no templates, and none of their attributes."
        return (
            f"{self.task.platform.name} has no template as an object of its own: each static policy holds the"
            " attributes.\n  Give them to srte.policy.policies, in its option templates."
        )

    def trees(self, recovered: Recovered) -> Iterable[Tree]:
        return map(binding.template_tree, recovered.templates)

    def holder(self, trees: Iterable[Tree]) -> Headend:
        return self.headend(templates={tree["id"]: binding.template_from(tree) for tree in trees})

    def check(self, trees: list[Tree]) -> None:
        if advertised := [tree["id"] for tree in trees if "advertise-name" in tree]:
            raise SrteError(
                f"{self.task.host}, template {advertised[0]}: advertise_name is about BGP routes, and no router holds"
                " it.\n  Remove it here, and set it in the intent."
            )
        checked(self.task.host, headend={"templates": trees})

    def written(self, headend: Headend) -> Config:
        """Where a platform writes a template once more for SRv6 routes, a copy that is there is kept in step."""
        srv6 = (naming(number, Segment("B", sid="::1"))._replace(delivery="bgp") for number in headend.templates)
        copies = self.objects(replace(headend, policies=tuple(srv6)))
        self._warn_of_policies(headend.templates)
        return {ref: entry for ref, entry in copies.items() if ref in self.running} | self.objects(headend)

    def _warn_of_policies(self, templates: Mapping[int, Template]) -> None:
        def handler(policy: Policy, among: Mapping[int, Template]) -> Config:
            named = {path.template: among[path.template] for path in policy.paths if path.template is not None}
            headend = self.headend(templates=named, policies=(policy,), srv6_locator=self.recovered.srv6_locator)
            return {ref: each for ref, each in self.dialect.from_model(headend).items() if each.resource == "policies"}

        held = {each.id: each for each in self.recovered.templates}
        changed = {number: each for number, each in templates.items() if (number,) in self._numbered}
        self.warnings += (
            f"{self.task.host}: {policy} holds its own copy of a template's attributes, which stays as it is."
            " To renew it, give the policy to srte.policy.policies."
            for policy in self.recovered.policies
            if any(path.template in changed for path in policy.paths)
            and differing(handler(policy, held), handler(policy, held | changed))
        )


class NrpHandler(NumberedHandler):
    path = "nrps"
    need = "nrp"

    def why_unsupported(self) -> str | None:
        held = self.objects(self.fit(self.headend(nrps={1: Nrp(1)}))[0])
        return None if held else f"{self.task.platform.name} has no NRPs."

    def trees(self, recovered: Recovered) -> Iterable[Tree]:
        return map(binding.nrp_tree, recovered.nrps)

    def holder(self, trees: Iterable[Tree]) -> Headend:
        return self.headend(nrps={tree["id"]: binding.nrp_from(tree) for tree in trees})

    def check(self, trees: list[Tree]) -> None:
        checked(self.task.host, network={"nrps": trees})


def naming(template: int | None, segment: Segment) -> Policy:
    """A minimal policy that names the item, to learn what the platform would write for it."""
    path = CandidatePath(100, (SegmentList((segment,)),), template=template)
    return Policy(max(template or 1, 1), "2001:db8::1" if segment.sid else "192.0.2.2", (path,), delivery="static")
