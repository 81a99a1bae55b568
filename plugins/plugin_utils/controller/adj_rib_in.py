"""What one established session has reported in BGP-LS (its Adj-RIB-In). It ends with the session."""

import struct
import time
from dataclasses import dataclass, field

from ..bgp.decode import PathKey, Update, Verdict, decode_update
from ..bgp.link_state.nlri import key_of
from ..bgp.link_state.topology.table import TopologyTable
from ..bgp.session.connection import Connection
from ..bgp.session.session import log
from ..bgp.wire.message import LINK_STATE
from ..model.network import CodePoints
from ..model.route import Producer
from . import json_codec
from .feeds import PathState, TopologyFeed

QUIET_TIME = 5  # a peer that sends no End-of-RIB has sent its table once it has named no new path for so long

_LINK_STATE = struct.pack("!HB", *LINK_STATE)


@dataclass
class Reported:
    """One producer's reports on one headend."""

    paths: dict[PathKey, PathState] = field(default_factory=dict)
    heard: float = 0  # when the last of them came or went


class AdjRibIn:
    def __init__(self, address: str, connection: Connection) -> None:
        self.own_router_id = connection.remote.router_id
        self.headends: dict[str, dict[Producer, Reported]] = {}  # by router ID; an entry stays when its paths go
        self.topology = TopologyTable()
        self.sent_topology = False
        self.error: str | None = None  # why BGP-LS is off for the rest of the session
        self._address = address
        self._connection = connection
        self._complete = False
        self._grown = self._topology_grown = time.monotonic()
        self._end_of_rib = self._topology_complete = False

    def __len__(self) -> int:
        return sum(len(each.paths) for producers in self.headends.values() for each in producers.values())

    @property
    def complete(self) -> bool:
        """Whether the peer has sent its whole table. Topology and changes of state never end, so they do not count."""
        self._complete = self._complete or time.monotonic() - self._grown > QUIET_TIME
        return self._complete

    @property
    def topology_complete(self) -> bool:
        """The same for the topology."""
        self._topology_complete = self._topology_complete or time.monotonic() - self._topology_grown > QUIET_TIME
        return self._topology_complete

    def end_of_rib(self) -> None:
        self._complete = self._topology_complete = self._end_of_rib = True

    def topology_feed(self) -> TopologyFeed:
        routes = tuple(self.topology.routes.values())
        return TopologyFeed(self._address, self.topology_complete, self._end_of_rib, routes, self.error)

    def receive(self, message: bytes, code_points: CodePoints) -> None:
        if self.error or _LINK_STATE not in message:  # such as another controller's routes, not worth decoding
            return
        connection = self._connection
        update = decode_update(
            message,
            code_points,
            external=connection.external,
            four_octet_as=connection.four_octet_as,
            check_topology=False,  # whoever asks for it decodes it, so that a large one holds up nothing here
        )
        if update.error and (update.verdict is Verdict.SESSION_RESET or len(connection.families) == 1):
            raise update.error
        if update.spoils(LINK_STATE):  # RFC 9552, section 8.2.2: the SR Policy routes must not pay for it
            self.error, self.headends = f"BGP-LS is off until the session is reset: {update.reasons[0]}", {}
            self.topology = TopologyTable()
            log.error("peer %s: %s", self._address, self.error)
            return
        if update.faults:
            log.warning("peer %s sent a faulty UPDATE: %s", self._address, "; ".join(update.reasons))
        self.sent_topology = self.sent_topology or update.has_topology
        self._store(update)

    def _store(self, update: Update) -> None:
        now = time.monotonic()
        # A reflector may send End-of-RIB before it has a topology itself, so a first NLRI starts the wait anew.
        growing = not (self.topology.routes and self.topology_complete)
        if self.topology.apply(update.topology, now, accepted=update.accepted) and growing:
            self._topology_grown, self._topology_complete = now, False
        for key in update.withdrawn_reports:
            if (reported := self.headends.get(key.router_id, {}).get(key.producer)) and reported.paths.pop(key, None):
                reported.heard = now
        news = {key: PathState(key.color, key.endpoint, False, now, None) for key in update.stateless_reports}
        for report in update.reports:
            text = json_codec.dumps(report) if update.accepted else None  # as JSON it is far smaller
            news[key_of(report)] = PathState(report.color, report.endpoint, update.accepted and report.up, now, text)
        for key, state in news.items():
            reported = self.headends.setdefault(key.router_id, {}).setdefault(key.producer, Reported())
            if key not in reported.paths and not self.complete:
                self._grown = now
            reported.paths[key], reported.heard = state, now
