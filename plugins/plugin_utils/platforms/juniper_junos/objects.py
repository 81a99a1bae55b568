"""The kinds of object that we manage on Junos, and what a rollout must know of each."""

from collections import defaultdict
from dataclasses import replace

from ...schema.node import Tree
from ..config import Config, Entry, Need, Ref
from ..names import is_ours, template_id_in
from ..xml_dialect import Kind, value_at
from .shape import MAPPING_POLICY, PATHS, SEGMENT_LISTS, TEMPLATE_MAP, TEMPLATES, TERMS

Claim = tuple[int | str, ...]


def _need(name: str) -> Need | None:
    number = template_id_in(name)
    return None if number is None else Need("template", number)


def _claim(path: Tree) -> Claim:
    return "policy", path.get("color", 0), path.get("to", "")


def _template(body: Tree, _: Tree) -> Entry:
    need = _need(body["name"])
    return Entry(body, need is not None, "templates", meets=need)


def _term(body: Tree, _: Tree) -> Entry:
    need = _need(body.get("then", {}).get("source-routing-path-template", ""))
    return Entry(body, is_ours(body["name"]), "policies", meets=Need("binding"), uses=frozenset(filter(None, [need])))


def _attachment(_: list[str], __: Tree) -> Entry:
    """Our one name in the chain of mapping policies. The others are the operator's."""
    return Entry([MAPPING_POLICY], True, "policies", meets=Need("binding"))


def _segment_list(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_ours(body["name"]), "policies")


def _path(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_ours(body["name"]), "policies", claims=frozenset({_claim(body)}))


KINDS = (
    Kind("template", TEMPLATES, _template),
    Kind("mapping term", TERMS, _term),
    Kind("template map", TEMPLATE_MAP, _attachment),
    Kind("segment-list", SEGMENT_LISTS, _segment_list),
    Kind("source-routing-path", PATHS, _path),
)


def in_context(objects: Config, tree: Tree) -> Config:
    """Adds what no object says by itself: a segment list that only one policy uses shares that policy's claim."""
    config = dict(objects)
    if MAPPING_POLICY not in (value_at(tree, TEMPLATE_MAP) or []):
        config.pop(Ref("template map"), None)
    users: dict[str, set[Claim]] = defaultdict(set)
    for user in [*(value_at(tree, PATHS) or []), *(value_at(tree, TEMPLATES) or [])]:
        for segment_list in [*user.get("primary", []), *user.get("secondary", [])]:
            users[segment_list["name"]].add(_claim(user))
    for name, claims in users.items():
        if (ref := Ref("segment-list", (name,))) in config and len(claims) == 1:
            config[ref] = replace(config[ref], claims=frozenset(claims))
    return config
