"""YAML and JSON as raw documents, straight from libyaml's events.

A stock loader guesses types (color 0100 becomes 64), forgets lines, hides repeated keys and takes ten times as long.
"""

import json
import re
from collections.abc import Callable
from typing import Any

import yaml
from yaml.events import AliasEvent, MappingStartEvent, ScalarEvent, SequenceStartEvent

from ..model.problem import Problem
from .raw import (
    CHARACTERS_PER_VALUE,
    MAX_DEPTH,
    MAX_PROBLEMS,
    MAX_VALUES,
    RawList,
    RawMap,
    Unreadable,
    problem_at,
    raw_list,
    raw_map,
)

_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_CORE_TAGS = ("str", "int", "float", "bool", "null", "seq", "map", "merge")
_TAGS = frozenset({"!", "!unsafe", *(f"tag:yaml.org,2002:{name}" for name in _CORE_TAGS)})
# About how many values each mark brings. Counting marks refuses a huge file at once, and before it fills the memory.
_PUNCTUATION = {",": 1, "[": 1, "- ": 1, "-\n": 1, "-\r": 1, "? ": 2, ": ": 2, ":\n": 2, ":\r": 2, '":': 1}
_PASTED = re.compile(r"^(?:[^#\n\u00a0]*+\u00a0|(?P<fence>```))", re.MULTILINE)
_ESCAPE = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})", re.IGNORECASE)


def read_json(text: str, file: str, problems: list[Problem]) -> list[Any]:
    """JSON is YAML, except that it may write one character as two escapes, a surrogate pair."""
    joined = _ESCAPE.sub(lambda escape: json.loads(f'"{escape[1].lower()}"') if escape[1] else escape[0], text)
    return read_yaml(joined, file, problems)


def read_yaml(text: str, file: str, problems: list[Problem]) -> list[Any]:
    """The file's documents. Raises Unreadable."""
    if sum(text.count(mark) * values for mark, values in _PUNCTUATION.items()) > MAX_VALUES:
        raise Unreadable(file, None, f"the file holds more than {MAX_VALUES:,} values", "Split it into several files.")
    parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)(text)
    try:
        return _Reader(parser.get_event, file, problems).documents()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        start = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
        raise Unreadable(file, line, f"this is not valid YAML: {error.problem}{start}", _syntax_remedy(text)) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise Unreadable(file, line, "the line holds a control character", "Remove it.") from None


def _syntax_remedy(text: str) -> str:
    if pasted := _PASTED.search(text):
        number = text.count("\n", 0, pasted.start()) + 1
        if pasted["fence"]:
            return f"Remove the Markdown fence on line {number}."
        return f"Line {number} holds a no-break space, as text pasted from a web page does. Retype its spaces."
    return "Check the indentation (spaces, not tabs), and quote values that hold ': ', '#', '{' or '['."


class _Reader:
    def __init__(self, next_event: Callable[[], Any], file: str, problems: list[Problem]) -> None:
        self._next = next_event
        self._file = file
        self._problems = problems
        self._anchors: dict[str, tuple[Any, int]] = {}  # the value, and how many values it stands for
        self._values = 0

    def documents(self) -> list[Any]:
        documents = []
        self._next()
        while type(self._next()) is yaml.DocumentStartEvent:
            documents.append(self._value(self._next(), 0))
            self._next()
        return documents

    def _value(self, event: Any, depth: int) -> Any:
        kind, before = type(event), self._values
        self._values += 1
        if kind is ScalarEvent:
            value = None if event.value in _NULLS and event.implicit[0] else event.value
            if len(event.value) > CHARACTERS_PER_VALUE:
                self._values += len(event.value) // CHARACTERS_PER_VALUE
            elif event.anchor is event.tag is None and before < MAX_VALUES:  # nearly every value is this plain
                return value
        elif kind is AliasEvent:
            value = self._alias(event)
        elif depth >= MAX_DEPTH:
            raise self._stop(event, f"values are nested more than {MAX_DEPTH} deep", "Check the brackets.")
        else:
            value = self._map(event, depth + 1) if kind is MappingStartEvent else self._list(event, depth + 1)
        if self._values > MAX_VALUES:
            message = f"the file holds more than {MAX_VALUES:,} values, counting all that its aliases stand for"
            raise self._stop(event, message, "Split it into several files, and do not nest aliases.")
        if kind is not AliasEvent:
            if event.anchor:
                self._anchors[event.anchor] = value, self._values - before
            if event.tag and event.tag not in _TAGS:
                self._report(event, f"the tag {event.tag} is not supported", "Write the value itself.")
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            remedy = f"Define &{event.anchor} earlier in this file, and not around its own alias."
            raise self._stop(event, f"the alias *{event.anchor} has no anchor", remedy)
        value, size = self._anchors[event.anchor]
        self._values += size
        return value

    def _list(self, start: Any, depth: int) -> RawList:
        raw = raw_list(self._file, start.start_mark.line + 1)
        while type(event := self._next()) is not yaml.SequenceEndEvent:
            raw.lines.append(event.start_mark.line + 1)
            raw.append(self._value(event, depth))
        return raw

    def _map(self, start: Any, depth: int) -> RawMap:
        raw = raw_map(self._file, start.start_mark.line + 1)
        merges = []
        while type(event := self._next()) is not yaml.MappingEndEvent:
            key, value = self._value(event, depth), self._value(self._next(), depth)
            if type(key) is not str:
                braces = type(event) in (MappingStartEvent, SequenceStartEvent)
                remedy = "Intent files are not Jinja templates: write the value itself." if braces else "Name it."
                self._report(event, "a key must be a word", remedy)
            elif key == "<<":
                merges += [(event, each) for each in (value if type(value) is RawList else [value])]
            elif key in raw:
                self._report(event, f"{key} is given twice, first on line {raw.line_of(key)}", "Keep one of them.")
            else:
                raw[key] = value
                raw.lines.append(event.start_mark.line + 1)
        if merges:
            self._merge(raw, merges)
        return raw

    def _merge(self, raw: RawMap, merges: list[tuple[Any, Any]]) -> None:
        own = {key.replace("_", "-") for key in raw}
        for event, other in merges:
            if type(other) is not RawMap:
                self._report(event, "<< can only merge maps", "Give it an alias of a map, such as <<: *defaults.")
                continue
            for (key, value), line in zip(other.items(), other.lines, strict=True):
                if key.replace("_", "-") not in own:
                    raw.put(key, value, line)
            own.update(key.replace("_", "-") for key in other)

    def _report(self, event: Any, message: str, remedy: str) -> None:
        if len(self._problems) >= MAX_PROBLEMS:
            raise self._stop(event, f"reading stops after {MAX_PROBLEMS} problems", "Correct those above first.")
        self._problems.append(problem_at(self._file, event.start_mark.line + 1, message, remedy))

    def _stop(self, event: Any, message: str, remedy: str) -> Unreadable:
        return Unreadable(self._file, event.start_mark.line + 1, message, remedy)
