"""Replaying another controller's updates, to learn which routes were in force at the end."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from ..bgp.capture.tcp_stream import Flow
from ..bgp.decode import Nlri, Update, decode_update
from ..bgp.wire.message import HEADER_SIZE, BgpError, MessageType, Open, type_of
from ..model.network import CodePoints
from ..model.route import Route
from .sources import Capture

_OUR_LOCAL_PREF = 100


class CapturedRoute(NamedTuple):
    """A route, with the update that brought it and the OPENs of its session if those were captured."""

    route: Route
    update: Update
    sender: Open | None
    receiver: Open | None

    @property
    def sender_asn(self) -> int | None:
        """As an OPEN states it. Only an internal peer sends LOCAL_PREF, and its AS is also the receiver's."""
        if self.sender:
            return self.sender.asn
        return self.receiver.asn if self.receiver and self.update.local_pref is not None else None

    @property
    def originator_asn(self) -> int | None:
        """Where the AS path starts. This is only a guess at the controller's AS, as a sender can put anything there."""
        return self.update.as_path[-1] if self.update.as_path else None

    @property
    def originator_id(self) -> str | None:
        """A reflector names the originator. Otherwise it is the sender, unless the route has crossed an AS before."""
        direct = self.sender if len(set(self.update.as_path)) <= 1 else None
        return self.update.route_origin or self.update.originator_id or (direct.router_id if direct else None)

    def losses(self) -> Iterator[str]:
        """What an intent cannot say of it."""
        update = self.update
        for tlv in update.unknown:
            yield f"{tlv.place} type {tlv.type} is not known; if it is one of the drafts', state its code point"
        yield from (f"{tlv.place} type {tlv.type} is left out" for tlv in update.ignored)
        yield from (f"its further binding SID {each.value} is left out" for each in update.other_binding_sids)
        yield from (f"its route target {each} is left out" for each in update.as_route_targets)
        yield from (*update.reasons, *update.warnings)
        if update.as_path not in ((), (self.sender_asn or self.originator_asn,)):
            yield f"its AS path {' '.join(map(str, update.as_path))} is left out"
        if update.no_advertise:
            yield "NO_ADVERTISE is left out: a route target names its headend"
        if update.local_pref not in (None, _OUR_LOCAL_PREF):
            yield f"its LOCAL_PREF {update.local_pref} becomes {_OUR_LOCAL_PREF}"


def name_of(route: Route) -> str:
    return f"route {route.distinguisher}, color {route.color} to {route.endpoint}"


def replay(captures: Iterable[Capture], code_points: CodePoints, notes: list[str]) -> list[CapturedRoute]:
    """Files continue one another in the order given. What could not be read goes to `notes`."""
    sessions = _Sessions(code_points)
    for file, traffic in captures:
        notes += (f"{file}: {loss.partition(chr(10))[0].rstrip('.')}" for loss in traffic.losses)
        for number, (message, flow, _) in enumerate(traffic.messages, 1):
            try:
                notes += (f"{file}: message {number}: {each}" for each in sessions.receive(message, flow))
            except BgpError as error:
                notes.append(f"{file}: message {number}: {error}")
    return [captured for table in sessions.tables.values() for captured in table.values()]


def decode_captured(message: bytes, code_points: CodePoints, sender: Open | None, receiver: Open | None) -> Update:
    """Without both OPENs, the session is of whichever kind the update is sound in."""
    decode = partial(decode_update, message, code_points, check_topology=False)
    if sender and receiver:
        wide = sender.four_octet_as and receiver.four_octet_as
        return decode(external=sender.asn != receiver.asn, four_octet_as=wide)
    for external, wide in ((False, True), (True, True), (False, False), (True, False)):
        if (update := decode(external=external, four_octet_as=wide)).accepted:
            return update
    return decode()


def _may_have_sent(speaker: Open, update: Update) -> bool:
    """Hex text and raw bytes do not say who sent a message, and may hold the OPENs of both sides.

    A route's target is not its sender, and an external sender puts its own AS first in the path.
    """
    if speaker.router_id in update.route_targets:
        return False
    return update.local_pref is not None or update.as_path[:1] in ((), (speaker.asn,))


class _Sessions:
    def __init__(self, code_points: CodePoints) -> None:
        self.tables: dict[Hashable, dict[Nlri, CapturedRoute]] = {}
        self._code_points = code_points
        self._opens: dict[Flow, Open] = {}
        self._undirected_opens: list[Open] = []  # the last one or two of a file that has no packets
        self._after_open = False
        self._flows: dict[Hashable, Flow | None] = {}

    def receive(self, message: bytes, flow: Flow | None) -> Iterator[str]:
        """Yields what is wrong with the message."""
        if type_of(message) is MessageType.OPEN:
            self._open(Open.decode(message[HEADER_SIZE:]), flow)
        if type_of(message) is not MessageType.UPDATE:
            return
        self._after_open = False
        sender, receiver = (self._opens.get(flow), self._opens.get(Flow(*reversed(flow)))) if flow else (None, None)
        update = decode_captured(message, self._code_points, sender, receiver)
        table = self._table(flow, sender, receiver)
        if not flow:
            sender = next((each for each in reversed(self._undirected_opens) if _may_have_sent(each, update)), None)
            receiver = next((each for each in self._undirected_opens if each.router_id in update.route_targets), None)
        for nlri in update.withdrawn:
            table.pop(nlri, None)
        for route in update.routes:
            table.pop(nlri := Nlri(*route[:3]), None)
            if update.accepted:
                table[nlri] = CapturedRoute(route, update, sender, receiver)
        if not update.accepted:
            what = ", ".join(map(name_of, update.routes)) or "it"
            yield f"{what} is left out, as no headend would accept it: {update.reasons[0]}"

    def _open(self, message: Open, flow: Flow | None) -> None:
        if flow:
            self._opens[flow] = message
        else:
            self._undirected_opens = [*self._undirected_opens[-1:], message] if self._after_open else [message]
        self._after_open = not flow

    def _table(self, flow: Flow | None, sender: Open | None, receiver: Open | None) -> dict[Nlri, CapturedRoute]:
        """A new connection between the same two speakers starts afresh."""
        session = (sender.router_id, receiver.router_id) if sender and receiver else flow
        if self._flows.setdefault(session, flow) != flow:
            self._flows[session], self.tables[session] = flow, {}
        return self.tables.setdefault(session, {})
