"""A capture that is too large or too deep is refused whole, and a large one is still read rightly."""

import gzip
from pathlib import Path

import pytest

from plugins.plugin_utils.bgp.capture import hex_text, pcap, traffic
from plugins.plugin_utils.bgp.capture.limits import MAX_BYTES, MAX_HEADERS, MAX_LINES, MAX_PACKET_BYTES, OverLimit
from plugins.plugin_utils.bgp.capture.traffic import read_messages, read_traffic
from plugins.plugin_utils.bgp.wire.message import KEEPALIVE
from tests.bgp import wire
from tests.support.capped import refusal_under_a_cap


def keepalives(count):
    return wire.pcap(wire.ethernet(wire.ip(number * len(KEEPALIVE), KEEPALIVE)) for number in range(count))


def tunnelled(headers):
    packet = wire.ip(1, KEEPALIVE)
    for _ in range(headers - 3):  # Ethernet, IP and TCP are three
        packet = wire.octets("4500", (20 + len(packet)).to_bytes(2), "00000000 4004 0000 0a000001 0a000002", packet)
    return wire.pcap([wire.ethernet(packet)])


@pytest.mark.parametrize("size", [MAX_BYTES + 1, 3 * 2**30])
def test_a_huge_file_is_refused(tmp_path, size):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(size)
    assert "huge: it is larger than 128 MiB" in refusal_under_a_cap("decode", tmp_path / "huge")


def test_an_endless_stream_is_refused():
    with Path("/dev/zero").open("rb") as zeros:
        assert "standard input: it is larger than 128 MiB" in refusal_under_a_cap("decode", "-", stdin=zeros)


def test_too_many_lines_are_refused(tmp_path):
    (tmp_path / "a.hex").write_bytes(b"ff\n" * (MAX_LINES + 1))
    assert "a.hex: it has more than 4,000,000 lines" in refusal_under_a_cap("decode", tmp_path / "a.hex")


@pytest.mark.parametrize(
    ("module", "limit", "make", "said"),
    [
        (traffic, "MAX_MESSAGES", lambda count: KEEPALIVE * count, "more than 5 BGP messages"),
        (traffic, "MAX_MESSAGES", keepalives, "more than 5 BGP messages"),
        (pcap, "MAX_PACKETS", keepalives, "more than 5 packets"),
    ],
)
def test_a_count_may_reach_its_limit_and_not_pass_it(monkeypatch, module, limit, make, said):
    monkeypatch.setattr(module, limit, 5)
    assert list(read_messages(make(5))) == [KEEPALIVE] * 5
    with pytest.raises(OverLimit, match=said):
        read_traffic(make(6))


@pytest.mark.parametrize("headers", [MAX_HEADERS + 1, 2000])
def test_tunnels_are_read_up_to_their_limit(headers):
    assert list(read_messages(tunnelled(MAX_HEADERS))) == [KEEPALIVE]
    with pytest.raises(OverLimit, match="packet 1 has more than 32 headers"):
        read_traffic(tunnelled(headers))


def test_a_packet_of_an_impossible_size_is_damage():
    messages, losses = read_traffic(wire.pcap([wire.ethernet(wire.ip(1, KEEPALIVE)), bytes(MAX_PACKET_BYTES + 1)]))
    assert (len(messages), len(losses), "damaged" in losses[0]) == (1, 1, True)


def test_a_compressed_file_is_named_and_not_unpacked():
    messages, (loss,) = read_traffic(gzip.compress(keepalives(1), mtime=0))
    assert (messages, loss.startswith("it is compressed.")) == ([], True)


@pytest.mark.parametrize("spelling", ["{:02x}", "{:02x} ", "{:#x}, ", "{:#04x}", "\\x{:02x}", "{:02x}\r\n"])
def test_long_hex_text_reads_alike_wherever_it_is_cut_into_pieces(spelling):
    octets = b"\xff" + bytes(range(256)) * 150
    text = "".join(map(spelling.format, octets))
    for shift in range(6):
        assert hex_text.from_hex(" " * shift + text) == octets


def test_import_refuses_a_capture_past_a_limit_with_the_same_reason(tmp_path):
    (tmp_path / "a.pcap").write_bytes(tunnelled(MAX_HEADERS + 1))
    assert "a.pcap: packet 1 has more than 32 headers" in refusal_under_a_cap("import", tmp_path / "a.pcap")
