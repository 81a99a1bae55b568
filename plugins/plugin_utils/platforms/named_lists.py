"""Static policies on routers where a policy and its segment lists are separate objects, marked by their names.

Routers store these names, so the way to derive them can never change.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import Any, NamedTuple

from ..model.policy import CandidatePath, Policy
from .config import Entry
from .names import PREFIX

_OWN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]*")  # a derived name starts with a digit, so the two never clash
_OUR_LIST = re.compile(rf"{PREFIX}[0-9]+-([0-9]+(\.[0-9]+){{3}}|[0-9a-f]{{12}})-[0-9]+-[0-9]+")
_LIST_SUFFIX = len("-65535-64")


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
        usable = bearers[own] == 1 and _OWN_NAME.fullmatch(own) and len(PREFIX + own) <= longest
        yield policy, Names(PREFIX + own if usable else stem, stem)


def _stem(color: int, endpoint: str, longest: int) -> str:
    """Color and endpoint if they fit, or else as much of the color as does and 48 bits of a hash of both."""
    plain, room = f"{PREFIX}{color}-{endpoint}", longest - _LIST_SUFFIX
    if ":" not in endpoint and len(plain) <= room:
        return plain
    digest = "-" + sha256(f"{color} {endpoint}".encode()).hexdigest()[:12]
    return f"{PREFIX}{color}"[: room - len(digest)] + digest


def is_our_list(name: str) -> bool:
    return bool(_OUR_LIST.fullmatch(name))


def policy_entry(body: Any, name: str, key: tuple[int, str] | None, lists: Iterable[str], longest: int) -> Entry:
    """`key` is its color and endpoint. The prefix alone is no mark, as an operator may well choose srte-gold."""
    if key is None:
        return Entry(body, False, "policies")
    stem = _stem(*key, longest)
    derived = name == stem or any(is_our_list(each) and each.startswith(f"{stem}-") for each in lists)
    return Entry(body, name.startswith(PREFIX) and derived, "policies", claims=frozenset({key}))


def name_in_intent(name: str) -> str | None:
    """The policy's name behind its name on a router. None if it was derived, or is no name that an intent takes."""
    own = name.removeprefix(PREFIX)
    derived = own != name and not _OWN_NAME.fullmatch(own)
    return own if own and own.isascii() and not derived else None


def in_written_order(name: str) -> list[Any]:
    """A sort key that puts list 2 before list 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]+)", name))]
