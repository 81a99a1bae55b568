"""Junos in braces, in fragments or as it was typed, as the set commands that `display inheritance` would give."""

import re
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from ...dialects.cli.flat import Flat, Words
from ...schema.node import Node
from .braces import Clause, Statement, anchored, as_lines, clauses, covered_by, innermost
from .junos_groups import APPLYING, SPRING, Groups
from .limits import MAX_DEPTH, Budget, Line, too_deep

_PLACES = {
    SPRING[1]: SPRING[:1],
    **dict.fromkeys(("segment-list", "source-routing-path", "source-routing-path-template", "compute-profile"), SPRING),
}
_TOPS = (
    *("protocols", "policy-options", "routing-options", "routing-instances", "logical-systems", "groups", *APPLYING),
    *("version", "system", "chassis", "interfaces", "firewall", "class-of-service", "forwarding-options", "services"),
)
_TAGS = ("inactive:", "protect:", "replace:", "delete:")
_NOT_FOLLOWED = ("rename", "copy", "insert", "replace", "rollback", "wildcard", "up")
_NEEDLESS_QUOTES = re.compile(r'"([\w.:/-]+|<[^\s<>"]*>)"')


def as_set_commands(lines: Sequence[Line], grammar: Flat, schema: Node, notes: list[str]) -> list[Line]:
    session, budget = _Session(notes), Budget()
    for clause in clauses(lines, notes):
        budget.spend(chain(session.edited[-1], session.shown))
        session.read(clause)
    found = anchored([statement for _, statement in session.commands], _PLACES, _TOPS)
    top = schema.children[grammar.top]
    statements, inactive = _outcome([verb for verb, _ in session.commands], found, grammar, top)
    if any(statement.words[0] == "groups" or APPLYING[0] in statement.words for statement in statements):
        statements = _with_groups(statements, inactive, grammar, top, notes)
    places = [Statement(number, place) for place, number in inactive.items() if place[0] != "groups"]
    return [*as_lines("set", statements), *as_lines("deactivate", places)]


@dataclass
class _Session:
    """Follows where in the hierarchy each line is meant."""

    notes: list[str]
    commands: list[tuple[str, Statement]] = field(default_factory=list)  # each with its verb
    edited: list[Words] = field(default_factory=lambda: [()])  # the levels that edit has led to
    shown: Words = ()  # the part that the last show command printed, from that level

    def read(self, clause: Clause) -> None:
        verb, rest = clause.words[0], _plain(clause.words[1:])
        if clause.around or clause.end == "{" or (clause.end and verb != "set"):
            self._in_braces(clause)
        elif verb in ("set", "delete", "deactivate", "activate") and rest:
            here = self.edited[-1]
            is_whole = rest[0] in _TOPS and (rest[: len(here)] == here or here[: len(SPRING)] == SPRING != rest[:2])
            whole = rest if is_whole and rest[0] not in APPLYING else (*here, *rest)
            self.commands.append((verb, Statement(clause.number, whole)))
        elif verb == "[" and rest[:1] == ("edit",):
            self.edited, self.shown = [(), rest[1:-1]], ()
        elif verb == "edit":
            self.edited.append((*self.edited[-1], *rest))
            if len(self.edited) > MAX_DEPTH + 1:
                raise too_deep(clause.number)
        elif verb in ("top", "exit") and not rest:
            del self.edited[1 if verb == "top" else max(len(self.edited) - 1, 1) :]
        elif verb == "show":
            path = tuple(" ".join(rest).partition("|")[0].split())
            self.shown = path[1:] if path[:1] and "configuration".startswith(path[0]) else path
        elif verb in _NOT_FOLLOWED and self.commands:
            self.notes.append(f"the command {' '.join(clause.words)} (line {clause.number}) is not followed")

    def _in_braces(self, clause: Clause) -> None:
        above = (word for words in clause.around for word in words if word not in _TAGS)
        if not (own := [word for word in clause.words if word not in _TAGS]) or own == ["..."]:
            return
        statement = Statement(clause.number, _plain((*self.edited[-1], *self.shown, *above, *own)))
        if "delete:" in clause.words or "replace:" in clause.words:
            self.commands.append(("delete", statement))
        if "delete:" not in clause.words:
            self.commands.append(("set", statement))
        if "inactive:" in clause.words:
            self.commands.append(("inactive:", statement))
            holder = statement.words[: -len(own)]
            self.commands += [("holder", Statement(clause.number, holder))] if holder else []


def _plain(words: Words) -> Words:
    """Without the quotes that change nothing, so that two spellings of a name meet."""
    if '"' not in "".join(words):
        return words
    return tuple(found[1] if (found := _NEEDLESS_QUOTES.fullmatch(word)) else word for word in words)


def _outcome(
    verbs: Sequence[str], statements: Sequence[Statement], grammar: Flat, top: Node
) -> tuple[list[Statement], dict[Words, int]]:
    """What is set after all the commands, and the places that are deactivated, each with its line."""
    by_verb: dict[str, list[Statement]] = defaultdict(list)
    for verb, statement in zip(verbs, statements, strict=True):
        by_verb[verb].append(statement)
    is_deleted = covered_by({words: number for number, words in by_verb["delete"]})
    activated = {words: number for number, words in by_verb["activate"]}
    inactive = {
        each.words: each.number
        for each in (*by_verb["deactivate"], *by_verb["inactive:"])
        if not is_deleted(each) and activated.get(each.words, 0) < each.number
    }
    # What holds a deactivated statement stays in force, and may have no line of its own.
    holders = [*by_verb["holder"], *(Statement(at, grammar.holder(words, top)) for at, words in by_verb["deactivate"])]
    kept = innermost([each for each in by_verb["set"] if not is_deleted(each)] if by_verb["delete"] else by_verb["set"])
    return [*kept, *(each for each in holders if each.words[3:] and not is_deleted(each))], inactive


def _with_groups(
    statements: Sequence[Statement], inactive: dict[Words, int], grammar: Flat, top: Node, notes: list[str]
) -> list[Statement]:
    is_inactive = covered_by(dict.fromkeys(inactive, sys.maxsize))
    groups = Groups([each for each in statements if not is_inactive(each)])
    dormant = (each.words for each in statements if each.words[0] == "groups" and is_inactive(each))
    notes += dict.fromkeys(f"group {words[1]} has deactivated statements" for words in dormant if words[2:4] == SPRING)
    own = [each for each in groups.without_applying(statements) if each.words[0] != "groups"]
    taken = {place for each in own if not is_inactive(each) for place, _ in grammar.settings(each.words, top)}
    for group, (number, words) in groups.inherited(notes):
        for place, value in grammar.settings(words, top):
            if place not in taken:
                taken.add(place)
                own.append(Statement(number, (*place, *value)))
                groups.note_use(group, place)
    notes += groups.uses()
    return own
