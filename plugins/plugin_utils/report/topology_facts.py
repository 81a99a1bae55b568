"""What a topology states of a node, a link or an NRP, in the intent's words. The map and the changes both show this."""

from collections.abc import Iterator, Mapping

from ..model.objective import Affinity
from ..model.topology import Adjacency, AffinityRules, Link, Node, Topology

Facts = dict[str, tuple[str, ...]]  # all that is stated of one object: a label, and its lines


def subjects(topology: Topology) -> Iterator[tuple[str, Facts]]:
    """Each part of the topology under its title."""
    names = affinity_names(topology)
    yield "affinities", {name: (f"bit {bit}",) for name, bit in topology.affinities.items()}
    for nrp, rules in topology.nrps.items():
        if facts := _rule_facts(rules, names):
            yield f"links of NRP {nrp}", facts
    yield from ((f"node {node.name}", node_facts(node)) for node in topology.nodes)
    yield from ((f"link {link}", link_facts(link, names)) for link in topology.links)


def affinity_names(topology: Topology) -> dict[Affinity, str]:
    return {bit: name for name, bit in topology.affinities.items()}


def node_facts(node: Node) -> Facts:
    srgb = tuple(f"{first}-{last}" for first, last in node.srgb)
    fields = {"index" if name == "sid_index" else name: value for name, value in node._asdict().items()}
    return _stated(fields | {"name": None, "srgb": srgb or "no SR-MPLS"})


def link_facts(link: Link, names: Mapping[Affinity, str]) -> Facts:
    """What both directions agree on is one line. Otherwise each direction has its own."""
    forward, reverse = _adjacency_facts(link.forward, names), _adjacency_facts(link.reverse, names)
    directions = (f"from {link.source}", forward), (f"from {link.target}", reverse)
    facts = {
        label: lines
        if forward.get(label) == reverse.get(label)
        else tuple(f"{', '.join(each.get(label, ['none']))} {start}" for start, each in directions)
        for label, lines in (forward | reverse).items()
    }
    return facts | _stated({"srlgs": link.srlgs, "drained": link.drained})


def _adjacency_facts(adjacency: Adjacency, names: Mapping[Affinity, str]) -> Facts:
    worded = {
        "delay": None if adjacency.delay is None else f"{adjacency.delay}us",
        "affinities": tuple(names.get(each, each) for each in adjacency.affinities),
        "persistent": None if adjacency.persistent else "false",
    }
    return _stated(adjacency._asdict() | worded)


def _rule_facts(rules: AffinityRules, names: Mapping[Affinity, str]) -> Facts:
    return _stated({rule: tuple(names.get(each, each) for each in some) for rule, some in rules._asdict().items()})


def _stated(fields: Mapping[str, object]) -> Facts:
    return {
        name.replace("_", "-"): tuple(map(str, value))
        if isinstance(value, tuple)
        else ("true" if value is True else str(value),)
        for name, value in fields.items()
        if value is not None and value is not False and value != ()
    }
