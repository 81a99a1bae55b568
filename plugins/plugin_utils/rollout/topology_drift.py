"""The intent's topology, held against the one that the controller has from BGP-LS. Importing this loads numpy."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ..controller.adj_rib_in import QUIET_TIME
from ..controller.client import ControllerClient
from ..controller.topology_feed import NoFeed, live_link_state
from ..lsdb.choice import Choice, graphs_in
from ..lsdb.convert import to_topology
from ..lsdb.reach import SeveralParts
from ..model.errors import SrteError
from ..model.link_state import Database
from ..model.network import Network
from ..model.problem import listing
from ..model.topology import Topology
from ..topology.alignment import Aligned, aligned, recognised_nodes
from ..topology.claims import broken_claims
from ..topology.routing import Routing
from .drift import Drift


@dataclass
class TopologyVerdict:
    drift: dict[str, list[Drift]] = field(default_factory=dict)  # by headend
    notes: list[str] = field(default_factory=list)
    arriving: bool = False  # there is a feed, but it cannot be judged yet


def topology_drift(network: Network, names: Iterable[str], clients: Iterable[ControllerClient]) -> TopologyVerdict:
    """The first controller that has a topology counts."""
    assert network.topology
    lacking = []
    for client in clients:
        found = live_link_state(client, patience=2 * QUIET_TIME)
        if not isinstance(found, NoFeed):
            return _compared(network, Routing(network, network.topology), list(names), found.database)
        lacking.append(found)
    why = max(lacking, key=lambda each: each.arriving)
    return TopologyVerdict({}, [f"The topology was not held against the network: {why.reason}."], why.arriving)


def _compared(network: Network, then: Routing, names: list[str], database: Database) -> TopologyVerdict:
    try:
        live = _likeliest(database, then.graph.topology)
    except SrteError as error:
        unusable = Drift("topology", "BGP-LS", "one graph of this network", f"this: {' '.join(str(error).split())}")
        return TopologyVerdict({name: [unusable] for name in names})
    now, verdict = Routing(network, live.topology), TopologyVerdict()
    for name in names:
        verdict.drift[name] = [
            Drift(f"{policy}, preference {preference}", f"{aspect} in the live topology", expected, found)
            for policy, preference, aspect, expected, found in broken_claims(network.headends[name], then, now)
        ]
    verdict.notes += (f"The topology in BGP-LS does not confirm everything. {doubt}" for doubt in live.doubts)
    if live.differences:
        verdict.notes.append(
            f"The network differs from the intent's topology in {listing(live.differences)}."
            " Read it again with srte topology, review, and deploy."
        )
    return verdict


def _likeliest(database: Database, stated: Topology) -> Aligned:
    """Of the feed's levels, areas, instances and MTs, the one with most of the file's nodes and the fewest changes."""
    found: list[tuple[int, Topology]] = []  # each with the number of the file's nodes in it
    errors = []
    for graph in graphs_in(database):
        try:
            found += ((len(recognised_nodes(each, stated)), each) for each in _parts(database, Choice(*graph)))
        except SrteError as error:
            errors.append(error)
    if not (most := max((count for count, _ in found), default=0)) or (errors and 2 * most <= len(stated.nodes)):
        raise errors[0] if errors else SrteError("it has none of the topology's nodes")
    candidates = (aligned(each, stated) for count, each in found if count == most)
    return min(candidates, key=lambda each: (len(each.doubts), len(each.differences)))


def _parts(database: Database, choice: Choice) -> Iterator[Topology]:
    """BGP-LS gives all level-1 areas as one graph, in parts that no link joins."""
    try:
        yield to_topology(database, choice).topology
    except SeveralParts as several:
        yield from (to_topology(database, choice._replace(root=root)).topology for root in several.roots)
