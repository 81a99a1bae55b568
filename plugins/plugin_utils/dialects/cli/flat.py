"""Configuration as a whole path on each line, as Junos and SR OS write it. The words are the YANG nodes' names."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from ...model.errors import SrteError
from ...schema.node import EMPTY_VALUE, Node
from .grammar import Block, Cursor, Grammar, Line, Statement, typed

Words = tuple[str, ...]

_WORD = re.compile(r'"(?:\\.|[^"\\])*"|[\[\]]|[^\s\[\]]+')


@dataclass(frozen=True)
class Flat(Grammar):
    prefix: str  # the word that starts a line, such as "set"
    delete: str  # a removal, with {} for the path after the prefix
    top: str  # the container where that path starts
    keywordless: frozenset[str] = frozenset()  # nodes whose name is left out, so that only their key or value is typed

    def parse(self, lines: Iterable[tuple[str, str]], top: Cursor) -> Block:
        block: Block = {}
        trail: list[_Place] = []
        for origin, line in lines:
            words = _WORD.findall(line) if '"' in line or "[" in line or "]" in line else line.split()
            if words[:1] == [self.prefix]:
                path = [word for word in words[1:] if word not in ("{", "}")]
                while trail and path[: len(trail[-1].words)] != trail[-1].words:
                    trail.pop()
                start = trail[-1] if trail else _Place([], block, top.child(self.top))
                reading = _Reading(self, deque(path[len(start.words) :]), origin, list(start.words))
                reading.into(start.block, start.cursor, trail)
            elif words[-1:] == ["{"] and not block:
                raise SrteError(
                    f"{origin}: this configuration is written in braces.\n"
                    f"  Save it in the form where each line starts with {self.prefix}."
                )
        return block

    def write(self, script: Iterable[Line]) -> Iterator[str]:
        for line in script:
            yield from self.write(line.inside) if line.inside else [line.text]

    def keywords(self, schema: Node) -> set[str]:
        return {self.prefix, *(node.name for _, node in schema.walk())}

    def member(self, parent: Node, ahead: Sequence[str]) -> str | None:
        """The child that the next words are about, if the line has enough of them."""
        if (member := ahead[0]) not in parent.children:
            named = (member for member, child in parent.children.items() if child.name == ahead[0])
            silent = (member for member, child in parent.children.items() if child.name in self.keywordless)
            if not (member := next(named, "") or next(silent, "")):
                return None
        node = parent.children[member]
        if node.type.kind == "address" and node.name != ahead[0] and not _is_value_of(node, ahead[0]):
            return None  # without a keyword, only its form tells an address from a word that we do not know
        is_leaf = node.kind in ("leaf", "leaf-list")
        needed = (node.name == ahead[0]) + (node.type.kind != "empty" if is_leaf else len(node.keys))
        return None if len(ahead) < needed else member

    def settings(self, words: Words, top: Node) -> Iterator[tuple[Words, Words]]:
        """The path and the value of each leaf that a line below `top` sets. Whatever else it says is all path."""
        parts = list(self._parts(words, top))
        yield from ((path, value) for node, path, value in parts if node and node.kind == "leaf")
        if parts and not ((node := parts[-1][0]) and node.kind == "leaf"):
            yield parts[-1][1], ()

    def holder(self, words: Words, top: Node) -> Words:
        """The path of the innermost container or entry that has the end of `words` inside it."""
        paths = (path for node, path, _ in self._parts(words, top) if node and node.kind != "leaf" and path != words)
        return max(paths, key=len, default=())

    def _parts(self, words: Words, node: Node) -> Iterator[tuple[Node | None, Words, Words]]:
        """Each node on a line with its path and its value, and then the rest of the line without a node."""
        ahead, behind = deque(words), Words()
        while ahead and (member := self.member(node, ahead)) and node.children[member].kind != "leaf-list":
            child = node.children[member]
            keyword = [ahead.popleft()] if ahead[0] == child.name else []
            if child.kind == "leaf":
                yield child, (*behind, *keyword), () if child.type.kind == "empty" else (ahead.popleft(),)
            else:
                node, behind = child, (*behind, *keyword, *(ahead.popleft() for _ in child.keys if ahead))
                yield node, behind, ()
        if ahead:
            yield None, (*behind, *ahead), ()


class _Place(NamedTuple):
    """Where some words lead. Most lines start like the one before, and are read from the last place that they share."""

    words: list[str]
    block: Block
    cursor: Cursor


@dataclass
class _Reading:
    """One line, read word by word."""

    grammar: Flat
    ahead: deque[str]
    origin: str
    behind: list[str] = field(default_factory=list)

    def into(self, block: Block, cursor: Cursor, trail: list[_Place]) -> None:
        last = None
        while self.ahead and (member := self.grammar.member(cursor.node, self.ahead)):
            node = cursor.node.children[member]
            if node is last and node.kind == "leaf" and self.ahead[0] != node.name:
                break  # a word after a leaf's value is not another value
            last = node
            keyword = [self.ahead.popleft()] if self.ahead[0] == node.name else []
            if node.kind in ("container", "list"):
                self.behind += keyword
                block, cursor = self._descend(block, cursor, member)
                trail.append(_Place(list(self.behind), block, cursor))
            else:
                self._values(block, cursor, member, [*self.behind, *keyword])
        if self.ahead:
            path = " ".join([*self.behind, *self.ahead])
            undo = self.grammar.delete.format(path)
            unknown = Statement(f"{self.grammar.prefix} {path}", undo, self.origin, cursor.ref, known=False)
            block[self.grammar.prefix, *map(_unquoted, self.ahead)] = unknown

    def _descend(self, block: Block, parent: Cursor, member: str) -> tuple[Block, Cursor]:
        node, key = parent.node.children[member], []
        for position, name in enumerate(node.keys):
            if position and len(self.ahead) > 1 and self.ahead[0] == name:  # all keys but the first may be named
                self.behind.append(self.ahead.popleft())
            self.behind.append(self.ahead.popleft() if self.ahead else "")
            key.append(typed(node.children[name], _unquoted(self.behind[-1])))
        cursor, slot = parent.child(member, tuple(key)), (member, *key)
        if slot not in block:
            path = " ".join(self.behind)
            undo = self.grammar.delete.format(path) if node.kind == "list" or node.presence else None
            sequence = member if node.ordered else None
            block[slot] = Statement(f"{self.grammar.prefix} {path}", undo, self.origin, cursor.ref, sequence=sequence)
        return block[slot].children, cursor

    def _values(self, block: Block, cursor: Cursor, member: str, path: list[str]) -> None:
        node = cursor.node.children[member]
        words = [""] if node.type.kind == "empty" else [self.ahead.popleft()]
        form = "[{}]" if words == ["["] else "{}"
        if words == ["["]:
            words = list(takewhile(lambda word: word != "]", (self.ahead.popleft() for _ in range(len(self.ahead)))))
        for word in words:
            value = typed(node, _unquoted(word)) if word else EMPTY_VALUE
            ref = cursor.put(member, value)
            if value == node.default:
                continue
            whole = " ".join([*path, form.format(word)]).strip()
            is_list = node.kind == "leaf-list"
            block[member, repr(value) if is_list else None] = Statement(
                f"{self.grammar.prefix} {whole}",
                self.grammar.delete.format(whole if is_list else " ".join(path)),
                self.origin,
                ref,
                values={member: value},
                sequence=member if node.ordered else None,
            )


def _is_value_of(leaf: Node, word: str) -> bool:
    try:
        leaf.type.parse(_unquoted(word))
    except ValueError:
        return False
    return True


def _unquoted(word: str) -> str:
    if len(word) < 2 or not word[0] == word[-1] == '"':
        return word
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if "\\" in word else word[1:-1]
