"""Literal octets from RFC 9830, RFC 9831 and the drafts, both ways. A round trip alone hides a shared mistake."""

import pytest

from plugins.plugin_utils.bgp.sr_policy.encode import EncodeError, encode_route
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Metric, Segment, SegmentList, SidStructure
from plugins.plugin_utils.model.route import Route
from tests.bgp import wire
from tests.bgp.wire import DEFAULTS, LABEL, PREFERENCE, decode, segment_list, with_sub_tlvs

ONE, TWO, SID = (f"20010db8 00000000 00000000 000000{last}" for last in ("01", "02", "99"))
STRUCTURE, STRUCTURE_OCTETS = SidStructure(0x30, 32, 16, 24, 8), "0030 0000 20 10 18 08"
A = Segment("A", 16001)
LINK = {"local_address": "2001:db8::1", "remote_address": "2001:db8::2"}
INTERFACES = {**LINK, "local_interface_id": 5, "remote_interface_id": 6}
SRV6 = {"sid": "2001:db8::99"}


def route(*lists, name=None, template=None, nrp=None, **fields):
    path = CandidatePath(200, lists, name, template, nrp)
    return Route(7, 100, "192.0.2.2", ("192.0.2.1",), path)._replace(**fields)


def encode(route, code_points=DEFAULTS):
    return encode_route(route, "192.0.2.254", code_points)


def assert_both_ways(route, *sub_tlvs, code_points=DEFAULTS):
    expected = with_sub_tlvs(PREFERENCE, *sub_tlvs)
    assert encode(route, code_points).hex(" ") == expected.hex(" ")
    update = decode(expected, code_points)
    assert (update.routes, update.faults, update.warnings, update.unknown) == ((route,), (), (), ())


def test_a_whole_update_is_as_the_rfcs_draw_it():
    assert encode(route(SegmentList((A,), weight=1), template=1)) == wire.octets(
        "ffffffffffffffffffffffffffffffff 0074 02 0000 005d",
        "80 0e 16 0001 49 04 c00002fe 00 60 00000007 00000064 c0000202",
        "40 01 01 00  40 02 00  40 05 04 00000064",
        "c0 10 08 0102 c0000201 0000",
        "c0 17 28 000f 0024  0c 06 0000 000000c8  7e 06 0000 00000001",
        "80 0011 00  09 06 0000 00000001  01 06 0000 03e810ff",
    )


@pytest.mark.parametrize(
    ("endpoint", "next_hop", "value"),
    [
        ("2001:db8::2", "192.0.2.254", f"0002 49 04 c00002fe 00 c0 00000007 00000064 {TWO}"),
        ("::", "2001:db8::1", f"0002 49 10 {ONE} 00 c0 00000007 00000064 {'00' * 16}"),
        ("0.0.0.0", "2001:db8::1", f"0001 49 10 {ONE} 00 60 00000007 00000064 00000000"),
    ],
)
def test_the_endpoint_alone_decides_the_afi(endpoint, next_hop, value):
    expected = wire.announcement(reach=wire.attribute("800e", value))
    sent = route(SegmentList((A,)), endpoint=endpoint)
    assert encode_route(sent, next_hop, DEFAULTS) == expected
    assert (decode(expected).routes, decode(expected).next_hop) == ((sent,), next_hop)


def test_a_route_without_targets_is_marked_no_advertise():
    assert encode(route(SegmentList((A,)), targets=())) == wire.announcement(target=wire.NO_ADVERTISE)


@pytest.mark.parametrize(
    ("segment", "sub_tlv"),
    [
        (Segment("A", 0), "01 06 00 00 000000ff"),
        (Segment("A", 1048575, verify=True, traffic_class=5, ttl=0), "01 06 80 00 fffffa00"),
        (Segment("B", **SRV6), f"0d 12 00 00 {SID}"),
        (Segment("B", **SRV6, verify=True, structure=STRUCTURE), f"0d 1a 90 00 {SID} {STRUCTURE_OCTETS}"),
        (Segment("C", node="192.0.2.3"), "03 06 00 00 c0000203"),
        (Segment("C", node="192.0.2.3", algorithm=0), "03 06 40 00 c0000203"),
        (Segment("C", 16001, node="192.0.2.3", algorithm=128), "03 0a 60 80 c0000203 03e810ff"),
        (Segment("D", node="2001:db8::1"), f"04 12 00 00 {ONE}"),
        (Segment("D", 16001, node="2001:db8::1", algorithm=1), f"04 16 60 01 {ONE} 03e810ff"),
        (Segment("E", node="192.0.2.3", local_interface_id=5), "05 0a 00 00 00000005 c0000203"),
        (Segment("E", 16001, node="192.0.2.3", local_interface_id=5), "05 0e 20 00 00000005 c0000203 03e810ff"),
        (Segment("F", local_address="10.0.0.1", remote_address="10.0.0.2"), "06 0a 00 00 0a000001 0a000002"),
        (
            Segment("F", 0, local_address="10.0.0.1", remote_address="10.0.0.2"),
            "06 0e 20 00 0a000001 0a000002 000000ff",
        ),
        (Segment("G", local_address="2001:db8::1", local_interface_id=5), f"07 2a 00 00 00000005 {ONE} {'00' * 20}"),
        (Segment("G", 16001, **INTERFACES), f"07 2e 20 00 00000005 {ONE} 00000006 {TWO} 03e810ff"),
        (Segment("H", **LINK), f"08 22 00 00 {ONE} {TWO}"),
        (Segment("H", 16001, **LINK), f"08 26 20 00 {ONE} {TWO} 03e810ff"),
        (Segment("I", node="2001:db8::1", algorithm=128), f"0e 12 40 80 {ONE}"),
        (Segment("I", node="2001:db8::1", **SRV6), f"0e 22 20 00 {ONE} {SID}"),
        (Segment("I", node="2001:db8::1", **SRV6, structure=STRUCTURE), f"0e 2a 30 00 {ONE} {SID} {STRUCTURE_OCTETS}"),
        (Segment("J", **INTERFACES, algorithm=128), f"0f 2a 40 80 00000005 {ONE} 00000006 {TWO}"),
        (Segment("J", **INTERFACES, **SRV6), f"0f 3a 20 00 00000005 {ONE} 00000006 {TWO} {SID}"),
        (
            Segment("J", **INTERFACES, **SRV6, structure=STRUCTURE),
            f"0f 42 30 00 00000005 {ONE} 00000006 {TWO} {SID} {STRUCTURE_OCTETS}",
        ),
        (Segment("K", **LINK, algorithm=128), f"10 22 40 80 {ONE} {TWO}"),
        (Segment("K", **LINK, **SRV6), f"10 32 20 00 {ONE} {TWO} {SID}"),
        (Segment("K", **LINK, **SRV6, structure=STRUCTURE), f"10 3a 30 00 {ONE} {TWO} {SID} {STRUCTURE_OCTETS}"),
    ],
    ids=lambda value: value.type if isinstance(value, Segment) else value[3:5],
)
def test_each_segment_type_has_the_layout_of_its_rfc(segment, sub_tlv):
    assert_both_ways(route(SegmentList((segment,))), segment_list(sub_tlv))


@pytest.mark.parametrize(
    ("fields", "sub_tlv"),
    [
        ({"binding_sid": BindingSid(None, drop_upon_invalid=True)}, "0d 02 40 00"),
        ({"binding_sid": BindingSid(24000, specified_only=True)}, "0d 06 80 00 05dc0000"),
        ({"binding_sid": BindingSid("2001:db8::99", True, True)}, f"14 12 c0 00 {SID}"),
        ({"binding_sid": BindingSid("2001:db8::99", structure=STRUCTURE)}, f"14 1a 20 00 {SID} {STRUCTURE_OCTETS}"),
        ({"binding_sid": BindingSid(None, structure=STRUCTURE)}, f"14 1a 20 00 {'00' * 16} {STRUCTURE_OCTETS}"),
        ({"enlp": 3}, "0e 03 00 00 03"),
        ({"priority": 0}, "0f 02 00 00"),
        ({"priority": 200}, "0f 02 c8 00"),
        ({"name": "gold"}, "81 0005 00 676f6c64"),
        ({"policy_name": "gold"}, "82 0005 00 676f6c64"),
    ],
)
def test_each_sub_tlv_of_rfc_9830_has_its_layout(fields, sub_tlv):
    assert_both_ways(route(**fields), sub_tlv)


def test_a_label_is_shifted_once_and_the_last_has_no_bottom_of_stack_bit():
    labels = SegmentList((Segment("A", 16001), Segment("A", 16002)))
    assert_both_ways(
        route(labels, binding_sid=BindingSid(16)),
        "0d06 0000 00010000",
        "80 0011 00 0106 0000 03e810ff 0106 0000 03e820ff",
    )


def test_a_name_does_not_eat_the_next_sub_tlv():
    (found,) = decode(with_sub_tlvs("81 0003 00 6162", PREFERENCE, "82 0002 00 63", "0f02 05 00")).routes
    assert (found.path.name, found.path.preference, found.policy_name, found.priority) == ("ab", 200, "c", 5)


def test_a_name_that_is_not_ascii_goes_out_as_it_came():
    message = with_sub_tlvs(PREFERENCE, "81 0004 00 c3a900")
    assert encode(decode(message).routes[0]) == message


def test_types_from_128_have_a_length_of_two_octets():
    assert_both_ways(route(SegmentList((A,) * 40)), "80 0141 00" + LABEL * 40)
    assert_both_ways(route(template=1), "fd 0006 0000 00000001", code_points=CodePoints(template=253))


def test_several_nlris_in_one_attribute_share_its_content():
    update = decode(wire.announcement(reach=wire.reach(wire.NLRI, "60 00000008 00000065 c0000203")))
    assert [found[:3] for found in update.routes] == [(7, 100, "192.0.2.2"), (8, 101, "192.0.2.3")]
    assert {found.path for found in update.routes} == {CandidatePath(200, (SegmentList((A,)),))}


@pytest.mark.parametrize("template", [0, 1, 2**32 - 1])
def test_a_template_id_has_length_6(template):
    assert_both_ways(route(template=template), f"7e 06 00 00 {template:08x}")


def test_a_template_name_sets_the_n_flag_and_adds_to_the_length():
    assert_both_ways(route(template=1, template_name="gold"), "7e 0a 01 00 00000001 676f6c64")


@pytest.mark.parametrize(("code", "room", "header"), [(126, 249, "7e ff"), (253, 255, "fd 0105")])
def test_a_template_name_that_does_not_fit_is_refused(code, room, header):
    code_points = CodePoints(template=code)
    fits = route(template=1, template_name="a" * room)
    assert_both_ways(fits, f"{header} 01 00 00000001" + "61" * room, code_points=code_points)
    with pytest.raises(EncodeError, match=f"has {room + 1} characters, and its sub-TLV holds {room}"):
        encode(fits._replace(template_name="a" * (room + 1)), code_points)


def test_an_nrp_is_sub_tlv_123():
    assert_both_ways(route(nrp=100), "7b 06 00 00 00000064")


def test_a_metric_has_a_length_of_one_octet_and_opens_with_its_type():
    measured = SegmentList((A,), 2, (Metric(0, 30), Metric(1, 500), Metric(255, 2**32 - 1)))
    metrics = "dd 06 00 00 0000001e  dd 06 01 00 000001f4  dd 06 ff 00 ffffffff"
    assert_both_ways(route(measured), segment_list("09 06 0000 00000002", metrics, LABEL))


def test_a_bli_list_leads_the_segment_list_with_the_last_segment_first():
    bounded = SegmentList((A, A), 1, bli=(10, 20))
    bli = "7e 10 0000000000000014 000000000000000a"
    assert_both_ways(route(bounded), segment_list(bli, "09 06 0000 00000001", LABEL, LABEL))


@pytest.mark.parametrize("bli", [0, 10, 2**64 - 1])
def test_a_shared_bli_is_one_value_of_64_bits(bli):
    assert_both_ways(route(SegmentList((A, A), shared_bli=bli)), segment_list(f"7f 08 {bli:016x}", LABEL, LABEL))


def test_a_bli_list_holds_31_entries():
    assert_both_ways(route(SegmentList((A,) * 31, bli=(0,) * 31)), segment_list("7e f8" + "00" * 248, LABEL * 31))
    with pytest.raises(EncodeError, match="31 entries at most, and this one has 32"):
        encode(route(SegmentList((A,) * 32, bli=(0,) * 32)))


@pytest.mark.parametrize(
    ("bli", "message"),
    [
        ({"bli": (1,)}, "2 segments has 1 BLI entries"),
        ({"bli": (1, 2), "shared_bli": 3}, "both a BLI list and a shared"),
    ],
)
def test_bli_that_does_not_match_the_segments_is_not_sent(bli, message):
    with pytest.raises(EncodeError, match=message):
        encode(route(SegmentList((A, A), **bli)))


def test_every_code_point_can_be_overridden():
    lists = SegmentList((A,), metrics=(Metric(2, 3),), bli=(4,)), SegmentList((A,), shared_bli=5)
    assert_both_ways(
        route(*lists, template=1, nrp=2),
        "64 06 0000 00000002  65 06 0000 00000001",
        segment_list("c9 08 0000000000000004  1e 06 02 00 00000003", LABEL),
        segment_list("ca 08 0000000000000005", LABEL),
        code_points=CodePoints(template=101, nrp=100, metric=30, bli_list=201, shared_bli=202),
    )


def test_an_update_may_take_4096_octets_and_no_more():
    full = route(SegmentList((A,) * 499), name="abc")
    full = full._replace(policy_name="x" * (4096 - len(encode(full)) - 4))
    assert len(encode(full)) == 4096
    with pytest.raises(EncodeError, match="takes 4,097 octets"):
        encode(full._replace(policy_name=full.policy_name + "x"))


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (route(nrp=0), "NRP 0 is reserved"),
        (route(nrp=2**32 - 1), "NRP 4294967295 is reserved"),
        (route(binding_sid=BindingSid(15)), "label 15 cannot be a binding SID"),
        (route(binding_sid=BindingSid("192.0.2.1")), "the binding SID is 192.0.2.1"),
        (route(color=2**32), "does not fit its field"),
        (route(endpoint="pe2"), "'pe2' is not an IP address"),
        (route(targets=("2001:db8::1",)), "a route target is 2001:db8::1"),
        (route(name="€"), "is not ASCII"),
        (route(SegmentList((A,) * 9000)), "does not fit its field"),
        (route(SegmentList((Segment("A", 2**20),))), "label 1048576"),
        (route(SegmentList((Segment("A", 16, traffic_class=8),))), "traffic class 8"),
        (route(SegmentList((Segment("A"),))), "label None"),
        (route(SegmentList((Segment("B"),))), "the SID of a type B segment is missing"),
        (route(SegmentList((Segment("C", node="2001:db8::1"),))), "the node of a type C segment is 2001:db8::1"),
        (route(SegmentList((Segment("L"),))), "no segment type L"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_wire_cannot_hold_is_refused_with_a_remedy(bad, message):
    with pytest.raises(EncodeError, match=message) as caught:
        encode(bad)
    assert not caught.value.message.endswith(".")
    assert caught.value.remedy.endswith(".")
