"""What the controller tells its clients."""

from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256

from ..bgp.session.connection import SessionState
from ..model.advertisement import Advertisement
from .settings import ControllerConfig


def digest_of(advertisement: Advertisement) -> str:
    """Equal for two advertisements that differ at most in the order of their routes."""
    summary = advertisement.router_id, sorted(advertisement.templates), sorted(advertisement.nrps)
    return sha256(repr(summary).encode() + b"".join(sorted(advertisement.updates))).hexdigest()


@dataclass(frozen=True)
class RouteChanges:
    """One headend's difference. A route reads "color 100 to 192.0.2.2, distinguisher 7"."""

    added: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    unchanged: int = 0

    @property
    def announced(self) -> int:
        return len(self.added) + len(self.replaced)

    @property
    def withdrawn(self) -> int:
        return len(self.removed)

    @property
    def changed(self) -> bool:
        return bool(self.announced or self.withdrawn)


@dataclass(frozen=True)
class Publication:
    headends: Mapping[str, RouteChanges]
    settings: tuple[str, ...] = ()  # a line for each change to the identity, the peers or the code points
    transaction: str | None = None  # set if something now waits for `confirm`
    stored: ControllerConfig | None = None  # the settings as the controller takes them; the lab's puts in its own peers

    @property
    def changed(self) -> bool:
        return bool(self.settings) or any(changes.changed for changes in self.headends.values())


@dataclass(frozen=True)
class Holding:
    """What the controller has for one headend, and how far it has got."""

    router_id: str
    routes: int
    digest: str  # digest_of its advertisement
    # All that a route at the headend may rely on: now, after a revert, or through a peer that is behind.
    templates: frozenset[int]
    nrps: frozenset[int]
    transaction: str | None  # the pending one that names it
    sent: bool  # every established peer that serves it is up to date, and each route has reached one at least
    served: bool  # an established peer serves it
    link_state: bool  # it reports in BGP-LS: over its own session, or through a reflector that has shown so
    behind: Mapping[str, str]  # why, for each peer that lacks its routes or may hold old ones
    earlier_router_ids: frozenset[str] = frozenset()  # other routers that may still hold routes of this name
    stale_at: frozenset[str] = frozenset()  # the peers that may still hold earlier routes of it


@dataclass(frozen=True)
class PeerStatus:
    address: str
    asn: int
    state: str  # as bgp.connection.State has it
    seconds: int  # since the session last came up or went down
    last_error: str | None = None
    router_id: str | None = None
    families: tuple[str, ...] = ()
    hold_time: int | None = None
    graceful_restart: bool = False
    routes: int = 0  # that it has been given
    headends_behind: int = 0
    updates_sent: int = 0  # in this session, End-of-RIB aside
    reports: int = 0
    reports_on: tuple[str, ...] = ()  # the router IDs of the headends whose paths it has reported
    link_state_error: str | None = None  # why its BGP-LS is ignored
    lost_at: float | None = None  # when an established session last failed, in Unix time
    refusal: str | None = None  # the last NOTIFICATION, sent or received, that kept it from being established
    remote_asn: int | None = None  # in its last OPEN
    topology: int = 0  # the NLRIs of nodes, links, prefixes and SRv6 SIDs that it has sent

    @property
    def established(self) -> bool:
        return self.state == SessionState.ESTABLISHED


@dataclass(frozen=True)
class TransactionStatus:
    id: str
    headends: tuple[str, ...]
    seconds_left: float


@dataclass(frozen=True)
class Status:
    pid: int
    asn: int | None  # None until the first publish
    router_id: str | None
    listen: str | None
    listen_error: str | None
    peers: tuple[PeerStatus, ...]
    headends: Mapping[str, Holding]
    transactions: tuple[TransactionStatus, ...]
    started_at: float = 0  # in Unix time

    @property
    def routes(self) -> int:
        return sum(holding.routes for holding in self.headends.values())
