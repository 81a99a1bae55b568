"""The step of a build that needs the topology. It loads numpy and scipy only if the intent has one."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..capabilities.features import PathKind
from ..model.network import Headend, Network
from ..model.policy import CandidatePath, Policy
from ..model.problem import Problem, Where
from ..platforms import platform_named, platform_names

if TYPE_CHECKING:
    from ..topology.routing import Routing, TakesMetric


def with_paths(network: Network, problems: list[Problem]) -> tuple[Network, "Routing | None"]:
    """The network with a list in each computed path, without what is drained, and with the metrics that we derive."""
    if network.topology is None:
        problems += _compute_without_topology(network)
        return network, None
    from ..topology.routing import Routing

    routing = Routing(network, network.topology)
    headends = {
        name: routing.routed(headend, _metric_rule(headend, network), problems)
        for name, headend in network.headends.items()
    }
    return replace(network, headends=headends), routing


def _compute_without_topology(network: Network) -> list[Problem]:
    remedy = (
        "Put the path in an intent with a topology, which srte topology can write. Or use dynamic or segment-lists."
    )
    return [
        Problem(Where().headend(name).policy(policy).path(path).leaf("compute"), "compute needs a topology", remedy)
        for name, headend in network.headends.items()
        for policy in headend.policies
        for path in policy.paths
        if path.compute
    ]


def _metric_rule(headend: Headend, network: Network) -> "TakesMetric":
    """A metric that we derived goes only where the platform and all the headend's peers take it."""
    if headend.platform not in platform_names():
        return lambda *_: False
    platform, peers = platform_named(headend.platform), network.controller.peers if network.controller else ()
    passes = "metric" in platform.extensions.intersection(
        *(peer.extensions for peer in peers if peer.serves(headend.name))
    )

    def takes(policy: Policy, path: CandidatePath, name: str | int) -> bool:
        is_preferred = name == headend.metric_preference.name_of(policy.color)
        kind = PathKind.of(policy, path)
        return (passes or policy.delivery != "bgp") and platform.takes_metric(kind, name, is_preferred=is_preferred)

    return takes
