"""What can fail in a topology: a link in both directions, a node with all its links, or all links of an SRLG."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from ..model.errors import SrteError
from ..model.network import Headend
from ..model.problem import did_you_mean, listing
from .graph import Graph, Links, members, union

Kind = Literal["link", "node", "srlg"]


class Outage(NamedTuple):
    links: Links = 0  # those of the nodes included
    nodes: frozenset[int] = frozenset()


class SingleFailure(NamedTuple):
    kind: Kind
    name: str  # as the option --fail-KIND takes it
    outage: Outage

    def __str__(self) -> str:
        return f"{'SRLG' if self.kind == 'srlg' else self.kind} {self.name}"


def every_single_failure(graph: Graph) -> Iterator[SingleFailure]:
    """Parallel links fail one at a time."""
    for number, link in enumerate(graph.links):
        if graph.name(graph.tail[number]) == link.source:
            parallel = len(list(members(_between(graph, graph.tail[number], graph.head[number])))) > 1
            name = f"{link.source},{link.target}" + (f",{link.name}" if link.name or parallel else "")
            yield SingleFailure("link", name, Outage(graph.both_ways(1 << number)))
    for number, node in enumerate(graph.nodes):
        yield SingleFailure("node", node.name, Outage(graph.touching[number], frozenset((number,))))
    for srlg, links in graph.srlgs.items():
        yield SingleFailure("srlg", str(srlg), Outage(links))


def outage_of(
    graph: Graph, headends: Mapping[str, Headend], links: Iterable[str], nodes: Iterable[str], srlgs: Iterable[int]
) -> Outage:
    """All of these at once. A link is "A,B" or "A,B,NAME"."""
    named = graph.by_any_name(headends)
    failed = frozenset(_node(graph, named, name) for name in nodes)
    down = union(_link(graph, named, text) for text in links) | union(_srlg(graph, srlg) for srlg in srlgs)
    return Outage(down | union(graph.touching[node] for node in failed), failed)


def _node(graph: Graph, named: Mapping[str, int], name: str) -> int:
    if name not in named:
        raise SrteError(f"The topology has no node {name}.\n  {did_you_mean(name, graph.number)}")
    return named[name]


def _link(graph: Graph, named: Mapping[str, int], text: str) -> Links:
    words = [word.strip() for word in text.split(",", 2)]
    if len(words) < 2 or not all(words[:2]):
        raise SrteError(f"{text!r} is not a link.\n  Name its two nodes as A,B, or one of parallel links as A,B,NAME.")
    one, other = (_node(graph, named, word) for word in words[:2])
    ends = f"between {graph.name(one)} and {graph.name(other)}"
    if not (links := _between(graph, one, other)):
        neighbors = dict.fromkeys(graph.name(graph.head[link]) for link in graph.out_of[one])
        raise SrteError(f"The topology has no link {ends}.\n  Neighbors of {graph.name(one)}: {listing(neighbors)}.")
    if len(words) == 2:
        return graph.both_ways(links)
    by_name = {graph.links[link].name: link for link in members(links)}
    if words[2] not in by_name:
        raise SrteError(f"No link {ends} is named {words[2]!r}.\n  Their names: {listing(filter(None, by_name))}.")
    return graph.both_ways(1 << by_name[words[2]])


def _srlg(graph: Graph, srlg: int) -> Links:
    if srlg not in graph.srlgs:
        raise SrteError(f"No link is in SRLG {srlg}.\n  The topology has: {listing(graph.srlgs)}.")
    return graph.srlgs[srlg]


def _between(graph: Graph, tail: int, head: int) -> Links:
    return union(1 << link for link in graph.out_of[tail] if graph.head[link] == head)
