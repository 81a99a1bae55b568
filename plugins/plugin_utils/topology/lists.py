"""From steps to what a router or a person reads."""

from collections.abc import Iterable

from ..model.objective import DataPlane
from ..model.policy import Segment
from .graph import Graph
from .igp import NO_LINK, Step
from .trace import Trace, Tracer


def segments_of(graph: Graph, steps: Iterable[Step], data_plane: DataPlane) -> tuple[Segment, ...]:
    """A label is in the SRGB of the node that reads it. For the first, that is the headend (RFC 8660, 2.10.1)."""
    segments = []
    for start, node, link in steps:
        if data_plane == "srv6":
            segments.append(
                Segment("B", sid=(graph.nodes[node] if link == NO_LINK else graph.adjacencies[link]).srv6_sid)
            )
        elif link == NO_LINK:
            segments.append(Segment("A", graph.nodes[start].label_of(graph.nodes[node].sid_index or 0)))
        else:
            segments.append(Segment("A", graph.adjacencies[link].label))
    return tuple(segments)


def way_of(tracer: Tracer, trace: Trace) -> str:
    """Such as "pe1 > p1|p2 > pe2", where packets take either p1 or p2."""
    return " > ".join("|".join(map(tracer.graph.name, hop)) for hop in tracer.nodes(trace))
