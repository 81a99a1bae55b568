"""Names for platforms whose objects have no description, so that the name is our mark.

Routers store these names, so they can never change.
"""

import re
from ipaddress import ip_address

from ..model.policy import Policy

PREFIX = "srte-"

_TEMPLATE = re.compile(rf"{PREFIX}(0|[1-9][0-9]{{0,9}})(?:-srv6)?")
_PATH = re.compile(rf"{PREFIX}[0-9]+-([0-9a-f]*[._][0-9a-f._]+|[0-9a-f]{{32}})(-[0-9]+){{1,2}}")


def is_ours(name: str) -> bool:
    """The prefix alone would not do: srte-to-pe2 is a name that an operator may well have chosen."""
    return bool(_TEMPLATE.fullmatch(name) or _PATH.fullmatch(name))


def template_name(template_id: int) -> str:
    return f"{PREFIX}{template_id}"


def template_id_in(name: str) -> int | None:
    """The ID in one of our template names, with or without the suffix of its SRv6 twin."""
    return int(match[1]) if (match := _TEMPLATE.fullmatch(name)) else None


def path_name(policy: Policy, number: int) -> str:
    """Such as srte-100-192.0.2.2-200 or srte-100-2001_db8__2-200. At most 59 characters, and never ambiguous."""
    endpoint = policy.endpoint.replace(":", "_")
    if len(endpoint) > 32:
        endpoint = ip_address(policy.endpoint).packed.hex()
    return f"{PREFIX}{policy.color}-{endpoint}-{number}"
