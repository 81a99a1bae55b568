"""What one established session has reported in BGP-LS. It ends with the session, so nothing stale is ever shown."""

import struct
import time

from ..bgp.connection import Connection
from ..bgp.decode import PathKey, decode_update
from ..bgp.link_state_nlri import key_of
from ..bgp.message import LINK_STATE
from ..bgp.session import log
from ..model.network import CodePoints
from . import plain

QUIET_TIME = 5  # a peer that sends no End-of-RIB has finished when it is silent for so long

_LINK_STATE = struct.pack("!HB", *LINK_STATE)


class Inbox:
    def __init__(self, address: str, connection: Connection) -> None:
        self.own_router_id = connection.remote.router_id
        # By headend: the peer itself, and those that it has spoken for. A reflector that says nothing of a headend
        # may just not hear from it. A report is kept as JSON, which is far smaller; None is one that cannot be read.
        self.headends: dict[str, dict[PathKey, str | None]] = {self.own_router_id: {}}
        self._address = address
        self._connection = connection
        self._complete = False
        self._heard = time.monotonic()

    def __len__(self) -> int:
        return sum(map(len, self.headends.values()))

    def reports(self, router_id: str) -> tuple[str, ...] | None:
        """Each PathReport as JSON, or None while the picture is incomplete."""
        self._complete = self._complete or time.monotonic() - self._heard > QUIET_TIME
        paths = self.headends[router_id]
        known = tuple(report for report in paths.values() if report)
        return known if self._complete and len(known) == len(paths) else None

    def end_of_rib(self) -> None:
        self._complete = True

    def receive(self, message: bytes, code_points: CodePoints) -> None:
        if _LINK_STATE not in message:  # such as another controller's routes, which are not worth decoding
            return
        connection = self._connection
        update = decode_update(
            message, code_points, external=connection.external, four_octet_as=connection.four_octet_as
        )
        if error := update.error:
            raise error
        if update.faults:
            log.warning("peer %s sent a faulty UPDATE: %s", self._address, "; ".join(update.reasons))
        self._heard = time.monotonic()
        for key in update.withdrawn_reports:
            self.headends.get(key.router_id, {}).pop(key, None)
        news: dict[PathKey, str | None] = dict.fromkeys(update.stateless_reports)
        news |= {key_of(report): plain.dumps(report) if update.accepted else None for report in update.reports}
        for key, text in news.items():
            self.headends.setdefault(key.router_id, {})[key] = text
