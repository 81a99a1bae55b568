"""Data trees to XML and back."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from xml.sax.saxutils import escape

from lxml import etree

from ..model.errors import SrteError
from .node import EMPTY_VALUE, Node, Tree, canonical

NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0"
_ENVELOPES = ("rpc-reply", "data", "config")


class TooDeep(SrteError):
    """XML that is nested deeper than libxml2 reads."""

    def __init__(self, line: int | None) -> None:
        super().__init__(f"line {line}: this XML is nested too deeply.\n  Check that it is a router's configuration.")
        self.line = line


def to_xml(node: Node, tree: Tree) -> str:
    """The members of `tree` side by side, as the children of <config>."""
    return "".join(f"{line}\n" for line in member_lines(node, tree))


def member_lines(node: Node, tree: Tree) -> Iterator[str]:
    for member, child in node.children.items():
        if member in tree:
            for value in tree[member] if child.kind in ("list", "leaf-list") else [tree[member]]:
                yield from value_lines(child, value)


def value_lines(node: Node, value: Any, operation: str | None = None) -> Iterator[str]:
    """One leaf, container or list entry."""
    if node.kind in ("container", "list"):
        return element_lines(node, member_lines(node, value), operation)
    if value == EMPTY_VALUE:
        return element_lines(node, (), operation)
    text = str(value).lower() if isinstance(value, bool) else escape(str(value))
    return iter([f"<{_tag(node, operation)}>{text}</{node.name}>"])


def element_lines(node: Node, content: Iterable[str], operation: str | None = None) -> Iterator[str]:
    inner = [f"  {line}" for line in content]
    tag = _tag(node, operation)
    return iter([f"<{tag}>", *inner, f"</{node.name}>"] if inner else [f"<{tag}/>"])


def _tag(node: Node, operation: str | None) -> str:
    namespace = f' xmlns="{node.namespace}"' if node.namespace else ""
    return node.name + namespace + (f' xmlns:nc="{NETCONF}" nc:operation="{operation}"' if operation else "")


def parse_xml(text: str) -> etree._Element:
    """An element whose children are the top-level data nodes, whether or not <data> or <config> was around them."""
    body = text.lstrip("\ufeff \t\r\n")
    if body.startswith("<?xml"):
        body = body.partition("?>")[2]
    text = "\n" * text.count("\n", 0, len(text) - len(body)) + body  # each line keeps its number
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:  # inside an element of ours a DTD is a syntax error, so no entity can be declared
        top = etree.fromstring(f"<data>{text}</data>".encode(), parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise TooDeep(error.lineno) from None
        raise SrteError(f"This is not well-formed XML: {error.msg}.\n  Correct it, and leave out any DTD.") from None
    while len(top) == 1 and local_name(top[0]) in _ENVELOPES:
        top = top[0]
    return top


def local_name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def from_xml(node: Node, element: etree._Element, unknown: list[etree._Element] | None = None) -> Tree:
    """The canonical tree of the children of `element`. Those that `node` does not describe go to `unknown`."""
    return canonical(node, _members(node, element, [] if unknown is None else unknown))


def _members(node: Node, parent: etree._Element, unknown: list[etree._Element]) -> Tree:
    tree: Tree = {}
    for element in parent.iterchildren("*"):
        if (member := _member_of(node, element.tag)) is None:
            unknown.append(element)
            continue
        child = node.children[member]
        value = _members(child, element, unknown) if child.kind in ("container", "list") else _value(child, element)
        if child.kind in ("list", "leaf-list"):
            tree.setdefault(member, []).append(value)
        else:
            tree[member] = value
    return tree


@lru_cache(maxsize=4096)
def _member_of(node: Node, tag: str) -> str | None:
    """Namespaces only break ties, because Junos answers without those of its YANG."""
    for member, child in node.children.items():
        if child.namespace and tag == f"{{{child.namespace}}}{child.name}":
            return member
    name = tag.rpartition("}")[2]
    return name if name in node.children else None


def _value(node: Node, element: etree._Element) -> Any:
    try:
        return node.type.parse(element.text or "")
    except ValueError:
        return element.text or ""  # it then differs from whatever we want there, and a diff shows it
