"""Sessions on loopback, against a scripted peer and against each other."""

import socket
from dataclasses import replace

import pytest

from plugins.plugin_utils.bgp.session import connection, speaker
from plugins.plugin_utils.bgp.session import session as session_module
from plugins.plugin_utils.bgp.session.session import Handler, Identity, SessionState
from plugins.plugin_utils.bgp.wire.message import (
    COLLISION,
    IPV4_SR_POLICY,
    KEEPALIVE,
    SHUTDOWN,
    Family,
    GracefulRestart,
    Notification,
)
from plugins.plugin_utils.bgp.wire.rewrite import end_of_rib
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.network import Listener, Peer
from tests.support.bgp_peer import ScriptedPeer, opening, running_speakers
from tests.support.controller import advertisement, route
from tests.support.environment import eventually, free_port

US = Identity(65000, "192.0.2.50")
KEPT = frozenset({IPV4_SR_POLICY})
RESTARTS = GracefulRestart(120, KEPT, KEPT)
ONE, TWO = advertisement(route(1), route(2)).updates


@pytest.fixture
def speakers():
    with running_speakers() as speakers:
        yield speakers


@pytest.fixture
def router():
    with ScriptedPeer() as router:
        yield router


@pytest.fixture
def listener():
    return Listener("127.0.0.1", free_port())


def reaches(session, state):
    eventually(lambda: session.state is state, state)


def test_a_session_passes_through_the_states_and_agrees_on_what_both_offer(speakers, router):
    session = speakers.start(US, router.peer())
    wire = router.answer()
    reaches(session, SessionState.OPEN_SENT)
    wire.exchange_opens(hold_time=30, families=frozenset({IPV4_SR_POLICY, Family(1, 1)}))
    reaches(session, SessionState.OPEN_CONFIRM)
    wire.send(KEEPALIVE)
    agreed = eventually(lambda: session.connection, "the session")
    assert (agreed.hold_time, agreed.families, agreed.external) == (30, {IPV4_SR_POLICY}, False)
    speakers.run(session.stop())
    assert (wire.farewell(), session.state) == (SHUTDOWN, SessionState.IDLE)


@pytest.mark.parametrize(
    ("messages", "codes", "complaint"),
    [
        ([opening(asn=65001).encode()], (2, 2), "in AS 65001, not in AS 65000"),
        ([opening(router_id=US.router_id).encode()], (2, 3), "router ID"),
        ([opening(hold_time=2).encode()], (2, 6), "too short"),
        ([opening(families=frozenset({Family(1, 1)})).encode()], (2, 7), "none of the address families"),
        ([KEEPALIVE], (5, 1), "KEEPALIVE in state open-sent"),
        ([opening().encode(), ONE], (5, 2), "UPDATE in state open-confirm"),
        ([opening().encode(), KEEPALIVE, opening().encode()], (5, 3), "OPEN in state established"),
        ([b"SSH-2.0-OpenSSH_9.2\r\n"], (1, 1), "must start with"),
    ],
)
def test_a_peer_that_breaks_the_rules_is_told_why(speakers, router, messages, codes, complaint):
    session = speakers.start(US, router.peer())
    wire = router.answer()
    wire.send(*messages)
    assert wire.farewell() == Notification(*codes)
    assert complaint in eventually(lambda: session.last_error, "the reason")


def test_a_silent_peer_gets_keepalives_until_the_hold_timer_expires(speakers, router):
    speakers.start(US, router.peer())
    wire = router.answer().establish(hold_time=3)
    *keepalives, last = iter(wire.receive, None)
    assert (set(keepalives), last) == ({KEEPALIVE}, Notification(4).encode())


def test_a_peer_that_never_sends_its_open_is_dropped(speakers, router, monkeypatch):
    monkeypatch.setattr(connection, "OPEN_WAIT", 0.1)
    speakers.start(US, router.peer())
    assert router.answer().farewell() == Notification(4)


def test_a_peer_that_stops_reading_is_dropped(speakers, router, monkeypatch):
    class Flood(Handler):
        async def advertise(self, connection):
            while True:
                await connection.send(ONE * 1000)

    monkeypatch.setattr(connection, "SEND_HOLD_TIME", 0.2)
    session = speakers.start(US, router.peer(), handler=Flood())
    router.answer().establish()
    assert eventually(lambda: session.last_error, "the end") == "the peer has stopped reading"


def test_retries_back_off_to_a_limit(speakers, monkeypatch):
    pauses = []
    monkeypatch.setattr(session_module, "jittered", lambda seconds: pauses.append(seconds) or 0.001)
    session = speakers.start(US, Peer("127.0.0.2", 65000, free_port("127.0.0.2")))
    eventually(lambda: len(pauses) >= 8, "eight attempts")
    assert pauses[:8] == [0.25, 0.5, 1, 2, 4, 8, 16, 16]
    assert session.last_error == "cannot connect: connection refused"


@pytest.mark.parametrize(("their_id", "winner"), [("192.0.2.9", "ours"), ("192.0.2.200", "theirs")])
@pytest.mark.parametrize("order", [("ours", "theirs"), ("theirs", "ours")], ids="-".join)
def test_in_a_collision_the_call_of_the_higher_router_id_stays(speakers, router, listener, their_id, winner, order):
    session = speakers.start(US, router.peer(), listener)
    wires = {"ours": router.answer(), "theirs": router.call(listener)}
    first, second = (wires[name] for name in order)
    assert first.exchange_opens(router_id=their_id).receive() == KEEPALIVE
    second.exchange_opens(router_id=their_id)
    kept = wires.pop(winner)
    assert wires.popitem()[1].farewell() == COLLISION
    kept.send(KEEPALIVE)
    assert eventually(lambda: session.connection, "the session").outgoing == (winner == "ours")


def test_without_graceful_restart_a_second_call_leaves_an_established_session_alone(speakers, router, listener):
    session = speakers.start(US, router.peer(passive=True), listener)
    router.call(listener).establish(graceful_restart=None)
    reaches(session, SessionState.ESTABLISHED)
    assert router.call(listener).exchange_opens().farewell() == COLLISION
    assert session.handler.events == ["up"]


def test_a_caller_that_is_not_configured_gets_no_open(speakers, router, listener, caplog):
    speakers.start(US, router.peer(passive=True), listener)
    with ScriptedPeer("127.0.0.9") as stranger:
        assert stranger.call(listener).receive() is None
    eventually(lambda: "127.0.0.9, which is not a configured peer" in caplog.text, "the warning")


def test_a_port_that_is_taken_is_reported_and_tried_again(speakers, router, listener, monkeypatch):
    monkeypatch.setattr(speaker, "UPKEEP_INTERVAL", 0.05)
    with socket.create_server((listener.address, listener.port)):
        session = speakers.start(US, router.peer(passive=True), listener)
        assert "address already in use" in speakers.started[0].listen_error
    eventually(lambda: not speakers.started[0].listen_error, "the port")
    router.call(listener).establish()
    reaches(session, SessionState.ESTABLISHED)


class TestGracefulRestart:
    @pytest.fixture
    def session(self, speakers, router, listener):
        return speakers.start(US, router.peer(passive=True), listener)

    @pytest.fixture
    def call(self, session, router, listener):
        def call(*updates, restart=RESTARTS):
            sessions = session.handler.events.count("up")
            wire = router.call(listener).establish(graceful_restart=restart)
            eventually(lambda: session.handler.events.count("up") > sessions, "the session")
            wire.send(*updates)
            eventually(lambda: len(session.handler.updates.keys() - session.handler.stale) == len(updates), "routes")
            return wire

        return call

    @pytest.mark.parametrize("noticed", [True, False])
    def test_stale_routes_stay_until_end_of_rib(self, session, call, noticed):
        wire = call(ONE, TWO)
        if noticed:
            wire.close()
            reaches(session, SessionState.ACTIVE)
        wire = call(ONE)
        assert (set(session.handler.updates), session.handler.stale) == ({1, 2}, {2})
        wire.send(end_of_rib(*IPV4_SR_POLICY))
        eventually(lambda: set(session.handler.updates) == {1}, "the stale route to go")
        assert session.handler.events[:3] == ["up", "down", "up"]

    def test_stale_routes_go_when_the_restart_time_ends(self, session, call):
        call(ONE, restart=replace(RESTARTS, restart_time=1)).close()
        eventually(lambda: not session.handler.updates, "the stale route to go")

    def test_stale_routes_go_if_the_peer_returns_without_its_state(self, session, call):
        call(ONE).close()
        call(restart=replace(RESTARTS, preserved=frozenset()))
        assert not session.handler.updates

    def test_no_route_outlives_two_restarts(self, session, call):
        call(ONE, TWO).close()
        call(ONE).close()
        eventually(lambda: session.handler.events.count("down") == 2, "the second end")
        assert set(session.handler.updates) == {1}

    def test_a_notification_takes_the_routes_with_it(self, session, call):
        call(ONE).send(SHUTDOWN.encode())
        eventually(lambda: "down" in session.handler.events, "the end")
        assert not session.handler.updates
        assert session.last_error == 'the peer sent "cease: administrative shutdown"'


class TestSignatures:
    @pytest.fixture
    def pair(self, speakers, listener, tmp_path, monkeypatch):
        """The session that dials, each side having the given secret."""
        monkeypatch.setattr(session_module, "CONNECT_TIMEOUT", 0.3)
        monkeypatch.setattr(speaker, "UPKEEP_INTERVAL", 0.05)

        def file(name, secret):
            return secret and (tmp_path / name).write_text(secret) and str(tmp_path / name)

        def pair(dialling, listening):
            caller = Peer("127.0.0.2", 65000, passive=True, password_file=file("listening", listening))
            speakers.start(US, caller, listener)
            callee = Peer(listener.address, 65000, listener.port, "127.0.0.2", password_file=file("dialling", dialling))
            return speakers.start(Identity(65000, "192.0.2.1"), callee)

        return pair

    def test_the_same_secret_connects(self, pair):
        reaches(pair("sesame\n", "sesame"), SessionState.ESTABLISHED)

    @pytest.mark.parametrize("secrets", [("sesame", "barley"), (None, "sesame"), ("sesame", None)])
    def test_any_other_does_not(self, pair, secrets):
        session = pair(*secrets)
        assert eventually(lambda: session.last_error, "the failure") == "cannot connect: timed out"

    def test_a_secret_that_is_replaced_in_its_file_takes_effect(self, pair, tmp_path):
        session = pair("sesame", "barley")
        eventually(lambda: session.last_error, "the failure")
        (tmp_path / "listening").write_text("sesame")
        reaches(session, SessionState.ESTABLISHED)

    def test_a_peer_whose_secret_cannot_be_read_is_not_let_in_unsigned(self, speakers, router, listener, tmp_path):
        session = speakers.start(US, router.peer(passive=True, password_file=str(tmp_path / "lost")), listener)
        assert router.call(listener).receive() is None
        assert "no such file" in session.last_error

    @pytest.mark.parametrize("content", ["\n", "s" * 81])
    def test_a_secret_of_the_wrong_size_is_refused_without_showing_it(self, router, tmp_path, content):
        (tmp_path / "secret").write_text(content)
        with pytest.raises(SrteError, match="1 to 80 octets") as refusal:
            speaker.Speaker(lambda _: Handler()).check([router.peer(password_file=str(tmp_path / "secret"))], None)
        assert content not in str(refusal.value)
