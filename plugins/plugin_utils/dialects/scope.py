"""Where a platform keeps its SR Policy configuration, whether or not our schema describes it."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .paths import steps

WORD = r'(?:"(?:\\.|[^"\\])*"|\S+)'


class Naming(NamedTuple):
    """A form of statement that names one of our kinds of object. The regular expressions serve CLI and XML alike."""

    kinds: tuple[str, ...]
    keyword: str  # what stands right before the name
    within: str = ""  # what must stand somewhere before that
    is_pattern: bool = False  # it gives a regular expression, not a name


@dataclass(frozen=True)
class Scope:
    """The statements here are regular expressions, except that * stands for any one word."""

    cli: tuple[str, ...] = ()  # the words that start each SR Policy statement. A fragment is in the first.
    xml: tuple[str, ...] = ()  # the paths of the schema's containers that hold them
    contexts: tuple[str, ...] = ()  # what may stand before those, such as a logical system. We import none.
    operators: tuple[str, ...] = ()  # how the blocks start that an intent is not meant to hold, such as the PCC's
    switches: tuple[str, ...] = ()  # how the settings start that the operator makes for all policies at once
    # The schema's paths in there, beside the objects, that need no note: `to_model.py` sees to them, or they only
    # turn on what the imported policies use.
    accounted_for: tuple[str, ...] = ()
    namings: tuple[Naming, ...] = ()
    other_routers: tuple[str, ...] = ()  # the contexts whose statements name only objects of their own
    show_all: tuple[str, str] | None = None  # if the terminal reads only parts: a command, and its prefix while editing

    def start_of(self, statement: str, *, is_xml: bool) -> re.Match[str] | None:
        """The words that put a statement in scope, with the contexts among them as the group "context"."""
        return next(filter(None, (start.match(statement) for start in self._starts[is_xml])), None)

    @cached_property
    def _starts(self) -> dict[bool, list[re.Pattern[str]]]:
        context = f"(?P<context>(?:(?:{_any_of(self.contexts)}) )*)"
        paths = ([_element(*step) for step in steps(path)] for path in self.xml)
        return {
            False: [re.compile(f"{context}(?:{_any_of(self.cli)}) ")],
            True: [re.compile(f"{top} {context}{''.join(f'{each} ' for each in rest)}") for top, *rest in paths],
        }


def starts_with(statement: str, starts: tuple[str, ...]) -> str:
    """The first words of the statement, if they are one of `starts`."""
    found = re.match(f"(?:{_any_of(starts)})(?= |$)", statement)
    return found[0] if found else ""


def _any_of(statements: tuple[str, ...]) -> str:
    return "|".join(each.replace("*", WORD) for each in sorted(statements, key=len, reverse=True)) or "(?!)"


def _element(member: str, key: str, _: str) -> str:
    return member.rpartition(":")[2] + (f" {WORD}" if key == "name" else "")
