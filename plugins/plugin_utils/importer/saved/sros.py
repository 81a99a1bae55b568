"""The model-driven CLI of SR OS in braces, in fragments or as it was typed, with the full context on each line."""

import re
from collections.abc import Sequence
from itertools import chain

from ...dialects.cli.flat import Words
from .braces import Statement, anchored, as_lines, clauses, covered_by, innermost
from .limits import Budget, Line

_ROUTER = ("router", '"Base"')
_PLACES = {
    "segment-routing": _ROUTER,
    **dict.fromkeys(("sr-policies", "maintenance-policy"), (*_ROUTER, "segment-routing")),
    "static-policy": (*_ROUTER, "segment-routing", "sr-policies"),
}
_TOPS = ("router", "policy-options", "routing-options", "groups", "service", "system", "port", "card", "bfd", "log")
# The line above the prompt, such as *[ex:/configure router "Base"].
_CONTEXT = re.compile(r"[!*]*(?:\((?:ex|gl|pr|ro)\))?\[(?:(?:ex|gl|pr|ro):)?(/?configure\b.*|/?)\]")
_CONFIGURE = ("configure", "/configure")
_COMMANDS = ("show", "commit", "validate", "compare", "exit", "back", "top", "quit-config", "edit-config", "logout")


def in_full_context(lines: Sequence[Line], notes: list[str]) -> list[Line]:
    marked = [(number, f"[ {at[1]}" if (at := _CONTEXT.fullmatch(line.strip())) else line) for number, line in lines]
    context: Words = ()
    budget = Budget()
    found: list[tuple[bool, Statement]] = []  # with whether it is deleted
    for number, around, own, end in clauses(marked, notes):
        budget.spend(context)
        deleted = own[0] == "delete"
        if not (words := (*chain(*around), *own[deleted:])) or words[0] in _COMMANDS or own == ("...",):
            continue
        if words[0] == "[":
            context = words[1:] if words[1:2] and words[1] in _CONFIGURE else ()
        elif words[0] in _CONFIGURE or context:
            whole = words if words[0] in _CONFIGURE else (*context, *words)
            found += [(deleted, Statement(number, whole[1:]))] if whole[1:] else []
        elif around or end == "{" or (words[0] in (*_PLACES, "router") and any('"' in word for word in words)):
            found.append((deleted, Statement(number, words)))
    statements = anchored([statement for _, statement in found], _PLACES, _TOPS)
    both = list(zip((deleted for deleted, _ in found), statements, strict=True))
    is_deleted = covered_by({_unquoted(each).words: each.number for deleted, each in both if deleted})
    any_deleted = any(deleted for deleted, _ in both)
    kept = [each for deleted, each in both if not (deleted or (any_deleted and is_deleted(_unquoted(each))))]
    return as_lines("/configure", innermost(kept))


def _unquoted(statement: Statement) -> Statement:
    return Statement(statement.number, tuple(word.strip('"') for word in statement.words))
