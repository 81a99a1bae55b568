"""A Topology with its nodes and links numbered, for searching.

Both are numbered in the order of their names, so a tie that goes by number goes by name. Each direction of a link has a
number of its own. A set of them is a Python integer with one bit for each, because searches mostly ask whether two sets
meet.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ..model.network import Headend
from ..model.topology import Adjacency, AffinityRules, Link, Topology

Links = int  # a set of directions of links
Costs = NDArray[np.float64]  # whole numbers, or infinity for what is unknown or must not be used

# The metric types that a topology knows, each with the field of a link that holds it.
METRICS = {"igp": "igp", "te": "te", "min-delay": "delay", "hop-count": None}


def union(sets: Iterable[Links]) -> Links:
    links = 0
    for each in sets:
        links |= each
    return links


def members(links: Links) -> Iterator[int]:
    """In rising order."""
    while links:
        lowest = links & -links
        yield lowest.bit_length() - 1
        links ^= lowest


class Graph:
    def __init__(self, topology: Topology) -> None:
        self.topology, self.nodes = topology, topology.nodes
        self.number = {node.name: number for number, node in enumerate(self.nodes)}
        directions = sorted(self._directions(), key=lambda each: (each[0], each[1], each[2].name))
        self.tail = [each[0] for each in directions]  # the node where each direction starts
        self.head = [each[1] for each in directions]
        self.links = [each[2] for each in directions]
        self.adjacencies = [each[3] for each in directions]
        self.tails, self.heads = np.array(self.tail, np.intp), np.array(self.head, np.intp)
        numbers = {(tail, head, link.name): number for number, (tail, head, link, _) in enumerate(directions)}
        self.opposite = [numbers[head, tail, link.name] for tail, head, link, _ in directions]
        starts = [bisect_left(self.tail, node) for node in range(len(self.nodes) + 1)]
        self.out_of = [range(starts[node], starts[node + 1]) for node in range(len(self.nodes))]
        self.alone: list[Links] = [1 << link for link in range(len(self.links))]  # each as a set
        self.all_links: Links = (1 << len(self.links)) - 1
        self.leaving: list[Links] = [(1 << each.stop) - (1 << each.start) for each in self.out_of]
        self.both_ways = lru_cache(16)(self._both_ways)  # the search for a backup and its check ask the same
        self.touching: list[Links] = [self.both_ways(links) for links in self.leaving]
        self._costs: dict[str, Costs] = {}
        self._refused: dict[AffinityRules, Links] = {}

    def _directions(self) -> Iterator[tuple[int, int, Link, Adjacency]]:
        for link in self.topology.links:
            source, target = self.number[link.source], self.number[link.target]
            yield source, target, link, link.forward
            yield target, source, link, link.reverse

    def name(self, node: int) -> str:
        return self.nodes[node].name

    def named(self, links: Links) -> list[str]:
        """Each link once."""
        return sorted({str(self.links[link]) for link in members(links)})

    def node_of(self, headend: Headend) -> int | None:
        return self.number[headend.name] if headend.name in self.number else self.by_address.get(headend.router_id)

    def by_any_name(self, headends: Mapping[str, Headend]) -> dict[str, int]:
        """A node may go by its name, by an address, or by its headend's name."""
        of_headends = {name: node for name, each in headends.items() if (node := self.node_of(each)) is not None}
        return of_headends | self.by_address | self.number

    @cached_property
    def by_address(self) -> dict[str, int]:
        """A router ID outranks another node's further address. An address of several nodes is none's."""
        owners = defaultdict(set)
        for number, node in enumerate(self.nodes):
            for address in node.all_addresses:
                owners[address].add(number)
        router_ids = {node.router_id: number for number, node in enumerate(self.nodes) if node.router_id}
        return {address: min(nodes) for address, nodes in owners.items() if len(nodes) == 1} | router_ids

    def costs(self, metric: str) -> Costs:
        """Of each link, in one of METRICS."""
        if metric not in self._costs:
            field = METRICS[metric]
            values = (getattr(each, field) if field else 1 for each in self.adjacencies)
            self._costs[metric] = np.array([np.inf if value is None else value for value in values], np.float64)
        return self._costs[metric]

    def as_flags(self, links: Links) -> NDArray[np.bool_]:
        octets = np.frombuffer(links.to_bytes(len(self.links) // 8 + 1, "little"), np.uint8)
        return np.unpackbits(octets, count=len(self.links), bitorder="little").view(np.bool_)

    def as_links(self, flags: Iterable[bool] | NDArray[np.bool_]) -> Links:
        array = flags if isinstance(flags, np.ndarray) else np.fromiter(flags, np.bool_)
        return int.from_bytes(np.packbits(array, bitorder="little").tobytes(), "little")

    def _both_ways(self, links: Links) -> Links:
        rest, alone, opposite = links, self.alone, self.opposite
        while rest:
            link = rest.bit_length() - 1
            rest ^= alone[link]
            links |= alone[opposite[link]]
        return links

    def nodes_on(self, links: Links) -> set[int]:
        return {node for link in members(links) for node in (self.tail[link], self.head[link])}

    def refused_by(self, rules: AffinityRules) -> Links:
        if rules not in self._refused:
            self._refused[rules] = self.as_links(not rules.allow(each.affinities) for each in self.adjacencies)
        return self._refused[rules]

    def outside_nrp(self, nrp: int | None) -> Links:
        return self.refused_by(self.topology.nrps[nrp]) if nrp and nrp in self.topology.nrps else 0

    @cached_property
    def srlgs(self) -> dict[int, Links]:
        groups: defaultdict[int, Links] = defaultdict(int)
        for number, link in enumerate(self.links):
            for srlg in link.srlgs:
                groups[srlg] |= 1 << number
        return dict(sorted(groups.items()))

    def srlgs_on(self, links: Links) -> set[int]:
        return {srlg for link in members(links) for srlg in self.links[link].srlgs} if self.srlgs else set()

    @cached_property
    def drained_links(self) -> Links:
        return self.as_links(link.drained for link in self.links)

    @cached_property
    def drained_nodes(self) -> list[int]:
        return [number for number, node in enumerate(self.nodes) if node.drained]

    @cached_property
    def overloaded_nodes(self) -> list[int]:
        return [number for number, node in enumerate(self.nodes) if node.overload]

    def through(self, nodes: Iterable[int], source: int) -> Links:
        """The links that a path from `source` must do without, to pass through none of `nodes`. It may end at one."""
        return union(
            self.touching[node] ^ self.leaving[node] if node == source else self.leaving[node] for node in nodes
        )

    def without_label_for(self, index: int) -> Links:
        """The links of the nodes whose SRGB does not reach that far, and so cannot forward the prefix SID."""
        return next((links for size, links in self._by_srgb_size if size <= index), 0)

    @cached_property
    def _by_srgb_size(self) -> list[tuple[int, Links]]:
        """Each size, the largest first, with the links of the nodes whose SRGB is no larger."""
        sizes = np.array([node.srgb_size for node in self.nodes])
        smaller = np.minimum(sizes[self.tails], sizes[self.heads])
        return [(int(size), self.as_links(smaller <= size)) for size in np.unique(sizes)[::-1]]
