"""A raw document as an RFC 7951 tree: keys matched to YANG nodes, values typed, shorthands spelled out."""

import json
from dataclasses import replace
from typing import Any

from ..model.problem import Problem, Where, did_you_mean
from ..schema.node import Node, Tree, canonical
from .raw import MAX_PROBLEMS, RawList, RawMap, Unreadable, problem_at, raw_list, raw_map
from .scalars import Misfit, Reader, expected, leaf_reader, shown

_ANCHOR_HOLDERS = ("x-", "x_", ".", "_", "$schema")  # top-level keys that start so are the user's own

_OF_A_TOPOLOGY = ("topology", "node", "link", "reverse", "compute", "bounds")
_OUT_OF_SCOPE = {
    **dict.fromkeys(("algorithm", "flex-algo"), "Flex-Algo"),
    **dict.fromkeys(("area", "level"), "second area or level"),
    "bandwidth": "bandwidth",
}


class Branch(dict[str, Any]):
    """A container or a list entry that knows where it was written."""

    __slots__ = ("sources",)
    sources: tuple[RawMap, ...]


class Entries(list[Any]):
    """A list or leaf-list that knows where it was written."""

    __slots__ = ("source",)
    source: RawList


class Typer:
    """Types documents against one schema. What does not fit is reported and left out, and reading goes on."""

    def __init__(self, schema: Node, problems: list[Problem]) -> None:
        self._schema = schema
        self._problems = problems
        self._readers: dict[Node, dict[str, tuple[str, Reader]]] = {}
        # By id(). These lost a member, so what YANG then says of them would only repeat a reported problem.
        self.damaged: dict[int, Any] = {}

    def document(self, raw: RawMap) -> Branch:
        kept = raw_map(raw.file, raw.line)
        for (key, value), line in zip(raw.items(), raw.lines, strict=True):
            if not key.startswith(_ANCHOR_HOLDERS):
                kept.put(key, value, line)
        return self._branch(self._schema, kept)

    def _branch(self, node: Node, raw: RawMap) -> Branch:
        branch = Branch()
        branch.sources = (raw,)
        readers = self._readers.get(node) or self._readers_of(node)
        for key, value in raw.items():
            try:
                member, read = readers.get(key) or _unknown(node, key)
                if member in branch:
                    raise Misfit("is given twice, in two spellings", "Keep one of them.")
                branch[member] = read(value)
            except Misfit as misfit:
                name = key if key.isprintable() and len(key) < 60 else shown(key)
                self._report(branch, raw.file, raw.line_of(key), f"{name} {misfit.message}", misfit.remedy)
        return branch

    def _readers_of(self, node: Node) -> dict[str, tuple[str, Reader]]:
        readers = self._readers[node] = {}
        for member, child in reversed(node.children.items()):  # ours win over an augment of the same name
            read = leaf_reader(child) if child.kind == "leaf" else self._interior_reader(child)
            for spelling in (member, child.name, child.name.replace("-", "_")):
                readers[spelling] = member, read
        return readers

    def _interior_reader(self, node: Node) -> Reader:
        if node.kind != "container":
            return self._list_reader(node)
        if node.wrapped:
            return self._wrapper_reader(node, node.wrapped)
        shorthand = _shorthand_reader(node)

        def read(raw: Any) -> Tree:
            if type(raw) is RawMap:
                return self._branch(node, raw)
            return {} if raw is None and not node.presence else shorthand(raw)

        return read

    def _wrapper_reader(self, node: Node, wrapped: Node) -> Reader:
        read_list, name = self._list_reader(wrapped), next(iter(node.children))

        def read(raw: Any) -> Tree:
            if raw is None and node.presence:
                raise Misfit("has no value", "Write [] for none, or remove the key for all.")
            if type(raw) is RawMap and raw.keys() <= {name}:  # RFC 7951 spells this level out
                raw = raw.get(name)
            entries = read_list(raw)
            wrapper = {name: entries} if entries else {}
            if id(entries) in self.damaged:
                self.damaged[id(wrapper)] = wrapper
            return wrapper

        return read

    def _list_reader(self, node: Node) -> Reader:
        read_item = leaf_reader(node) if node.kind == "leaf-list" else self._entry_reader(node)
        problems = self._problems

        def read(raw: Any) -> Entries:
            entries = Entries()
            entries.source = raw = raw if type(raw) is RawList else _as_list(node, raw)
            for position, item in enumerate(raw):
                before = len(problems)
                try:
                    entry = read_item(item)
                except Misfit as misfit:
                    self._report(entries, raw.file, raw.lines[position], f"{node.name} {misfit.message}", misfit.remedy)
                    continue
                if len(problems) == before or self._survives(node, entry, before, entries):
                    entries.append(entry)
            if node.kind == "list" and not (node.positional and self._numbered(node, entries)):
                self._check_keys(node, entries)
            return entries

        def read_anywhere(raw: Any) -> Entries:
            """A lone value has no line of its own, so its problem is left to the key above it."""
            if raw is None or type(raw) in (RawList, RawMap):
                return read(raw)
            read_item(raw)
            return read(raw)

        return read_anywhere

    def _entry_reader(self, node: Node) -> Reader:
        shorthand = _shorthand_reader(node)
        return lambda raw: self._branch(node, raw) if type(raw) is RawMap else shorthand(raw)

    def _survives(self, node: Node, entry: Branch, first: int, entries: Entries) -> bool:
        """Adds the entry's name to the problems found inside it.

        Returns whether it still has its keys, and so is kept.
        """
        if node.positional:
            return True
        if None in (key := node.key_of(entry)):
            self.damaged[id(entries)] = entries
            return id(entry) not in self.damaged  # else _check_keys says which key it lacks
        step = Where().entry(node.name, *key).steps
        self._problems[first:] = [
            replace(each, where=Where(step + each.where.steps)) for each in self._problems[first:]
        ]
        return True

    def _numbered(self, node: Node, entries: Entries) -> bool:
        """Gives a positional list its keys, unless the user wrote some."""
        key = node.keys[0]
        for entry in entries:
            if key in entry:
                return False
        if node.positional == "sorted" and len(entries) > 1:
            sort_by_content(node, entries)
        for index, entry in enumerate(entries, 1):
            entry[key] = index
        return True

    def _check_keys(self, node: Node, entries: Entries) -> None:
        first: dict[tuple[Any, ...], Any] = {}
        for entry in entries:
            if None not in (key := node.key_of(entry)) and first.setdefault(key, entry) is entry:
                continue
            source = entry.sources[0] if type(entry) is Branch else entries.source
            if None in key:
                lacking = " and ".join(name for name in node.keys if name not in entry)
                remedy = f"Add {lacking}" + (" to every entry of this list, or to none." if node.positional else ".")
                self._report(entries, source.file, source.line, f"this {node.name} has no {lacking}", remedy)
            else:
                named = " and ".join(f"{name} {value}" for name, value in zip(node.keys, key, strict=True))
                line = first[key].sources[0].line
                message = f"there is already a {node.name} with {named}" + (f", on line {line}" if line else "")
                self._report(entries, source.file, source.line, message, "Remove one, or make their keys differ.")
        entries[:] = first.values()

    def _report(self, holder: Any, file: str, line: int | None, message: str, remedy: str) -> None:
        if len(self._problems) >= MAX_PROBLEMS:
            raise Unreadable(file, line, f"reading stops after {MAX_PROBLEMS} problems", "Correct those above first.")
        self.damaged[id(holder)] = holder
        self._problems.append(problem_at(file, line, message, remedy))


def sort_by_content(node: Node, segment_lists: list[Any]) -> None:
    """The order in which a path's lists are written means nothing, so it must not reach the wire."""

    def by_segments(entry: Tree) -> list[tuple[int, str]]:
        return [(each.get("label", -1), each.get("sid", "")) for each in entry.get("segments", {}).get("segment", ())]

    keys = list(map(by_segments, segment_lists))
    if any(keys.count(key) > 1 for key in keys) if len(keys) < 9 else True:
        segment_lists.sort(key=lambda entry: json.dumps(canonical(node, entry), sort_keys=True))
    segment_lists.sort(key=by_segments)


def _unknown(node: Node, key: str) -> Any:
    if node.name in _OF_A_TOPOLOGY and (subject := _OUT_OF_SCOPE.get(key.replace("_", "-").rstrip("s"))):
        raise Misfit(f"is not a key here, as a topology has no {subject}", "Remove it, or use a dynamic path.")
    names = [child.name for child in node.children.values()]
    raise Misfit("is not a key here", did_you_mean(key.replace("_", "-"), names))


def _shorthand_reader(node: Node) -> Reader:
    """Reads a single value that stands for a whole container or entry."""
    readers = [(name, leaf_reader(node.children[name])) for name in node.shorthand]
    takes = "; or ".join(expected(node.children[name].type) for name in node.shorthand)
    keys = ", ".join(list(node.children)[:4])
    remedy = f"Write {takes}; or a map." if takes else f"Write a map with keys such as {keys}."

    def read(raw: Any) -> Tree:
        misfits = []
        for name, reader in readers:
            try:
                return {name: reader(raw)}
            except Misfit as misfit:
                misfits.append(misfit)
        if len(misfits) == 1:
            raise misfits[0]
        if misfits and type(raw) not in (str, RawList, type(None)):  # inline data, perhaps mangled
            raise Misfit(f"{shown(raw)} is neither a label nor a SID", f"{remedy} {misfits[-1].remedy}")
        raise Misfit("has no value" if raw is None else f"cannot be {shown(raw)}", remedy)

    return read


def _as_list(node: Node, raw: Any) -> RawList:
    """What is not written as a list: nothing, a lone entry, or a map from each entry's key to its value."""
    items = raw_list(getattr(raw, "file", ""), getattr(raw, "line", None))
    if type(raw) is RawMap and not any(key.replace("_", "-") in node.children for key in raw):
        if raw and (node.positional or not node.shorthand):
            raise Misfit("is a map, not a list", "Start each entry with '- '.")
        for (key, value), line in zip(raw.items(), raw.lines, strict=True):
            entry = raw_map(raw.file, line)
            entry.put(node.keys[0], key, line)
            entry.put(node.shorthand[0], value, line)
            items.put(entry, line)
    elif raw is not None:
        items.put(raw, items.line)
    return items
