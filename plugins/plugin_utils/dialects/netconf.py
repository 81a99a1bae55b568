"""The NETCONF side of a platform: it declares its shape and its kinds of object, and maps a headend to a tree."""

import re
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..model.network import Headend
from ..schema.edit import edit_xml
from ..schema.node import EMPTY_VALUE, Node, Tree, canonical
from ..schema.xml import from_xml, local_name, parse_xml, to_xml
from .base import Dialect
from .objects import MARK, Config, Dependency, Entry, Recovered, Ref, Resource
from .ownership import with_list_users
from .to_model import NotRepresentable, unknown_nodes_in

_STEP = re.compile(r"([^/\[]+)(?:\[([^=]+)=([^\]]*)\])?")


@dataclass(frozen=True)
class ObjectKind:
    """Each entry of the list at `path` is an object, or else the container or leaf there is one.

    A path reads `configure/router[router-name=Base]/segment-routing/maintenance-policy`. The nodes above its end
    are created when needed and never removed.
    """

    name: str  # as a user is told of it
    path: str
    entry: Callable[[Any, Tree], Entry]  # from the object's body and the whole tree


class XmlDialect(Dialect):
    transport = "netconf"
    handler = "default"  # ncclient's name for the vendor
    shape: Node
    kinds: tuple[ObjectKind, ...]
    read_whole: tuple[str, ...] = ()  # lists where one entry holds objects of ours, and the others may name some
    relies_on: tuple[str, ...] = ()  # the paths that `missing_prerequisites` reads
    state_paths: tuple[str, ...] = ()  # the paths that `in_use` reads

    @abstractmethod
    def tree(self, headend: Headend) -> Tree:
        """The wanted configuration in `shape`. None stands for an absent node."""

    def in_use(self, state: str) -> frozenset[Dependency] | None:
        """The templates and NRPs that the router says its paths name. None if it does not say."""
        return None

    def accompanied(self, tree: Tree) -> Tree:
        """Adds what goes to the router with these objects, but is no object of ours and so is never removed."""
        return tree

    def from_model(self, headend: Headend) -> Config:
        return self.objects(canonical(self.shape, self.tree(headend)))

    def parse(self, text: str) -> Config:
        return self.objects(self.parse_tree(text))

    def parse_tree(self, text: str) -> Tree:
        return from_xml(self.shape, parse_xml(text))

    def objects(self, tree: Tree) -> Config:
        config = {}
        for kind in self.kinds:
            node, found = self._node_at(kind.path), value_at(tree, kind.path)
            if found is not None:
                for body in found if node.kind == "list" else [found]:
                    config[Ref(kind.name, node.key_of(body))] = kind.entry(body, tree)
        return config

    def diff(self, before: Config, after: Config) -> str:
        changed = [ref for ref in {**before, **after} if _body(before, ref) != _body(after, ref)]
        return edit_xml(self.shape, self._assemble(before, changed), self.accompanied(self._assemble(after, changed)))

    def render(self, config: Config) -> str:
        return to_xml(self.shape, canonical(self.shape, self.accompanied(self._assemble(config, config))))

    def filter(self, paths: Iterable[str] | None = None) -> str:
        """The content of a subtree filter for `paths`; by default, for every kind of object."""
        tree: Tree = {}
        for path in [kind.path for kind in self.kinds] if paths is None else paths:
            selected = next((whole for whole in self.read_whole if path.startswith(f"{whole}[")), path)
            parent, member = _make_parents(tree, selected)
            selection: Tree = {"container": {}, "list": [{}], "leaf": EMPTY_VALUE, "leaf-list": [EMPTY_VALUE]}
            parent[member] = selection[self._node_at(selected).kind]
        return to_xml(self.shape, tree)

    def unknown(self, text: str) -> Iterator[str]:
        """The places of the elements inside our kinds of object that `shape` does not describe."""
        elements: list[Any] = []
        from_xml(self.shape, parse_xml(text), elements)
        inside = tuple("/".join(name.rpartition(":")[2] for name, _, _ in steps(k.path)) + "/" for k in self.kinds)
        for element in elements:
            path = "/".join(map(local_name, [*reversed(list(element.iterancestors())), element]))
            if found := next((prefix for prefix in inside if f"/{prefix}" in path), None):
                yield f"{path[path.index(found) :]} (line {element.sourceline})"

    def _assemble(self, config: Config, refs: Iterable[Ref]) -> Tree:
        """A tree of those of `refs` that `config` has, with the parents of all, so that no edit removes a parent."""
        tree: Tree = {}
        paths = {kind.name: kind.path for kind in self.kinds}
        for ref in (ref for ref in refs if ref.kind in paths):  # the others are only read: see `user_entries`
            parent, member = _make_parents(tree, paths[ref.kind])
            if ref in config and ref.key:
                parent.setdefault(member, []).append(config[ref].body)
            elif ref in config:
                parent[member] = config[ref].body
        return tree

    def _node_at(self, path: str) -> Node:
        return self.shape.at("/".join(member for member, _, _ in steps(path)))


def user_entries(kind: str, uses: Mapping[str, frozenset[Dependency]]) -> Config:
    """An operator's objects, by name, of a kind that we never write. They are read so that what they name stays."""
    return {
        Ref(kind, (name,)): Entry({"uses": list(map(list, sorted(needs)))}, False, "policies", uses=needs)
        for name, needs in uses.items()
        if needs
    }


def value_at(tree: Tree, path: str) -> Any:
    """What `tree` holds at a path as Kind writes it, or None."""
    value: Any = tree
    for member, key, wanted in steps(path):
        value = value.get(member)
        if key and value:
            value = next((entry for entry in value if str(entry.get(key)) == wanted), None)
        if value is None:
            break
    return value


def _make_parents(tree: Tree, path: str) -> tuple[Tree, str]:
    *parents, (last, _, _) = steps(path)
    for member, key, wanted in parents:
        if not key:
            tree = tree.setdefault(member, {})
            continue
        siblings = tree.setdefault(member, [])
        if not any(entry[key] == wanted for entry in siblings):
            siblings.append({key: wanted})
        tree = next(entry for entry in siblings if entry[key] == wanted)
    return tree, last


def steps(path: str) -> list[tuple[str, str, str]]:
    """Each member of a path, with the key and the value that select its entry, if any."""
    return _STEP.findall(path)


def _body(config: Config, ref: Ref) -> Any:
    return config[ref].body if ref in config else None


UnknownNodes = Mapping[Ref, list[str]]
"""For each object, what it holds beyond the nodes or commands that we know."""


class NamedListsXml(XmlDialect):
    setting_mark: str | None = None  # the name of the empty segment list that marks a global setting as ours

    @abstractmethod
    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        """The segment lists that an object uses."""

    @abstractmethod
    def is_idle(self, element: Any) -> bool:
        """Whether an element outside `shape` is one that a router adds by itself, and that means nothing."""

    @abstractmethod
    def recover_from(self, tree: Tree, unknown_nodes: UnknownNodes) -> Recovered: ...

    def objects(self, tree: Tree) -> Config:
        config = super().objects(tree)
        users: dict[Ref, set[Ref]] = defaultdict(set)
        for ref, entry in config.items():
            for segment_list in self.lists_of(ref, entry.body):
                users[segment_list].add(ref)
        return with_list_users(config, users)

    def to_model(self, text: str) -> Recovered:
        top, unknown = parse_xml(text), list[Any]()
        tree = from_xml(self.shape, top, unknown)
        kinds = {tuple(member for member, _, _ in steps(kind.path)): kind.name for kind in self.kinds}
        unknown_nodes = defaultdict(list)
        for element in (each for each in unknown if not self.is_idle(each)):
            lineage = [*reversed(list(element.iterancestors())), element]
            lineage = lineage[lineage.index(top) + 1 :]
            names = tuple(map(local_name, lineage))
            for path in (path for path in kinds if names[: len(path)] == path):
                node = self.shape.at("/".join(path))
                key = node.key_of(from_xml(node, lineage[len(path) - 1]))
                unknown_nodes[Ref(kinds[path], key)].append("/".join(names[len(path) :]))
        return self.recover_from(tree, unknown_nodes)

    def _assemble(self, config: Config, refs: Iterable[Ref]) -> Tree:
        settings = {ref: _unmarked(entry) for ref, entry in config.items() if MARK in entry.body}
        return super()._assemble({**config, **settings}, refs)


def setting_entry(name: str, body: Tree, marked: bool, resource: Resource) -> Entry:
    """A global setting, which cannot carry a mark. An empty segment list beside it shows that it is ours.

    The body says so too: the same values set by an operator must not become ours, and then be removed, unasked.
    """
    return Entry(body | {MARK: True} if marked else body, marked, resource, claims=frozenset({(name,)}))


def mark_entry(setting: str, body: Tree, resource: Resource) -> Entry:
    """That empty list. It claims the setting, whose wanted values may be the defaults, which leave no trace."""
    return Entry(body, True, resource, claims=frozenset({(setting,)}))


def is_setting_mark(segment_list: Tree | None) -> bool:
    """For the list that has the mark's name. With more than that name in it, it is an operator's."""
    return segment_list is not None and len(segment_list) == 1


def _unmarked(entry: Entry) -> Entry:
    return replace(entry, body={member: value for member, value in entry.body.items() if member != MARK})


def refuse_unknown_nodes(unknown_nodes: UnknownNodes, ref: Ref, verb: str = "has") -> None:
    """An object is recovered whole or not at all, as adopting it could lose whatever the intent cannot say."""
    if found := unknown_nodes_in(unknown_nodes, ref):
        raise NotRepresentable(f"{verb} {found}")
