"""From a place in the model to the file and line where it was written."""

from dataclasses import replace
from operator import itemgetter
from typing import Any

from ..model.problem import Key, Problem, Where
from ..schema.binding import entries
from ..schema.node import Node
from .typed import Branch

Place = tuple[str | None, int | None]
_ByKey = dict[int, dict[Key, Any]]  # the entries of each list that was searched, by the list's id()


def place_of(branch: Branch, member: str | None = None) -> Place:
    """Where `member` was written, or else where the branch starts."""
    name = member and member.rpartition(":")[2]
    for source in branch.sources:
        for key in source:
            if key.replace("_", "-").rpartition(":")[2] == name:
                return source.file, source.line_of(key)
    return (branch.sources[0].file, branch.sources[0].line) if branch.sources else (None, None)


class Locator:
    def __init__(self, schema: Node, tree: Branch) -> None:
        self._schema = schema
        self._tree = tree
        self._by_key: _ByKey = {}

    def located(self, problem: Problem) -> Problem:
        if problem.file is not None:
            return problem
        file, line = self.place(problem.where)
        return replace(problem, file=file, line=line)

    def headends(self) -> dict[str, Place]:
        return {headend["name"]: place_of(headend) for headend in entries(self._tree, "headends", "headend")}

    def place(self, where: Where) -> Place:
        """As near to `where` as the files reach."""
        node, holder, place = self._schema, self._tree, place_of(self._tree)
        for name, key in where.steps:
            found = _step(node, holder, name, key, self._by_key)
            if found is None and name in ("template", "nrp") and key:  # not the headend's own, so the network's
                found = _step(self._schema, self._tree, name, key, self._by_key)
            if found is None:
                break
            node, holder, place = found[0], found[1], found[2] if found[2][0] else place
        return place


def _step(node: Node, holder: Any, name: str, key: Key | None, by_key: _ByKey) -> tuple[Node, Any, Place] | None:
    if not isinstance(holder, dict):
        return None
    if key is None:
        if name not in holder:
            return None
        return node.children[name], holder[name], place_of(holder, name) if type(holder) is Branch else (None, None)
    for member, child in node.children.items():
        listed = child.wrapped or child
        if listed.name == name and listed.kind in ("list", "leaf-list") and member in holder:
            return _entry(listed, entries(holder, member, name) if child.wrapped else holder[member], key, by_key)
    return None


def _entry(node: Node, siblings: Any, key: Key, by_key: _ByKey) -> tuple[Node, Any, Place] | None:
    if node.positional:
        found = sorted(siblings, key=itemgetter(node.keys[0]))[int(key[0]) :][:1]
    elif node.keys and siblings:
        if id(siblings) not in by_key:
            by_key[id(siblings)] = {node.key_of(entry): entry for entry in reversed(siblings)}
        found = [by_key[id(siblings)][key]] if key in by_key[id(siblings)] else []
    else:
        found = [entry for entry in siblings if (entry,) == key]
    if not found:
        return None
    if type(found[0]) is Branch:
        return node, found[0], place_of(found[0])
    position, source = siblings.index(found[0]), siblings.source
    return node, found[0], (source.file, source.lines[position] if len(source) == len(siblings) else source.line)
