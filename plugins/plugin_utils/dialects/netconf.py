"""A data model as XML."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..model.errors import SrteError
from ..model.network import Headend
from ..schema.edit import edit_xml
from ..schema.node import EMPTY_VALUE, Node, Tree, canonical
from ..schema.xml import from_xml, local_name, parse_xml, to_xml
from .base import Dialect
from .objects import Config, Dependency, Parsed, Ref, UnknownNode, UnknownNodes, UnknownStatement
from .paths import local_names, make_parents, steps


class _Placed(NamedTuple):
    """An element that the schema does not describe."""

    lineage: list[Any]  # from the top-level element down to itself
    holder: Ref | None = None  # the object that it stands in
    depth: int = 0  # of that object


class XmlDialect(Dialect):
    transport = "netconf"
    handler = "default"  # ncclient's name for the vendor
    read_whole: tuple[str, ...] = ()  # lists where one entry holds objects of ours, and the others may name some
    state_paths: tuple[str, ...] = ()  # the paths that `in_use` reads
    locks_running = True  # besides the candidate; some routers have one lock for both
    commit_confirms_previous = False  # a second confirmed commit makes the first one permanent
    commit_seconds = 0  # the least time to allow for a commit or a validation

    def in_use(self, state: str) -> frozenset[Dependency] | None:
        """The templates and NRPs that the router says its paths name. None if it does not say."""
        return None

    def accompanied(self, tree: Tree) -> Tree:
        """Adds what goes to the router with these objects, but is no object of ours and so is never removed."""
        return tree

    def is_default(self, element: Any) -> bool:
        """Whether an element outside the schema is one that a router adds by itself, and that changes nothing."""
        return False

    def from_model(self, headend: Headend) -> Config:
        return self.model.objects(canonical(self.model.schema, self.model.from_model(headend)))

    def parse(self, text: str) -> Parsed:
        return self.parse_elements(parse_xml(text))

    def parse_elements(self, top: Any) -> Parsed:
        self._use_newest_names(top)
        unknown: list[Any] = []
        tree = from_xml(self.model.schema, top, unknown)
        if (keyless := _keyless(self.model.schema, tree)) is not None:
            _refuse_keyless(top, *keyless)
        placed, config = list(self._placed(top, unknown)), self.model.objects(tree)
        statements = partial(_unknown_statements, placed, config)
        return Parsed(tree, config, _by_object(placed), unknown_statements=statements)

    def diff(self, before: Config, after: Config) -> str:
        changed = [ref for ref in {**before, **after} if _body(before, ref) != _body(after, ref)]
        old, new = self.model.tree(before, changed), self.model.tree(after, changed)
        return edit_xml(self.release_schema(), old, self.accompanied(new))

    def render(self, config: Config) -> str:
        schema = self.release_schema()
        return to_xml(schema, canonical(schema, self.accompanied(self.model.tree(config, config))))

    def release_schema(self) -> Node:
        """The model's schema with the element names of the release. Its members keep theirs, so trees fit both."""
        schema = self.model.schema
        for node in self.release.missing(self.model.history):
            if node.old_name:
                schema = _renamed(schema, [member for member, _, _ in steps(node.path)], node.old_name)
        return schema

    def unreadable(self, paths: Iterable[str]) -> list[str]:
        """The paths that the release lacks. A router may refuse a whole filter for one of them."""
        absent = tuple(f"{path}/" for path in self.absent_nodes())
        return [path for path in paths if f"{path}/".startswith(absent)]

    def filter(self, paths: Iterable[str] | None = None) -> str:
        """The content of a subtree filter for `paths`; by default, for every kind of object."""
        tree: Tree = {}
        paths = [kind.path for kind in self.model.kinds] if paths is None else list(paths)
        unreadable = self.unreadable(paths)
        for path in (each for each in paths if each not in unreadable):
            selected = next((whole for whole in self.read_whole if path.startswith(f"{whole}[")), path)
            parent, member = make_parents(tree, selected)
            selection: Tree = {"container": {}, "list": [{}], "leaf": EMPTY_VALUE, "leaf-list": [EMPTY_VALUE]}
            parent[member] = selection[self.model.node_at(selected).kind]
        return to_xml(self.release_schema(), tree)

    def _use_newest_names(self, top: Any) -> None:
        """Renames older releases' elements in place. It always does, as a saved file does not name its release."""
        nodes = self.model.history.nodes if self.model.history else ()
        for node in sorted((each for each in nodes if each.old_name), key=lambda each: each.path):  # parents first
            *parents, name = local_names(node.path)
            for element in top.findall("/".join(f"{{*}}{each}" for each in (*parents, node.old_name))):
                element.tag = element.tag.removesuffix(node.old_name) + name

    def _placed(self, top: Any, unknown: Iterable[Any]) -> Iterator[_Placed]:
        kinds = {local_names(kind.path): kind for kind in self.model.kinds}
        refs = dict[Any, Ref]()
        for element in (each for each in unknown if not self.is_default(each)):
            lineage = [*reversed(list(element.iterancestors())), element]
            lineage = lineage[lineage.index(top) + 1 :]
            names = tuple(map(local_name, lineage))
            if (path := next((path for path in kinds if names[: len(path)] == path), None)) is None:
                yield _Placed(lineage)
                continue
            if (holder := lineage[len(path) - 1]) not in refs:
                node = self.model.node_at(kinds[path].path)
                refs[holder] = Ref(kinds[path].name, node.key_of(from_xml(node, holder)))
            is_object = _is_selected(kinds[path].path, lineage)
            yield _Placed(lineage, refs[holder], len(path)) if is_object else _Placed(lineage)


def _keyless(node: Node, tree: Tree) -> tuple[list[str], str] | None:
    """The names of the elements down to a list entry that lacks a key, and that key."""
    for key in node.keys:
        if key not in tree:
            return [], key
    for member, value in tree.items():
        child = node.children[member]
        for each in value if child.kind == "list" else [value] if child.kind == "container" else ():
            if found := _keyless(child, each):
                return [child.name, *found[0]], found[1]
    return None


def _refuse_keyless(top: Any, names: list[str], key: str) -> None:
    for entry in top.iterfind("/".join(f"{{*}}{name}" for name in names)):
        if entry.find(f"{{*}}{key}") is None:
            raise SrteError(
                f"line {entry.sourceline}: {_label(entry.getparent())} {names[-1]} has no {key}.\n"
                f"  Add <{key}>: it is the key by which a router tells one {names[-1]} from another."
            )


def _is_selected(path: str, lineage: list[Any]) -> bool:
    """Whether the elements are the entries that the path selects. Another policy statement's term is no object."""
    selections = zip(steps(path), lineage, strict=False)
    return all(element.findtext(f"{{*}}{key}") == wanted for (_, key, wanted), element in selections if key)


def _by_object(placed: Iterable[_Placed]) -> UnknownNodes:
    found = defaultdict(list)
    for lineage, holder, depth in placed:
        if holder:
            path = "/".join(map(local_name, lineage[depth:]))
            found[holder].append(UnknownNode(path, f"line {lineage[-1].sourceline}"))
    return dict(found)


def _unknown_statements(placed: Iterable[_Placed], config: Config) -> Iterator[UnknownStatement]:
    labels: dict[Any, str] = {}  # of the known elements, where finding a name may mean passing many children
    for (*parents, first), holder, _ in placed:
        labels.update((each, _label(each)) for each in parents if each not in labels)
        ahead = [(first, tuple(labels[each] for each in parents))]
        while ahead:
            element, above = ahead.pop()
            levels, origin = (*above, _label(element)), f"line {element.sourceline}"
            yield UnknownStatement(levels, len(parents), origin, holder if holder in config else None, "xml")
            below = element.iterchildren("*", reversed=True)
            ahead += ((each, levels) for each in below if len(each) or local_name(each) != "name")


def _label(element: Any) -> str:
    words = ((element.findtext("{*}name") if len(element) else element.text) or "").split()
    value = " ".join(words)
    return f'{local_name(element)} "{value}"' if len(words) > 1 else f"{local_name(element)} {value}".strip()


def _renamed(node: Node, members: list[str], name: str) -> Node:
    if not members:
        return replace(node, name=name)
    return replace(node, children=node.children | {members[0]: _renamed(node.children[members[0]], members[1:], name)})


def _body(config: Config, ref: Ref) -> Any:
    return config[ref].body if ref in config else None
