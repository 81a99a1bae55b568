"""Lines that only restate the default of a leaf that we leave alone. They change nothing, so an import ignores them."""

from collections.abc import Set
from dataclasses import replace

from ..objects import Parsed


def without_restated(defaults: Set[tuple[str, str]], parsed: Parsed) -> Parsed:
    """`defaults` has each leaf's name and value, which are the last two words of its line."""
    unknown_nodes = {
        ref: kept
        for ref, nodes in parsed.unknown_nodes.items()
        if (kept := [node for node in nodes if tuple(node.text.split()[-2:]) not in defaults])
    }
    return replace(parsed, unknown_nodes=unknown_nodes)
