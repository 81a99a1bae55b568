"""The policies in srte-headend's sr-policy-state."""

from typing import Any

from ...dialects.state import (
    HeldPath,
    NothingListed,
    PolicyState,
    PolicyStates,
    StateSubtree,
    elements,
    leaf_text,
    policy_key,
)

_NAMESPACE = "urn:srte:policy:headend"
_FILTER = (
    f'<sr-policy-state xmlns="{_NAMESPACE}"><router-id/><policies><policy><color/><endpoint/><oper-state/>'
    "<candidate-paths><candidate-path><protocol-origin/><preference/><role/></candidate-path></candidate-paths>"
    "</policy></policies></sr-policy-state>"
)
_DOWN = {"down": "no path is valid", "dropping": "no path is valid, and the traffic is dropped"}


def _parse(data: Any) -> PolicyStates:
    if not leaf_text(data, "sr-policy-state/router-id"):  # such as a server that only stores the configuration
        raise NothingListed
    policies = elements(data, "sr-policy-state/policies/policy")
    return {policy_key(leaf_text(each, "color"), leaf_text(each, "endpoint")): _state(each) for each in policies}


def _state(policy: Any) -> PolicyState:
    if (word := leaf_text(policy, "oper-state")) in _DOWN:
        return PolicyState(False, _DOWN[word], paths=frozenset())
    if word != "up":
        return PolicyState(None, word)
    paths = [(_held(each), leaf_text(each, "role")) for each in elements(policy, "candidate-paths/candidate-path")]
    return PolicyState(
        True,
        preference=next((path.preference for path, role in paths if role == "active"), None),
        paths=frozenset(path for path, role in paths if role != "invalid"),
    )


def _held(path: Any) -> HeldPath:
    return HeldPath(leaf_text(path, "protocol-origin") == "configuration", int(leaf_text(path, "preference")))


NETCONF_STATE = StateSubtree(_NAMESPACE, _FILTER, _parse)
