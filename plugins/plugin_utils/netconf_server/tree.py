"""A datastore's content, and <edit-config> on it (RFC 6241, section 7.2).

A tree is never changed once it is built. An edit copies the branches that it touches, so it is atomic, and running,
the candidate and a rollback point share the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from ..transport.netconf.framing import NETCONF, Element, local_name
from .errors import Rejected

OPERATION = f"{{{NETCONF}}}operation"
_OPERATIONS = ("merge", "replace", "create", "delete", "remove")


@dataclass
class Shape:
    """What editing needs to know of a schema node. Tags are written as lxml writes them, with their namespace."""

    kind: Literal["container", "presence", "list", "leaf", "leaf-list"]
    keys: tuple[str, ...] = ()
    children: dict[str, "Shape"] = field(default_factory=dict)


class LeafValue(NamedTuple):
    text: str
    prefixes: tuple[tuple[str, str], ...] = ()
    """The namespaces that an identityref or an instance-identifier refers to."""


Step = tuple[str, ...]
"""A tag, and then the keys of a list entry or the value of a leaf-list entry."""
Tree = dict[Step, "Tree | LeafValue"]


def operation_of(element: Element) -> str | None:
    for attribute in element.attrib:
        if attribute != OPERATION:
            raise Rejected(
                "unknown-attribute", f"The attribute {attribute!s} is not supported.", bad_attribute=attribute
            )
    operation = element.get(OPERATION)
    if operation not in (None, *_OPERATIONS):
        raise Rejected("bad-attribute", f"There is no operation {operation!r}.", bad_attribute="operation")
    return operation


def is_bare_removal(element: Element) -> bool:
    """A leaf may be deleted without a value, whatever its type."""
    return element.get(OPERATION) in ("delete", "remove") and not len(element) and not (element.text or "").strip()


def edited(tree: Tree, shape: Shape, edit: Element, inherited: str, path: str = "") -> Tree:
    """`tree` after the children of `edit`, which Schema.normalised has checked."""
    result = dict(tree)
    for element in sorted(edit, key=lambda element: element.tag not in shape.keys):
        child = shape.children[element.tag]
        step = _step(child, element)
        operation = operation_of(element) or inherited
        if element.tag in shape.keys:
            if element.get(OPERATION) in ("delete", "remove"):
                raise Rejected("bad-attribute", f"A key of {path} cannot be deleted.", bad_attribute="operation")
            operation = "merge"
        place = f"{path}/{local_name(element)}" + "".join(f"[{key}]" for key in step[1:])
        value = _applied(result.get(step), child, element, operation, place)
        if value is None:
            result.pop(step, None)
        else:
            result[step] = value
    return result


def _applied(
    old: Tree | LeafValue | None, shape: Shape, element: Element, operation: str, path: str
) -> Tree | LeafValue | None:
    if old is not None and operation == "create":
        raise Rejected("data-exists", f"{path} exists already.")
    if old is None and (operation == "delete" or (operation == "none" and shape.kind != "container")):
        raise Rejected("data-missing", f"{path} does not exist.")
    if operation in ("delete", "remove"):
        return None
    if shape.kind in ("leaf", "leaf-list"):
        return old if operation == "none" else _leaf(element)
    if operation in ("create", "replace") or not isinstance(old, dict):
        old = {}
    new = edited(old, shape, element, "none" if operation == "none" else "merge", path)
    return new if new or shape.kind != "container" else None


def _step(shape: Shape, element: Element) -> Step:
    if shape.kind == "leaf-list":
        return element.tag, element.text or ""
    values = []
    for key in shape.keys:
        if (value := element.findtext(key)) is None:
            name = key.rpartition("}")[2]
            raise Rejected("missing-element", f"A {local_name(element)} lacks its key {name}.", bad_element=name)
        values.append(value)
    return element.tag, *values


def _leaf(element: Element) -> LeafValue:
    text = element.text or ""
    if ":" not in text:
        return LeafValue(text)
    return LeafValue(
        text, tuple((prefix, uri) for prefix, uri in element.nsmap.items() if prefix and f"{prefix}:" in text)
    )


def as_xml(tree: Tree) -> str:
    """The top-level elements side by side."""
    return "".join(_pieces(tree, ""))


def _pieces(tree: Tree, outer_namespace: str) -> Iterator[str]:
    for step, value in tree.items():
        namespace, _, name = step[0][1:].partition("}")
        opening = name if namespace == outer_namespace else f"{name} xmlns={quoteattr(namespace)}"
        if isinstance(value, LeafValue):
            opening += "".join(f" xmlns:{prefix}={quoteattr(uri)}" for prefix, uri in value.prefixes)
            content = escape(value.text, {"\r": "&#13;"})
        else:
            content = "".join(_pieces(value, namespace))
        yield f"<{opening}>{content}</{name}>"
