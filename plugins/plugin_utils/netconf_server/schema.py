"""What a server knows of its YANG, and that knowledge for the reference headend."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from ..schema.compile import YANG, headend_schema, search_path
from ..schema.node import EMPTY_VALUE, LeafType, Node
from ..schema.validate import Violation, violations
from ..schema.xml import from_xml, parse_xml
from ..transport.netconf.framing import Element, local_name
from .errors import Rejected
from .modules import AdvertisedModule, read_modules
from .tree import Shape, is_bare_removal


class ServerSchema(Protocol):
    """Any number of servers may share one."""

    modules: dict[str, AdvertisedModule]
    shape: Shape
    """It describes at least what has passed through `normalised`."""

    def normalised(self, config: Element) -> Element:
        """The content of an edit with its values in canonical form. Rejects an unknown name or a bad value."""

    def problems(self, xml: str) -> list[str]:
        """The constraints that a whole configuration breaks."""


class HeadendSchema:
    """srte-headend, with modules that augment it. It needs no libyang."""

    def __init__(self, augments: Sequence[Path] = ()) -> None:
        self._augments = tuple(augments)
        self._root = headend_schema(augments)
        self._children: dict[Node, dict[str, Node]] = {}
        self.shape = self._shape_of(self._root, "")
        self.modules = read_modules([YANG / "srte-headend.yang", *augments], search_path(augments))

    def normalised(self, config: Element) -> Element:
        if (state := config.find("{*}sr-policy-state")) is not None:
            raise Rejected("invalid-value", "sr-policy-state is not configuration.", bad_element=local_name(state))
        self._normalise(self._root, config)
        return config

    def problems(self, xml: str) -> list[str]:
        found = violations(from_xml(self._root, parse_xml(xml)), self._augments)
        return [f"{_path(violation)}: {violation.message}" for violation in found]

    def _shape_of(self, node: Node, namespace: str) -> Shape:
        children = {f"{{{child.namespace or namespace}}}{child.name}": child for child in node.children.values()}
        self._children[node] = children
        return Shape(
            "presence" if node.presence else node.kind,
            tuple(f"{{{namespace}}}{key}" for key in node.keys),
            {tag: self._shape_of(child, child.namespace or namespace) for tag, child in children.items()},
        )

    def _normalise(self, node: Node, parent: Element) -> None:
        for element in parent:
            child = self._children[node].get(element.tag)
            if child is None:
                name = local_name(element)
                misplaced = any(known.name == name for known in node.children.values())
                tag = "unknown-namespace" if misplaced else "unknown-element"
                raise Rejected(tag, f"{local_name(parent)} has no child {element.tag}.", bad_element=name)
            self._normalise(child, element)
            if child.kind in ("leaf", "leaf-list") and not is_bare_removal(element):
                element.text = _canonical(child, element.text or "")


def _path(violation: Violation) -> str:
    steps = (name + "".join(f"[{key}={value}]" for key, value in keys.items()) for name, keys in violation.path)
    return "/" + "/".join(steps)


def _canonical(node: Node, text: str) -> str:
    try:
        value = node.type.parse(text)
    except ValueError:
        value = None
    if value is None or not _fits(node.type, value):
        raise Rejected("invalid-value", f"{text!r} is not a valid {node.name}.", bad_element=node.name)
    if value == EMPTY_VALUE:
        return ""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _fits(leaf_type: LeafType, value: int | str) -> bool:
    """Ranges, lengths and patterns. Those inside a union are left to the validation of the whole datastore."""
    size = int(value) if leaf_type.kind == "integer" else len(str(value))
    in_range = not leaf_type.ranges or any(low <= size <= high for low, high in leaf_type.ranges)
    return in_range and all(pattern.matches(str(value)) for pattern in leaf_type.patterns)
