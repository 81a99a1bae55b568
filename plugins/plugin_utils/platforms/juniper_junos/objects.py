"""The kinds of object that we manage on Junos, and what a rollout must know of each."""

from collections.abc import Iterable

from ...dialects.data_model import ObjectKind, user_entries
from ...dialects.objects import Config, Dependency, Entry, Ref
from ...dialects.ownership import SRV6_SUFFIX, number_in, path_key_in, twin_id_in
from ...dialects.paths import value_at
from ...model.errors import SrteError
from ...schema.node import Tree
from .schema import MAPPING_POLICY, PATHS, SEGMENT_LISTS, STATEMENTS, TEMPLATE_MAP, TEMPLATES, TERMS

_MOST_LISTS = 128  # in one path


def is_our_list_name(name: str) -> bool:
    path, _, position = name.rpartition("-")
    return path_key_in(path) is not None and number_in(position, 1, _MOST_LISTS) is not None


def _need(name: str) -> Dependency | None:
    number = twin_id_in(name)
    return None if number is None else Dependency("template", number)


def _uses(term: Tree) -> frozenset[Dependency]:
    return frozenset(filter(None, [_need(term.get("then", {}).get("source-routing-path-template", ""))]))


def _template(body: Tree, _: Tree) -> Entry:
    need = _need(body["name"]) if body["name"].endswith(SRV6_SUFFIX) == ("srv6" in body) else None
    return Entry(body, need is not None, "templates", provides=need)


def _term(body: Tree, _: Tree) -> Entry:
    match = body.get("from", {}).get("source-routing-path", {})
    route = match.get("color"), match.get("dest"), match.get("route-distinguisher")
    owned = match.get("tunnel-source") == "bgp" and path_key_in(body["name"]) == route
    return Entry(body, owned, "policies", provides=Dependency("binding") if owned else None, uses=_uses(body))


def _attachment(_: list[str], __: Tree) -> Entry:
    """The entry that attaches our policy statement to the template map. Its other entries are the operator's."""
    return Entry([MAPPING_POLICY], True, "policies", provides=Dependency("binding"))


def _segment_list(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_our_list_name(body["name"]), "policies")


def _path(body: Tree, _: Tree) -> Entry:
    claim = "policy", body.get("color", 0), body.get("to", "")
    owned = path_key_in(body["name"]) == (body.get("color"), body.get("to"), body.get("sr-preference"))
    return Entry(body, owned, "policies", claims=frozenset({claim}))


def lists_of(ref: Ref, body: Tree) -> list[Ref]:
    roles = () if ref.kind == "template map" else ("primary", "secondary")
    return [Ref("segment-list", (each["name"],)) for role in roles for each in body.get(role, [])]


def in_context(config: Config, tree: Tree) -> Config:
    """The template map is an object only while it names our policy."""
    attached = MAPPING_POLICY in (value_at(tree, TEMPLATE_MAP) or [])
    kept = {ref: entry for ref, entry in config.items() if attached or ref.kind != "template map"}
    return {**kept, **_statements_using_ours(tree)}


def _statements_using_ours(tree: Tree) -> Config:
    """Junos's YANG does not tie the name in a policy statement to a template, so nothing else keeps what it names."""
    uses = {}
    for statement in value_at(tree, STATEMENTS) or []:
        terms = [] if statement["name"] == MAPPING_POLICY else statement.get("term", [])  # those are objects
        uses[statement["name"]] = frozenset().union(*map(_uses, (*terms, statement)))
    return user_entries("policy-statement", uses)


KINDS = (
    ObjectKind("source-routing-path-template", TEMPLATES, _template),
    ObjectKind("mapping term", TERMS, _term),
    ObjectKind("template map", TEMPLATE_MAP, _attachment),
    ObjectKind("segment-list", SEGMENT_LISTS, _segment_list),
    ObjectKind("source-routing-path", PATHS, _path),
)


_SPRING = "protocols source-packet-routing"
_MAPPING = f"policy-options policy-statement {MAPPING_POLICY}"
_AROUND_OURS = ("protocols", "policy-options", _SPRING, f"{_SPRING} source-routing-path-template-map")


def deactivated(places: Iterable[str]) -> tuple[str, ...]:
    """Those of the deactivated statements that concern SR Policy. Junos keeps them, but acts as if they were not there.

    One of ours is an error: setting it again would not bring it back, and whoever deactivated it had a reason.
    """
    places = list(places)
    for place in filter(_holds_ours, places):
        remedy = "Activate it, or delete it and deploy again."
        raise SrteError(f"The router has deactivated {place}, which we configure.\n  {remedy}")
    return tuple(place for place in places if place.startswith(_SPRING))


def _holds_ours(place: str) -> bool:
    """Whether a deactivated statement covers an object of ours. Only the name can tell, as its content is not read."""
    if place in (*_AROUND_OURS, _MAPPING):
        return True
    if place.startswith(f"{_MAPPING} "):
        kind, name, *_ = *place.removeprefix(_MAPPING).split(), ""
        return kind != "term" or path_key_in(name) is not None
    match place.removeprefix(_SPRING).split() if place.startswith(f"{_SPRING} ") else []:
        case ["source-routing-path-template", name, *_]:
            return twin_id_in(name) is not None
        case ["source-routing-path", name, *_]:
            return path_key_in(name) is not None
        case ["segment-list", name, *_]:
            return is_our_list_name(name)
    return False
