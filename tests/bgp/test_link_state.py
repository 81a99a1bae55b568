"""BGP-LS reports: literal octets from RFC 9857 and the NRP draft, and the error rules of RFC 9552."""

import pytest

from plugins.plugin_utils.bgp.decode import PathKey, Verdict
from plugins.plugin_utils.bgp.link_state.report import encode_report, withdraw_report
from plugins.plugin_utils.bgp.sr_policy.encode import EncodeError
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import Metric, Segment, SegmentList, SidStructure
from plugins.plugin_utils.model.route import ListReport, PathReport
from tests.bgp import wire
from tests.bgp.wire import DEFAULTS, DESCRIPTOR, HEADEND, STATE, decode, link_state, path_nlri, tlv

KEY = PathKey("192.0.2.1", 100, "192.0.2.2", "bgp", 65000, "192.0.2.254", 7)
REPORT = PathReport(*KEY[:7], preference=200, valid=True, active=True)
ONE, TWO, SID = (f"20010db8 00000000 00000000 000000{last}" for last in ("01", "02", "99"))
LINK = {"local_address": "2001:db8::1", "remote_address": "2001:db8::2"}
INTERFACES = {**LINK, "local_interface_id": 5, "remote_interface_id": 6}
NRP = "04c4 0008 0000 0000 00000064"


def assert_both_ways(report, expected, code_points=DEFAULTS):
    assert encode_report(report, 65000, "192.0.2.1", code_points).hex(" ") == expected.hex(" ")
    update = decode(expected, code_points)
    assert (update.reports, update.faults, update.warnings, update.unknown) == ((report,), (), (), ())


def test_a_whole_report_is_as_rfc_9857_draws_it():
    lists = (ListReport(SegmentList((Segment("A", 16001),), 2, (Metric(1, 30),)), True),)
    assert_both_ways(
        REPORT._replace(lists=lists, name="a", policy_name="b", binding_sid=24000, priority=10),
        wire.update(
            "80 0e 4e 4004 47 04 c0000201 00  0005 0041 09 0000000000000000",
            "0100 0018 0200 0004 0000fde8 0204 0004 c0000201 0404 0004 c0000201",
            "022a 0018 02 00 0000 c0000202 00000064 0000fde8 c00002fe 00000007",
            "40 01 01 00  40 02 00  40 05 04 00000064",
            "80 1d 57  04b1 000c 4000 0000 05dc0000 05dc0000  04b2 0008 0a 00 5900 000000c8  04b3 0001 61",
            "04b5 002d 7800 0000 0000 00 00 00000002  04b6 0009 01 00 f000 03e81000 00",
            "04b7 0010 01 10 0000 00000000 00000000 0000001e  04bd 0001 62",
        ),
    )


@pytest.mark.parametrize(
    ("segment", "value"),
    [
        (Segment("B", sid="2001:db8::99"), f"02 00 f000 {SID} 00"),
        (Segment("C", node="192.0.2.3", algorithm=128), "03 00 7800 00000000 80 c0000203"),
        (Segment("D", 16001, node="2001:db8::1"), f"04 00 f000 03e81000 00 {ONE}"),
        (Segment("E", node="192.0.2.3", local_interface_id=5), "05 00 7000 00000000 c0000203 00000005"),
        (Segment("F", local_address="10.0.0.1", remote_address="10.0.0.2"), "06 00 7000 00000000 0a000001 0a000002"),
        (Segment("G", **INTERFACES), f"07 00 7000 00000000 {ONE} 00000005 {TWO} 00000006"),
        (Segment("H", **LINK), f"08 00 7000 00000000 {ONE} {TWO}"),
        (
            Segment("I", sid="2001:db8::99", node="2001:db8::1", structure=SidStructure(48, 32, 16, 24, 8)),
            f"09 00 f000 {SID} 00 {ONE} 04e2 0004 0030 00 00 04e4 0004 20 10 18 08",
        ),
        (Segment("J", **INTERFACES), f"0a 00 7000 {'00' * 16} {ONE} 00000005 {TWO} 00000006"),
        (Segment("K", sid="2001:db8::99", **LINK), f"0b 00 f000 {SID} {ONE} {TWO}"),
    ],
    ids=lambda value: getattr(value, "type", ""),
)
def test_each_segment_type_has_the_layout_of_rfc_9857(segment, value):
    flags = "f800" if segment.type in "BIJK" else "7800"
    assert_both_ways(
        REPORT._replace(lists=(ListReport(SegmentList((segment,), 1), True),)),
        link_state(STATE, tlv(1205, flags, "0000 0000 00 00 00000001", tlv(1206, value))),
    )


def test_ipv6_addresses_are_flagged_in_the_descriptor():
    report = REPORT._replace(endpoint="2001:db8::2", originator="2001:db8::1", binding_sid="2001:db8::99")
    nlri = path_nlri(HEADEND, tlv(554, f"02 c0 0000 {TWO} 00000064 0000fde8 {ONE} 00000007"))
    assert_both_ways(report, link_state(STATE, tlv(1212, "8000 0000", SID, SID), nlri=nlri))


def test_a_static_standby_path_with_an_empty_list_has_its_own_flags():
    lists = (ListReport(SegmentList((), 1), False),)
    report = REPORT._replace(origin="configuration", active=False, standby=True, lists=lists)
    nlri = path_nlri(HEADEND, tlv(554, "03", DESCRIPTOR[5:]))
    tlvs = tlv(1202, "80 00 3800 000000c8"), tlv(1205, "6000 0000 0000 00 00 00000001")
    assert_both_ways(report, link_state(*tlvs, nlri=nlri))


def test_a_report_is_withdrawn_by_its_nlri():
    expected = wire.update(wire.attribute("800f", "4004 47", path_nlri()))
    assert withdraw_report(REPORT, 65000) == expected
    assert decode(expected).withdrawn_reports == (KEY,)


def test_the_nrp_is_tlv_1220_at_the_top_of_the_attribute():
    assert_both_ways(REPORT._replace(nrp=100), link_state(STATE, NRP))


def test_the_number_of_the_nrp_tlv_can_be_overridden():
    assert_both_ways(REPORT._replace(nrp=100), link_state(STATE, "0bb8" + NRP[4:]), CodePoints(link_state_nrp=3000))


def test_the_first_well_formed_nrp_tlv_wins():
    update = decode(link_state(STATE, tlv(1220, "00000063"), NRP, tlv(1220, "00000000 00000065")))
    assert (update.verdict, update.reports[0].nrp) == (Verdict.ACCEPT, 100)
    assert update.warnings == ("NRP has length 4, not 8", "NRP is repeated; the first counts")
    assert [raw.value.hex() for raw in update.ignored] == ["00000063", "0000000000000065"]


def test_the_flags_and_reserved_octets_of_the_nrp_tlv_are_ignored():
    assert decode(link_state(STATE, tlv(1220, "ffff ffff 00000064"))).reports[0].nrp == 100


@pytest.mark.parametrize("nrp", [0, 2**32 - 1])
def test_a_reserved_nrp_is_not_sent_and_is_received_with_a_warning(nrp):
    with pytest.raises(EncodeError, match="is reserved"):
        encode_report(REPORT._replace(nrp=nrp), 65000, "192.0.2.1", DEFAULTS)
    update = decode(link_state(STATE, tlv(1220, f"00000000 {nrp:08x}")))
    assert (update.reports[0].nrp, update.warnings) == (nrp, (f"NRP {nrp} is reserved",))


@pytest.mark.parametrize(("code", "origin"), [(1, "pcep"), (10, "pcep"), (20, "bgp"), (30, "configuration")])
def test_the_protocol_origins_of_a_headend_and_of_a_pce_are_both_read(code, origin):
    nlri = path_nlri(HEADEND, tlv(554, bytes([code]), DESCRIPTOR[5:]))
    assert decode(link_state(STATE, nlri=nlri)).reports[0].origin == origin


@pytest.mark.parametrize(
    ("tlvs", "router_id"),
    [
        ((tlv(516, "0a000001"), tlv(1028, "0a000002")), "10.0.0.1"),
        ((tlv(515, "000000000001"), tlv(1028, "0a000002")), "10.0.0.2"),
        ((tlv(1029, ONE),), "2001:db8::1"),
    ],
)
def test_a_headend_is_known_by_its_bgp_router_id_or_else_its_te_router_id(tlvs, router_id):
    assert decode(link_state(STATE, nlri=path_nlri(tlv(256, *tlvs), DESCRIPTOR))).reports[0].router_id == router_id


def test_validity_means_nothing_until_the_path_is_evaluated():
    assert not decode(link_state(tlv(1202, "80 00 0800 000000c8"))).reports[0].valid


@pytest.mark.parametrize(("flags", "valid"), [("7800", True), ("6800", False), ("7000", False), ("7880", False)])
def test_a_list_is_valid_if_verified_resolved_and_not_taken_out(flags, valid):
    (report,) = decode(link_state(STATE, tlv(1205, flags, "0000 0000 00 00 00000001"))).reports
    assert report.lists[0].valid is valid


def test_a_binding_sid_that_is_not_allocated_is_not_reported():
    assert decode(link_state(STATE, tlv(1201, "2000 0000 05dc0000 05dc0000"))).reports[0].binding_sid is None


def test_unknown_tlvs_and_nlri_types_are_kept():
    update = decode(link_state(tlv(65000, "00000009 aa"), STATE, nlri=tlv(99, "bb") + path_nlri()))
    assert (update.faults, update.reports) == ((), (REPORT,))
    assert update.unknown == (("BGP-LS NLRI", 99, b"\xbb"), ("BGP-LS attribute", 65000, b"\0\0\0\x09\xaa"))


@pytest.mark.parametrize(
    "nlri", [path_nlri(HEADEND), path_nlri(tlv(256), DESCRIPTOR), path_nlri(HEADEND, tlv(554, "fb", DESCRIPTOR[5:]))]
)
def test_missing_tlvs_and_odd_values_are_a_warning_and_no_error(nlri):
    update = decode(link_state(STATE, nlri=nlri))
    assert (update.faults, update.reports, len(update.warnings), len(update.ignored)) == ((), (), 1, 1)


@pytest.mark.parametrize(
    ("tlvs", "reason"),
    [
        ((DESCRIPTOR, HEADEND), "out of order"),
        ((tlv(256, tlv(1028, "c0000201"), tlv(512, "0000fde8")), DESCRIPTOR), "out of order"),
        ((tlv(256, tlv(1028, "c0000201"), tlv(1028, "c0000202")), DESCRIPTOR), "repeats TLV 1028"),
        ((HEADEND, tlv(554, "02 80", DESCRIPTOR[6:])), "has length 24, not 36"),
    ],
)
def test_a_malformed_nlri_is_left_out_and_the_next_is_read(tlvs, reason):
    update = decode(link_state(STATE, nlri=path_nlri(*tlvs) + path_nlri()))
    assert (update.verdict, update.reports) == (Verdict.DISCARD, (REPORT,))
    assert reason in update.reasons[0]


def test_an_nlri_that_overruns_its_attribute_costs_the_family():
    update = decode(link_state(STATE, nlri=path_nlri()[:-1]))
    assert (update.verdict, update.faults[0].family) == (Verdict.DISABLE_FAMILY, (16388, 71))


@pytest.mark.parametrize("broken", ["04c4 0009 00000000 00000064", "04", tlv(1205, "00" * 12, "04b6 0009 01")])
def test_broken_lengths_discard_the_attribute_and_keep_the_nlri(broken):
    update = decode(link_state(STATE, broken))
    assert (update.verdict, update.accepted) == (Verdict.DISCARD, True)
    assert (update.reports, update.stateless_reports, update.withdrawn_reports) == ((), (KEY,), ())


@pytest.mark.parametrize("tlvs", [(), (NRP,)])
def test_an_nlri_without_state_is_not_a_withdrawal(tlvs):
    update = decode(link_state(*tlvs))
    assert (update.faults, update.reports, update.stateless_reports, update.withdrawn_reports) == ((), (), (KEY,), ())
