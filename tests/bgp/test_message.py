from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.plugin_utils.bgp.wire.message import (
    IPV4_SR_POLICY,
    KEEPALIVE,
    LINK_STATE,
    BgpError,
    Family,
    GracefulRestart,
    Notification,
    Open,
    RouteRefresh,
    frame,
    read_header,
    split,
)

MARKER = "ff" * 16


def test_an_open_has_the_octets_of_the_rfcs():
    restart = GracefulRestart(120, frozenset({IPV4_SR_POLICY}), frozenset({IPV4_SR_POLICY}), restarting=True)
    message = Open(4200000000, 90, "192.0.2.1", frozenset({IPV4_SR_POLICY, LINK_STATE}), graceful_restart=restart)
    assert message.encode() == bytes.fromhex(
        f"{MARKER} 003b 01  04 5ba0 005a c0000201 1e 021c"
        "0104 0001 00 49  0104 4004 00 47  0200  4006 8078 0001 49 80  4104 fa56ea00"
    )


@pytest.mark.parametrize(
    "parameters",
    ["0c 0206 0104 00010049 0202 4600", "ff ff 000b 02 0008 0104 00010049 4600"],
    ids=["a parameter for each capability", "extended parameters"],
)
def test_an_open_is_read_in_other_layouts_and_keeps_unknown_capabilities(parameters):
    message = Open.decode(bytes.fromhex(f"04 fde8 00b4 c0000201 {parameters}"))
    assert message == Open(65000, 180, "192.0.2.1", frozenset({IPV4_SR_POLICY}), False, False, None, ((70, b""),))


@pytest.mark.parametrize(
    ("body", "subcode"),
    [
        ("03 fde8 00b4 c0000201 00", 1),
        ("04 fde8 00b4 c0000201 02 0100", 4),
        ("04 fde8 00b4 c0000201 05 0200", 0),
        ("04 fde8 00b4 c0000201 06 0204 4102 0001", 0),
    ],
)
def test_a_faulty_open_gives_its_subcode(body, subcode):
    with pytest.raises(BgpError) as fault:
        Open.decode(bytes.fromhex(body))
    assert (fault.value.code, fault.value.subcode) == (2, subcode)


@pytest.mark.parametrize(
    ("header", "notification"),
    [
        ("00" * 16 + "0013 04", Notification(1, 1)),
        (f"{MARKER} 0012 04", Notification(1, 2, b"\x00\x12")),
        (f"{MARKER} 0014 04", Notification(1, 2, b"\x00\x14")),
        (f"{MARKER} 1001 02", Notification(1, 2, b"\x10\x01")),
        (f"{MARKER} 0013 09", Notification(1, 3, b"\x09")),
    ],
)
def test_a_faulty_header_gives_its_notification(header, notification):
    with pytest.raises(BgpError) as fault:
        read_header(bytes.fromhex(header))
    assert fault.value.notification == notification


def test_split_gives_the_sound_messages_before_it_complains():
    refresh = RouteRefresh(LINK_STATE).encode()
    assert refresh == bytes.fromhex(f"{MARKER} 0017 05 4004 00 47")
    messages = split(KEEPALIVE + refresh + refresh[:-1])
    assert [next(messages), next(messages)] == [KEEPALIVE, refresh]
    with pytest.raises(BgpError, match="23 octets ends after 22"):
        next(messages)


def test_a_message_over_4096_octets_is_not_framed():
    assert len(frame(2, bytes(4077))) == 4096
    with pytest.raises(BgpError, match="needs 4097"):
        frame(2, bytes(4078))


def test_a_notification_reads_as_words():
    words = [str(Notification(*codes)) for codes in [(2, 6), (4, 0), (2, 5), (99, 1)]]
    assert words == [
        "OPEN message error: unacceptable hold time",
        "hold timer expired",
        "OPEN message error: subcode 5",
        "error code 99: subcode 1",
    ]


families = st.frozensets(st.builds(Family, st.integers(0, 0xFFFF), st.integers(0, 0xFF)), max_size=5)
restarts = families.flatmap(lambda kept: st.builds(GracefulRestart, st.integers(0, 4095), st.just(kept), st.just(kept)))
opens = st.builds(
    Open,
    asn=st.integers(1, 0xFFFFFFFF),
    hold_time=st.integers(0, 0xFFFF),
    router_id=st.ip_addresses(v=4).map(str),
    families=families,
    route_refresh=st.booleans(),
    graceful_restart=st.none() | restarts,
)


@given(opens)
def test_an_open_survives_a_round_trip(message):
    assert Open.decode(message.encode()[19:]) == message


@given(opens, st.data())
def test_a_cut_open_is_refused_and_an_altered_one_never_crashes(message, data):
    body = bytearray(message.encode()[19:])
    position = data.draw(st.integers(0, len(body) - 1))
    with pytest.raises(BgpError):
        Open.decode(bytes(body[:position]))
    body[position] = data.draw(st.integers(0, 255))
    with suppress(BgpError):
        Open.decode(bytes(body))
