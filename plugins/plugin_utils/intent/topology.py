"""The intent's topology as a Topology, and all that is wrong with it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from ..model.problem import Problem, Where, did_you_mean, listing
from ..model.topology import DEFAULT_SRGB, Link, Node, Srgb, Topology
from ..schema.binding import entries
from ..schema.node import Tree
from ..schema.topology_binding import AFFINITY_RULES, SHARED_LEAVES, adjacency_from, node_from, rules_from, srgb_from

TOPOLOGY = Where().leaf("topology")
MOST_NODES = 5_000  # a table of all pairs of them takes 200 MB

_OF_THE_LINK = {"number", "from", "to", "name", "srlgs", "drained", "reverse", "lacks"}  # and not of one direction
_ONLY_NAMING = {"number", "from", "to", "name", "drained"}


class _Entry(NamedTuple):
    """One line of `links`."""

    where: Where
    tree: Tree

    @property
    def ends(self) -> tuple[str, str]:
        return min(self.tree["from"], self.tree["to"]), max(self.tree["from"], self.tree["to"])


def topology_from(network: Tree, problems: list[Problem]) -> Topology | None:
    """`network` is the whole intent, whose topology fits the YANG."""
    tree, nrps = network.get("topology"), entries(network, "nrps", "nrp")
    with_links = [nrp for nrp in nrps if any(map(nrp.get, AFFINITY_RULES))]
    if tree is None:
        remedy = "Add a topology, or remove the NRP's affinities."
        message = "the NRP says which links it has, but the intent has no topology"
        problems += (Problem(Where().nrp(nrp["id"]), message, remedy) for nrp in with_links)
        return None
    bits = dict(sorted((each["name"], each["bit"]) for each in entries(tree, "affinities", "affinity")))
    usual = srgb_from(tree.get("srgb", ())) or DEFAULT_SRGB
    nodes = {each["name"]: node_from(each, usual) for each in entries(tree, "nodes", "node")}
    lines = [_Entry(TOPOLOGY.entry("link", at), each) for at, each in enumerate(entries(tree, "links", "link"))]
    links = dict(_links(lines, nodes, bits, problems))
    topology = Topology(
        tuple(nodes[name] for name in sorted(nodes)),
        tuple(sorted(links, key=lambda link: link[:3])),
        bits,
        {nrp["id"]: rules_from(nrp, bits) for nrp in with_links},
    )
    problems += _srgb_problems(usual, TOPOLOGY)
    problems += _node_problems(topology, entries(tree, "nodes", "node"))
    problems += _sid_problems(nodes, links)
    for nrp in with_links:
        for leaf in AFFINITY_RULES:
            where, unknown = Where().nrp(nrp["id"]).leaf(leaf), topology.unknown_affinities(nrp.get(leaf, ()))
            problems += (_no_such("affinity", name, topology.affinity_names, where) for name in unknown)
    return topology


def _no_such(kind: str, name: str, known: Iterable[str], where: Where) -> Problem:
    return Problem(where, f"the topology has no {kind} {name}", did_you_mean(name, known))


def _links(
    lines: list[_Entry], nodes: Mapping[str, Node], bits: Mapping[str, int], problems: list[Problem]
) -> Iterator[tuple[Link, Where]]:
    """A line that only drains may stand in a file of its own. Without a name, it drains all links of its two nodes."""
    described: defaultdict[tuple[str, str], defaultdict[str, list[_Entry]]] = defaultdict(lambda: defaultdict(list))
    draining = []
    for line in lines:
        if unknown := [end for end in ("from", "to") if line.tree[end] not in nodes]:
            problems += (_no_such("node", line.tree[end], nodes, line.where.leaf(end)) for end in unknown)
        elif "drained" in line.tree and line.tree.keys() <= _ONLY_NAMING:
            draining.append(line)
        else:
            described[line.ends][line.tree.get("name", "")].append(line)
    for line in draining:
        between = described[line.ends]
        if not (meant := [name for name in between if line.tree.get("name", name) == name]):
            message = f"there is no link {Link(*line.ends, line.tree.get('name', ''))} to drain"
            remedy = f"Their links: {listing(between)}." if between else "If this line is the link itself, add igp."
            problems.append(Problem(line.where, message, remedy))
        for name in meant:
            between[name].append(line)
    for ends, between in described.items():
        for name, its in between.items():
            yield _link(Link(*ends, name), its, bits, problems), its[0].where


def _link(link: Link, lines: list[_Entry], bits: Mapping[str, int], problems: list[Problem]) -> Link:
    """What a line states of a direction outranks what that direction would share with the other."""
    stated: dict[str, Tree] = {link.source: {}, link.target: {}}
    lacking: defaultdict[str, set[str]] = defaultdict(set)
    for where, tree in lines:
        for start, side in ((tree["from"], tree), (tree["to"], tree.get("reverse", {}))):
            lacking[start].update(side.get("lacks", ()))
            for leaf in sorted(side.keys() - _OF_THE_LINK):
                if stated[start].setdefault(leaf, side[leaf]) != side[leaf]:
                    remedy = "State it once. If these are parallel links, give each a name."
                    problems.append(Problem(where, f"link {link} is already there, with another {leaf}", remedy))
            names = (each for each in side.get("affinities", ()) if bits and isinstance(each, str))
            problems += (_no_such("affinity", each, bits, where) for each in names if each not in bits)

    def direction(start: str, end: str) -> Tree:
        shared = (leaf for leaf in SHARED_LEAVES if leaf in stated[end] and leaf not in lacking[start])
        return {leaf: stated[end][leaf] for leaf in shared if end in firsts} | stated[start]

    firsts = {tree["from"] for _, tree in lines if not tree.keys() <= _ONLY_NAMING}
    return link._replace(
        forward=adjacency_from(direction(link.source, link.target), bits),
        reverse=adjacency_from(direction(link.target, link.source), bits),
        srlgs=tuple(sorted({srlg for _, tree in lines for srlg in tree.get("srlgs", ())})),
        drained=any(tree.get("drained", False) for _, tree in lines),
    )


def _srgb_problems(srgb: Srgb, owner: Where) -> Iterator[Problem]:
    for first, last in srgb:
        if not 16 <= first <= last < 1 << 20:
            remedy = "Write the first and the last label, from 16 to 1048575."
            yield Problem(owner.leaf("srgb"), f"{first}-{last} is not a range of labels", remedy)
    if any(earlier[1] >= later[0] for earlier, later in pairwise(sorted(srgb))):
        yield Problem(owner.leaf("srgb"), "the ranges of the SRGB overlap", "Write them as the router advertises them.")


def _node_problems(topology: Topology, trees: list[Tree]) -> Iterator[Problem]:
    if len(trees) > MOST_NODES:
        yield Problem(TOPOLOGY, f"the topology has more than {MOST_NODES:,} nodes", "Keep one IGP area in it.")
    linked = sorted({name for link in topology.links for name in link[:2]})
    for tree in trees:
        where = TOPOLOGY.entry("node", tree["name"])
        yield from _srgb_problems(srgb_from(tree.get("srgb", ())), where)
        if tree.keys() == {"name", "drained"} and tree["name"] not in linked:
            yield Problem(where, "no link leads to this drained node", did_you_mean(tree["name"], linked))
    owners: dict[Hashable, str] = {}
    for node in topology.nodes:
        where = TOPOLOGY.entry("node", node.name)
        for field in ("router_id", "ipv6_router_id", "sid_index", "srv6_sid"):
            value, name = getattr(node, field), field.removeprefix("sid_").replace("_", "-")
            if value is not None and (owner := owners.setdefault(value, node.name)) != node.name:
                remedy = "Give each node its own." + (" An anycast SID goes in other-indexes." * (name == "index"))
                yield Problem(where.leaf(name), f"{name} {value} is also that of {owner}", remedy)
        if node.sid_index is not None and node.label_of(node.sid_index) is None:
            message = f"index {node.sid_index} is beyond the node's own SRGB"
            yield Problem(where.leaf("index"), message, "No list can use it. Correct index or srgb.", "warning")


def _sid_problems(nodes: Mapping[str, Node], links: Mapping[Link, Where]) -> Iterator[Problem]:
    """A label is its node's own, and an SRv6 SID the whole network's."""
    owners: dict[Any, str] = {node.srv6_sid: f"node {name}" for name, node in nodes.items()}
    for link in sorted(links, key=lambda link: link[:3]):
        for start, side in ((link.source, link.forward), (link.target, link.reverse)):
            for key, leaf in (((start, side.label), "label"), (side.srv6_sid, "srv6_sid")):
                mine = f"link {link} at {start}"
                if (value := getattr(side, leaf)) is not None and (owner := owners.setdefault(key, mine)) != mine:
                    message = f"{leaf.replace('_', '-')} {value} of {mine} is also that of {owner}"
                    yield Problem(links[link], message, "Give each its own.")
            if side.label is not None and nodes[start].index_of(side.label) is not None:
                message = f"label {side.label} of link {link} lies in the SRGB of {start}"
                yield Problem(links[link], message, "There it would be a prefix SID. Correct label or srgb.")
