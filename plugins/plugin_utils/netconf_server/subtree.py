"""Subtree filtering (RFC 6241, section 6)."""

from collections import defaultdict
from collections.abc import Iterator

from ..transport.netconf.framing import Element, local_name
from .tree import Shape

_Selection = dict[Element, bool]
"""The elements to keep: True with all that they hold, False only for the sake of a descendant."""


def apply_filter(data: Element, subtree: Element, shape: Shape) -> None:
    """Remove from `data` what the children of `subtree` do not select."""
    selection: _Selection = {}
    if len(subtree):
        _select(data, subtree, selection)
    if not selection.get(data):
        _prune(data, shape, selection)


def _select(data: Element, wanted: Element, selection: _Selection) -> bool:
    """Section 6.2.5: all content matches among siblings must hold. If there is nothing else, they select it all."""
    matches = [criterion for criterion in wanted if _content(criterion)]
    matched = [
        [child for child in data if _same_name(criterion, child) and _content(child) == _content(criterion)]
        for criterion in matches
    ]
    if not all(matched):
        return False
    if len(matches) == len(wanted):
        selection[data] = True
        return True
    selection.update((child, True) for children in matched for child in children)
    found = [_select(child, criterion, selection) for criterion, child in _pairs(data, wanted)]
    if not matches and not any(found):
        return False
    selection.setdefault(data, False)
    return True


def _pairs(data: Element, wanted: Element) -> Iterator[tuple[Element, Element]]:
    """Each selection or containment node with the children that it may match. An index keeps long lists linear."""
    by_name: dict[str, list[Element]] = defaultdict(list)
    for child in data:
        by_name[local_name(child)].append(child)
    by_content: dict[tuple[str, str], dict[str, list[Element]]] = {}
    for criterion in wanted:
        if _content(criterion):
            continue
        candidates = by_name[local_name(criterion)]
        if (match := next(filter(_content, criterion), None)) is not None:
            names = local_name(criterion), local_name(match)
            if names not in by_content:
                by_content[names] = _index(candidates, local_name(match))
            candidates = by_content[names][_content(match)]
        yield from ((criterion, child) for child in candidates if _same_name(criterion, child))


def _index(entries: list[Element], leaf_name: str) -> dict[str, list[Element]]:
    index: dict[str, list[Element]] = defaultdict(list)
    for entry in entries:
        for leaf in entry.iterchildren(f"{{*}}{leaf_name}"):
            index[_content(leaf)].append(entry)
    return index


def _prune(data: Element, shape: Shape | None, selection: _Selection) -> None:
    """A list entry keeps its keys, without which it would mean nothing."""
    for child in list(data):
        if child not in selection:
            if not shape or child.tag not in shape.keys:
                data.remove(child)
        elif not selection[child]:
            _prune(child, shape.children.get(child.tag) if shape else None, selection)


def _content(element: Element) -> str:
    return "" if len(element) else (element.text or "").strip()


def _same_name(criterion: Element, element: Element) -> bool:
    """Section 6.2.1: a filter element in no namespace matches in every namespace."""
    return criterion.tag in (element.tag, local_name(element))
