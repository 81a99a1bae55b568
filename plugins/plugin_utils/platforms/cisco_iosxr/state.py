"""The policies in Cisco-IOS-XR-infra-xtc-agent-oper, and in `show segment-routing traffic-eng policy`."""

import re
from typing import Any

from ...dialects.state import (
    HeldPath,
    PolicyState,
    PolicyStates,
    StateCommands,
    StateSubtree,
    at_least_one,
    elements,
    found_in,
    leaf_text,
    policy_key,
    sections,
)
from ...model.candidate import PolicyKey

_NAMESPACE = "http://cisco.com/ns/yang/Cisco-IOS-XR-infra-xtc-agent-oper"
_SHUT = "it is shut down"
_ON_DEMAND = "(BGP ODN)"


def _from_xml(policy: Any) -> tuple[PolicyKey, PolicyState]:
    endpoint = leaf_text(policy, "destination-address/ipv4") or leaf_text(policy, "destination-address/ipv6")
    key, word = policy_key(leaf_text(policy, "color"), endpoint), leaf_text(policy, "operational-up")
    paths = elements(policy, "candidate-path")
    if leaf_text(policy, "invalidated-traffic-dropping") == "true":
        return key, PolicyState(False, "no path is valid, and the traffic is dropped")
    if word == "1":
        active = (int(leaf_text(path, "preference")) for path in paths if leaf_text(path, "is-active") == "true")
        return key, PolicyState(True, preference=next(active, None))
    if word == "0":
        errors = (leaf_text(path, leaf) for path in paths for leaf in ("error", "segment-list/error"))
        reason = _SHUT if leaf_text(policy, "administrative-up") == "0" else next(filter(None, errors), "")
        return key, PolicyState(False, reason)
    return key, PolicyState(None, word)


def _parse_xml(data: Any) -> PolicyStates:
    return at_least_one(map(_from_xml, elements(data, "xtc/policies/policy")))


def _from_text(text: str) -> tuple[PolicyKey, PolicyState]:
    key = policy_key(*found_in(text, r"Color: (\d+), End-point: ([\da-fA-F:.]+)"))
    admin, word = found_in(text, r"Admin: (\S+) +Operational: (\S+)")
    paths = re.findall(r"(?m)^ *Preference: (\d+) (\(.*)", text)
    held = frozenset(
        HeldPath("(configuration)" in remarks, int(preference))
        for preference, remarks in paths
        if _ON_DEMAND not in remarks
    )
    if word == "up":
        # An on-demand path that outranks all the others says nothing about them, so its preference is not told.
        best = max((path.preference for path in held), default=0)
        active = (int(preference) for preference, remarks in paths if "(active)" in remarks and int(preference) <= best)
        return key, PolicyState(True, preference=next(active, None), paths=held)
    if word == "down":
        errors = re.findall(r"Last error: (.*\S)", text)
        return key, PolicyState(False, _SHUT if admin == "down" else next(iter(errors), ""), paths=held)
    return key, PolicyState(None, word)


def _parse_text(text: str) -> PolicyStates:
    policies = sections(text, r"Color: \d+, End-point:")
    return at_least_one(map(_from_text, policies), re.sub(r"SR-TE policy database\s+-+", "", text))


# The filter names no leaf, as the leaves differ between releases.
NETCONF_STATE = StateSubtree(_NAMESPACE, f'<xtc xmlns="{_NAMESPACE}"><policies/></xtc>', _parse_xml)
CLI_STATE = StateCommands(("show segment-routing traffic-eng policy",), _parse_text, while_editing="do ")
