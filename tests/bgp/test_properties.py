"""Whatever is sent comes back, and whatever arrives gets a verdict or a typed error."""

import json
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.bgp.capture.traffic import read_messages, read_traffic, write_capture
from plugins.plugin_utils.bgp.describe import describe, label_bytes
from plugins.plugin_utils.bgp.link_state.report import encode_report, withdraw_report
from plugins.plugin_utils.bgp.sr_policy.encode import encode_route
from plugins.plugin_utils.bgp.wire.message import BgpError
from plugins.plugin_utils.model.errors import SrteError
from tests.bgp import wire
from tests.bgp.wire import DEFAULTS, decode, tlv
from tests.support.strategies import endpoints, path_reports, routes

messages = st.one_of(
    routes.map(lambda route: encode_route(route, "192.0.2.254", DEFAULTS)),
    path_reports.map(lambda report: encode_report(report, 65000, "192.0.2.1", DEFAULTS)),
)
edits = st.lists(st.tuples(st.integers(0, 4095), st.integers(0, 2), st.binary(max_size=2)), min_size=1, max_size=4)

POLICY = wire.announcement(
    as_path="4002 06 0201 0000fde8",
    tunnel=wire.tunnel(
        "0d06 0000 05dc0000 0e03 0000 01 0f02 0100 7b06 0000 00000064 7e07 0100 00000001 61 81 0002 00 62",
        wire.segment_list("7e08 0000000000000006 dd06 0000 0000001e 030a 6080 c0000203 03e810ff"),
    ),
)
REPORT = wire.link_state(
    tlv(1201, "4000 0000 05dc0000 00000000"),
    wire.STATE,
    tlv(1204, "00" * 8, tlv(1208, "01000000 000000ff"), tlv(1210, "7f800000"), tlv(1211, "00" * 8)),
    tlv(1205, "7800 0000 0000 00 00 00000001", tlv(1206, "03 00 f000 03e81000 00 c0000203")),
    tlv(1220, "00000000 00000064"),
)


def edited(data, changes):
    data = bytearray(data)
    for position, removed, inserted in changes:
        position %= len(data) or 1
        data[position : position + removed] = inserted
    return bytes(data)


def assert_survives(body):
    message = wire.message(2, body)
    assert json.loads(json.dumps(describe(message, DEFAULTS), allow_nan=False))["verdict"] == str(
        decode(message).verdict
    )
    fields = label_bytes(message, DEFAULTS)
    assert [0, *accumulate(field.length for field in fields)] == [*(field.offset for field in fields), len(message)]
    return fields


@given(routes, endpoints)
def test_a_route_comes_back_as_it_was_sent(route, next_hop):
    update = decode(encode_route(route, next_hop, DEFAULTS))
    assert (update.routes, update.next_hop) == ((route,), next_hop)
    assert (update.faults, update.warnings, update.unknown, update.ignored) == ((), (), (), ())


@given(path_reports)
def test_a_report_comes_back_as_it_was_sent(report):
    update = decode(encode_report(report, 65000, "192.0.2.1", DEFAULTS))
    assert (update.reports, update.faults, update.warnings, update.unknown) == ((report,), (), (), ())
    assert decode(withdraw_report(report, 65000)).withdrawn_reports == ((*report[:7], report.producer),)


@settings(max_examples=50)
@given(messages)
def test_every_octet_of_a_sound_update_has_a_name(message):
    assert "not read" not in {field.name for field in assert_survives(message[19:])}


@given(messages, edits)
def test_an_altered_update_gets_a_verdict(message, changes):
    assert_survives(edited(message[19:], changes).ljust(4, b"\0"))


@pytest.mark.parametrize("message", [POLICY, REPORT], ids=["policy", "report"])
def test_a_change_to_any_one_octet_gets_a_verdict(message):
    assert decode(message).faults == ()
    for position in range(19, len(message)):
        for value in {0, 0xFF, (message[position] + 1) % 256, (message[position] - 1) % 256}:
            assert_survives(edited(message, [(position, 1, bytes([value]))])[19:])


@pytest.mark.parametrize("message", [POLICY, REPORT], ids=["policy", "report"])
def test_an_update_cut_at_any_point_is_never_accepted(message):
    for length in range(len(message)):
        with pytest.raises(BgpError):
            decode(message[:length])
    for length in range(23, len(message)):
        assert not decode(wire.message(2, message[19:length])).accepted
        assert_survives(wire.update(message[23:length])[19:])


@settings(max_examples=300)
@given(st.sampled_from([POLICY + REPORT, POLICY.hex(" ").encode(), write_capture([POLICY, REPORT])]), edits)
def test_an_altered_file_gives_whole_messages_or_a_typed_error(data, changes):
    try:
        found = list(read_messages(edited(data, changes)))
    except SrteError as error:
        assert "\n  " in str(error)
    else:
        assert all(int.from_bytes(message[16:18]) == len(message) for message in found)


@given(st.permutations(range(8)), st.lists(st.integers(0, 7), max_size=4), st.sampled_from([1, 2**32 - 100]))
def test_segments_in_any_order_and_with_repeats_give_the_same_messages(order, repeats, first):
    stream, size = POLICY + REPORT, (len(POLICY + REPORT) + 7) // 8
    packets = [wire.ethernet(wire.ip(first + n * size, stream[n * size : (n + 1) * size])) for n in [*order, *repeats]]
    messages, losses = read_traffic(wire.pcap(packets))
    assert ([captured.message for captured in messages], losses) == ([POLICY, REPORT], [])
