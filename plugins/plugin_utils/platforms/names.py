"""Names for platforms whose objects have no description, so that the name is our mark.

Routers store these names, so they can never change. Each kind of object has a form of its own, and a name is ours only
if we would have written exactly that. The prefix alone would not do: an operator may well choose srte-to-pe2.
"""

import re
from ipaddress import ip_address
from typing import NamedTuple

from ..model.policy import Policy
from ..schema.node import canonical_address

PREFIX = "srte-"
SRV6_SUFFIX = "-srv6"
MAX_UINT32 = 0xFFFFFFFF

_NUMBER = re.compile(r"0|[1-9][0-9]{0,9}")
_PATH = re.compile(rf"{PREFIX}([^-]+)-([0-9a-f._]+)-([^-]+)")


class PathKey(NamedTuple):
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
    """The same for Junos, where a template may have a twin for SRv6."""
    return template_id_in(name.removesuffix(SRV6_SUFFIX))


def path_name(policy: Policy, number: int) -> str:
    """Such as srte-100-192.0.2.2-200 or srte-100-2001_db8__2-200. At most 59 characters, and never ambiguous."""
    return f"{PREFIX}{policy.color}-{_spelled(policy.endpoint)}-{number}"


def path_key_in(name: str) -> PathKey | None:
    """What the name states, if `path_name` gives this name."""
    if not (match := _PATH.fullmatch(name)):
        return None
    color, spelling, number = number_in(match[1], least=1), match[2], number_in(match[3])
    in_hex = re.fullmatch(r"[0-9a-f]{32}", spelling)
    endpoint = address_in(":".join(re.findall("....", spelling)) if in_hex else spelling.replace("_", ":"))
    if color is None or endpoint is None or number is None or _spelled(endpoint) != spelling:
        return None
    return PathKey(color, endpoint, number)


def _spelled(endpoint: str) -> str:
    return ip_address(endpoint).packed.hex() if len(endpoint) > 32 else endpoint.replace(":", "_")
