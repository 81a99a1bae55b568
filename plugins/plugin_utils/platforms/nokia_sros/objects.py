"""The kinds of object that we manage on SR OS, and what a rollout must know of each."""

from ...dialects.data_model import ObjectKind, user_entries
from ...dialects.objects import Config, Dependency, Entry
from ...dialects.ownership import path_key_in, template_id_in
from ...dialects.paths import value_at
from ...model.policy import Policy
from ...schema.node import Tree
from .from_model import entry_numbers, family_of
from .schema import (
    BFD_TEMPLATES,
    DEFAULT_PREFERENCE,
    IMPORT_ENTRIES,
    IMPORT_POLICY,
    LOCATOR_KINDS,
    MAINTENANCE_POLICIES,
    STATEMENTS,
    STATIC_POLICIES,
)


def is_local(static_policy: Tree) -> bool:
    """The others are only advertised in BGP, to some other headend."""
    return static_policy.get("head-end") == "local"


def locator_of(static_policy: Tree) -> tuple[str, str] | None:
    """The behavior of its SRv6 binding SID in the intent's words, and the name of the locator that it comes from."""
    for binding_sid in static_policy.get("segment-routing-v6", {}).get("binding-sid", []):
        for behavior, kind in LOCATOR_KINDS.items():
            locator = binding_sid.get(kind.name, {})
            if "locator-name" in locator and locator.get("function", kind.function) == kind.function:
                return behavior, locator["locator-name"]
    return None


def _need(name: str) -> Dependency | None:
    number = template_id_in(name)
    return None if number is None else Dependency("template", number)


def _uses(name: str) -> frozenset[Dependency]:
    return frozenset(filter(None, [_need(name)]))


def _bfd_template(body: Tree, _: Tree) -> Entry:
    need = _need(body["name"])
    return Entry(body, need is not None, "templates", provides=need)


def _maintenance_policy(body: Tree, _: Tree) -> Entry:
    """Ours names the BFD template of its own name. An operator's may name one of ours, which must then stay."""
    timers = body.get("bfd-template", "")
    if timers == body["policy-name"] and (need := _need(timers)):
        return Entry(body, True, "templates", provides=need)
    return Entry(body, False, "templates", uses=_uses(timers))


def _import_entry(body: Tree, tree: Tree) -> Entry:
    owned = _is_our_import_entry(body, tree)
    uses = _uses(body.get("action", {}).get("sr-maintenance-policy", ""))
    return Entry(body, owned, "policies", provides=Dependency("binding") if owned else None, uses=uses)


def _is_our_import_entry(body: Tree, tree: Tree) -> bool:
    """Its number is the mark: the checksum of what it matches, or a later number if all those between are taken."""
    match = body.get("from", {})
    policy = Policy(match.get("color"), match.get("endpoint", ""), ())
    if not policy.color or not policy.endpoint or match.get("family") != [family_of(policy)]:
        return False
    numbers = entry_numbers(policy)
    while (number := next(numbers)) != body["entry-id"]:
        if value_at(tree, f"{IMPORT_ENTRIES}[entry-id={number}]") is None:
            return False
    return True


def _static_policy(body: Tree, _: Tree) -> Entry:
    claims = [("policy", body.get("color", 0), body.get("endpoint", ""))] if is_local(body) else []
    uses = _uses(body.get("maintenance-policy", ""))
    stated = body.get("color"), body.get("endpoint"), body.get("preference", DEFAULT_PREFERENCE)
    owned = is_local(body) and path_key_in(body["name"]) == stated
    return Entry(body, owned, "policies", uses=uses, claims=frozenset(claims))


def in_context(config: Config, tree: Tree) -> Config:
    return {**config, **_statements_using_ours(tree)}


def _statements_using_ours(tree: Tree) -> Config:
    """SR OS does not check the name in a policy statement's action, so it would let us remove what that names."""
    uses = {}
    for statement in value_at(tree, STATEMENTS) or []:
        numbered = [] if statement["name"] == IMPORT_POLICY else statement.get("entry", [])  # those are objects
        actions = [entry.get("action", {}) for entry in (*numbered, *statement.get("named-entry", []))]
        names = (action.get("sr-maintenance-policy", "") for action in (*actions, statement.get("default-action", {})))
        uses[statement["name"]] = frozenset(filter(None, map(_need, names)))
    return user_entries("policy-statement", uses)


KINDS = (
    ObjectKind("bfd-template", BFD_TEMPLATES, _bfd_template),
    ObjectKind("maintenance-policy", MAINTENANCE_POLICIES, _maintenance_policy),
    ObjectKind("import entry", IMPORT_ENTRIES, _import_entry),
    ObjectKind("static-policy", STATIC_POLICIES, _static_policy),
)
