"""A data model as XML."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..model.network import Headend
from ..schema.edit import edit_xml
from ..schema.node import EMPTY_VALUE, Tree, canonical
from ..schema.xml import from_xml, local_name, parse_xml, to_xml
from .base import Dialect
from .objects import Config, Dependency, Parsed, Ref, UnknownNode, UnknownNodes
from .paths import local_names, make_parents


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
        unknown: list[Any] = []
        tree = from_xml(self.model.schema, top, unknown)
        return Parsed(tree, self.model.objects(tree), self._by_object(top, unknown))

    def diff(self, before: Config, after: Config) -> str:
        changed = [ref for ref in {**before, **after} if _body(before, ref) != _body(after, ref)]
        old, new = self.model.tree(before, changed), self.model.tree(after, changed)
        return edit_xml(self.model.schema, old, self.accompanied(new))

    def render(self, config: Config) -> str:
        schema = self.model.schema
        return to_xml(schema, canonical(schema, self.accompanied(self.model.tree(config, config))))

    def filter(self, paths: Iterable[str] | None = None) -> str:
        """The content of a subtree filter for `paths`; by default, for every kind of object."""
        tree: Tree = {}
        for path in [kind.path for kind in self.model.kinds] if paths is None else paths:
            selected = next((whole for whole in self.read_whole if path.startswith(f"{whole}[")), path)
            parent, member = make_parents(tree, selected)
            selection: Tree = {"container": {}, "list": [{}], "leaf": EMPTY_VALUE, "leaf-list": [EMPTY_VALUE]}
            parent[member] = selection[self.model.node_at(selected).kind]
        return to_xml(self.model.schema, tree)

    def _by_object(self, top: Any, unknown: Iterable[Any]) -> UnknownNodes:
        kinds = {local_names(kind.path): kind for kind in self.model.kinds}
        found, refs = defaultdict(list), dict[Any, Ref]()
        for element in (each for each in unknown if not self.is_default(each)):
            lineage = [*reversed(list(element.iterancestors())), element]
            lineage = lineage[lineage.index(top) + 1 :]
            names = tuple(map(local_name, lineage))
            for path in (path for path in kinds if names[: len(path)] == path):
                if (holder := lineage[len(path) - 1]) not in refs:
                    node = self.model.node_at(kinds[path].path)
                    refs[holder] = Ref(kinds[path].name, node.key_of(from_xml(node, holder)))
                found[refs[holder]].append(UnknownNode("/".join(names[len(path) :]), f"line {element.sourceline}"))
        return dict(found)


def _body(config: Config, ref: Ref) -> Any:
    return config[ref].body if ref in config else None
