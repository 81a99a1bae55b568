"""One segment list under an outage: whether its packets still arrive, and whether its headend can tell if not."""

from typing import NamedTuple

from ..model.policy import Segment
from ..model.problem import listing
from .igp import NO_LINK
from .reconvergence import Reconverged
from .trace import Trace, Tracer


class Fate(NamedTuple):
    trace: Trace
    broken: str | None = None


class ListTrial:
    """Of a list that cannot be followed to its end, only the part that can is tried."""

    def __init__(self, tracer: Tracer, segments: tuple[Segment, ...], at_rest: Trace, endpoint: str) -> None:
        self.at_rest, self._tracer, self._endpoint = at_rest, tracer, endpoint
        self._segments = segments[: len(at_rest.steps)]
        self.obstacle = at_rest.obstacle and (
            f"segment {segments[len(at_rest.steps)]} cannot be followed: {at_rest.obstacle}"
        )

    def under(self, network: Reconverged) -> Fate:
        rest, graph = self.at_rest, self._tracer.graph
        if rest.source in network.outage.nodes:
            return Fate(network.follow(rest.source, ()), "its headend has failed")
        if not rest.footprint & network.outage.links:
            return Fate(rest)
        trace = network.follow(rest.source, self._segments)
        if trace.obstacle:
            return Fate(trace, f"segment {self._segments[len(trace.steps)]} leads nowhere, as {trace.obstacle}")
        # The next owner of an anycast SID may take the labels that follow for something else.
        if trace.ends != rest.ends and (astray := trace.ends - self.destinations()):
            return Fate(trace, f"it now ends at {listing(map(graph.name, sorted(astray)))}")
        return Fate(trace)

    def destinations(self) -> set[int]:
        """Where the list is meant to end: at any owner of its last SID, or of its policy's endpoint."""
        nodes = self._tracer.graph.nodes
        owners = self._owners(len(self._segments) - 1) if self._segments else ()
        endpoints = (number for number, node in enumerate(nodes) if self._endpoint in node.all_addresses)
        return {*self.at_rest.ends, *owners, *(() if self.obstacle else endpoints)}

    def fails_validation(self, fate: Fate, network: Reconverged) -> bool:
        """Whether the headend sees from the IGP alone that the list is broken (RFC 9256, section 5.1).

        It needs a path to the first SID. Of the others it looks up only those of type C to K, and those to verify.
        """
        if self.at_rest.source in network.outage.nodes:
            return True
        for position, segment in enumerate(self._segments):
            looked_up = segment.verify or segment.type not in "AB"
            if (looked_up or position == len(fate.trace.steps) == 0) and self._is_gone(position, looked_up, network):
                return True
        return False

    def _is_gone(self, position: int, looked_up: bool, network: Reconverged) -> bool:
        source, tail = self.at_rest.source, self._tracer.graph.tail
        if owners := self._owners(position):
            return not any(network.reaches(source, owner) for owner in owners)
        # The route to another node's locator still covers an End.X SID whose link is down.
        return all(
            (network.outage.links >> link & 1 and (looked_up or tail[link] == source))
            or not network.reaches(source, tail[link])
            for _, _, link in self.at_rest.steps[position]
        )

    def _owners(self, position: int) -> set[int]:
        """The nodes that have this segment's SID, near or far. An adjacency SID has none."""
        segment, sids, owners = self._segments[position], self._tracer.sids, set()
        for start, node, link in self.at_rest.steps[position]:
            if link == NO_LINK:
                owners.add(node)
                if segment.label is None:
                    owners.update(sids.srv6_nodes[segment.sid] if segment.sid else ())
                elif (index := self._tracer.graph.nodes[start].index_of(segment.label)) is not None:
                    owners.update(sids.indexes.get(index, ()))
        return owners
