"""The NETCONF side of a platform with named segment lists."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..schema.node import Tree
from ..schema.xml import from_xml, local_name, parse_xml
from .config import MARK, Config, Entry, Recovered, Ref, Resource
from .findings import Unholdable, strays_in
from .named_lists import with_list_users
from .xml_dialect import XmlDialect, steps

Strays = Mapping[Ref, list[str]]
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
    def recover_from(self, tree: Tree, strays: Strays) -> Recovered: ...

    def objects(self, tree: Tree) -> Config:
        config = super().objects(tree)
        users: dict[Ref, set[Ref]] = defaultdict(set)
        for ref, entry in config.items():
            for segment_list in self.lists_of(ref, entry.body):
                users[segment_list].add(ref)
        return with_list_users(config, users)

    def recover(self, text: str) -> Recovered:
        top, unknown = parse_xml(text), list[Any]()
        tree = from_xml(self.shape, top, unknown)
        kinds = {tuple(member for member, _, _ in steps(kind.path)): kind.name for kind in self.kinds}
        strays = defaultdict(list)
        for element in (each for each in unknown if not self.is_idle(each)):
            lineage = [*reversed(list(element.iterancestors())), element]
            lineage = lineage[lineage.index(top) + 1 :]
            names = tuple(map(local_name, lineage))
            for path in (path for path in kinds if names[: len(path)] == path):
                node = self.shape.at("/".join(path))
                key = node.key_of(from_xml(node, lineage[len(path) - 1]))
                strays[Ref(kinds[path], key)].append("/".join(names[len(path) :]))
        return self.recover_from(tree, strays)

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


def refuse_strays(strays: Strays, ref: Ref, verb: str = "has") -> None:
    """An object is recovered whole or not at all, as adopting it could lose whatever the intent cannot say."""
    if found := strays_in(strays, ref):
        raise Unholdable(f"{verb} {found}")
