"""What a router itself says of its policies, and how a platform is asked for it."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from ..schema.node import canonical_address


class HeldPath(NamedTuple):
    configured: bool  # as opposed to signalled
    preference: int


@dataclass(frozen=True)
class PolicyState:
    up: bool | None  # None if the router's word for it is unknown to us
    reason: str = ""  # in the router's words, unless it is up
    preference: int | None = None  # of the active path, if the router tells
    paths: frozenset[HeldPath] | None = None  # all that the router does not call invalid, if it lists them


PolicyStates = Mapping[PolicyKey, PolicyState]


class StateUnreadable(SrteError):
    """The message is a clause without the router's name, so that routers with the same trouble can share it."""


class NothingListed(StateUnreadable):
    """A router without policies may answer like this, but so may one that hides them from our account."""

    def __init__(self) -> None:
        super().__init__("the answer lists no policy, and does not say that there is none")


@dataclass(frozen=True)
class StateSubtree:
    """A NETCONF <get>."""

    namespace: str  # of the module that the router must announce
    filter: str
    parse: Callable[[Any], PolicyStates]  # from the <data> element


@dataclass(frozen=True)
class StateCommands:
    """Show commands."""

    commands: tuple[str, ...]
    parse: Callable[[str], PolicyStates]  # from the answer to one of them
    while_editing: str = ""  # goes before each in configuration mode
    lists_bgp: bool = True  # whether a source confirms that the answer has the policies from BGP too


def policy_key(color: str, endpoint: str) -> PolicyKey:
    """Raises ValueError, as any parser of state may for what it cannot read."""
    return int(color), canonical_address(endpoint)


def leaf_text(element: Any, path: str) -> str:
    """`path` has local names. A leaf that is absent is empty."""
    return str(element.findtext(_in_any_namespace(path)) or "").strip()


def elements(element: Any, path: str) -> list[Any]:
    return list(element.iterfind(_in_any_namespace(path)))


def sections(text: str, heading: str) -> list[str]:
    """The parts of `text` that each begin with a line which starts like the pattern `heading`."""
    return re.split(rf"(?m)^(?=[ \t]*{heading})", text)[1:]


def found_in(text: str, pattern: str) -> tuple[str, ...]:
    if match := re.search(pattern, text):
        return match.groups()
    raise unknown_words(text)


def unknown_words(text: str) -> StateUnreadable:
    if not text.strip():
        return NothingListed()
    return StateUnreadable(f"the answer is in words that we do not know: {' '.join(text.split())[:120]!r}")


def at_least_one(found: Iterable[tuple[PolicyKey, PolicyState]], text: str = "") -> PolicyStates:
    """The states as a mapping. Raises if there are none, for an answer that looks the same when it is withheld."""
    if states := dict(found):
        return states
    raise unknown_words(text)


def _in_any_namespace(path: str) -> str:
    return "/".join(f"{{*}}{name}" for name in path.split("/"))
