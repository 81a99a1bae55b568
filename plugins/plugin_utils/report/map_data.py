"""The data of the page's map: one layout, and what the topology and the paths are after the change and before it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..compiler.plan import Plan
from ..model.candidate import PolicyKey
from ..model.outcome import outcomes_of
from .changes import Change, Move, Moves
from .explanation import Data
from .layout import positions
from .moves import moves_of
from .page_data import path_legs
from .topology_facts import affinity_names, link_facts, node_facts
from .ways import Numbers, Ways


class MapData:
    def __init__(self, plan: Plan, against: Plan | None) -> None:
        """An earlier intent without a topology has no place on the map."""
        tracers = [each.routing.tracer for each in (plan, against) if each and each.routing]
        self._plan, self._against = plan, against
        self._numbers = Numbers([each.graph.topology for each in tracers])
        self.after = Ways(tracers[0], self._numbers)
        self._before = Ways(tracers[1], self._numbers) if len(tracers) > 1 else None

    def moves(self) -> dict[str, Moves]:
        """By headend."""
        if not (self._against and self._before):
            return {}
        same_topology = self._before.graph.topology == self.after.graph.topology
        moves: defaultdict[str, defaultdict[PolicyKey, list[Move]]] = defaultdict(lambda: defaultdict(list))
        for name in self._plan.headends.keys() & self._against.headends.keys():
            old, new = self._against.headends[name].headend, self._plan.headends[name].headend
            if not same_topology or old != new:
                for key, move in moves_of(self._before, old, self.after, new):
                    moves[name][key].append(move)
        return dict(moves)

    def data(self, changes: Sequence[Change]) -> Data:
        """Call this after the headends' lists have got their legs."""
        nodes = self._numbers.nodes
        links = [(nodes[source], nodes[target], name) for source, target, name in self._numbers.links]
        places = positions(len(nodes), (link[:2] for link in links))
        data = {
            "nodes": [(name, *place) for name, place in zip(nodes, places, strict=True)],
            "links": links,
            "after": self._side(self._plan, self.after),
        }
        if self._against and self._before:
            earlier = dict(_earlier_paths(self._against, self._before, changes))
            data |= {"earlierPaths": earlier, "before": self._side(self._against, self._before)}
        return data

    def _side(self, plan: Plan, ways: Ways) -> Data:
        graph, numbers = ways.graph, self._numbers
        names = affinity_names(graph.topology)
        headends = ((name, graph.node_of(each.headend)) for name, each in plan.headends.items())
        nrps = {*plan.network.nrps, *(nrp for each in plan.headends.values() for nrp in each.headend.nrps)}
        return ways.data() | {
            "nodes": {numbers.nodes[node.name]: node_facts(node) for node in graph.nodes},
            "links": {numbers.links[link.key]: link_facts(link, names) for link in graph.topology.links},
            "headends": [(name, ways.nodes[node]) for name, node in headends if node is not None],
            "addresses": [(address, ways.nodes[node]) for address, node in graph.by_address.items()],
            "outsideNrps": {nrp: ways.bits(graph.outside_nrp(nrp)) for nrp in sorted(nrps)},
        }


def _earlier_paths(against: Plan, ways: Ways, changes: Sequence[Change]) -> Iterator[tuple[int, list[Data]]]:
    """The paths that each changed policy had, by the position of its change. Any other policy's are as they were."""
    changed: defaultdict[str, dict[PolicyKey, int]] = defaultdict(dict)
    for position, change in enumerate(changes):
        if change.policy and change.action != "added":
            changed[change.headends[0]][change.policy] = position
    for name, policies in changed.items():
        headend = against.headends[name].headend
        for outcome in outcomes_of(headend, None):
            if (key := (outcome.color, outcome.endpoint)) in policies:
                paths = [
                    {"preference": path.preference, "role": path.role, "legs": path_legs(ways.legs, headend, path)}
                    for path in outcome.paths
                ]
                yield policies[key], paths
