"""Names for platforms whose objects have no description, so that the name is our mark.

Routers store these names, so they can never change. Each kind of object has a form of its own, and a name is ours only
if we would have written exactly that. The prefix alone would not do: an operator may well choose srte-to-pe2.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from ipaddress import ip_address
from typing import Any, NamedTuple

from ..model.policy import CandidatePath, DataPlane, Policy
from ..schema.node import canonical_address
from .objects import Config, Entry, Ref

PREFIX = "srte-"
SRV6_SUFFIX = "-srv6"
MAX_UINT32 = 0xFFFFFFFF

_NUMBER = re.compile(r"0|[1-9][0-9]{0,9}")
_PATH = re.compile(rf"{PREFIX}([^-]+)-([0-9a-f._]+)-([^-]+)")


class PathName(NamedTuple):
    """What the name of a path states."""

    color: int
    endpoint: str
    number: int  # a preference or a distinguisher


def number_in(text: str, least: int = 0, most: int = MAX_UINT32) -> int | None:
    """The number, if it is in range and spelled as we spell it. `int` alone would take 007, +7 and non-ASCII digits."""
    return int(text) if _NUMBER.fullmatch(text) and least <= int(text) <= most else None


def address_in(text: str) -> str | None:
    try:
        return canonical_address(text)
    except ValueError:
        return None


def template_name(template_id: int) -> str:
    return f"{PREFIX}{template_id}"


def template_id_in(name: str) -> int | None:
    """The ID, if `template_name` gives this name."""
    return number_in(name.removeprefix(PREFIX)) if name.startswith(PREFIX) else None


def twin_id_in(name: str) -> int | None:
    """Like `template_id_in`, but it also takes the name of Junos's second copy of a template, for SRv6."""
    return template_id_in(name.removesuffix(SRV6_SUFFIX))


def path_name(policy: Policy, number: int) -> str:
    """Such as srte-100-192.0.2.2-200 or srte-100-2001_db8__2-200. At most 59 characters, and never ambiguous."""
    return f"{PREFIX}{policy.color}-{_spelled(policy.endpoint)}-{number}"


def path_key_in(name: str) -> PathName | None:
    """What the name states, if `path_name` gives this name."""
    if not (match := _PATH.fullmatch(name)):
        return None
    color, spelling, number = number_in(match[1], least=1), match[2], number_in(match[3])
    in_hex = re.fullmatch(r"[0-9a-f]{32}", spelling)
    endpoint = address_in(":".join(re.findall("....", spelling)) if in_hex else spelling.replace("_", ":"))
    if color is None or endpoint is None or number is None or _spelled(endpoint) != spelling:
        return None
    return PathName(color, endpoint, number)


def _spelled(endpoint: str) -> str:
    return ip_address(endpoint).packed.hex() if len(endpoint) > 32 else endpoint.replace(":", "_")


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
        stem, own = stem_of(policy.color, policy.endpoint, longest), policy.name or ""
        usable = bearers[own] == 1 and _is_usable(own, longest)
        yield policy, Names(PREFIX + own if usable else stem, stem)


def _is_usable(own_name: str, longest: int) -> bool:
    return bool(_OWN_NAME.fullmatch(own_name)) and len(PREFIX + own_name) <= longest


def stem_of(color: int, endpoint: str, longest: int) -> str:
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
        stem = stem_of(*key, self.longest_name)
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
