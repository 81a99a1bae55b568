"""Paths into a configuration's tree, such as `configure/router[router-name=Base]/segment-routing`."""

import re
from functools import lru_cache
from typing import Any

from ..schema.node import Tree

_STEP = re.compile(r"([^/\[]+)(?:\[([^=]+)=([^\]]*)\])?")


def value_at(tree: Tree, path: str) -> Any:
    """What `tree` holds at `path`, or None."""
    value: Any = tree
    for member, key, wanted in steps(path):
        value = value.get(member)
        if key and value:
            value = next((entry for entry in value if str(entry.get(key)) == wanted), None)
        if value is None:
            break
    return value


def holds(tree: Tree, path: str) -> bool:
    """Whether `tree` has the node, in any entry of the lists on the way."""
    values: list[Any] = [tree]
    for member, _, _ in steps(path):
        owners = (each for value in values for each in (value if isinstance(value, list) else [value]))
        values = [owner[member] for owner in owners if member in owner]
    return bool(values)


def make_parents(tree: Tree, path: str) -> tuple[Tree, str]:
    *parents, (last, _, _) = steps(path)
    for member, key, wanted in parents:
        if not key:
            tree = tree.setdefault(member, {})
            continue
        siblings = tree.setdefault(member, [])
        if not any(entry[key] == wanted for entry in siblings):
            siblings.append({key: wanted})
        tree = next(entry for entry in siblings if entry[key] == wanted)
    return tree, last


@lru_cache(maxsize=1024)
def steps(path: str) -> tuple[tuple[str, str, str], ...]:
    """Each member of a path, with the key and the value that select its entry, if any."""
    return tuple(_STEP.findall(path))


def local_names(path: str) -> tuple[str, ...]:
    """The names of the XML elements along a path."""
    return tuple(member.rpartition(":")[2] for member, _, _ in steps(path))
