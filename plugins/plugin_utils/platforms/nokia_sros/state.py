"""The policies in nokia-state's sr-policies. No source confirms how the command line prints them."""

from collections import defaultdict
from collections.abc import Sequence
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

_NAMESPACE = "urn:nokia.com:sros:ns:yang:sr:state"
_FILTER = (
    f'<state xmlns="{_NAMESPACE}"><router><router-name>Base</router-name>'
    "<segment-routing><sr-policies/></segment-routing></router></state>"
)
_POLICIES = "state/router/segment-routing/sr-policies"


def _parse(data: Any) -> PolicyStates:
    if not any(map(len, elements(data, _POLICIES))):  # its counters are there even without a policy
        raise NothingListed
    by_policy = defaultdict(list)
    for path in elements(data, f"{_POLICIES}/sr-path"):
        by_policy[policy_key(leaf_text(path, "color"), leaf_text(path, "endpoint"))].append(path)
    return {key: _state(paths) for key, paths in by_policy.items()}


def _state(paths: Sequence[Any]) -> PolicyState:
    if unknown := {leaf_text(path, "active") for path in paths} - {"true", "false"}:
        return PolicyState(None, min(unknown))
    held = frozenset(map(_held, paths))
    active = [path for path in paths if leaf_text(path, "active") == "true"]
    if working := [path for path in active if leaf_text(path, "is-candidate-path-operational") != "false"]:
        return PolicyState(True, preference=max(_held(path).preference for path in working), paths=held)
    return PolicyState(False, "its active path is not operational" if active else "no path is active", paths=held)


def _held(path: Any) -> HeldPath:
    return HeldPath(leaf_text(path, "owner") == "static", int(leaf_text(path, "preference")))


NETCONF_STATE = StateSubtree(_NAMESPACE, _FILTER, _parse)
