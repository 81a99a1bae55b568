"""From steps to what a router or a person reads."""

from collections.abc import Iterable
from functools import lru_cache

from ..model.objective import DataPlane
from ..model.policy import Segment
from .graph import Graph
from .igp import NO_LINK, Step
from .trace import Trace, Tracer

_KEPT = 2**14  # a mesh has the same few segments over and over, and they can be the same objects


def segments_of(graph: Graph, steps: Iterable[Step], data_plane: DataPlane) -> tuple[Segment, ...]:
    """A label is in the SRGB of the node that reads it. For the first, that is the headend (RFC 8660, 2.10.1)."""
    segments = []
    for start, node, link in steps:
        if data_plane == "srv6":
            segments.append(_of_sid((graph.nodes[node] if link == NO_LINK else graph.adjacencies[link]).srv6_sid))
        elif link == NO_LINK:
            segments.append(_of_label(graph.nodes[start].label_of(graph.nodes[node].sid_index or 0)))
        else:
            segments.append(_of_label(graph.adjacencies[link].label))
    return tuple(segments)


@lru_cache(_KEPT)
def _of_label(label: int | None) -> Segment:
    return Segment("A", label)


@lru_cache(_KEPT)
def _of_sid(sid: str | None) -> Segment:
    return Segment("B", sid=sid)


def way_of(tracer: Tracer, trace: Trace) -> str:
    """Such as "pe1 > p1|p2 > pe2", where packets take either p1 or p2."""
    return " > ".join("|".join(map(tracer.graph.name, hop)) for hop in tracer.nodes(trace))
