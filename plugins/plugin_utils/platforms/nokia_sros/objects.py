"""The kinds of object that we manage on SR OS, and what a rollout must know of each."""

from collections.abc import Callable

from ...schema.node import Tree
from ..config import Entry, Need
from ..names import is_ours, template_id_in
from ..xml_dialect import Kind
from .shape import BFD_TEMPLATES, IMPORT_ENTRIES, MAINTENANCE_POLICIES, STATIC_POLICIES


def is_local(static_policy: Tree) -> bool:
    """The others are only advertised in BGP, to some other headend."""
    return static_policy.get("head-end") == "local"


def locator_of(static_policy: Tree) -> str | None:
    binding_sids = static_policy.get("segment-routing-v6", {}).get("binding-sid", [])
    return next((each["locator"].get("locator-name") for each in binding_sids if "locator" in each), None)


def _need(name: str) -> Need | None:
    number = template_id_in(name)
    return None if number is None else Need("template", number)


def _uses(name: str) -> frozenset[Need]:
    return frozenset(filter(None, [_need(name)]))


def _template_part(key: str) -> Callable[[Tree, Tree], Entry]:
    def entry(body: Tree, _: Tree) -> Entry:
        need = _need(body[key])
        return Entry(body, need is not None, "templates", meets=need)

    return entry


def _import_entry(body: Tree, _: Tree) -> Entry:
    uses = _uses(body.get("action", {}).get("sr-maintenance-policy", ""))
    return Entry(body, True, "policies", meets=Need("binding"), uses=uses)


def _static_policy(body: Tree, _: Tree) -> Entry:
    claims = [("policy", body.get("color", 0), body.get("endpoint", ""))] if is_local(body) else []
    uses = _uses(body.get("maintenance-policy", ""))
    return Entry(body, is_ours(body["name"]), "policies", uses=uses, claims=frozenset(claims))


KINDS = (
    Kind("bfd-template", BFD_TEMPLATES, _template_part("name")),
    Kind("maintenance-policy", MAINTENANCE_POLICIES, _template_part("policy-name")),
    Kind("import entry", IMPORT_ENTRIES, _import_entry),
    Kind("static-policy", STATIC_POLICIES, _static_policy),
)
