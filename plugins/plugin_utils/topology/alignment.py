"""The network as it is now, in the words of the intent's topology, so that the two can be compared.

People rename nodes in their file, and add what no IGP tells, such as an SRLG, a measured delay or a drain. So the
network has the last word on all that it advertises, and the file on the rest.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ..model.problem import listing
from ..model.topology import Adjacency, Link, Node, Topology

Thing = TypeVar("Thing", Node, Link)
Marks = Callable[[Thing], Iterable[Hashable]]  # what a node or a link can be recognised by


class Aligned(NamedTuple):
    topology: Topology  # a node that the network lacks is in it, without links
    differences: list[str]  # the nodes and links that are not as the file has them
    doubts: list[str]  # what the network cannot confirm, in sentences


def aligned(live: Topology, stated: Topology) -> Aligned:
    known = recognised_nodes(live, stated)
    names = _names(live, stated, known)
    facts = _Facts(live)
    nodes = {node.name: node for node in stated.nodes}
    nodes |= {
        names[each.name]: facts.node(each, known.get(each))._replace(name=names[each.name]) for each in live.nodes
    }
    links: list[Link] = []
    guessed: list[Link] = []
    stated_links = _by_ends(stated.links)
    for ends, parallel in _by_ends(_renamed(link, names) for link in live.links).items():
        sure = _paired(parallel, stated_links[ends], (_addresses, _alone, _metrics))
        rest = _paired(_without(parallel, sure), _without(stated_links[ends], sure.values()), (_sids, _alone))
        guessed += rest.values()
        pairs = sure | rest
        links += (facts.link(link, pairs[link]) if link in pairs else _marked_new(link) for link in parallel)
    links.sort(key=lambda link: link.key)
    now = replace(stated, nodes=tuple(nodes[name] for name in sorted(nodes)), links=tuple(links))
    gone = [f"node {node.name}" for node in _without(stated.nodes, known.values())]
    return Aligned(now, [*gone, *_differences(now, stated)], list(_doubts(facts, stated, guessed)))


def recognised_nodes(live: Topology, stated: Topology) -> dict[Node, Node]:
    """The file's node for each of the network's that it has."""
    kinds: list[Marks[Node]] = [
        lambda node: [node.router_id],
        lambda node: node.all_addresses,
        lambda node: [node.name.lower()],
        lambda node: [node.sid_index],
    ]
    return _paired(live.nodes, stated.nodes, kinds)


class _Facts:
    """Joins what the network says of a node or a link with what the file says."""

    def __init__(self, live: Topology) -> None:
        adjacencies = [each for link in live.links for each in (link.forward, link.reverse)]
        self.has_labels = any(node.srgb for node in live.nodes)
        self.has_srv6 = any(node.srv6_sid for node in live.nodes) or any(each.srv6_sid for each in adjacencies)
        self.has_delays = any(each.delay is not None for each in adjacencies)
        self._has_affinities = any(each.affinities for each in adjacencies)

    def node(self, live: Node, stated: Node | None) -> Node:
        if stated is None:
            return live
        kept = ["drained", *_unknown(live, "router_id", "ipv6_router_id", "msd", "srv6_msd")]
        kept += () if self.has_labels else ("srgb", "sid_index", "other_indexes")
        kept += () if self.has_srv6 else ("srv6_sid", "other_srv6_sids")
        node = live._replace(**{name: getattr(stated, name) for name in kept})
        return node._replace(addresses=tuple(dict.fromkeys((*stated.addresses, *live.addresses))))

    def link(self, live: Link, stated: Link) -> Link:
        return stated._replace(
            forward=self._adjacency(live.forward, stated.forward),
            reverse=self._adjacency(live.reverse, stated.reverse),
            srlgs=tuple(sorted({*stated.srlgs, *live.srlgs})),
        )

    def _adjacency(self, live: Adjacency, stated: Adjacency) -> Adjacency:
        kept = _unknown(live, "te", "delay")
        kept += () if self.has_labels else ("label", "other_labels")
        kept += () if self.has_srv6 else ("srv6_sid", "other_srv6_sids")
        without_a_bit = tuple(each for each in stated.affinities if isinstance(each, str))
        affinities = live.affinities + without_a_bit if self._has_affinities else stated.affinities
        return live._replace(affinities=affinities, **{name: getattr(stated, name) for name in kept})


def _unknown(record: Node | Adjacency, *fields: str) -> list[str]:
    return [name for name in fields if getattr(record, name) is None]


def _paired(live: Sequence[Thing], stated: Sequence[Thing], kinds: Iterable[Marks[Thing]]) -> dict[Thing, Thing]:
    """Two are the same if they, and no others, share a mark. The kinds of marks are tried in turn."""
    pairs: dict[Thing, Thing] = {}
    for marks in kinds:
        ours, theirs = _owners(_without(live, pairs), marks), _owners(_without(stated, pairs.values()), marks)
        taken = set()
        for mark, owners in ours.items():
            if len(owners) == len(theirs[mark]) == 1 and owners[0] not in pairs and theirs[mark][0] not in taken:
                pairs[owners[0]] = theirs[mark][0]
                taken.add(theirs[mark][0])
    return pairs


def _owners(things: Iterable[Thing], marks: Marks[Thing]) -> defaultdict[Hashable, list[Thing]]:
    owners = defaultdict(list)
    for thing in things:
        for mark in dict.fromkeys(marks(thing)):
            if mark is not None:
                owners[mark].append(thing)
    return owners


def _without(things: Iterable[Thing], others: Iterable[Thing]) -> list[Thing]:
    gone = set(others)
    return [each for each in things if each not in gone]


def _addresses(link: Link) -> Iterable[Hashable]:
    return *link.forward.addresses, *link.reverse.addresses


def _alone(_: Link) -> Iterable[Hashable]:
    return ["any"]


def _metrics(link: Link) -> Iterable[Hashable]:
    return [(name, getattr(link.forward, name), getattr(link.reverse, name)) for name in ("igp", "te", "delay")]


def _sids(link: Link) -> Iterable[Hashable]:
    return link.forward.label, link.forward.srv6_sid


def _names(live: Topology, stated: Topology, known: Mapping[Node, Node]) -> dict[str, str]:
    taken = {node.name for node in stated.nodes}
    return {
        node.name: known[node].name if node in known else f"{node.name} (new)" if node.name in taken else node.name
        for node in live.nodes
    }


def _renamed(link: Link, names: Mapping[str, str]) -> Link:
    source, target = names[link.source], names[link.target]
    if source < target:
        return link._replace(source=source, target=target)
    return link._replace(source=target, target=source, forward=link.reverse, reverse=link.forward)


def _by_ends(links: Iterable[Link]) -> defaultdict[Hashable, list[Link]]:
    return _owners(links, lambda link: [link[:2]])


def _marked_new(link: Link) -> Link:
    """So that it cannot be taken for a link of the file."""
    return link._replace(name=f"{link.name}, new" if link.name else "new")


def _differences(now: Topology, stated: Topology) -> Iterator[str]:
    """Only in what decides a path. A file need not list every address and further SID."""

    def of_node(node: Node) -> Hashable:
        return node.sid_index, node.srgb, node.srv6_sid, node.overload

    def of_link(link: Link) -> Hashable:
        directions = (link.forward, link.reverse)
        return link.srlgs, *((each.igp, each.te, each.delay, each.affinities, each.label) for each in directions)

    nodes = [{(node.name, of_node(node)) for node in each.nodes} for each in (now, stated)]
    links = [{(str(link), of_link(link)) for link in each.links} for each in (now, stated)]
    yield from sorted({f"node {name}" for name, _ in nodes[0] ^ nodes[1]})
    yield from sorted({f"link {name}" for name, _ in links[0] ^ links[1]})


def _doubts(facts: _Facts, stated: Topology, guessed: Sequence[Link]) -> Iterator[str]:
    if not facts.has_labels and any(node.sid_index is not None for node in stated.nodes):
        yield "It has no SR-MPLS SIDs, so the topology's are taken on trust."
    if not facts.has_srv6 and any(node.srv6_sid for node in stated.nodes):
        yield "It has no SRv6 SIDs, so the topology's are taken on trust."
    if not facts.has_delays and any(link.forward.delay is not None for link in stated.links):
        yield "It has no delays, so the topology's are taken on trust."
    if guessed:
        yield (
            f"Only their SIDs tell link {listing(guessed)} from the parallel ones, so a swap of those would not show."
            " State the links' addresses."
        )
