"""The best list among those that cost no more than the shortest path does link by link.

Those are the lists whose packets stay on the links of the shortest paths. So these searches need no costs, and look
only at the nodes of those paths.
"""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from .igp import NO_LINK
from .segments import NO_SEGMENTS, SegmentTable, Tie
from .shortest_paths import ShortestPaths

_Reached = dict[int, Tie]  # the best list of one length to each node that no shorter list reaches

# A list that ends at the target, in the order in which lists compare: its length, its volatile adjacency SIDs, all its
# adjacency SIDs, the end and the link of its first segment, and the rest of it in the same form.
_Tail = tuple[int, int, int, int, int, Any]
_ARRIVED: _Tail = (0, 0, 0, 0, NO_LINK, None)


def best_lossless(table: SegmentTable, paths: ShortestPaths) -> Tie | None:
    if len(paths.links) == len(paths.nodes) - 1 and table.unfit_nodes.isdisjoint(paths.nodes):
        return _along_one_path(table, paths)
    return _by_breadth(table, paths)


def _along_one_path(table: SegmentTable, paths: ShortestPaths) -> Tie | None:
    """From the target backwards, the best list from each node. Delays seldom tie, so this is the usual case.

    If the IGP strays on the way from a node to a later one, it does so from every earlier node too, and to every later
    one. So the nodes that a node SID can reach are a window, which only moves towards the source.
    """
    footprints_from, astray, is_srv6 = table.igp.footprints, paths.astray, table.is_srv6
    tail_of, head_of = table.graph.tail, table.graph.head
    ends: list[int] = []  # the window, the farthest first
    by_igp: list[_Tail] = []  # for each of those, the best list whose first segment follows the IGP to it
    best: _Tail | None = _ARRIVED
    by_link: _Tail | None = None  # the best list that starts with the latest link's adjacency SID
    for link in reversed(paths.links):
        if best:  # or else no list leads on from this link's head
            end, length, volatile, adjacencies = head_of[link], best[0] + 1, best[1], best[2]
            by_node = length, volatile, adjacencies, end, NO_LINK, best
            ends.append(end)
            by_igp.append(min(by_node, by_link) if is_srv6 and by_link else by_node)  # an End.X SID is routable
            by_link = None
            if table.has_link_sid[link]:
                by_link = length, volatile + table.is_volatile[link], adjacencies + 1, end, link, best
        footprints = footprints_from(tail_of[link])
        while ends and (not (footprint := footprints[ends[0]]) or footprint & astray):
            del ends[0], by_igp[0]
        best = min(by_igp) if ends else None
        if by_link and (not best or by_link < best):
            best = by_link
    return best and (best[1], best[2], _segments(best))


def _segments(tail: _Tail) -> tuple[tuple[int, int], ...]:
    segments = []
    while tail is not _ARRIVED:
        segments.append(tail[3:5])
        tail = tail[5]
    return tuple(segments)


def _by_breadth(table: SegmentTable, paths: ShortestPaths) -> Tie | None:
    """For any shortest paths: first the lists of one segment, then those of two, and so on."""
    onward: dict[int, list[int]] = {node: [] for node in paths.nodes}
    for link in paths.links:
        onward[table.graph.tail[link]].append(link)
    waiting, reached = set(paths.nodes[1:]), {paths.nodes[0]: NO_SEGMENTS}
    while reached and paths.target not in reached:
        further = _by_node_sids(table, paths, reached, waiting)
        for start, tie in reached.items():
            for link in (link for owner in _owners(table, paths, start) for link in onward[owner]):
                if (end := table.graph.head[link]) in waiting and table.has_link_sid[link]:
                    longer = table.extended(tie, end, link)
                    further[end] = min(longer, further.get(end, longer))
        waiting.difference_update(further)
        reached = further
    return reached.get(paths.target)


def _by_node_sids(table: SegmentTable, paths: ShortestPaths, reached: _Reached, waiting: set[int]) -> _Reached:
    """The better lists go first, so the first that reaches a node is the best."""
    further: _Reached = {}
    for start, tie in sorted(reached.items(), key=itemgetter(1)):
        footprints, astray = table.igp.footprints(start), paths.astray
        for end in [each for each in waiting if each not in further and not footprints[each] & astray]:
            if footprints[end] and table.has_node_sid[end] and not footprints[end] & table.blind_to[end]:
                further[end] = table.extended(tie, end, NO_LINK)
        if paths.target in further:
            break
    return further


def _owners(table: SegmentTable, paths: ShortestPaths, start: int) -> Iterator[int]:
    """The nodes whose adjacency SIDs can come next. An End.X SID is routable, so the IGP may lead to its link."""
    yield start
    if table.is_srv6:
        footprints = table.igp.footprints(start)
        yield from (node for node in paths.nodes if footprints[node] and not footprints[node] & paths.astray)
