"""The policies in `show spring-traffic-engineering lsp`, which NETCONF can run too."""

import re

from ...dialects.state import PolicyState, PolicyStates, StateCommands, found_in, policy_key, unknown_words
from ...model.candidate import PolicyKey

_STATES = {
    "Up": PolicyState(True),
    "Down": PolicyState(False),
    "Initializing": PolicyState(False, "it is initializing"),
}


def _parse(text: str) -> PolicyStates:
    (total,) = found_in(text, r"Total displayed LSPs: (\d+)")
    rows = re.findall(r"(?m)^ *([\da-f]*[:.][\da-f:.]+)(?:-(\d+)<c6?>)?[ \t]+(\w+)", text)
    if len(rows) != int(total):  # a row that we cannot read must not pass for a missing policy
        raise unknown_words(text)
    states: dict[PolicyKey, PolicyState] = {}
    for endpoint, color, word in rows:
        if color:  # an LSP without one is no SR Policy
            key, state = policy_key(color, endpoint), _STATES.get(word, PolicyState(None, word))
            # Each candidate path is an LSP of its own, and one that is up, or may be, outweighs those that are down.
            if key not in states or states[key].up is False or state.up:
                states[key] = state
    return states


STATE = StateCommands(("show spring-traffic-engineering lsp",), _parse, while_editing="run ", lists_bgp=False)
