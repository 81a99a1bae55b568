"""The kinds of object that we manage on Junos, and what a rollout must know of each."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ...dialects.data_model import ObjectKind, user_entries
from ...dialects.objects import MARK, Config, Dependency, Entry, Ref
from ...dialects.ownership import SRV6_SUFFIX, number_in, path_key_in, twin_id_in, with_list_users
from ...dialects.paths import value_at
from ...model.errors import SrteError
from ...schema.node import Tree
from .from_model import ON_DEMAND_PREFIX
from .schema import MAPPING_POLICY, PATHS, PROFILES, SEGMENT_LISTS, STATEMENTS, TEMPLATE_MAP, TEMPLATES, TERMS

_MOST_LISTS = 128  # in one path


def on_demand_color_in(name: str) -> int | None:
    """The color, if this is the name of an on-demand color's template or compute profile."""
    return number_in(name.removeprefix(ON_DEMAND_PREFIX), 1) if name.startswith(ON_DEMAND_PREFIX) else None


def _is_our_profile_name(name: str) -> bool:
    return path_key_in(name) is not None or on_demand_color_in(name) is not None


def is_our_list_name(name: str) -> bool:
    path, _, position = name.rpartition("-")
    if on_demand_color_in(path):
        return position == "1"
    return path_key_in(path) is not None and number_in(position, 1, _MOST_LISTS) is not None


def _need(name: str) -> Dependency | None:
    number = twin_id_in(name)
    return None if number is None else Dependency("template", number)


def _uses(term: Tree) -> frozenset[Dependency]:
    return frozenset(filter(None, [_need(term.get("then", {}).get("source-routing-path-template", ""))]))


def _template(body: Tree, _: Tree) -> Entry:
    if on_demand_color_in(body["name"]):
        return Entry(body, any("compute" in each for each in body.get("primary", [])), "on-demand-colors")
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
    on_demand = on_demand_color_in(body["name"].removesuffix("-1"))
    return Entry(body, is_our_list_name(body["name"]), "on-demand-colors" if on_demand else "policies")


def _profile(body: Tree, _: Tree) -> Entry:
    on_demand = on_demand_color_in(body["name"])
    return Entry(body, _is_our_profile_name(body["name"]), "on-demand-colors" if on_demand else "policies")


def _path(body: Tree, _: Tree) -> Entry:
    claim = "policy", body.get("color", 0), body.get("to", "")
    owned = path_key_in(body["name"]) == (body.get("color"), body.get("to"), body.get("sr-preference"))
    return Entry(body, owned, "policies", claims=frozenset({claim}))


def _members(ref: Ref, body: Tree) -> list[Tree]:
    return [] if ref.kind == "template map" else [*body.get("primary", []), *body.get("secondary", [])]


def lists_of(ref: Ref, body: Tree) -> list[Ref]:
    if ref.kind == "compute-profile":
        names = [body.get("compute-segment-list")]
    else:
        names = [each["name"] for each in _members(ref, body)]
    return [Ref("segment-list", (name,)) for name in names if name]


def profiles_of(ref: Ref, body: Tree) -> list[Ref]:
    names = (each.get("compute", {}).get("compute-profile-name") for each in _members(ref, body))
    return [Ref("compute-profile", (name,)) for name in names if name]


def in_context(config: Config, tree: Tree) -> Config:
    """The template map is an object only while it names our policy. A profile follows its users, as a list does."""
    attached = MAPPING_POLICY in (value_at(tree, TEMPLATE_MAP) or [])
    kept = {ref: entry for ref, entry in config.items() if attached or ref.kind != "template map"}
    users = defaultdict(set)
    for ref, entry in kept.items():
        for profile in profiles_of(ref, entry.body):
            users[profile].add(ref)
    return {**with_list_users(kept, users), **_statements_using_ours(tree)}


def without_added_discriminators(config: Config) -> Config:
    """Hides each remote discriminator that an operator added to an object of ours, so that no edit removes it.

    The session would go down without it. One that comes from the intent has our mark beside it.
    """
    return {ref: replace(each, body=_marked_only(each.body)) if each.owned else each for ref, each in config.items()}


def _marked_only(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_marked_only, value))
    if not isinstance(value, dict):
        return value
    if "sbfd" in value and {"name": MARK} not in value["sbfd"].get("apply-macro", []):
        return value | {"sbfd": {}}
    return {member: _marked_only(inner) for member, inner in value.items()}


def _statements_using_ours(tree: Tree) -> Config:
    """Junos's YANG does not tie the name in a policy statement to a template, so nothing else keeps what it names."""
    uses = {}
    for statement in value_at(tree, STATEMENTS) or []:
        terms = [] if statement["name"] == MAPPING_POLICY else statement.get("term", [])  # those are objects
        uses[statement["name"]] = frozenset().union(*map(_uses, (*terms, statement)))
    return user_entries("policy-statement", uses)


KINDS = (
    ObjectKind("segment-list", SEGMENT_LISTS, _segment_list),
    ObjectKind("compute-profile", PROFILES, _profile),
    ObjectKind("source-routing-path-template", TEMPLATES, _template),
    ObjectKind("mapping term", TERMS, _term),
    ObjectKind("template map", TEMPLATE_MAP, _attachment),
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
            return twin_id_in(name) is not None or on_demand_color_in(name) is not None
        case ["compute-profile", name, *_]:
            return _is_our_profile_name(name)
        case ["source-routing-path", name, *_]:
            return path_key_in(name) is not None
        case ["segment-list", name, *_]:
            return is_our_list_name(name)
    return False
