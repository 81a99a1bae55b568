"""The policies in pathd's `show sr-te policy detail`."""

import re

from ...dialects.state import PolicyState, PolicyStates, StateCommands, at_least_one, found_in, policy_key, sections
from ...model.candidate import PolicyKey


def _parse(text: str) -> PolicyStates:
    if "No SR Policies to display" in text:
        return {}
    return at_least_one(map(_policy, sections(text, "Endpoint: ")), text)


def _policy(text: str) -> tuple[PolicyKey, PolicyState]:
    endpoint, color, word = found_in(text, r"Endpoint: (\S+) +Color: (\d+) .* Status: (.*\S)")
    if word == "Active":
        best = re.search(r"(?m)^ *\* Preference: (\d+)", text)  # pathd stars it even while the policy is Inactive
        state = PolicyState(True, preference=int(best[1]) if best else None)
    elif word == "Inactive" and "Type: dynamic" in text and not re.search(r"(?m)^ *\* Preference:", text):
        state = PolicyState(False, "its PCE has not computed a path")
    elif word == "Inactive":
        state = PolicyState(False, "pathd calls it Inactive, as it does if the first label has no route")
    else:
        state = PolicyState(None, word)
    return policy_key(color, endpoint), state


CLI_STATE = StateCommands(("show sr-te policy detail",), _parse, while_editing="do ")
