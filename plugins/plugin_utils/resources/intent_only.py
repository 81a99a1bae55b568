"""What an intent may state and a resource module's task may not, as it sees one router and no topology."""

from collections.abc import Iterator

from ..intent.names import is_name
from ..model.problem import Problem, Where
from ..schema.node import LeafType, Node, Tree
from ..schema.topology_binding import AFFINITY_RULES

_WRITES_ALL = "This module writes what it is given. Leave out what the router's operator defines."
_REMEDIES = {
    ("template", "external"): _WRITES_ALL,
    ("nrp", "external"): _WRITES_ALL,
    ("candidate-path", "compute"): "Put the path in an intent with a topology. Or use dynamic or segment_lists.",
    **{
        ("nrp", rule): "Leave it out here. It says which of a topology's links are in the NRP."
        for rule in AFFINITY_RULES
    },
}


def is_of_intents(entry: Node, member: str) -> bool:
    return (entry.name, member) in _REMEDIES


def without_names(kind: LeafType) -> LeafType:
    """A leaf's type, without the name that may stand for its ID or its address in an intent."""
    return kind.members[0] if any(member.name == "by-name" for member in kind.members) else kind


def intent_only_problems(node: Node, entries: list[Tree], where: Where) -> Iterator[Problem]:
    """`node` is the list that the entries are of."""
    for entry in entries:
        here = where.entry(node.name, *node.key_of(entry))
        for member, value in entry.items():
            child = node.children[member]
            if is_of_intents(node, member):
                message = f"{member} belongs to an intent, and no router holds it"
                yield Problem(here, message, _REMEDIES[node.name, member])
            elif without_names(child.type) != child.type and isinstance(value, str) and is_name(value):
                message = f"{member} is the name {value}, which only an intent can resolve"
                yield Problem(here, message, f"Write its {'address' if member == 'endpoint' else 'ID'}.")
            elif member == "candidate-paths" and child.wrapped:
                yield from intent_only_problems(child.wrapped, value.get(child.wrapped.name, []), here)
