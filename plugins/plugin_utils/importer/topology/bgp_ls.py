"""Replaying captured BGP-LS sessions, to learn which topology was in force at the end."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count

from ...bgp.capture.tcp_stream import Flow
from ...bgp.capture.traffic import Traffic, read_traffic
from ...bgp.decode import Verdict
from ...bgp.link_state.topology.records import database_of
from ...bgp.link_state.topology.table import TopologyTable
from ...bgp.wire.message import HEADER_SIZE, LINK_STATE, BgpError, MessageType, Open, type_of
from ...model.errors import SrteError
from ...model.link_state import Database, Note
from ...model.network import CodePoints
from ...model.problem import listing
from ..captures import decode_captured


def read_captures(files: Iterable[tuple[str, bytes]]) -> Database:
    """Each file has its name and its content. They continue one another in the order given."""
    replay, notes, names = _Replay(), [], []
    for name, data in files:
        traffic = _traffic(name, data)
        names.append(name)
        losses = (loss.partition("\n")[0].rstrip(".") for loss in traffic.losses)
        notes += [Note("A part of a capture cannot be read", f"{name} ({loss})", cut_off=True) for loss in losses]
        for number, (message, flow, _) in enumerate(traffic.messages, 1):
            notes += replay.receive(message, flow, f"message {number} of {name}")
    if not (sessions := replay.in_force()):
        damage = "".join(f" {note.what}: {note.where}." for note in notes[:1])
        raise SrteError(
            f"{listing(names)}: no BGP-LS node, link or prefix is announced and still there at the end.{damage}\n"
            "  Capture a BGP-LS session from its start. srte decode shows what a file holds."
        )
    if not any(session.has_end_of_rib for session in sessions):
        notes.append(Note("The capture has no End-of-RIB of BGP-LS, so it may hold only a part of the topology"))
    database = database_of(route for session in sessions for route in session.table.routes.values())
    return database._replace(notes=(*notes, *database.notes))


def _traffic(name: str, data: bytes) -> Traffic:
    try:
        return read_traffic(data)
    except SrteError as error:
        raise SrteError(f"{name}: {error}") from None


@dataclass
class _Session:
    """One direction of it."""

    table: TopologyTable = field(default_factory=TopologyTable)
    has_end_of_rib: bool = False
    ended: bool = False


class _Replay:
    """Raw bytes and hex text do not say who sent a message. There the flow is None, and OPENs part the sessions."""

    def __init__(self) -> None:
        self._opens: dict[Flow, Open] = {}
        self._opened_by: set[str] = set()  # without flows: the router IDs in the OPENs since the last update
        self._current: dict[Flow | None, _Session] = {}
        self._by_speakers: dict[Hashable, _Session] = {}
        self._clock = count()

    def in_force(self) -> list[_Session]:
        """One that has ended counts only if all have, as when the capture was stopped after the session."""
        sessions = [session for session in self._by_speakers.values() if session.table.routes]
        return [session for session in sessions if not session.ended] or sessions

    def receive(self, message: bytes, flow: Flow | None, place: str) -> Iterator[Note]:
        """Yields what is wrong with the message."""
        back = flow and Flow(flow.destination, flow.source)
        try:
            match type_of(message):
                case MessageType.OPEN:
                    self._open(Open.decode(message[HEADER_SIZE:]), flow)
                case MessageType.NOTIFICATION:
                    for session in filter(None, map(self._current.get, (flow, back))):
                        session.ended = True
                case MessageType.UPDATE:
                    yield from self._update(message, flow, back, place)
        except BgpError as error:
            yield Note("A message cannot be read", f"{place} ({error})")

    def _open(self, message: Open, flow: Flow | None) -> None:
        self._current.pop(flow, None)
        if flow:
            self._opens[flow] = message
        else:
            self._opened_by.add(message.router_id)

    def _update(self, message: bytes, flow: Flow | None, back: Flow | None, place: str) -> Iterator[Note]:
        sender, receiver = (self._opens.get(flow), self._opens.get(back)) if flow and back else (None, None)
        update = decode_captured(message, CodePoints(), sender, receiver)
        if update.verdict is Verdict.SESSION_RESET or update.spoils(LINK_STATE):
            yield Note("An update cannot be read", f"{place} ({update.reasons[0]})", cut_off=True)
        elif update.topology.announced and not update.accepted:
            yield Note("A faulty update counts as a withdrawal", f"{place} ({update.reasons[0]})")
        if any(update.topology) or update.end_of_rib == LINK_STATE:
            session = self._current.get(flow) or self._start(flow)
            session.table.apply(update.topology, next(self._clock), accepted=update.accepted)
            session.has_end_of_rib |= update.end_of_rib == LINK_STATE

    def _start(self, flow: Flow | None) -> _Session:
        """A new connection between the same two speakers starts afresh."""
        speakers = (flow.source.address, flow.destination.address) if flow else frozenset(self._opened_by)
        self._opened_by = set()
        self._current[flow] = self._by_speakers[speakers] = session = _Session()
        return session
