"""The kinds of object that we manage on Junos, and what a rollout must know of each."""

from ...schema.node import Tree
from ..config import Config, Entry, Need
from ..names import SRV6_SUFFIX, number_in, path_key_in, twin_id_in
from ..xml_dialect import Kind, user_entries, value_at
from .shape import MAPPING_POLICY, PATHS, SEGMENT_LISTS, STATEMENTS, TEMPLATE_MAP, TEMPLATES, TERMS

_MOST_LISTS = 128  # in one path


def is_our_list_name(name: str) -> bool:
    path, _, position = name.rpartition("-")
    return path_key_in(path) is not None and number_in(position, 1, _MOST_LISTS) is not None


def _need(name: str) -> Need | None:
    number = twin_id_in(name)
    return None if number is None else Need("template", number)


def _uses(term: Tree) -> frozenset[Need]:
    return frozenset(filter(None, [_need(term.get("then", {}).get("source-routing-path-template", ""))]))


def _template(body: Tree, _: Tree) -> Entry:
    need = _need(body["name"]) if body["name"].endswith(SRV6_SUFFIX) == ("srv6" in body) else None
    return Entry(body, need is not None, "templates", meets=need)


def _term(body: Tree, _: Tree) -> Entry:
    match = body.get("from", {}).get("source-routing-path", {})
    route = match.get("color"), match.get("dest"), match.get("route-distinguisher")
    owned = match.get("tunnel-source") == "bgp" and path_key_in(body["name"]) == route
    return Entry(body, owned, "policies", meets=Need("binding") if owned else None, uses=_uses(body))


def _attachment(_: list[str], __: Tree) -> Entry:
    """Our one name in the chain of mapping policies. The others are the operator's."""
    return Entry([MAPPING_POLICY], True, "policies", meets=Need("binding"))


def _segment_list(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_our_list_name(body["name"]), "policies")


def _path(body: Tree, _: Tree) -> Entry:
    claim = "policy", body.get("color", 0), body.get("to", "")
    owned = path_key_in(body["name"]) == (body.get("color"), body.get("to"), body.get("sr-preference"))
    return Entry(body, owned, "policies", claims=frozenset({claim}))


def statements_using_ours(tree: Tree) -> Config:
    """Junos's YANG does not tie the name in a policy statement to a template, so nothing else keeps what it names."""
    uses = {}
    for statement in value_at(tree, STATEMENTS) or []:
        terms = [] if statement["name"] == MAPPING_POLICY else statement.get("term", [])  # those are objects
        uses[statement["name"]] = frozenset().union(*map(_uses, (*terms, statement)))
    return user_entries("policy-statement", uses)


KINDS = (
    Kind("source-routing-path-template", TEMPLATES, _template),
    Kind("mapping term", TERMS, _term),
    Kind("template map", TEMPLATE_MAP, _attachment),
    Kind("segment-list", SEGMENT_LISTS, _segment_list),
    Kind("source-routing-path", PATHS, _path),
)
