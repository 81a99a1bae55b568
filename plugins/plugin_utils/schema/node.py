"""The shape of a data tree, as far as typing, XML and diffs need it.

Our own shapes are compiled from YANG. A vendor's YANG is not ours to ship, so a platform declares the few nodes that
it writes with `container`, `keyed_list`, `leaf` and `leaf_list`, and its tests hold them to the vendor's modules.

A tree is plain data shaped as in RFC 7951: a dict for a container, a list of dicts for a list.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from ipaddress import ip_address
from socket import AF_INET, inet_ntoa, inet_pton
from typing import Any, Literal

Tree = dict[str, Any]
EMPTY_VALUE = [None]  # a leaf of type empty (RFC 7951, section 6.9)


@dataclass(frozen=True)
class Pattern:
    regex: str
    meaning: str
    matches: Callable[[str], bool] = field(compare=False)


@dataclass(frozen=True)
class LeafType:
    kind: Literal["integer", "boolean", "enumeration", "string", "address", "empty", "union"]
    name: str = ""  # the nearest typedef, without its prefix
    ranges: tuple[tuple[int, int], ...] = ()  # of an integer's value or a string's length
    wide: bool = False  # RFC 7951 writes 64-bit integers as strings
    versions: tuple[int, ...] = (4, 6)  # of an address
    names: tuple[str, ...] = ()  # of an enumeration
    patterns: tuple[Pattern, ...] = ()
    members: tuple["LeafType", ...] = ()  # of a union

    def parse(self, text: str) -> Any:
        """The canonical value of a leaf in XML. Raises ValueError."""
        match self.kind:
            case "integer":
                return str(int(text)) if self.wide else int(text)
            case "boolean" if text.strip() in ("true", "false"):
                return text.strip() == "true"
            case "enumeration" if text.strip() in self.names:
                return text.strip()
            case "address":
                return canonical_address(text.strip())
            case "empty":
                return EMPTY_VALUE
            case "string":
                return text
        for member in self.members:
            try:
                return member.parse(text)
            except ValueError:
                continue
        raise ValueError(text)


def canonical_address(text: str) -> str:
    """RFC 5952 text. Python spells an IPv4-mapped address differently from 3.13 on, so that case is fixed here."""
    with suppress(OSError):  # the usual case, and ten times quicker
        if inet_ntoa(inet_pton(AF_INET, text)) == text:
            return text
    address = ip_address(text)
    mapped = getattr(address, "ipv4_mapped", None)
    return f"::ffff:{mapped}" if mapped else str(address)


STRING = LeafType("string")
INTEGER = LeafType("integer")
BOOLEAN = LeafType("boolean")
ADDRESS = LeafType("address")
EMPTY = LeafType("empty")


@dataclass(eq=False)
class Node:
    kind: Literal["container", "list", "leaf", "leaf-list"]
    name: str
    children: dict[str, "Node"] = field(default_factory=dict)  # by member name, list keys first
    namespace: str | None = None  # None is the parent's
    keys: tuple[str, ...] = ()
    type: LeafType = STRING
    default: Any = None
    presence: bool = False
    ordered: bool = False  # ordered-by user
    required: bool = False  # mandatory, or min-elements of at least 1
    description: str = ""
    units: str | None = None
    shorthand: tuple[str, ...] = ()  # srte:shorthand
    positional: str | None = None  # srte:positional

    @cached_property
    def wrapped(self) -> "Node | None":
        """The list that this container only wraps. Intent files leave such a container's level out."""
        only = next(iter(self.children.values())) if len(self.children) == 1 else None
        return only if self.kind == "container" and only and only.kind in ("list", "leaf-list") else None

    def key_of(self, entry: Tree) -> tuple[Any, ...]:
        return tuple(entry.get(key) for key in self.keys)

    def at(self, path: str) -> "Node":
        node = self
        for member in path.split("/"):
            node = node.children[member]
        return node

    def walk(self, path: str = "") -> Iterator[tuple[str, "Node"]]:
        for member, child in self.children.items():
            yield f"{path}{member}", child
            yield from child.walk(f"{path}{member}/")


def root(*children: Node) -> Node:
    """The datastore: the parent of the top-level nodes."""
    return Node("container", "", _by_name(children))


def container(name: str, *children: Node, namespace: str | None = None, presence: bool = False) -> Node:
    return Node("container", name, _by_name(children), namespace, presence=presence)


def keyed_list(name: str, keys: str, *children: Node, namespace: str | None = None, ordered: bool = False) -> Node:
    """Give the key leaves first, in the order of `keys`, as NETCONF wants them sent."""
    return Node("list", name, _by_name(children), namespace, tuple(keys.split()), ordered=ordered)


def leaf(name: str, type: LeafType = STRING, *, default: Any = None, namespace: str | None = None) -> Node:
    return Node("leaf", name, namespace=namespace, type=type, default=default)


def leaf_list(name: str, type: LeafType = STRING, *, ordered: bool = False) -> Node:
    return Node("leaf-list", name, type=type, ordered=ordered)


def _by_name(children: Iterable[Node]) -> dict[str, Node]:
    return {child.name: child for child in children}


def canonical(node: Node, tree: Tree) -> Tree:
    """`tree` without what means nothing: None, defaults, empty containers and the order of unordered lists."""
    result: Tree = {}
    for member, value in tree.items():
        child = node.children[member]
        if value is None:
            continue
        if child.kind == "leaf":
            if value != child.default:
                result[member] = value
        elif child.kind == "container":
            if (inner := canonical(child, value)) or child.presence:
                result[member] = inner
        elif value:
            result[member] = _canonical_list(child, value)
    return result


def _canonical_list(node: Node, entries: list[Any]) -> list[Any]:
    if node.kind == "leaf-list":
        return list(entries) if node.ordered else sorted(entries, key=lambda value: rank((value,)))
    entries = [canonical(node, entry) for entry in entries]
    return entries if node.ordered else sorted(entries, key=lambda entry: rank(node.key_of(entry)))


def in_schema_order(node: Node, tree: Tree) -> Tree:
    """The same tree with its members as the schema orders them, so with list keys first."""

    def ordered(child: Node, value: Any) -> Any:
        if child.kind == "list":
            return [in_schema_order(child, entry) for entry in value]
        return in_schema_order(child, value) if child.kind == "container" else value

    return {member: ordered(child, tree[member]) for member, child in node.children.items() if member in tree}


def rank(key: tuple[Any, ...]) -> list[tuple[int, int, str]]:
    """Sorts keys that may mix numbers and text: numbers first, by value."""
    return [(0, part, "") if isinstance(part, int) else (1, 0, str(part)) for part in key]
