"""The policies in huawei-srpolicy's policy-infos, and in `display sr-te policy` and `display srv6-te policy`."""

import re
from collections.abc import Sequence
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

_MODULES = "urn:huawei:yang:huawei-"
_PLANES = ("segment-routing", "srv6")
_INFOS = f'<srpolicy xmlns="{_MODULES}srpolicy"><policy-infos/></srpolicy>'
_FILTER = (
    f'<network-instance xmlns="{_MODULES}network-instance"><instances><instance><name>_public_</name>'
    + "".join(f'<{plane} xmlns="{_MODULES}{plane}">{_INFOS}</{plane}>' for plane in _PLANES)
    + "</instance></instances></network-instance>"
)


def _state(words: str, paths: Sequence[tuple[str, str, str]]) -> PolicyState:
    """Each path is its origin, preference and type. The YANG leaves the words open, so they are the command line's."""
    configured = ("configuration", "pcep")  # a dynamic path may show either
    held = frozenset(HeldPath(origin.lower() in configured, int(preference)) for origin, preference, _ in paths)
    if words.lower() == "up":
        primary = (int(preference) for _, preference, kind in paths if kind.lower() == "primary")
        return PolicyState(True, preference=next(primary, None), paths=held)
    if down := re.fullmatch(r"(?i)down *(?:\((.*)\))?", words):
        return PolicyState(False, down[1] or "", paths=held)
    return PolicyState(None, words)


def _from_xml(policy: Any) -> tuple[PolicyKey, PolicyState]:
    paths = [
        (leaf_text(path, "protocol-origin"), leaf_text(path, "preference"), leaf_text(path, "path-type"))
        for path in elements(policy, "candidate-paths/candidate-path")
    ]
    key = policy_key(leaf_text(policy, "color"), leaf_text(policy, "endpoint"))
    return key, _state(leaf_text(policy, "state"), paths)


def _parse_xml(data: Any) -> PolicyStates:
    places = (f"network-instance/instances/instance/{plane}/srpolicy/policy-infos/policy-info" for plane in _PLANES)
    return at_least_one(_from_xml(policy) for place in places for policy in elements(data, place))


def _field(text: str, name: str, value: str = r"\S+") -> str:
    return found_in(text, rf"\b{name} *: ({value})")[0]


def _from_text(text: str) -> tuple[PolicyKey, PolicyState]:
    paths = [
        (_field(path, "Protocol-Origin", r"\w+"), _field(path, "Preference"), _field(path, "Path Type"))
        for path in sections(text, "Candidate-path Preference")
    ]
    key = policy_key(_field(text, "Color"), _field(text, "Endpoint"))
    return key, _state(_field(text, "Policy State", r"\w+(?: ?\([^)\n]*\))?"), paths)


def _parse_text(text: str) -> PolicyStates:
    """A remark that starts with Info is no refusal. It must not hide the answer about the other data plane."""
    return at_least_one(map(_from_text, sections(text, "PolicyName *:")), re.sub(r"(?m)^ *Info:.*", "", text))


NETCONF_STATE = StateSubtree(f"{_MODULES}srpolicy", _FILTER, _parse_xml)
CLI_STATE = StateCommands(("display sr-te policy", "display srv6-te policy"), _parse_text)
