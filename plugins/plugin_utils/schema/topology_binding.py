"""The grouping topology of srte-topology as model objects, and back. The trees that go in are valid."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from ..model.objective import Affinity
from ..model.topology import DEFAULT_SRGB, Adjacency, AffinityRules, Link, Node, Srgb, Topology
from .binding import fields_of, members_of
from .node import Tree, rank

SHARED_LEAVES = ("igp", "te", "delay", "affinities", "persistent")  # a link's reverse has these too, unless it says
AFFINITY_RULES = ("include-any", "include-all", "exclude-any")


def srgb_from(ranges: Iterable[str]) -> Srgb:
    halves = (each.partition("-") for each in ranges)
    return tuple((int(first), int(last)) for first, _, last in halves)


def node_from(tree: Tree, default_srgb: Srgb) -> Node:
    fields = _with_tuples(tree)
    fields["srgb"] = (srgb_from(tree.get("srgb", ())) or default_srgb) if fields.pop("sr_mpls", True) else ()
    fields["sid_index"] = fields.pop("index", None)
    return Node(**fields)


def adjacency_from(tree: Tree, bits: Mapping[str, int]) -> Adjacency:
    """`tree` has the leaves of one direction, and `bits` the topology's names of affinities."""
    return Adjacency(**_with_tuples(tree))._replace(affinities=by_bit(tree.get("affinities", ()), bits))


def rules_from(tree: Tree, bits: Mapping[str, int]) -> AffinityRules:
    return AffinityRules(*(by_bit(tree.get(name, ()), bits) for name in AFFINITY_RULES))


def by_bit(affinities: Iterable[Affinity], bits: Mapping[str, int]) -> tuple[Affinity, ...]:
    numbered = {bits.get(each, each) if isinstance(each, str) else each for each in affinities}
    return tuple(sorted(numbered, key=lambda each: rank((each,))))


def _with_tuples(tree: Tree) -> dict[str, Any]:
    return {
        name: tuple(sorted(value, key=lambda each: rank((each,)))) if isinstance(value, list) else value
        for name, value in fields_of(tree).items()
    }


def topology_tree(topology: Topology) -> Tree:
    """In the fewest leaves. It holds None for what is not stated; node.canonical removes that."""
    in_use = Counter(node.srgb for node in topology.nodes if node.srgb)
    usual = min(in_use, key=lambda srgb: (-in_use[srgb], srgb), default=DEFAULT_SRGB)
    names = {bit: name for name, bit in topology.affinities.items()}
    return {
        "srgb": _ranges(usual) if in_use else None,
        "affinities": {"affinity": [{"name": name, "bit": bit} for name, bit in topology.affinities.items()]},
        "nodes": {"node": [_node_tree(node, usual) for node in topology.nodes]},
        "links": {"link": [_link_tree(link, number, names) for number, link in enumerate(topology.links, 1)]},
    }


def _ranges(srgb: Srgb) -> list[str]:
    return [f"{first}-{last}" for first, last in srgb]


def _node_tree(node: Node, usual: Srgb) -> Tree:
    tree = _with_lists(node._asdict())
    tree["index"] = tree.pop("sid-index")
    return tree | {
        "srgb": None if node.srgb == usual else _ranges(node.srgb),
        "sr-mpls": None if node.srgb else False,
        "overload": node.overload or None,
        "drained": node.drained or None,
    }


def _link_tree(link: Link, number: int, names: Mapping[int, str]) -> Tree:
    forward, reverse = (_adjacency_tree(each, names) for each in (link.forward, link.reverse))
    lacks = [name for name in SHARED_LEAVES if forward[name] not in (None, []) and reverse[name] in (None, [])]
    reverse = {name: value for name, value in reverse.items() if name not in SHARED_LEAVES or value != forward[name]}
    return forward | {
        "number": number,
        "from": link.source,
        "to": link.target,
        "name": link.name or None,
        "persistent": None if forward["persistent"] else False,
        "srlgs": list(link.srlgs),
        "drained": link.drained or None,
        "reverse": reverse | {"lacks": lacks},
    }


def _adjacency_tree(adjacency: Adjacency, names: Mapping[int, str]) -> Tree:
    named = [names.get(each, each) if isinstance(each, int) else each for each in adjacency.affinities]
    return _with_lists(adjacency._asdict()) | {"affinities": named}


def _with_lists(fields: dict[str, Any]) -> Tree:
    return members_of({name: list(value) if isinstance(value, tuple) else value for name, value in fields.items()})
