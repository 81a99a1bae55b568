"""A task's `config`, typed and checked by the intent's own reader."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..intent.inline import read_inline
from ..intent.load import load_intent
from ..intent.raw import Unreadable
from ..intent.typed import Typer
from ..model.network import Network
from ..model.problem import InvalidIntent, Problem, Where
from ..schema.compile import NETWORK, network_schema
from ..schema.node import Node, Tree, canonical, root
from .intent_only import intent_only_problems

Key = tuple[Any, ...]
Items = dict[Key, Tree]  # a resource's canonical trees by their list keys; the metric preference has the key ()

HEADEND = "headends/headend"
# An intent demands a router ID. Only BGP routes depend on it, and a resource module makes none.
ANY_ROUTER_ID = "192.0.2.1"


def node_at(path: str) -> Node:
    return network_schema().at(f"{NETWORK}/{path}")


def keyed(node: Node, trees: Iterable[Tree]) -> Items:
    return {node.key_of(tree): canonical(node, tree) for tree in trees}


def typed(host: str, node: Node, config: Any) -> Items:
    """`node` is the resource's container. The items are not yet canonical, and may be parts, as for `merged`."""
    problems: list[Problem] = []
    try:
        tree = Typer(root(node), problems).document(read_inline({node.name: config})).get(node.name, {})
    except Unreadable as unreadable:
        problems.append(unreadable.problem)
    refuse(host, problems)
    if not node.wrapped:
        return {(): tree}
    items = {node.wrapped.key_of(entry): entry for entry in tree.get(node.wrapped.name, [])}
    refuse(host, intent_only_problems(node.wrapped, list(items.values()), Where()))
    return items


def checked(host: str, *, headend: Tree | None = None, network: Tree | None = None) -> Network:
    """The model of an intent with these members and one headend."""
    stand_in = {"name": "router", "router-id": ANY_ROUTER_ID, "platform": "reference"}
    intent = load_intent([{"headends": [stand_in | (headend or {})], **(network or {})}])
    refuse(host, intent.problems)
    return replace(intent.network, headends={host: intent.network.headends["router"]})


def refuse(host: str, problems: Iterable[Problem]) -> None:
    """A task's options have no file and line, so the host and the list keys give the place."""

    def on_host(problem: Problem) -> Problem:
        steps = tuple(step for step in problem.where.steps if step[0] != "headend")
        return replace(problem, where=Where(Where().headend(host).steps + steps), file=None, line=None)

    if errors := [on_host(problem) for problem in problems if problem.severity == "error"]:
        raise InvalidIntent(errors)


def merged(node: Node, held: Tree, given: Tree) -> Tree:
    """Lists merge by their keys. One without a key of its own, such as a path's segment lists, is replaced whole."""
    tree = dict(held)
    for member, value in given.items():
        child = node.children[member]
        if child.kind == "container":
            value = merged(child, held.get(member, {}), value)
        elif child.kind == "list" and not child.positional:
            entries = keyed(child, held.get(member, []))
            for entry in value:
                entries[child.key_of(entry)] = merged(child, entries.get(child.key_of(entry), {}), entry)
            value = list(entries.values())
        tree[member] = value
    return canonical(node, tree)
