"""What a controller can see of its peers, held against the intent and against how they were before a change."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...bgp.session.speaker import essentials
from ...bgp.wire.message import LINK_STATE
from ...controller.replies import PeerStatus, Status
from ...controller.settings import ControllerConfig, identity_of
from ...model.errors import SrteError
from ...model.network import Peer
from ..route_change import RouteChange


class Contradiction(NamedTuple):
    peer: str
    aspect: str
    wanted: object
    found: object
    remedy: str
    headend: str | None = None  # if it concerns only this one
    certain: bool = True  # if not, the peer may be a reflector, as its reports could yet show

    def __str__(self) -> str:
        return f"peer {self.peer}: {self.aspect} is {self.found}, but the intent says {self.wanted}.\n  {self.remedy}"


def contradictions(
    settings: ControllerConfig, status: Status, router_ids: Mapping[str, str]
) -> Iterator[Contradiction]:
    """`router_ids` has that of each headend in the intent."""
    names = {router_id: name for name, router_id in router_ids.items()}
    for seen in status.peers:
        if (peer := settings.peers.get(seen.address)) is None:
            continue
        if seen.remote_asn not in (None, peer.asn):
            yield Contradiction(peer.address, "its AS", peer.asn, seen.remote_asn, "Correct the peer's asn.")
        if not seen.established:
            continue
        if peer.reports_policies and str(LINK_STATE) not in seen.families:
            remedy = "Turn BGP-LS on at the peer, or remove reports-policies."
            yield Contradiction(peer.address, "BGP-LS", "reports-policies: true", "not negotiated", remedy)
        name = next(iter(peer.headends)) if peer.headends and len(peer.headends) == 1 else names.get(peer.address)
        if name and name in router_ids and not peer.reflector:
            yield from _identity(seen, status, name, router_ids[name], is_headend=seen.router_id in names)


def _identity(seen: PeerStatus, status: Status, name: str, wanted: str, *, is_headend: bool) -> Iterator[Contradiction]:
    """A peer that serves one headend is taken to be that headend, unless it shows that it is a reflector."""
    if seen.router_id == wanted or wanted in seen.reports_on:
        return
    held = status.headends.get(name)
    known = is_headend or seen.router_id in seen.reports_on or bool(held and held.router_id == seen.router_id)
    remedy = (
        f"A router takes only the routes that name its router ID. Correct {name}'s router-id; "
        "or, if the peer is a route reflector, set reflector: true on it."
    )
    yield Contradiction(seen.address, f"the router ID of {name}", wanted, seen.router_id, remedy, name, known)


def is_settled_arrangement(doubt: Contradiction, status: Status) -> bool:
    """Whether the peer has had these routes all along, and has no BGP-LS to show what becomes of them."""
    held = status.headends.get(doubt.headend or "")
    seen = next((peer for peer in status.peers if peer.address == doubt.peer), None)
    blind = seen is not None and seen.established and str(LINK_STATE) not in seen.families
    return not doubt.certain and blind and bool(held and held.routes and held.router_id == doubt.wanted)


def may_be_another_speaker(address: str, old: ControllerConfig, new: ControllerConfig) -> bool:
    """Whether what a peer said in its last OPEN may not hold under the new settings."""
    if not (old.controller and new.controller and address in old.peers):
        return True
    before, after = old.peers[address], new.peers[address]
    ends = (before.port, before.local_address), (after.port, after.local_address)
    return old.controller.asn != new.controller.asn or ends[0] != ends[1]


def reset_peers(old: ControllerConfig, new: ControllerConfig) -> set[str]:
    """The peers whose sessions cannot go on under the new settings."""
    if not (old.controller and new.controller):
        return set()
    was, will_be = identity_of(old.controller), identity_of(new.controller)
    both = old.peers.keys() & new.peers.keys()
    return {each for each in both if essentials(was, old.peers[each]) != essentials(will_be, new.peers[each])}


def check_route_limits(change: RouteChange, status: Status) -> None:
    """New routes are announced before old ones are withdrawn, so a peer holds both for a moment."""
    counts = {name: held.routes for name, held in status.headends.items() if name not in change.former_names}
    counts |= {name: diff.held + len(diff.announced) - len(diff.replaced) for name, diff in change.diffs.items()}

    def total(peer: Peer | None, routes: Mapping[str, int]) -> int:
        return sum(count for name, count in routes.items() if peer and peer.serves(name))

    for address, peer in change.interim.settings.peers.items():
        if peer.max_routes is None or (peak := total(peer, counts)) <= peer.max_routes:
            continue
        held = {name: each.routes for name, each in status.headends.items()}
        if peak > total(change.before.settings.peers.get(address), held):
            raise SrteError(
                f"peer {address} would hold {peak:,} routes during this change, but its max-routes is "
                f"{peer.max_routes:,}.\n  New routes go out before old ones are withdrawn. Raise the limit, or remove "
                "routes in one run and add routes in the next."
            )


class SessionWatch:
    """Every session that was up at the start must be up at the end, and none may fail in between."""

    def __init__(self, title: str, start: Status, change: RouteChange) -> None:
        self._title, self._start = title, start
        old, new = change.before.settings, change.after.settings
        self._lost_at = {peer.address: peer.lost_at for peer in start.peers}
        self._kept = new.peers.keys()
        self._required = {peer.address for peer in start.peers if peer.established} & self._kept
        self._new = (self._kept - old.peers.keys()) | reset_peers(old, new)

    def failures(self, status: Status) -> Iterator[str]:
        """The sessions that were lost, flapped or were refused. Waiting longer would not help."""
        if status.started_at != self._start.started_at:
            yield f"{self._title} restarted during the rollout, and lost its sessions"
        for peer in status.peers:
            if peer.address in self._kept and peer.lost_at not in (None, self._lost_at.get(peer.address)):
                fate = f"is down: {peer.last_error}" if peer.last_error else "went down and came back"
                yield f"{self._session(peer)} {fate}"

    def awaited(self, status: Status) -> list[PeerStatus]:
        """The sessions that should come up, and have not."""
        expected = self._required | self._new
        return [peer for peer in status.peers if peer.address in expected and not peer.established]

    def shortfalls(self, status: Status) -> Iterator[str]:
        """The sessions that have not come up when the wait is over. A new peer that is only silent is no failure."""
        for peer in self.awaited(status):
            if peer.address in self._required or peer.refusal:
                yield f"{self._session(peer)} has not come up: {peer.refusal or peer.last_error or 'no answer'}"

    def _session(self, peer: PeerStatus) -> str:
        return f"the session of {self._title} with peer {peer.address}"
