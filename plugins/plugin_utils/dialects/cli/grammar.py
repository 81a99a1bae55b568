"""CLI text as statements that fill the same tree as the platform's XML does."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...schema.node import Node, Tree
from ..data_model import ObjectKind
from ..objects import Ref
from ..paths import steps

Block = dict[Hashable, "Statement"]  # by what each configures, so that two values of one setting meet


@dataclass
class Statement:
    text: str
    undo: str | None  # None if it only leads to its children, and is never removed itself
    origin: str  # where it was read
    ref: Ref | None = None  # the object that it is part of
    known: bool = True  # the grammar describes it
    values: Mapping[str, Any] = field(default_factory=dict)  # the leaves that it sets, less the defaults
    view: bool = False  # typing it leads a level down
    fixed: tuple[str, ...] = ()  # the values that cannot be typed over
    unique: Hashable = None  # a value that no other statement may hold at the same time
    path: "PathLine | None" = None  # if it is a candidate path that takes effect as it is typed
    sequence: str | None = None  # the list ordered by the user that it is an entry of
    children: Block = field(default_factory=dict)

    def leading_to(self, children: Block) -> "Statement":
        """A copy that only leads to these children. There is one for each view around each object, so it is quick."""
        copy = object.__new__(Statement)
        vars(copy).update(vars(self), undo=None, children=children)
        return copy


class PathLine(NamedTuple):
    """What decides the order in which a policy's candidate paths can be changed under traffic."""

    preference: int
    name: str  # unique in its policy
    copy: Callable[[int, str], Statement]  # the same path with another preference and name


class Line(NamedTuple):
    """A line to type, and the lines that belong under it."""

    text: str
    view: bool = False
    inside: tuple["Line", ...] = ()


class Cursor:
    """A place in a tree that is being filled. Going somewhere creates it."""

    def __init__(self, node: Node, kinds: Sequence[ObjectKind] = (), parent: "Cursor | None" = None) -> None:
        self.node = node
        self.tree: Tree = {}
        self.ref: Ref | None = parent.ref if parent else None
        self.root: Cursor = parent.root if parent else self
        self._below: dict[Hashable, Cursor] = {}
        # The kinds of object that may lie below, each with the steps that remain.
        self._ahead = [(kind.name, steps(kind.path)) for kind in kinds] if kinds else []

    def child(self, member: str, key: tuple[Any, ...] = ()) -> "Cursor":
        """A container, or the entry of a list."""
        if (cursor := self._below.get((member, key))) is None:
            cursor = self._below[member, key] = Cursor(self.node.children[member], parent=self)
            if cursor.node.kind == "list":
                cursor.tree.update(zip(cursor.node.keys, key, strict=True))
                self.tree.setdefault(member, []).append(cursor.tree)
            else:
                self.tree[member] = cursor.tree
            for kind, ((name, key_name, wanted), *rest) in self._ahead:
                if name != member or (key_name and str(cursor.tree[key_name]) != wanted):
                    continue
                if rest:
                    cursor._ahead.append((kind, tuple(rest)))
                else:
                    cursor.ref = Ref(kind, key)
        return cursor

    def follow(self, path: str) -> "Cursor":
        """Through containers, and through lists whose entry the path selects, as Kind writes it."""
        if not path:
            return self
        cursor = self.root if path.startswith("/") else self
        for member, key, wanted in steps(path):
            entry = (typed(cursor.node.children[member].children[key], wanted),) if key else ()
            cursor = cursor.child(member, entry)
        return cursor

    def put(self, member: str, value: Any) -> Ref | None:
        """Set a leaf or add to a leaf-list. Returns the object that it is part of."""
        if self.node.children[member].kind == "leaf":
            self.tree[member] = value
        elif value not in self.tree.setdefault(member, []):
            self.tree[member].append(value)
        return self.ref or next((Ref(kind) for kind, rest in self._ahead if rest == ((member, "", ""),)), None)


class Grammar(ABC):
    """How a platform lays its configuration out as text."""

    @abstractmethod
    def parse(self, lines: Iterable[tuple[str, str]], top: Cursor) -> Block:
        """From each line's origin and text. It fills `top` with what it understands."""

    @abstractmethod
    def write(self, script: Iterable[Line]) -> Iterator[str]: ...

    @abstractmethod
    def keywords(self, schema: Node) -> set[str]:
        """The words of its lines that are not names or values."""

    def way_out(self, line: str) -> list[str]:
        """The commands that lead back to the top from where a line of `write` is typed."""
        return []


def typed(leaf: Node, text: str) -> Any:
    try:
        return leaf.type.parse(text)
    except ValueError:
        return text  # it then differs from whatever we want there, and a diff shows it
