"""The smallest <edit-config> content that turns one canonical tree into another, found by list keys."""

from collections.abc import Iterator
from typing import Any

from .node import Node, Tree
from .xml import element_lines, member_lines, value_lines


def edit_xml(node: Node, before: Tree, after: Tree) -> str:
    """The children of <config>, for the default operation merge. Empty if the trees are alike."""
    return "".join(f"{line}\n" for line in _members(node, before, after))


def _members(node: Node, before: Tree, after: Tree) -> Iterator[str]:
    # Deletions go first: creating one case of a choice deletes the other, and deleting that again is an error.
    for member in sorted(node.children, key=lambda member: member in after):
        child, old, new = node.children[member], before.get(member), after.get(member)
        if old == new:
            continue
        if child.kind in ("list", "leaf-list"):
            yield from _entries(child, old or [], new or [])
        elif child.kind == "container" and not child.presence:
            # It means nothing by itself, and may hold nodes that are not ours.
            yield from _changed(child, old or {}, new or {})
        elif new is None:
            yield from _deleted(child, old)
        elif old is None or child.kind == "leaf":
            yield from value_lines(child, new)
        else:
            yield from _changed(child, old, new)


def _entries(node: Node, before: list[Any], after: list[Any]) -> Iterator[str]:
    old, new = _by_key(node, before), _by_key(node, after)
    for key, entry in old.items():
        if key not in new:
            yield from _deleted(node, entry)
    for key, entry in new.items():
        if key not in old:
            yield from value_lines(node, entry)
        elif entry != old[key]:
            yield from _changed(node, old[key], entry)


def _changed(node: Node, before: Tree, after: Tree) -> Iterator[str]:
    lists = ((child, before.get(member, []), after.get(member, [])) for member, child in node.children.items())
    if any(child.ordered and _reordered(child, old, new) for child, old, new in lists):
        return value_lines(node, after, "replace")
    content = list(_members(node, before, after))
    return element_lines(node, [*member_lines(node, _keys(node, after)), *content]) if content else iter(())


def _reordered(node: Node, before: list[Any], after: list[Any]) -> bool:
    """Whether a merge, which appends new entries, would leave them in another order than `after`."""
    old, new = _by_key(node, before), _by_key(node, after)
    return [key for key in old if key in new] + [key for key in new if key not in old] != list(new)


def _deleted(node: Node, value: Any) -> Iterator[str]:
    return value_lines(node, _keys(node, value) if isinstance(value, dict) else value, "delete")


def _keys(node: Node, entry: Tree) -> Tree:
    return {key: entry[key] for key in node.keys if key in entry}


def _by_key(node: Node, entries: list[Any]) -> dict[Any, Any]:
    return {node.key_of(entry) if node.kind == "list" else entry: entry for entry in entries}
