"""The rules that YANG states, checked on the merged tree and told in the intent's own terms."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..model.problem import Problem, Where, did_you_mean
from ..schema.binding import entries
from ..schema.compile import CONFIGURATION, NETWORK
from ..schema.node import Node, Tree, in_schema_order
from ..schema.validate import Step, Violation, violations
from .scalars import expected

_HEADENDS_AT_ONCE = 5


def broken_rules(schema: Node, tree: Tree, damaged: dict[int, Any], augments: Sequence[Path]) -> Iterator[Problem]:
    """Also adds whatever breaks a rule to `damaged`."""
    added = list(_take_augments(tree)) if augments else []
    found = list(_in_parts(schema, tree))
    for _, template, members in added:
        template.update(members)
    for path, template, _ in added:
        # A user's module augments the headend's template, so only a headend can be checked against it.
        body = {member: value for member, value in template.items() if member not in ("advertise-name", "external")}
        for violation in violations({CONFIGURATION: {"templates": {"template": [body]}}}, augments):
            found.append(violation._replace(path=(*path, *violation.path[1:])))
    for violation, (where, node, holder) in [(each, _follow(schema, tree, each.path[1:])) for each in found]:
        if id(holder) not in damaged or damaged[id(holder)] is None:
            damaged[id(holder)] = None
            yield Problem(where, *_explain(violation, node, tree))


def _in_parts(schema: Node, tree: Tree) -> Iterator[Violation]:
    """No rule leads into or out of a headend's policies. Checking them a few at a time halves the memory."""
    headends = entries(tree, "headends", "headend")
    if len(headends) <= _HEADENDS_AT_ONCE:
        yield from _violations(schema, tree)
        return
    outlines = [{member: value for member, value in each.items() if member != "policies"} for each in headends]
    yield from _violations(schema, {**tree, "headends": {"headend": outlines}})
    for start in range(0, len(headends), _HEADENDS_AT_ONCE):
        part = {"headends": {"headend": headends[start : start + _HEADENDS_AT_ONCE]}}
        yield from (each for each in _violations(schema, part) if ("policies", {}) in each.path)


def _violations(schema: Node, tree: Tree) -> list[Violation]:
    found = violations({NETWORK: tree})
    if any(each.path and each.path[0][0] != NETWORK for each in found):  # libyang cannot name an entry before its keys
        return violations({NETWORK: in_schema_order(schema, tree)})
    return found


def _take_augments(tree: Tree) -> Iterator[tuple[tuple[Step, ...], Tree, Tree]]:
    """Takes the user's members out of each template: the path to its owner, the template, and the members."""
    owners: list[tuple[tuple[Step, ...], Tree]] = [(((NETWORK, {}),), tree)]
    for headend in entries(tree, "headends", "headend"):
        owners.append((((NETWORK, {}), ("headends", {}), ("headend", {"name": headend["name"]})), headend))
    for path, owner in owners:
        for template in entries(owner, "templates", "template"):
            yield path, template, {member: template.pop(member) for member in list(template) if ":" in member}


def _follow(node: Node, holder: Any, path: Sequence[Step]) -> tuple[Where, Node, Any]:
    """The place that a path names, and the deepest container or entry on the way to it."""
    where = Where()
    for name, keys in path:
        if name not in node.children or name not in holder:
            break
        child = node.children[name]
        if child.kind == "container":
            node, holder = child, holder[name]
            where = where if child.wrapped else where.leaf(name)
        elif child.kind == "list" and keys:
            siblings = holder[name]
            entry = next((each for each in siblings if all(str(each[key]) == keys[key] for key in keys)), None)
            if entry is None:
                break
            key = child.key_of(entry)
            if child.positional:
                position = sum(child.key_of(each) < key for each in siblings)
                key = (position, entry.get("color", "?")) if name == "mesh" else (position,)
            node, holder, where = child, entry, where.entry(name, *key)
        else:
            return where.entry(name, keys["."]) if "." in keys else where.leaf(name), node, holder
    return where, node, holder


def _explain(violation: Violation, node: Node, tree: Tree) -> tuple[str, str]:
    names = violation.names
    match violation.rule:
        case "must":
            message, _, remedy = violation.message.partition(". ")
            return message.rstrip("."), remedy or "Change the value so that this holds."
        case "missing" if names:
            return _missing(node, names[0])
        case "choice":
            return f"{' and '.join(names)} cannot both be given", "Keep one of them."
        case "reference" if node.name == "headends":
            known = (headend["name"] for headend in entries(tree, "headends", "headend"))
            return f"there is no headend {names[0]}", did_you_mean(names[0], known)
    return violation.message.rstrip("."), "See docs/intent-reference.md for what may stand here."


def _missing(node: Node, name: str) -> tuple[str, str]:
    if node.name == "candidate-path" and name != "segment":
        remedy = "Add at least one entry under segment-lists. Or add compute or dynamic, to have the segments found."
        return "segment-lists is missing or empty", remedy
    child = node.children.get(name) or next((each for _, each in node.walk() if each.name == name), node)
    if child.kind == "leaf":
        return f"{name} is missing", f"Add {name}: {expected(child.type)}. {child.description}".strip()
    key = child.name if child.wrapped else f"{name}s"
    return f"{key} is missing or empty", f"Add at least one entry under {key}."
