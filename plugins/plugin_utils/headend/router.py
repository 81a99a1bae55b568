"""The SR Policy module of one lab headend: its configuration and routes, and what the rules make of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from enum import StrEnum
from typing import Literal, NamedTuple

from ..bgp.sr_policy.nlri import Nlri
from ..dialects.objects import Recovered
from ..model.candidate import Candidate, PolicyKey, configured, policy_order
from ..model.network import Headend
from ..model.selection import PolicyOutcome, select
from ..model.validity import Sid

Lack = tuple[Literal["template", "NRP"], int]
Listener = Callable[[], None]


class Cause(StrEnum):
    ARRIVED = "the route arrived without it"
    REMOVED = "it was removed under the route"


class Breach(NamedTuple):
    """A headend came to hold a route whose template or NRP it lacks. A rollout must never cause that."""

    headend: str
    route: Nlri
    lacks: Literal["template", "NRP"]
    id: int
    cause: Cause

    def __str__(self) -> str:
        distinguisher, color, endpoint = self.route
        route = f"color {color} to {endpoint}, distinguisher {distinguisher}"
        return f"{self.headend}, {route}: {self.lacks} {self.id} is missing: {self.cause}"


class Router:
    """A headend's state. A change only marks the policies that it touches; path selection runs when they are read."""

    def __init__(self, name: str, router_id: str, on_breach: Callable[[Breach], None]) -> None:
        self.headend = Headend(name, router_id)  # as it is configured, so its policies are the static ones
        self._on_breach = on_breach
        self._failed: frozenset[Sid] = frozenset()
        self._refused: frozenset[PolicyKey] = frozenset()
        self._static: dict[PolicyKey, tuple[Candidate, ...]] = {}
        self._routes: defaultdict[PolicyKey, dict[int, Candidate]] = defaultdict(dict)  # by distinguisher
        self._outcomes: dict[PolicyKey, PolicyOutcome] = {}
        self._bound: set[Sid] = set()
        self._waiting: defaultdict[Sid, set[PolicyKey]] = defaultdict(set)  # for a binding SID that another holds
        self._unjudged: set[PolicyKey] = set()
        self._unreported: dict[Listener, set[PolicyKey]] = {}

    def configure(self, configuration: Recovered) -> None:
        before = self.headend
        self.headend = replace(
            before,
            templates={template.id: template for template in configuration.templates},
            nrps={nrp.id: nrp for nrp in configuration.nrps},
            metric_preference=configuration.metric_preference,
            policies=configuration.policies,
            on_demand_colors=configuration.on_demand_colors,  # without service routes, they create no policy
        )
        if self.headend == before:
            return
        self._static = {(each.color, each.endpoint): tuple(configured([each])) for each in configuration.policies}
        for route in self.routes():
            self._watch(route, set(_lacking(route, before)), Cause.REMOVED)
        self._touch_all()

    def receive(self, route: Candidate) -> None:
        key = route.policy_key
        earlier = self._routes[key].get(route.discriminator)
        if route == earlier:
            return
        self._routes[key][route.discriminator] = route
        if key not in self._refused:
            self._watch(route, set(_lacking(earlier, self.headend) if earlier else ()), Cause.ARRIVED)
        self._touch([key])

    def withdraw(self, nlri: Nlri) -> None:
        key = nlri.color, nlri.endpoint
        if nlri.distinguisher in self._routes.get(key, ()):
            del self._routes[key][nlri.distinguisher]
            if not self._routes[key]:
                del self._routes[key]
            self._touch([key])

    def fail(self, sids: Iterable[Sid]) -> None:
        """Take out the segment lists that use these SIDs, and bring back all others."""
        self._failed = frozenset(sids)
        self._touch_all()

    def refuse(self, policies: Iterable[PolicyKey]) -> None:
        """Install no route of these policies, as an import filter would, and let all others in."""
        before, self._refused = self._refused, frozenset(policies)
        for route in self.routes():
            if route.policy_key in before:
                self._watch(route, set(), Cause.ARRIVED)
        self._touch(before ^ self._refused)

    def routes(self) -> list[Candidate]:
        return [route for key, each in self._routes.items() if key not in self._refused for route in each.values()]

    def outcomes(self) -> tuple[PolicyOutcome, ...]:
        self._judge()
        return tuple(self._outcomes[key] for key in sorted(self._outcomes, key=policy_order))

    def subscribe(self, listener: Listener) -> None:
        """The listener is called whenever a policy's outcome may have changed."""
        self._unreported[listener] = set()

    def unsubscribe(self, listener: Listener) -> None:
        self._unreported.pop(listener, None)

    def take_news(self, listener: Listener) -> dict[PolicyKey, PolicyOutcome | None]:
        """The policies whose outcome has changed since the listener last asked. None is one that has gone."""
        self._judge()
        keys, self._unreported[listener] = self._unreported[listener], set()
        return {key: self._outcomes.get(key) for key in keys}

    def _watch(self, route: Candidate, known: set[Lack], cause: Cause) -> None:
        """Records each new breach of the first invariant. Those in `known` are recorded already."""
        for lack in _lacking(route, self.headend):
            if lack not in known:
                self._on_breach(Breach(self.headend.name, Nlri(route.discriminator, *route.policy_key), *lack, cause))

    def _touch_all(self) -> None:
        self._touch({*self._outcomes, *self._static, *self._routes})

    def _touch(self, keys: Iterable[PolicyKey]) -> None:
        self._unjudged.update(keys)
        for listener in self._unreported:
            listener()

    def _judge(self) -> None:
        while self._unjudged:
            keys, self._unjudged = self._unjudged, set()
            for key in sorted(keys, key=policy_order):
                self._judge_policy(key)

    def _judge_policy(self, key: PolicyKey) -> None:
        """A binding SID stays with the policy that bound it first, and passes on when that lets it go."""
        before = self._outcomes.pop(key, None)
        held = before.binding_sid if before else None
        self._bound -= {held}
        routes = () if key in self._refused else self._routes.get(key, {}).values()
        candidates = [*self._static.get(key, ()), *routes]
        after = select(candidates, self.headend, self._failed, self._bound) if candidates else None
        for wanted in (each.binding_sid.value for each in candidates if each.binding_sid):
            if wanted in self._bound:
                self._waiting[wanted].add(key)
        if after:
            self._outcomes[key] = after
            if after.binding_sid is not None:
                self._bound.add(after.binding_sid)
        if held is not None and held not in self._bound:
            self._unjudged |= self._waiting.pop(held, set())
        if after != before:
            for keys in self._unreported.values():
                keys.add(key)


def _lacking(route: Candidate, headend: Headend) -> Iterator[Lack]:
    path = route.path
    if path.template is not None and path.template not in headend.templates:
        yield "template", path.template
    if path.nrp is not None and path.nrp not in headend.nrps:
        yield "NRP", path.nrp
