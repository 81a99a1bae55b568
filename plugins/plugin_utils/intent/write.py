"""The way back from a tree to what a person writes: the shorthands that typed.py spells out, and YAML."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..schema.node import Node, Tree
from .typed import sort_by_content

_WIDTH = 120
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_.-]*( [A-Za-z0-9_.-]+)*|[0-9]{1,3}(\.[0-9]{1,3}){3}")
_YAML_WORDS = frozenset({"y", "n", "yes", "no", "on", "off", "true", "false", "null"})


class Remarked(NamedTuple):
    """Stands for a leaf's value in a tree, and becomes a comment on its line."""

    value: Any
    remark: str
    unknown: bool = False  # the value is a guess or a placeholder


def as_written(node: Node, tree: Tree) -> dict[str, Any]:
    """A canonical tree in the fewest words, as in an intent file."""
    return _Writer(terse=True).branch(node, tree)


def as_options(node: Node, tree: Tree) -> dict[str, Any]:
    """A canonical tree as a module's options: with underscores, and with every keyed list as a list."""
    return _Writer(terse=False).branch(node, tree)


class _Writer(NamedTuple):
    terse: bool

    def branch(self, node: Node, tree: Tree) -> dict[str, Any]:
        """Single values come first, so that none is lost below a long list."""
        members = [(child, tree[member]) for member, child in node.children.items() if member in tree]
        members.sort(key=lambda pair: pair[0].wrapped is not None and not self._is_map(pair[0].wrapped))
        return {self._key(child): self._value(child, value) for child, value in members}

    def _key(self, node: Node) -> str:
        return node.name if self.terse else node.name.replace("-", "_")

    def _is_map(self, node: Node) -> bool:
        return self.terse and bool(node.shorthand) and not node.positional

    def _value(self, node: Node, value: Any) -> Any:
        if node.kind == "leaf":
            return int(value) if node.type.wide else value
        if node.kind == "leaf-list":
            return list(value)
        if node.kind == "list":
            return self._list(node, value)
        if node.wrapped:
            return self._value(node.wrapped, value.get(node.wrapped.name, []))
        return self._short(node, value) if self.terse else self.branch(node, value)

    def _list(self, node: Node, entries: list[Tree]) -> Any:
        if self._is_map(node):
            return {entry[node.keys[0]]: entry[node.shorthand[0]] for entry in entries}
        if node.positional:
            entries = _unnumbered(node, entries)
        elif node.keys == ("preference",):  # the active path first
            entries = entries[::-1]
        return [self._short(node, entry) for entry in entries]

    def _short(self, node: Node, tree: Tree) -> Any:
        if len(tree) == 1 and (member := next(iter(tree))) in node.shorthand:
            return self._value(node.children[member], tree[member])
        return self.branch(node, tree)


def _unnumbered(node: Node, entries: list[Tree]) -> list[Tree]:
    """Drops the entries' indexes, unless reading the file back would then put them in another order."""
    bare = [{member: value for member, value in entry.items() if member not in node.keys} for entry in entries]
    as_read = list(bare)
    if node.positional == "sorted" and len(bare) > 1:
        sort_by_content(node, as_read)
    return bare if as_read == bare else entries


def to_yaml(document: dict[str, Any]) -> str:
    """Our own reader and any YAML 1.1 parser read the same values from it."""
    return "\n".join("".join(f"{line}\n" for line in _member(key, value, 0)) for key, value in document.items())


def comment(text: str, indent: str = "") -> str:
    """Text as a YAML comment, on one line, so that nothing from a router or a peer can end it."""
    return f"# {indent}{_escaped(text)}".rstrip()


def _member(key: Any, value: Any, column: int) -> Iterator[str]:
    head = f"{_scalar(key)}:"
    if isinstance(value, Remarked):
        yield f"{head} {_scalar(value.value)}  {comment('UNKNOWN: ' * value.unknown + value.remark)}"
    elif not (value and isinstance(value, dict | list)) or (column and _fits(value, column + len(head) + 1)):
        yield f"{head} {flow(value)}"
    else:
        yield head
        if isinstance(value, dict):
            lines = _members(value, column + 2)
        else:
            lines = _items(value, column + 2, spaced=key == "headends" and not column)
        yield from (line and f"  {line}" for line in lines)


def _members(members: dict[Any, Any], column: int) -> Iterator[str]:
    for key, value in members.items():
        yield from _member(key, value, column)


def _items(items: list[Any], column: int, *, spaced: bool) -> Iterator[str]:
    """The entries of one list are all written in one style."""
    one_line = not spaced and all(_is_small(item) and _fits(item, column + 2) for item in items)
    for position, item in enumerate(items):
        if spaced and position:
            yield ""
        if one_line or not isinstance(item, dict):
            yield f"- {flow(item)}"
        else:
            yield from (f"{' ' if row else '-'} {line}" for row, line in enumerate(_members(item, column + 2)))


def _is_small(item: Any) -> bool:
    """A template with its BFD reads better on several lines, and a segment list with its metrics on one."""
    return not isinstance(item, dict) or "segments" in item or all(map(_is_scalar, item.values()))


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, dict | list | Remarked)


def _fits(value: Any, column: int) -> bool:
    return _can_flow(value) and column + len(flow(value)) <= _WIDTH


def _can_flow(value: Any) -> bool:
    if isinstance(value, dict):
        return all(map(_can_flow, value.values()))
    return all(map(_is_scalar, value)) if isinstance(value, list) else _is_scalar(value)


def flow(value: Any) -> str:
    """On one line, however long."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(key)}: {flow(member)}" for key, member in value.items()) + "}"
    return f"[{', '.join(map(flow, value))}]" if isinstance(value, list) else _scalar(value)


def _scalar(value: Any) -> str:
    if not isinstance(value, str):
        return str(value).lower()
    if _PLAIN.fullmatch(value) and value.lower() not in _YAML_WORDS:
        return value
    return _escaped(json.dumps(value, ensure_ascii=False))


def _escaped(text: str) -> str:
    return "".join(each if each.isprintable() else each.encode("unicode_escape").decode() for each in text)
