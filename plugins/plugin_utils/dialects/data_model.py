"""A platform's configuration as a tree of objects, whichever syntax carries it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.errors import SrteError
from ..model.network import Headend
from ..schema.node import Node, Tree
from .left_out import notes_on_the_rest, with_secrets_cut
from .objects import MARK, Config, Dependency, Entry, Parsed, Recovered, Ref, Resource
from .ownership import with_list_users
from .paths import make_parents, steps, value_at
from .references import adoption_notes
from .releases import History
from .scope import Scope

Check = Callable[[Parsed, Headend], Iterable[str]]


@dataclass(frozen=True)
class ObjectKind:
    """Each entry of the list at `path` is an object, or else the container or leaf there is one.

    A path reads `configure/router[router-name=Base]/segment-routing/maintenance-policy`. The nodes above its end
    are created when needed and never removed.
    """

    name: str  # as a user is told of it
    path: str
    entry: Callable[[Any, Tree], Entry]  # from the object's body and the whole tree


@dataclass(frozen=True)
class DataModel:
    """A platform's dialects share this. They only turn its tree into text and back."""

    schema: Node
    kinds: tuple[ObjectKind, ...]  # in an order where none refers to a later one
    from_model: Callable[[Headend], Tree]  # for a fitted headend; None stands for an absent node
    recover: Callable[[Parsed], Recovered]  # imports or lists what the schema describes; `to_model` lists the rest
    # What the headend's policies rely on, we do not own, and the router lacks.
    missing_prerequisites: Callable[[Parsed, Headend], list[str]] = lambda running, headend: []
    relies_on: tuple[str, ...] = ()  # the paths that `missing_prerequisites` reads
    lists_of: Callable[[Ref, Any], Iterable[Ref]] = lambda ref, body: ()  # the named segment lists that an object uses
    # Corrects the objects by what no one of them shows alone.
    in_context: Callable[[Config, Tree], Config] = lambda config, tree: config
    setting_mark: str | None = None  # the name of the empty segment list that marks a global setting as ours
    history: History | None = None  # None if we write the same to every release
    # The part of `missing_prerequisites` that needs a path of `relies_on`. All of it needs a path that is not here.
    checks_at: Mapping[str, Check] = field(default_factory=dict)
    scope: Scope = field(default_factory=Scope)

    @property
    def paths(self) -> list[str]:
        """All that we read of a configuration."""
        return [*(kind.path for kind in self.kinds), *self.relies_on]

    def to_model(self, parsed: Parsed) -> Recovered:
        """Every statement of the SR Policy configuration is either in the result, or listed in its `skipped`."""
        recovered, statements = self._recovered(parsed), list(parsed.unknown_statements())
        rest = notes_on_the_rest(self.scope, [kind.path for kind in self.kinds], parsed, statements, recovered.skipped)
        renames = adoption_notes(self.scope, parsed.objects, statements, recovered)
        return replace(recovered, skipped=(*with_secrets_cut(recovered.skipped, parsed), *rest, *renames))

    def _recovered(self, parsed: Parsed) -> Recovered:
        """A tree keeps a word where a number belongs, for diffs. Most pass on to validation, but none can be sorted."""
        try:
            return self.recover(parsed)
        except TypeError:
            for place in _words_for_numbers(self.schema, parsed.tree):
                raise SrteError(f"{place} is not a number.\n  Correct it: no router holds such a value.") from None
            raise

    def objects(self, tree: Tree) -> Config:
        found = {}
        for kind in self.kinds:
            node, value = self.node_at(kind.path), value_at(tree, kind.path)
            if value is not None:
                for body in value if node.kind == "list" else [value]:
                    found[Ref(kind.name, node.key_of(body))] = kind.entry(body, tree)
        config = self.in_context(found, tree)
        users: dict[Ref, set[Ref]] = defaultdict(set)
        for ref, entry in config.items():
            for segment_list in self.lists_of(ref, entry.body):
                users[segment_list].add(ref)
        return with_list_users(config, users)

    def tree(self, config: Config, refs: Iterable[Ref]) -> Tree:
        """A tree of those of `refs` that `config` has, with the parents of all, so that no edit removes a parent."""
        tree: Tree = {}
        paths = {kind.name: kind.path for kind in self.kinds}
        for ref in (ref for ref in refs if ref.kind in paths):  # the others are only read: see `user_entries`
            parent, member = make_parents(tree, paths[ref.kind])
            if ref in config and ref.key:
                parent.setdefault(member, []).append(config[ref].tree)
            elif ref in config:
                parent[member] = without_setting_mark(config[ref].tree)
        return tree

    def node_at(self, path: str) -> Node:
        return self.schema.at("/".join(member for member, _, _ in steps(path)))

    def namespace_at(self, path: str) -> str:
        """Of the innermost module on the path. A router that has it also has the modules that it augments."""
        node, namespace = self.schema, ""
        for member, _, _ in steps(path):
            node = node.children[member]
            namespace = node.namespace or namespace
        return namespace


def _words_for_numbers(node: Node, tree: Tree, place: str = "") -> Iterator[str]:
    for member, value in tree.items():
        child = node.children.get(member)
        if child and child.kind == "container":
            yield from _words_for_numbers(child, value, place)
        elif child and child.kind == "list":
            for entry in value:
                yield from _words_for_numbers(child, entry, f"{place}{Ref(child.name, child.key_of(entry))}, ")
        elif child and child.type.kind == "integer" and not child.type.wide and isinstance(value, str):
            yield f"{place}{child.name} {value!r}"


def user_entries(kind: str, uses: Mapping[str, frozenset[Dependency]]) -> Config:
    """An operator's objects, by name, of a kind that we never write. They are read so that what they name stays."""
    return {
        Ref(kind, (name,)): Entry({"uses": list(map(list, sorted(needs)))}, False, "policies", uses=needs)
        for name, needs in uses.items()
        if needs
    }


def setting_entry(name: str, body: Tree, marked: bool, resource: Resource) -> Entry:
    """A global setting, which cannot carry a mark. An empty segment list beside it shows that it is ours.

    The body says so too: the same values set by an operator must not become ours, and then be removed, unasked.
    """
    return Entry(body | {MARK: True} if marked else body, marked, resource, claims=frozenset({(name,)}))


def mark_entry(setting: str, body: Tree, resource: Resource) -> Entry:
    """The empty segment list that marks a global setting as ours.

    It claims the setting too, because a setting whose values are the defaults does not show in the configuration.
    """
    return Entry(body, True, resource, claims=frozenset({(setting,)}))


def is_setting_mark(segment_list: Tree | None) -> bool:
    """Whether the list with the mark's name is our mark. If it holds more than its name, it is an operator's."""
    return segment_list is not None and len(segment_list) == 1


def without_setting_mark(body: Any) -> Any:
    return {member: value for member, value in body.items() if member != MARK} if MARK in body else body
