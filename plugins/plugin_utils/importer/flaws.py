"""Finding what is wrong with a configuration that no router would hold, as after a slip in an edit by hand.

A platform reads its tree as a router gives it: each entry has its keys, and each address is an address.
"""

from collections.abc import Iterator

from ..dialects.base import Dialect
from ..dialects.cli.dialect import CliDialect, numbered
from ..dialects.cli.grammar import Cursor
from ..model.errors import SrteError
from ..schema.node import Node, Tree
from ..schema.xml import from_xml, parse_xml

_KINDS = {"integer": "a number", "address": "an IP address", "boolean": "true or false"}


def explain(error: Exception, dialect: Dialect, text: str) -> None:
    """Raises SrteError if a flaw of the configuration accounts for the error. Otherwise the fault is ours."""
    schema = dialect.model.schema
    if isinstance(dialect, CliDialect):
        dialect.grammar.parse(numbered(text), top := Cursor(schema))
        branches = list(_branches(schema, top.tree))
    else:
        branches = list(_branches(schema, from_xml(schema, parse_xml(text))))
    missing = error.args[0] if isinstance(error, KeyError) else None
    flaws = [
        *(f"{place} has no {missing}" for place, node, tree in branches if missing in {*node.keys} - {*tree}),
        *(flaw for branch in branches for flaw in _wrong_values(*branch)),
        *(f"{place} has no {missing}" for place, node, tree in branches if missing in {*node.children} - {*tree}),
        *(f"{place} has no {key}" for place, node, tree in branches for key in node.keys if key not in tree),
    ]
    if flaws:
        raise SrteError(f"{flaws[0].strip()}.\n  Correct it: no router holds such a configuration.") from None


def _branches(node: Node, tree: Tree, place: str = "") -> Iterator[tuple[str, Node, Tree]]:
    """Each container and list entry, after the words that lead to it."""
    yield place, node, tree
    for member, value in tree.items():
        child = node.children[member]
        for each in value if child.kind == "list" else [value] if child.kind == "container" else ():
            key = (str(part) for part in child.key_of(each) if part is not None)
            yield from _branches(child, each, " ".join([place, child.name, *key]))


def _wrong_values(place: str, node: Node, tree: Tree) -> Iterator[str]:
    for member, value in tree.items():
        leaf = node.children[member]
        for each in value if leaf.kind == "leaf-list" else [value]:
            try:
                if isinstance(each, str):
                    leaf.type.parse(each)
            except ValueError:
                yield f"{place}: {leaf.name} {each!r} is not {_KINDS.get(leaf.type.kind, 'one of its values')}"
