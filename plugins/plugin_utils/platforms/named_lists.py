"""Static policies on routers where a policy and its segment lists are separate objects, marked by their names.

Routers store these names, so the way to derive them can never change.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any, NamedTuple

from ..model.policy import CandidatePath, DataPlane, Policy
from .config import Config, Entry, Ref
from .names import MAX_UINT32, PREFIX, address_in, number_in

_OWN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]*")  # a derived name starts with a digit, so the two never clash
_LIST_NAME = re.compile(
    rf"(?P<stem>{PREFIX}(?P<color>[0-9]+)-(?:(?P<hash>[0-9a-f]{{12}})|(?P<endpoint>[0-9.]+)))"
    r"-(?P<preference>[0-9]+)-(?P<position>[0-9]+)"
)
_MAX_PREFERENCE = 65535
_LIST_SUFFIX = len("-65535-64")


class ListUse(NamedTuple):
    """A segment list's name, with the preference of the candidate path that uses it."""

    preference: int | None
    name: str


class Names(NamedTuple):
    policy: str
    stem: str

    def segment_list(self, path: CandidatePath, position: int) -> str:
        return f"{self.stem}-{path.preference}-{position + 1}"


def named(policies: tuple[Policy, ...], longest: int) -> Iterator[tuple[Policy, Names]]:
    """A policy goes by its own name if that is plain, short and unique, and otherwise by its color and endpoint."""
    bearers = Counter(policy.name for policy in policies)
    for policy in policies:
        stem, own = _stem(policy.color, policy.endpoint, longest), policy.name or ""
        usable = bearers[own] == 1 and _is_usable(own, longest)
        yield policy, Names(PREFIX + own if usable else stem, stem)


def _is_usable(own_name: str, longest: int) -> bool:
    return bool(_OWN_NAME.fullmatch(own_name)) and len(PREFIX + own_name) <= longest


def _stem(color: int, endpoint: str, longest: int) -> str:
    """Color and endpoint if they fit, or else as much of the color as does and 48 bits of a hash of both."""
    plain, room = f"{PREFIX}{color}-{endpoint}", longest - _LIST_SUFFIX
    if ":" not in endpoint and len(plain) <= room:
        return plain
    digest = "-" + sha256(f"{color} {endpoint}".encode()).hexdigest()[:12]
    return f"{PREFIX}{color}"[: room - len(digest)] + digest


@dataclass(frozen=True)
class Marks:
    """Tells the names that `named` gives on one platform from all others."""

    longest_name: int
    most_lists: int = MAX_UINT32  # in one path

    def is_our_list(self, name: str, data_plane: DataPlane) -> bool:
        parts = self._parts_of(name)
        # An SRv6 policy has a null endpoint or an IPv6 one, and a hash always stands for the latter.
        return parts is not None and (data_plane == "mpls" or parts["endpoint"] in (None, "0.0.0.0"))

    def policy_entry(self, body: Any, name: str, key: tuple[int, str] | None, lists: Iterable[ListUse]) -> Entry:
        """`key` is its color and endpoint.

        An operator may well choose srte-gold too. So such a policy is ours only if it uses a segment list that is named
        for its own color and endpoint, and for the preference of the path that uses it.
        """
        if key is None:
            return Entry(body, False, "policies")
        stem = _stem(*key, self.longest_name)
        chosen = name.startswith(PREFIX) and _is_usable(name.removeprefix(PREFIX), self.longest_name)
        owned = name == stem or (chosen and any(self._is_named_for(stem, use) for use in lists))
        return Entry(body, owned, "policies", claims=frozenset({key}))

    def _is_named_for(self, stem: str, use: ListUse) -> bool:
        parts = self._parts_of(use.name)
        return parts is not None and (parts["stem"], int(parts["preference"])) == (stem, use.preference)

    def _parts_of(self, name: str) -> re.Match[str] | None:
        if not (parts := _LIST_NAME.fullmatch(name)):
            return None
        in_range = (
            number_in(parts["color"], 1)
            and number_in(parts["preference"], 1, _MAX_PREFERENCE)
            and number_in(parts["position"], 1, self.most_lists)
        )
        fits = len(parts["stem"]) <= self.longest_name - _LIST_SUFFIX
        return parts if in_range and fits and (parts["hash"] or address_in(parts["endpoint"])) else None


def with_list_users(config: Config, users: Mapping[Ref, set[Ref]]) -> Config:
    """Adds to each segment list what follows from the objects that use it.

    A list that one policy alone uses shares its claim, so that adopting the policy leaves no orphan. A list that an
    operator's object uses is not ours for that time: changing or removing it would move the operator's traffic.
    """
    result = dict(config)
    for ref in users.keys() & config.keys():
        using = [config[user] for user in users[ref]]
        claims = using[0].claims if len(using) == 1 else config[ref].claims
        result[ref] = replace(config[ref], claims=claims, owned=config[ref].owned and all(each.owned for each in using))
    return result


def name_in_intent(name: str) -> str | None:
    """The policy's name behind its name on a router. None if it was derived, or is no name that an intent takes."""
    own = name.removeprefix(PREFIX)
    derived = own != name and not _OWN_NAME.fullmatch(own)
    return own if own and own.isascii() and not derived else None


def in_written_order(name: str) -> list[Any]:
    """A sort key that puts list 2 before list 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]+)", name))]
