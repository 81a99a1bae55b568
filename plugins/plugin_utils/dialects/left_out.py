"""Lists the SR Policy configuration that a platform's `to_model.py` says nothing about."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from ..schema.node import Tree
from .objects import Parsed, Ref, UnknownNode, UnknownStatement
from .paths import value_at
from .scope import WORD, Scope, starts_with

_MOST_DETAIL = 160  # characters. A block that has more is listed by its statements' first words.
_SECRET_WORD = re.compile("password|secret|md5|key")
_SECRET = re.compile(rf"(?<!\S)((?:[a-z]+-){{0,3}}(?:{_SECRET_WORD.pattern})(?:-[a-z]+){{0,3}}) .*")
_NAME_IN_A_NOTE = re.compile(r"[^\s,;()]*[^\s,;():]")

_OPERATORS = "stays the operator's"
_SWITCH = "is for all policies, and stays the operator's"
_UNKNOWN = "is left out, as an intent cannot say it"
_ELSEWHERE = "is left out, as only the main instance's own statements are imported"


class _Block(NamedTuple):
    """The statements that one note lists."""

    head: str
    verdict: str


def notes_on_the_rest(
    scope: Scope, objects: Sequence[str], parsed: Parsed, statements: Iterable[UnknownStatement], said: Sequence[str]
) -> list[str]:
    """`objects` has the path of each kind of object, and `said` the platform's own notes, which are not repeated."""
    notes = [*_inside_objects(parsed, said), *_beside_objects(scope, statements)]
    listed = {note.partition(" ")[0] for note in notes}
    for root in scope.xml:
        blocks = _relied_on(value_at(parsed.tree, root) or {}, root, (*objects, *scope.accounted_for))
        notes += (_note_on(name, value) for name, value in blocks if name not in listed)
    unsaid = (each for each in sorted(parsed.switches) if not any(each in note for note in (*said, *notes)))
    return [*notes, *(f"{switch} {_SWITCH}" for switch in unsaid)]


def with_secrets_cut(notes: Iterable[str], parsed: Parsed) -> Iterator[str]:
    """A platform's note may quote a statement that it does not know. Only that statement tells where a secret ends."""
    texts = {text for nodes in parsed.unknown_nodes.values() for text in _texts(nodes) if _SECRET.search(text)}
    longest_first = sorted(texts, key=len, reverse=True)
    for note in notes:
        for text in longest_first if _SECRET_WORD.search(note) else ():
            note = note.replace(text, _without_secrets(text))
        yield note


def _texts(nodes: Iterable[UnknownNode]) -> Iterator[str]:
    for node in nodes:
        yield node.text
        yield from _texts(node.children)


def _without_secrets(statement: str) -> str:
    """Notes end up in the intent, and so in version control."""
    return _SECRET.sub(r"\1 ...", statement)


def _relied_on(tree: Tree, path: str, accounted_for: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """What the schema describes only so that we can check it as a prerequisite, such as the PCC."""
    for member, value in tree.items():
        inner = f"{path}/{member}"
        if any(each.startswith(f"{inner}/") for each in accounted_for):
            yield from _relied_on(value, inner, accounted_for)
        elif inner not in accounted_for and value != {}:
            yield member, value


def _note_on(name: str, value: Any) -> str:
    values = ", ".join(dict.fromkeys(_values(value)))
    return f"{name} ({values}) {_OPERATORS}" if values else f"{name} {_OPERATORS}"


def _values(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        yield from (text for each in (value.values() if isinstance(value, dict) else value) for text in _values(each))
    elif value is not None:
        yield str(value)


def _inside_objects(parsed: Parsed, said: Sequence[str]) -> Iterator[str]:
    """A platform may stop at an object's first obstacle, or not look into one that nothing uses."""
    by_word = defaultdict(list)
    for note in said if parsed.unknown_nodes else ():
        for word in set(_NAME_IN_A_NOTE.findall(note)):
            by_word[word].append(note)

    def is_said(ref: Ref, node: UnknownNode) -> bool:
        tree = parsed.objects[ref].tree
        names = [tree["name"]] if isinstance(tree, dict) and "name" in tree else []
        words = (_NAME_IN_A_NOTE.findall(str(each)) for each in (*names, node.origin, *(ref.key or [ref.kind])))
        return any(node.text in note for found in words for word in found[-1:] for note in by_word.get(word, ()))

    for ref, nodes in parsed.unknown_nodes.items():
        if ref in parsed.objects and (unsaid := [node.text for node in nodes if not is_said(ref, node)]):
            yield f"{ref} has {', '.join(dict.fromkeys(map(_without_secrets, unsaid)))}"


def _beside_objects(scope: Scope, statements: Iterable[UnknownStatement]) -> Iterator[str]:
    blocks: dict[_Block, list[tuple[str, str]]] = defaultdict(list)
    for statement in (each for each in statements if each.holder is None):
        if start := scope.start_of(statement.text, is_xml=statement.syntax == "xml"):
            block, detail = _split(scope, statement, start)
            blocks[block].append((statement.origin, _without_secrets(detail)))
    for block, members in blocks.items():
        origins, details = zip(*members, strict=True)
        yield _note(block, _span(origins), [*dict.fromkeys(filter(None, details))])


def _split(scope: Scope, statement: UnknownStatement, start: re.Match[str]) -> tuple[_Block, str]:
    """The block that a statement belongs to, and its own words after the block's."""
    text, inner = statement.text, statement.text[start.end() :]
    offsets = [0, *accumulate(len(level) + 1 for level in statement.levels)]  # where each level starts
    end = next(each for each in offsets if each > max(start.end(), offsets[statement.known]))
    if start["context"]:
        verdict = _ELSEWHERE
    elif operators := starts_with(inner, scope.operators):
        verdict, end = _OPERATORS, start.end() + len(operators) + 1
    else:
        verdict = _SWITCH if starts_with(inner, scope.switches) else _UNKNOWN
    place = start["context"] + (f"{start[0].split()[-1]} " if statement.syntax == "xml" else "")
    head = _without_secrets(text[start.end() : end - 1])
    own = end if statement.syntax == "flat" else max(end, offsets[-2])
    return _Block(place + head, verdict), "" if _SECRET.search(f"{head} ") else text[own:]


def _note(block: _Block, span: str, details: list[str]) -> str:
    if block.verdict == _OPERATORS or sum(map(len, details)) > _MOST_DETAIL:
        details = [*dict.fromkeys(word for each in details for word in re.findall(WORD, each)[:1])]
    return f"{block.head} ({span}{': ' if details else ''}{', '.join(details)}) {block.verdict}"


def _span(origins: Sequence[str]) -> str:
    """Each number follows the word "line", by which the importer turns it into one of the file as it was saved."""
    numbers = sorted(int(number) for each in origins for number in re.findall(r"^line (\d+)$", each))
    return f"line {numbers[0]} to line {numbers[-1]}" if numbers and numbers[0] != numbers[-1] else origins[0]
