"""A candidate path as a headend holds it: what it says, who provided it, and how it ranks."""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from ipaddress import ip_address
from typing import NamedTuple

from .policy import BindingSid, CandidatePath, Policy
from .route import ProtocolOrigin, Route

DEFAULT_PRIORITY = 128  # RFC 9256, section 2.12
_ORIGIN_RANKS: dict[ProtocolOrigin, int] = {"pcep": 10, "bgp": 20, "configuration": 30}  # section 2.3

PolicyKey = tuple[int, str]  # color and endpoint


class Originator(NamedTuple):
    """The node that provided a path. The default is that of a configured one (RFC 9256, section 2.4)."""

    asn: int = 0
    address: str = "0.0.0.0"


class Candidate(NamedTuple):
    color: int
    endpoint: str
    origin: ProtocolOrigin
    originator: Originator
    discriminator: int
    path: CandidatePath
    policy_name: str | None = None
    binding_sid: BindingSid | None = None
    priority: int | None = None

    @property
    def policy_key(self) -> PolicyKey:
        return self.color, self.endpoint


def is_usable(route_targets: Collection[str], router_id: str) -> bool:
    """Whether a valid route is meant for this headend (RFC 9830, section 4.2.2).

    A valid route without a route target of any format has NO_ADVERTISE, which addresses whoever receives it.
    """
    return not route_targets or router_id in route_targets


def signalled(route: Route, originator: Originator) -> Candidate:
    """The distinguisher becomes the discriminator. A headend cannot tell whether an intent stated it."""
    path = route.path if route.path.distinguisher is None else route.path._replace(distinguisher=None)
    return Candidate(
        route.color,
        route.endpoint,
        "bgp",
        originator,
        route.distinguisher,
        path,
        route.policy_name,
        route.binding_sid,
        route.priority,
    )


def configured(policies: Iterable[Policy]) -> Iterator[Candidate]:
    """The paths of static policies. The configuration keys them by preference, so that is their discriminator."""
    for policy in policies:
        for path in policy.paths:
            yield Candidate(
                policy.color,
                policy.endpoint,
                "configuration",
                Originator(),
                path.preference,
                path,
                policy.name,
                policy.binding_sid,
                policy.priority,
            )


CRITERIA = ("preference", "protocol origin", "originator", "discriminator")


def rank(candidate: Candidate) -> tuple[int, int, int, int]:
    """One number for each of CRITERIA, and the greatest wins (RFC 9256, section 2.9).

    We leave out the optional rule that favours the installed path, so the order of arrival never matters.
    """
    asn, address = candidate.originator
    originator = asn << 128 | _number(address)
    return candidate.path.preference, _ORIGIN_RANKS[candidate.origin], -originator, candidate.discriminator


def deciding_criterion(winner: Candidate, loser: Candidate) -> str:
    differing = (name for name, won, lost in zip(CRITERIA, rank(winner), rank(loser), strict=True) if won != lost)
    return next(differing, CRITERIA[-1])


def policy_order(key: PolicyKey) -> tuple[int, bool, int]:
    """A sort key: by color, then IPv4 before IPv6, then by address. An on-demand color comes before its policies."""
    color, endpoint = key
    return color, ":" in endpoint, _number(endpoint) if endpoint else -1


@lru_cache(maxsize=1 << 14)
def _number(address: str) -> int:
    return int(ip_address(address))
