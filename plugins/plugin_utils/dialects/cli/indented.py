"""Configuration in indented views, as VRP, IOS XR and FRR write it. A platform lists its commands."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ...schema.node import Node
from ..paths import steps
from .grammar import Block, Cursor, Grammar, Line, PathLine, Statement, typed

_FIELD = re.compile(r"\{([^}]+?)(\.\.\.)?\}")
_FIRST_LEAF = re.compile(r"\{([^},]+?)(?:,[^}]*|\.\.\.)?\}")
_PIECE = re.compile(r"(\{[^}]+\}|[\[\]])")


class Command:
    """One form of line, and the leaves that it sets. With commands `inside`, it opens a view.

    In `pattern`, `{leaf}` is a word, `{leaf...}` the rest of the line, and `[ weight {weight}]` optional. A leaf may
    be a path through containers, and `{one,other}` sets two. Leaves lie below `at`: a path as Kind writes it, from
    the enclosing view or, after a slash, from the top. If it ends at a list, the line must set the keys.
    """

    def __init__(
        self,
        pattern: str,
        at: str = "",
        *inside: "Command",
        sets: Mapping[str, Any] | None = None,  # the leaves that the words themselves stand for
        undo: str = "",  # a pattern; by default the negation, up to the last key or else to before the first value
        view: bool = False,
        fixed: Sequence[str] = (),  # leaves that change only by removing the line and typing it anew
        unique: str = "",  # a leaf whose value must be given up elsewhere before this line can take it
        live_path: bool = False,  # a candidate path, with {preference} and {name}, that takes effect as it is typed
    ) -> None:
        self.pattern, self.at, self.inside, self.sets, self.undo = pattern, at, inside, sets or {}, undo
        self.view, self.fixed, self.unique, self.live_path = view or bool(inside), tuple(fixed), unique, live_path
        self._leaves = [field.split(",") for field, _ in _FIELD.findall(pattern)]
        self._regex = re.compile("".join(map(_regex, _PIECE.split(pattern))))
        self.start = re.split(r"[ {\[]", pattern)[0]  # each of its lines starts with this

    def opening(self, line: str) -> str:
        """The start of a line that has this form and then more words, or nothing."""
        match = self._regex.match(line)
        return match[0] if match and line.startswith(" ", match.end()) else ""

    def words(self, line: str) -> dict[str, str] | None:
        """The text for each leaf, if the line has this form."""
        if not (match := self._regex.fullmatch(line)):
            return None
        found = zip(self._leaves, match.groups(), strict=True)
        return {leaf: word for leaves, word in found if word is not None for leaf in leaves}

    def removal(self, negation: str, keys: Sequence[str], words: Mapping[str, str]) -> str:
        pieces = list(_removal_pieces(self.undo, self.pattern, negation, tuple(keys)))
        pieces[1::2] = [words.get(leaf, "") for leaf in pieces[1::2]]
        return "".join(pieces).strip()


@cache
def _removal_pieces(undo: str, pattern: str, negation: str, keys: tuple[str, ...]) -> tuple[str, ...]:
    """The line that removes a command: its texts, and between each two the leaf whose word goes there."""
    fields = list(_FIELD.finditer(pattern))
    ends = [field.end() for field in fields if set(field[1].split(",")) & set(keys)]
    end = max(ends, default=fields[0].start() if fields else len(pattern))
    head = re.sub(r"[\[\]]", "", pattern[:end].partition("[")[0] if not ends else pattern[:end])
    return tuple(_FIRST_LEAF.split(undo or _negated(head.strip(), negation)))


def candidates(commands: Sequence[Command], line: str) -> list[Command]:
    """The commands that may be the line's, by its first word."""
    return [command for command in commands if line.startswith(command.start)]


class _Level(NamedTuple):
    indent: int
    statement: Statement
    cursor: Cursor
    commands: Sequence[Command]


@dataclass(frozen=True)
class Hierarchy(Grammar):
    commands: Sequence[Command]
    negation: str = "no"
    exit: str = "exit"
    comments: tuple[str, ...] = ("!", "#")

    def parse(self, lines: Iterable[tuple[str, str]], top: Cursor) -> Block:
        levels = [_Level(-1, Statement("", None, ""), top, self.commands)]
        for origin, raw in lines:
            line, indent = raw.strip(), len(raw) - len(raw.lstrip())
            if not line or line.startswith(self.comments):
                continue
            if line == self.exit:
                _note_view(levels, indent)
                continue
            while levels[-1].indent >= indent:
                levels.pop()
            levels[-1].statement.view = True
            levels.append(self._level(levels[-1], line, indent, origin))
        return levels[0].statement.children

    def write(self, script: Iterable[Line], indent: str = "") -> Iterator[str]:
        for line in script:
            yield indent + line.text
            if line.view:
                yield from self.write(line.inside, f"{indent} ")
                yield indent + self.exit

    def keywords(self, schema: Node) -> set[str]:
        commands = list(self.commands)
        for command in commands:  # it grows on the way
            commands += command.inside
        return {word for command in commands for word in _PIECE.sub(" ", command.pattern).split()}

    def way_out(self, line: str) -> list[str]:
        return [self.exit] * (len(line) - len(line.lstrip()))

    def _level(self, parent: _Level, line: str, indent: int, origin: str) -> _Level:
        siblings = parent.statement.children
        for command in candidates(parent.commands, line):
            if (words := command.words(line)) is None:
                continue
            slot, statement, cursor = self._statement(command, words, parent.cursor, line, origin)
            if slot in siblings:
                statement.children = siblings[slot].children
            # A line that only states defaults is as good as absent, and most routers do not show it.
            if statement.values or statement.view or cursor.node.presence or not (words or command.sets):
                siblings[slot] = statement
            return _Level(indent, statement, cursor, command.inside)
        unknown = Statement(line, _negated(line, self.negation), origin, parent.statement.ref, known=False)
        return _Level(indent, siblings.setdefault(line, unknown), parent.cursor, ())

    def _statement(
        self, command: Command, words: Mapping[str, str], view: Cursor, line: str, origin: str
    ) -> tuple[Hashable, Statement, Cursor]:
        way, last = _split(command.at)
        cursor = view.follow(way)
        node = cursor.node.children[last] if last else cursor.node
        keys = [*node.keys] if last else []
        values, stated = dict(command.sets), {}
        for path, word in words.items():
            values[path] = typed(_leaf(node, path), word)
        if last:
            cursor = cursor.child(last, tuple(map(values.get, keys)))
        ref = cursor.ref
        for path, value in values.items():
            way, member = _split(path)
            holder = cursor.follow(way)
            owner, leaf = holder.put(member, value), holder.node.children[member]
            ref = ref or owner
            if leaf.kind == "leaf-list":
                keys.append(path)
            if value != leaf.default:
                stated[path] = value
        statement = Statement(
            line,
            command.removal(self.negation, keys, words),
            origin,
            ref,
            values=stated,
            view=command.view,
            fixed=command.fixed,
            unique=(command.pattern, values[command.unique]) if command.unique in values else None,
            path=self._path_line(command, keys, words) if command.live_path else None,
        )
        return (command.pattern, *map(values.get, keys)), statement, cursor

    def _path_line(self, command: Command, keys: Sequence[str], words: Mapping[str, str]) -> PathLine | None:
        def copy(preference: int, name: str) -> Statement:
            changed = {**words, "preference": str(preference), "name": name}
            text = _FIELD.sub(lambda field: changed[field[1]], command.pattern)
            return Statement(text, command.removal(self.negation, keys, changed), "")

        return PathLine(int(words["preference"]), words["name"], copy) if words["preference"].isdecimal() else None


def _note_view(levels: Sequence[_Level], indent: int) -> None:
    """An exit under a line shows that the line opens a view, even an empty one that we do not know."""
    for level in levels:
        if level.indent == indent and not level.statement.known:
            level.statement.view = True


@cache
def _split(path: str) -> tuple[str, str]:
    """The way to a path's last member, and that member, unless the path selects an entry of it."""
    if not path.strip("/") or path.endswith("]"):
        return path, ""
    way, slash, last = path.rpartition("/")
    return way or slash, last


def _leaf(node: Node, path: str) -> Node:
    return node.children[path] if path in node.children else node.at("/".join(step[0] for step in steps(path)))


def _negated(line: str, negation: str) -> str:
    return line.removeprefix(f"{negation} ") if line.startswith(f"{negation} ") else f"{negation} {line}"


def _regex(piece: str) -> str:
    if piece.startswith("{"):
        return "(.+)" if piece.endswith("...}") else r"(\S+)"
    return {"[": "(?:", "]": ")?"}.get(piece) or re.escape(piece).replace(r"\ ", " +")
