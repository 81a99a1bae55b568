"""The data that the HTML page draws. All judging and wording is done here, so the page's script only lays out."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Generic, TypeVar

from ..bgp.describe import label_bytes
from ..compiler.plan import Plan
from ..model.network import CodePoints, Headend
from ..model.next_hop import choose_next_hop
from ..model.outcome import named_outcomes_of, on_demand_outcomes_of
from ..model.policy import Policy, Segment
from ..model.selection import ListOutcome, PathOutcome, PolicyOutcome
from ..model.template import Nrp, Template
from . import wording
from .explanation import Data, stated_policies

T = TypeVar("T", bound=Hashable)
LegsOf = Callable[[Headend, Iterable[Segment]], list[int]]  # where a list leads on the map; see ways.py


class Catalogue(Generic[T]):
    """Numbers things as they first appear, so that the page holds each only once."""

    def __init__(self) -> None:
        self._numbers: dict[T, int] = {}

    def number(self, thing: T) -> int:
        return self._numbers.setdefault(thing, len(self._numbers))

    def __iter__(self) -> Iterator[T]:
        return iter(self._numbers)


class Overview:
    """The headends, with the templates and NRPs that they hold. One ID may have several definitions."""

    def __init__(self, plan: Plan, legs_of: LegsOf | None = None) -> None:
        self._plan, self._legs_of = plan, legs_of
        self._templates = Catalogue[Template]()
        self._nrps = Catalogue[Nrp]()

    def headend(self, name: str) -> Data:
        planned = self._plan.headends[name]
        headend = planned.headend
        templates = {number: self._templates.number(each) for number, each in headend.templates.items()}
        nrps = {number: self._nrps.number(each) for number, each in headend.nrps.items()}
        updates = {route[:3]: position for position, route in enumerate(planned.routes)}
        outcomes = named_outcomes_of(headend, self._plan.network.controller)
        stated = stated_policies(headend)
        winners = set(_tie_winners(outcomes))
        policies = []
        for outcome in outcomes + on_demand_outcomes_of(headend):
            key = outcome.color, outcome.endpoint
            paths = [
                _path(path, outcome)
                | _stated(
                    template=_find(templates, path.candidate.path.template),
                    nrp=_find(nrps, path.nrp),
                    update=updates.get((path.candidate.discriminator, *key)),
                    legs=self._legs_of and path_legs(self._legs_of, headend, path),
                )
                for path in outcome.paths
            ]
            policies.append(_policy(outcome, stated[key]) | _stated(wins=key in winners, paths=paths))
        held = {"templates": list(templates.values()), "nrps": list(nrps.values())}
        return _identity(headend) | held | _stated(namesNotSent=not headend.send_names) | {"policies": policies}

    def definitions(self) -> Data:
        """Call this after the headends. It adds what the network defines and no headend gets."""
        for template in self._plan.network.templates.values():
            self._templates.number(template)
        for nrp in self._plan.network.nrps.values():
            self._nrps.number(nrp)
        return {
            "templates": [_definition(each) | {"attributes": wording.attributes(each)} for each in self._templates],
            "nrps": [_definition(each) | {"attributes": wording.nrp_attributes(each)} for each in self._nrps],
        }


def updates_data(updates: Iterable[bytes], code_points: CodePoints) -> Data:
    """One headend's UPDATEs with their labels. Most have the same fields in the same places, which is their shape."""
    shapes = Catalogue[tuple[tuple[int, int, int, str], ...]]()
    messages = []
    for update in updates:
        fields = label_bytes(update, code_points)
        shape = shapes.number(tuple(field[:4] for field in fields))
        messages.append((update.hex(), shape, [str(field.value) for field in fields]))
    return {"shapes": list(shapes), "messages": messages}


def path_legs(legs_of: LegsOf, headend: Headend, path: PathOutcome) -> list[list[int]]:
    """Of each list that may carry packets."""
    return [legs_of(headend, each.segment_list.segments) if each.valid else [] for each in path.lists]


def _identity(headend: Headend) -> Data:
    return {"name": headend.name, "routerId": headend.router_id, "platform": headend.platform}


def _definition(shared: Template | Nrp) -> Data:
    return _stated(id=shared.id, name=shared.name, description=shared.description)


def _tie_winners(outcomes: Iterable[PolicyOutcome]) -> Iterator[tuple[int, str]]:
    """For each color, the policy whose metric is lower than every other's."""
    rivals = defaultdict(list)
    for outcome in outcomes:
        if outcome.metric is not None:
            rivals[outcome.color].append(outcome)
    for color, policies in rivals.items():
        best, *others = choose_next_hop(policies, color, (policy.endpoint for policy in policies)).next_hops
        if others and others[0].metric != best.metric:
            yield color, best.address


def _policy(policy: PolicyOutcome, written: Policy) -> Data:
    return _stated(
        color=policy.color,
        endpoint=policy.endpoint,
        name=policy.name,
        description=written.description,
        settings=wording.settings(written) or None,
        state=policy.state,
        static=policy.paths[0].candidate.origin == "configuration",
        bindingSid=policy.binding_sid,
        metric=None if policy.metric_type is None else wording.metric(policy),
    )


def _path(path: PathOutcome, policy: PolicyOutcome) -> Data:
    metric = policy.metric if path.role == "active" else None
    lists = [
        _list(each) | _stated(note=note, decides=_decides(each, policy.metric_type, metric))
        for each, note in zip(path.lists, wording.list_notes(path), strict=True)
    ]
    written = path.candidate.path
    return _stated(
        preference=path.preference,
        name=written.name,
        role=path.role,
        why=path.why,
        lists=lists,
        secondary=written.secondary,
        dynamic=written.dynamic and wording.computed_elsewhere(written.dynamic, policy.metric_type),
    )


def _decides(outcome: ListOutcome, metric_type: int | None, metric: int | None) -> bool:
    return metric_type is not None and metric is not None and outcome.segment_list.metric(metric_type) == metric


def _list(outcome: ListOutcome) -> Data:
    segments = outcome.segment_list.segments
    # A BLI goes as text, because JavaScript's numbers cannot hold 64 bits.
    captions = [
        ", ".join(filter(None, (None if bli is None else f"BLI {bli}", wording.segment_details(segment))))
        for segment, bli in zip(segments, outcome.bli, strict=True)
    ]
    return _stated(segments=list(map(str, segments)), captions=any(captions) and captions)


def _find(numbers: Mapping[int, int], named: int | None) -> int | None:
    return None if named is None else numbers.get(named)


def _stated(**members: object) -> Data:
    return {name: value for name, value in members.items() if value is not None and value is not False}
