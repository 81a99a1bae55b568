"""A node is named by its host name, or else by its router ID or its ID in the IGP."""

import re
from collections import Counter
from collections.abc import Collection

from ..model.link_state import Note, Router

_NOT_IN_A_NAME = re.compile(r"^[.:-]|[^A-Za-z0-9_.:-]")  # as node-name in srte-topology.yang
_LONGEST = 150  # of the 200 characters there, the rest is for an ID


def names_of(routers: Collection[Router], notes: list[Note]) -> dict[str, str]:
    """By ID. All routers that would share a name get their ID behind it, so that none passes for another."""
    plain = {each.id: _fitted(each.hostname or (*each.router_ids, each.id)[0]) for each in routers}
    uses = Counter(plain.values())
    names = {router: name for router, name in plain.items() if uses[name] == 1}
    taken = set(names.values())
    for router in sorted(plain.keys() - names.keys()):
        name = f"{plain[router]}-{_fitted(router)[:40]}"
        while name in taken:
            name += "_"
        taken.add(name)
        names[router] = name
        notes.append(Note("Routers that share a name have their ID added to it", name))
    for each in routers:
        if each.hostname and each.hostname != plain[each.id]:
            what = "A host name that an intent cannot hold is changed"
            notes.append(Note(what, f"{each.hostname!a} to {names[each.id]}"))
    return names


def _fitted(name: str) -> str:
    return _NOT_IN_A_NAME.sub("_", name[:_LONGEST])
