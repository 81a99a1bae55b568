"""Several documents as one tree, joined by list keys."""

from typing import Any

from ..model.problem import Problem, Where
from ..schema.node import Node, Tree, canonical
from .locate import place_of
from .typed import Branch, sort_by_content


class Merger:
    """Later documents may add to what earlier ones say, and may repeat it, but never contradict it."""

    def __init__(self, schema: Node, problems: list[Problem], damaged: dict[int, Any]) -> None:
        self._schema = schema
        self._problems = problems
        self._damaged = damaged
        self._indexes: dict[int, dict[Any, Any]] = {}  # by id() of a list in the tree: its entries by key
        self._row_lists: dict[int, tuple[Node, list[Any]]] | None = None
        self.tree = Branch()
        self.tree.sources = ()

    def add(self, document: Branch) -> None:
        self._merge(self._schema, self.tree, document, Where(), self.tree, document)

    def add_table(self, rows: list[Branch]) -> None:
        """Each row brings one segment list. Those of one path are then ordered as if written side by side."""
        table = Merger(self._schema, self._problems, self._damaged)
        table._row_lists = {}
        for row in rows:
            table.add(row)
        for node, segment_lists in table._row_lists.values():
            for entry in segment_lists:
                del entry["index"]
            sort_by_content(node, segment_lists)
            for index, entry in enumerate(segment_lists, 1):
                entry["index"] = index
        self.add(table.tree)

    def _merge(self, node: Node, into: Tree, other: Tree, where: Where, first: Branch, second: Branch) -> None:
        """`first` and `second` are the nearest nodes that know their place."""
        if isinstance(into, Branch) and isinstance(other, Branch):
            first, second = into, other
        for member, value in other.items():
            child = node.children[member]
            if member not in into:
                into[member] = value
            elif child.kind == "container":
                self._merge(child, into[member], value, where, first, second)
            elif child.kind == "leaf-list":
                into[member] += [item for item in value if item not in into[member]]
            elif child.kind == "list" and not child.positional:
                self._merge_list(child, into[member], value, where, first, second)
            elif child.positional == "joined":
                _append_numbered(child, into[member], value)
            elif child.positional and self._row_lists is not None:
                into[member] += value
                self._row_lists[id(into[member])] = child, into[member]
            elif canonical(node, {member: into[member]}) != canonical(node, {member: value}):
                self._conflict(member if child.kind == "leaf" else node.name, where, first, second)
        if first is into and second is other:
            first.sources += second.sources if len(first.sources) < 100 else ()  # a table has one for every row
        if id(other) in self._damaged:
            self._damaged[id(into)] = into

    def _merge_list(
        self, node: Node, into: list[Any], other: list[Any], where: Where, first: Branch, second: Branch
    ) -> None:
        if (index := self._indexes.get(id(into))) is None:
            index = self._indexes[id(into)] = {node.key_of(entry): entry for entry in into}
        for entry in other:
            key = node.key_of(entry)
            if index.setdefault(key, entry) is entry:
                into.append(entry)
            else:
                self._merge(node, index[key], entry, where.entry(node.name, *key), first, second)

    def _conflict(self, name: str, where: Where, first: Branch, second: Branch) -> None:
        (file, line), earlier = place_of(second, name), ":".join(str(part) for part in place_of(first, name) if part)
        message = f"{name} differs from what {earlier} says"
        self._problems.append(Problem(where, message, "State it in one place, or alike in both.", file=file, line=line))


def _append_numbered(node: Node, entries: list[Any], more: list[Any]) -> None:
    (key,) = node.keys
    last = max((entry[key] for entry in entries), default=0)
    for number, entry in enumerate(more, last + 1):
        entry[key] = number
    entries += more
