"""Writes what a Junos configuration in XML inherits from its groups into the configuration itself."""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from ...dialects.cli.flat import Words
from ...schema.node import Node
from ...schema.xml import local_name
from .braces import Statement
from .junos_groups import APPLYING, Groups

_Element = Any  # of lxml, whose stubs lack the type of sourceline


def apply_groups(top: _Element, schema: Node, notes: list[str]) -> bool:
    """Whether there were any."""
    configuration = top.find("{*}configuration")
    if configuration is None or next(configuration.iter("{*}groups", f"{{*}}{APPLYING[0]}"), None) is None:
        return False
    leaves = list(_leaves(configuration, ()))
    groups = Groups([Statement(position, words) for position, (words, _) in enumerate(leaves)])
    applying = [(position, words) for position, (words, leaf) in enumerate(leaves) if local_name(leaf) in APPLYING]
    staying = {each.number for each in groups.without_applying(map(Statement._make, applying)) if _applies(each.words)}
    inherited = [(group, words, _lineage(leaves[position][1])) for group, (position, words) in groups.inherited(notes)]
    for element in (*(leaves[at][1] for at, _ in applying if at not in staying), *configuration.findall("{*}groups")):
        if (parent := element.getparent()) is not None:
            parent.remove(element)
    tree = _Tree(configuration, schema.children["configuration"])
    for group, words, lineage in inherited:
        if tree.add(words, lineage):
            groups.note_use(group, words)
    notes += groups.uses()
    return True


def written_out(top: _Element) -> tuple[str, list[int]]:
    """The XML with an element on each line, and for each line the one of the file that its element came from."""
    numbers = []
    for element in top.iter("*"):
        text = (element.text or "") if len(element) == 0 else ""
        numbers += [element.sourceline or 1] * (1 + text.count("\n"))
        element.text, element.tail = text or None, None
        if (before := element.getprevious()) is not None:
            before.tail = "\n"
        elif (parent := element.getparent()) is not None:
            parent.text = "\n"
    return etree.tostring(top, encoding="unicode"), numbers


def _applies(words: Words) -> bool:
    return APPLYING[0] in words


def _key(element: _Element) -> str | None:
    return (element.findtext("{*}name") or "").strip() or None


def _leaves(parent: _Element, above: Words) -> Iterator[tuple[Words, _Element]]:
    """Each active element without children, after the words of its set command."""
    for element in parent.iterchildren("*"):
        if (name := local_name(element)) in ("name", "comment") or element.get("inactive"):
            continue
        words = (*above, name, *filter(None, [_key(element) or (element.text or "").strip()]))
        inner = list(_leaves(element, words))
        yield from inner or [(words, element)]


def _lineage(leaf: _Element) -> list[_Element]:
    """The elements from below a group down to one of its leaves."""
    lineage = [*reversed(list(leaf.iterancestors())), leaf]
    return lineage[[local_name(each) for each in lineage].index("groups") + 1 :]


class _Tree:
    def __init__(self, top: _Element, schema: Node) -> None:
        self._top, self._schema = top, schema
        self._children: dict[_Element, dict[tuple[str, str | None], _Element]] = {}

    def add(self, words: Words, lineage: list[_Element]) -> bool:
        """Whether anything was added. `words` has the names that the wildcards in `lineage` stand for."""
        parent, ahead, added = self._top, list(words), False
        node: Node | None = self._schema
        for original in lineage:
            if not ahead or ahead[0] == APPLYING[0]:
                break
            name = ahead.pop(0)
            node = node.children.get(name) if node else None
            value = ahead.pop(0) if ahead and (_key(original) or (original.text or "").strip()) else None
            is_entry = _key(original) or (node and node.kind == "leaf-list")
            children = self._children_of(parent)
            if (slot := (name, value if is_entry else None)) not in children or children[slot].get("inactive"):
                children[slot], added = etree.SubElement(parent, original.tag), True
                children[slot].sourceline = min(original.sourceline or 1, 65535)  # libxml2 keeps no more
                holder = etree.SubElement(children[slot], "name") if _key(original) else children[slot]
                holder.text = value
            parent = children[slot]
        if ahead[:1] == [APPLYING[0]]:
            etree.SubElement(parent, APPLYING[0]).text = ahead[-1]
        return added

    def _children_of(self, parent: _Element) -> dict[tuple[str, str | None], _Element]:
        if parent not in self._children:
            found = self._children[parent] = {}
            for each in parent.iterchildren("*"):
                found[local_name(each), _key(each)] = each
                found[local_name(each), _key(each) or (each.text or "").strip() or None] = each
        return self._children[parent]
