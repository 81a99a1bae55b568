"""What one established session has been sent, and what is still to send (the Adj-RIB-Out of RFC 4271)."""

import asyncio
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice

from ..bgp.session.connection import Connection
from ..bgp.wire.message import Family
from ..bgp.wire.rewrite import end_of_rib, for_external_peer, withdrawals
from .routes import NO_ROUTES, Routes
from .settings import SR_POLICY
from .state import State

BATCH = 256  # UPDATEs a write


class AdjRibOut:
    """There is no queue, only the names of the headends to look at again.

    So a slow peer costs one old version of each headend at most, and skips those that it was too slow for.
    """

    def __init__(self, address: str, connection: Connection, state: State) -> None:
        self.afis = frozenset(family.afi for family in connection.families & SR_POLICY)
        self.updates_sent = 0
        self._address = address
        self._connection = connection
        self._state = state
        self._given: dict[str, Routes] = {}
        self._to_send: set[str] = set()
        self._under_way: set[str] = set()
        self._to_repeat: set[int] = set()  # AFIs
        self._first = True
        self._wake = asyncio.Event()
        self.review()

    @property
    def routes(self) -> int:
        return sum(
            len(routes.updates) if routes.afis <= self.afis else sum(afi in self.afis for afi, _ in routes.updates)
            for routes in self._given.values()
        )

    @property
    def headends_behind(self) -> int:
        return len(self._to_send | self._under_way)

    def is_behind(self, name: str) -> bool:
        return name in self._to_send or name in self._under_way

    def schedule(self, name: str) -> None:
        self._to_send.add(name)
        self._wake.set()

    def review(self) -> None:
        """Finds the headends whose routes must be sent after a start, or after new settings."""
        if peer := self._state.settings.peers.get(self._address):
            self._to_send.update(self._state.headends if peer.headends is None else peer.headends)
        self._to_send.update(self._given, self._under_way, self._state.stale_routes.get(self._address, ()))
        self._wake.set()

    def repeat(self, family: Family) -> None:
        if family in SR_POLICY:
            self._to_repeat.add(family.afi)
            self._wake.set()

    async def wait(self) -> None:
        """Marks the last round as delivered, and returns when there is something to send."""
        self._under_way = set()
        await self._wake.wait()

    async def send_round(self) -> None:
        """Bring the peer to the state as it is at this instant, and wait until it has all arrived."""
        self._wake.clear()
        self._under_way, self._to_send = self._to_send, set()
        repeated, self._to_repeat = self._to_repeat, set()
        wanted = {name: self._wanted(name) for name in sorted(self._under_way)}
        if repeated:
            wanted = self._given | wanted
        # Announcements go first, so that a policy that swaps one path for another is never without one.
        messages = chain(self._announcements(wanted, repeated), self._withdrawals(wanted))
        while batch := list(islice(messages, BATCH)):
            self.updates_sent += len(batch)
            await self._connection.send(b"".join(batch))
        if self._first:
            self._first = False
            await self._connection.send(b"".join(end_of_rib(*family) for family in sorted(self._connection.families)))
        await self._connection.delivered()
        for name, routes in wanted.items():
            if routes.updates:
                self._given[name] = routes
            else:
                self._given.pop(name, None)

    def _wanted(self, name: str) -> Routes:
        peer = self._state.settings.peers.get(self._address)
        return self._state.routes(name) if peer and peer.serves(name) else NO_ROUTES

    def _announcements(self, wanted: Mapping[str, Routes], repeated: set[int]) -> Iterator[bytes]:
        for name, routes in wanted.items():
            given = self._given.get(name, NO_ROUTES)
            if given is not routes or repeated:
                yield from self._adapted(
                    update
                    for key, update in routes.updates.items()
                    if key[0] in self.afis and (key[0] in repeated or given.updates.get(key) != update)
                )

    def _adapted(self, updates: Iterable[bytes]) -> Iterable[bytes]:
        connection = self._connection
        if not connection.external:
            return updates
        return (for_external_peer(update, connection.local.asn, connection.four_octet_as) for update in updates)

    def _withdrawals(self, wanted: Mapping[str, Routes]) -> Iterator[bytes]:
        changed = {name: routes for name, routes in wanted.items() if routes is not self._given.get(name)}
        gone = {key for name in changed for key in self._given.get(name, NO_ROUTES).updates}
        for routes in changed.values():  # a route that has moved to another headend is replaced, not withdrawn
            gone.difference_update(routes.updates)
        for afi in sorted(self.afis):
            yield from withdrawals(afi, sorted(nlri for each, nlri in gone if each == afi))
