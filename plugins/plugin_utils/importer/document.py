"""The drafts as an intent's tree, with a remark wherever the sources could not tell."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from ..intent.write import Remarked, as_written
from ..model.network import CodePoints
from ..model.policy import nrps_named, templates_named
from ..model.template import Nrp
from ..schema import binding
from ..schema.compile import NETWORK, network_schema
from ..schema.node import Tree, canonical
from .captures import CapturedRoute
from .draft import Draft
from .sources import Hints, is_router_id
from .templates import Definition, definition

Value = TypeVar("Value")

_SOME_AS = 64496  # for documentation (RFC 5398)
_NO_ROUTERS_ID = "0.255.255.255"


def controller_tree(captured: Sequence[CapturedRoute], drafts: Sequence[Draft], hints: Hints, notes: list[str]) -> Tree:
    def commonest(what: str, values: list[Value | None]) -> Value | None:
        found = [value for value, _ in Counter(filter(None, values)).most_common()]
        notes.extend(
            f"the routes with {what} {other} get {found[0]}: an intent has one controller" for other in found[1:]
        )
        return found[0] if found else None

    asn: Any = hints.controller_asn or commonest("sender AS", [each.sender_asn for each in captured])
    if not asn and (guess := commonest("originator AS", [each.originator_asn for each in captured])):
        asn = Remarked(guess, "this is from the routes' AS path. Check that it is the controller's AS.", unknown=True)
    router_id: Any = hints.controller_id or commonest("originator", [each.originator_id for each in captured])
    next_hop = commonest("next hop", [each.update.next_hop for each in captured])
    if not router_id and next_hop and is_router_id(next_hop) and all(next_hop != each.router_id for each in drafts):
        router_id = Remarked(
            next_hop, "this is the routes' next hop. Check that it is the controller's ID.", unknown=True
        )
    return {
        "asn": asn or Remarked(_SOME_AS, "a placeholder. Write the controller's AS.", unknown=True),
        "router-id": router_id or Remarked(_NO_ROUTERS_ID, "a placeholder. Write the controller's ID.", unknown=True),
        "next-hop": None if next_hop == router_id else next_hop,
    }


def shared_nrps(drafts: Sequence[Draft], notes: list[str]) -> dict[int, Nrp]:
    """An intent has one name for each NRP, so it is the one that most routers have."""
    held = [(draft, nrp) for draft in drafts for nrp in draft.nrps.values() if ("nrp", nrp.id) not in draft.only_named]
    shared = {number: Nrp(number) for draft in drafts for number in draft.nrps}
    shared |= {nrp.id: nrp for nrp, _ in reversed(Counter(nrp for _, nrp in held).most_common())}
    notes += (
        f"{draft.name}: NRP {nrp} gets the name and description that it has on other headends"
        for draft, nrp in held
        if nrp != shared[nrp.id]
    )
    return shared


def document(
    controller: Tree | None,
    code_points: CodePoints,
    templates: Mapping[int, Definition],
    nrps: Mapping[int, Nrp],
    drafts: Sequence[Draft],
) -> dict[str, Any]:
    schema = network_schema().children[NETWORK]
    tree = {
        "controller": controller,
        "templates": {"template": list(map(_template, templates.values()))},
        "nrps": {"nrp": list(map(binding.nrp_tree, nrps.values()))},
        "headends": {"headend": [_headend(draft, templates) for draft in drafts]},
    }
    tree = canonical(schema, tree)
    for template in binding.entries(tree, "templates", "template"):
        _remark_on(template, templates[template["id"]])
    by_name = {draft.name: draft for draft in drafts}
    for headend in binding.entries(tree, "headends", "headend"):
        for template in binding.entries(headend, "templates", "template"):
            _remark_on(template, definition(by_name[headend["name"]], template["id"]))
    if code_points.stated:  # also at its default, since a platform may demand that it be stated
        tree["code-points"] = binding.members_of({key: asdict(code_points)[key] for key in code_points.stated})
    written = as_written(schema, tree)
    return written | {"headends": written.get("headends", [])}


def _template(defined: Definition) -> Tree:
    return binding.template_tree(defined.template) | {"advertise-name": defined.template.advertise_name or None}


def _remark_on(tree: Tree, defined: Definition) -> None:
    if not defined.known:
        remark = (
            "routes name it, but no source has its attributes. Write them or external: true, or a deploy empties it."
        )
        tree["id"] = Remarked(tree["id"], remark, unknown=True)


def _headend(draft: Draft, shared: Mapping[int, Definition]) -> Tree:
    def remarked(leaf: str, value: object) -> object:
        if leaf in draft.unknown:
            return Remarked(value, draft.unknown[leaf], unknown=True)
        return Remarked(value, draft.remarks[leaf]) if leaf in draft.remarks else value

    policies = binding.in_order(each for each in draft.policies.values() if each.delivery != "on-demand")
    on_demand = [each for each in draft.policies.values() if each.delivery == "on-demand"]
    own = {number for number in draft.templates if definition(draft, number) != shared[number]}
    return {
        "name": draft.name,
        "router-id": remarked("router-id", draft.router_id),
        "platform": remarked("platform", draft.platform),
        "unsupported": "warn" if draft.lenient else None,
        "srv6-locator": draft.srv6_locator,
        "metric-preference": binding.metric_preference_tree(draft.metric_preference),
        "templates": {"template": [_template(definition(draft, number)) for number in own]},
        "preload-templates": list(draft.templates.keys() - own - templates_named(draft.policies.values())),
        "preload-nrps": list(draft.nrps.keys() - nrps_named(draft.policies.values())),
        "on-demand-colors": {"on-demand-color": list(map(binding.on_demand_tree, on_demand))},
        "policies": {"policy": [binding.policy_tree(each) | {"delivery": each.delivery} for each in policies]},
    }
