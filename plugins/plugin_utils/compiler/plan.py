"""The whole intent, checked and compiled. Every command and module starts here."""

import gc
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ..dialects.base import Dialect, Overrides, Transport
from ..dialects.releases import Release
from ..intent.load import Source, load_intent
from ..intent.locate import Place
from ..model.network import Headend, Network
from ..model.problem import InvalidIntent, Problem, Where
from ..platforms import platform_names
from .checks import cross_check
from .headend import HeadendPlan, compile_headend
from .paths import with_paths
from .peers import check_route_limits

if TYPE_CHECKING:
    from ..topology.routing import Routing


@dataclass(frozen=True)
class Plan:
    network: Network  # with its meshes expanded and its paths computed, and not yet fitted to any platform
    headends: Mapping[str, HeadendPlan]  # in order of name
    warnings: tuple[Problem, ...] = ()
    overrides: Overrides = field(default_factory=Overrides)
    places: Mapping[str, Place] = field(default_factory=dict)  # where each headend starts
    routing: "Routing | None" = field(default=None, compare=False)  # if the intent has a topology

    def dialect(self, name: str, transport: Transport) -> Dialect:
        each = self.headends[name]
        return each.platform.dialect(transport, self.overrides).for_release(Release(each.headend.release))


def compile_intent(sources: Iterable[Source], *, jinja: Path | None = None) -> Plan:
    """Raises InvalidIntent with every problem that was found."""
    with collector_paused():
        intent = load_intent(sources)
        problems = list(intent.problems)
        network, routing = (
            (intent.network, None) if intent.has_broken_topology else with_paths(intent.network, problems)
        )
        problems += cross_check(network)
        broken = {problem.where.steps[:2] for problem in problems if problem.severity == "error"}
        headends = {
            name: compile_headend(_sound_part(headend, broken), network, problems)
            for name, headend in network.headends.items()
            if headend.router_id and headend.platform in platform_names()
        }
        if controller := network.controller:
            problems += check_route_limits(controller, {name: len(each.routes) for name, each in headends.items()})
        located = sorted(dict.fromkeys(map(intent.locator.located, intent.meshes.folded(problems))), key=_file_order)
    if any(problem.severity == "error" for problem in located):
        raise InvalidIntent(located)
    overrides = Overrides(intent.augments, jinja)
    return Plan(network, headends, tuple(located), overrides, intent.locator.headends(), routing)


def _sound_part(headend: Headend, broken: Set[tuple[object, ...]]) -> Headend:
    """Without the policies that have an error, so that the rest can still be held against its platform."""
    if not broken:
        return headend
    where = Where().headend(headend.name)
    policies = (each for each in headend.all_policies if where.policy(each).steps not in broken)
    return headend.with_policies(
        each for each in policies if each.paths and all(path.segment_lists or path.dynamic for path in each.paths)
    )


def _file_order(problem: Problem) -> tuple[str, int]:
    return problem.file or "", problem.line or 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """Compiling makes millions of objects and no cycles. Searching them for garbage would triple its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # with unfreeze, this files them as old without looking at them
        gc.unfreeze()
        if was_on:
            gc.enable()
