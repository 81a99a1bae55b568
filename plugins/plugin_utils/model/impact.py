"""What becomes of a policy's traffic in the topology, at rest or after a failure."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from .objective import Objective
from .selection import ListKey, PolicyOutcome

# The worst first. Blackholed traffic is sent into a broken list that the headend still takes for valid.
Effect = Literal["down", "blackholed", "outside-nrp", "over-bounds"]


class Harm(NamedTuple):
    effect: Effect
    why: str


class Impact(NamedTuple):
    outcome: PolicyOutcome  # as the headend sees it
    harms: tuple[Harm, ...] = ()  # the worst first
    doubt: str | None = None  # what could not be tried


class Way(NamedTuple):
    """Where the packets of one segment list go, as far as they can be followed."""

    nodes: tuple[tuple[str, ...], ...]  # hop by hop. A hop has several where equal-cost paths branch
    links: tuple[str, ...]
    worst: Mapping[str, int | None]  # of a computed list: in the metric that it minimizes, and those that it bounds
    rerouted: bool
    broken: str | None  # why the failure keeps its packets from arriving
    obstacle: str | None  # why the topology does not tell where the list goes from here


class PolicyView(NamedTuple):
    """All that `srte explain` takes from the topology for one policy."""

    impact: Impact
    ways: Mapping[ListKey, Way]
    objectives: Mapping[int, Objective]  # of the computed paths, by preference. Each says what it minimizes
