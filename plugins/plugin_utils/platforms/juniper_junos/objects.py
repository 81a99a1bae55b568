"""The kinds of object that we manage on Junos, and what a rollout must know of each."""

from ...schema.node import Tree
from ..config import Entry, Need
from ..names import is_ours, template_id_in
from ..xml_dialect import Kind
from .shape import MAPPING_POLICY, PATHS, SEGMENT_LISTS, TEMPLATE_MAP, TEMPLATES, TERMS


def _need(name: str) -> Need | None:
    number = template_id_in(name)
    return None if number is None else Need("template", number)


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
    claim = "policy", body.get("color", 0), body.get("to", "")
    return Entry(body, is_ours(body["name"]), "policies", claims=frozenset({claim}))


KINDS = (
    Kind("source-routing-path-template", TEMPLATES, _template),
    Kind("mapping term", TERMS, _term),
    Kind("template map", TEMPLATE_MAP, _attachment),
    Kind("segment-list", SEGMENT_LISTS, _segment_list),
    Kind("source-routing-path", PATHS, _path),
)
