"""A router's LSP outlives the router, with its SIDs. So only the routers that can reach one another are kept."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from ..model.errors import SrteError
from ..model.link_state import Router
from ..model.problem import did_you_mean
from .pairing import Pair


class SeveralParts(SrteError):
    def __init__(self, sizes: Mapping[str, int]) -> None:
        """`sizes` has a router of each part, with the number of the part's routers."""
        options = (f"\n    --root {root}  ({size} routers)" for root, size in sizes.items())
        problem = "The sources hold several areas, or parts of one that no link joins, and a topology is one of them"
        super().__init__(f"{problem}.\n  Choose the one that carries the policies:{''.join(options)}")
        self.roots = tuple(sizes)


def reachable(
    routers: Collection[Router], pairs: Iterable[Pair], names: Mapping[str, str], root: str | None
) -> set[str]:
    """The IDs in the part of the graph that has `root`, or else the database's own router, or else the most routers."""
    parts = sorted(_parts(routers, pairs), key=lambda part: (-len(part), min(names[each] for each in part)))
    if root is not None:
        roots = {each.id for each in routers if root in (names[each.id], each.hostname, each.id, *each.router_ids)}
        if not roots:
            remedy = did_you_mean(root, sorted(names[each.id] for each in routers))
            raise SrteError(f"The sources hold no router {root}.\n  {remedy}")
    else:
        roots = {each.id for each in routers if each.local}
    fitting = [part for part in parts if part & roots]
    if not roots:
        may_be_areas = any(each.scope.level == 1 for each in routers)
        fitting = parts[:1] + [part for part in parts[1:] if may_be_areas and len(part) > 1]
    if len(fitting) > 1 and root is None:
        raise SeveralParts({min(names[each] for each in part): len(part) for part in fitting})
    return fitting[0] if fitting else set()


def _parts(routers: Iterable[Router], pairs: Iterable[Pair]) -> Iterable[set[str]]:
    neighbors = defaultdict(set)
    for forward, reverse, _ in pairs:
        neighbors[forward.source].add(reverse.source)
        neighbors[reverse.source].add(forward.source)
    left = {each.id for each in routers}
    while left:
        part, newest = set[str](), {left.pop()}
        while newest:
            part |= newest
            newest = {neighbor for each in newest for neighbor in neighbors[each]} - part
        left -= part
        yield part
