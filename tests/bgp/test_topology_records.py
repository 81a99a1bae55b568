"""What the records of a link-state database take from BGP-LS, and what they say that they leave."""

import pytest

from plugins.plugin_utils.bgp.link_state.topology.records import database_of
from plugins.plugin_utils.bgp.link_state.topology.table import TopologyRoute
from plugins.plugin_utils.model.link_state import AdjacencySid, PrefixSid, Scope
from tests.support.link_state_feed import OSPF, host_nlri, link_nlri, node_nlri, packed, sid_nlri, tlv

ONE, TWO = packed("192.0.2.1"), packed("192.0.2.2")
SR_POLICY, FLEX_ALGO, EVERY = "0400 0000 40000000", "0400 0000 10000000", "0000 0000"


def database(*routes):
    """A route is an NLRI and the TLVs of its attribute."""
    return database_of(TopologyRoute(key, b"".join(tlvs), at) for at, (key, *tlvs) in enumerate(routes))


def half_link(*tlvs):
    return database((link_nlri(1, 2), *tlvs)).links[0]


def notes(*routes):
    return [f"{note.what}: {note.where}" for note in database(*routes).notes]


def delay(least):
    return tlv(1115, least.to_bytes(4), bytes(4))


@pytest.mark.parametrize(
    ("tlvs", "expected"),
    [
        ([delay(1)], 1),
        ([delay(1), tlv(1122, FLEX_ALGO, delay(2))], 1),
        ([tlv(1122, FLEX_ALGO, delay(2))], None),
        ([delay(1), tlv(1122, EVERY, delay(3))], 3),
        ([delay(1), tlv(1122, EVERY, delay(3)), tlv(1122, SR_POLICY, delay(4))], 4),
        ([tlv(1122, SR_POLICY, tlv(1092, "00000005")), tlv(1122, SR_POLICY, delay(4))], 4),
        ([tlv(1122, EVERY, delay(3)), tlv(1122, SR_POLICY, tlv(1092, "00000005"))], None),
        ([delay(1), tlv(1122, "0004 0000 40000000", delay(2))], 1),  # a user's own application
        ([tlv(1114, "00000009")], None),
        ([delay(0)], 0),
    ],
)
def test_the_delay_is_that_of_sr_policy(tlvs, expected):
    assert half_link(*tlvs).delay == expected


def test_a_delay_for_flex_algo_alone_is_named_as_left_out():
    named = node_nlri(1), tlv(1026, b"pe1")
    assert notes(named, (link_nlri(1, 2), tlv(1122, FLEX_ALGO, delay(2)))) == [
        "A delay or TE metric is left out, as it is only for other applications than SR Policy: pe1 > 0000.0000.0002"
    ]


@pytest.mark.parametrize(
    ("tlvs", "expected"),
    [
        ([tlv(1088, "80000001")], (0, 31)),
        ([tlv(1173, "00000002 00000001 80000000")], (1, 32, 95)),
        ([tlv(1088, "00000001"), tlv(1173, "00000002 00000001")], (0, 32)),
        ([tlv(1088, "00000001"), tlv(1122, SR_POLICY, tlv(1173, "00000004"))], (2,)),
    ],
)
def test_admin_groups_count_from_the_lowest_bit_of_each_word(tlvs, expected):
    assert half_link(*tlvs).admin_groups == expected


def test_every_sid_of_a_link_is_kept_with_its_flags():
    end_x = tlv(1106, "0039 a0 80 00 00", packed("fc00:0:1:e::"))
    labels = tlv(1099, "34000000 003a98"), tlv(1099, "f8000000 003a99"), tlv(1099, "00000000 00000005")
    assert half_link(*labels, end_x).sids == (
        AdjacencySid(15000, persistent=True),
        AdjacencySid(15001, protected=True, shared=True, ipv6=True),
        AdjacencySid(5, is_index=True),
        AdjacencySid("fc00:0:1:e::", persistent=True, protected=True, algorithm=128),
    )


def test_an_ospf_lan_has_a_pseudonode_and_ospfs_flags():
    found = database((link_nlri(ONE, TWO + packed("10.0.0.2"), protocol=OSPF), tlv(1100, "68000000", TWO, "003a98")))
    assert [router[:3] for router in found.routers] == [(Scope("ospf", "0"), "192.0.2.2-10.0.0.2", True)]
    assert found.links[0].target == "192.0.2.2-10.0.0.2"
    assert found.links[0].sids == (AdjacencySid(15000, persistent=True, neighbor="192.0.2.2"),)


def test_identifiers_may_be_in_the_attribute_and_a_narrow_metric_has_six_bits():
    link = half_link(tlv(258, "00000005 00000000"), tlv(1095, "ca"))
    assert (link.local_id, link.remote_id, link.igp) == (5, None, 10)


@pytest.mark.parametrize(
    ("key", "tlvs", "is_node"),
    [
        (host_nlri(1, "10.0.0.1"), [tlv(1158, "40000000 00000001")], True),
        (host_nlri(1, "10.0.0.1"), [tlv(1158, "00000000 00000001")], False),
        (host_nlri(1, "10.0.0.1"), [tlv(1158, "00000000 00000001"), tlv(1170, "20")], True),
        (host_nlri(1, "10.0.0.1"), [tlv(1158, "40000000 00000001"), tlv(1170, "08")], False),
        (host_nlri(ONE, "10.0.0.1", protocol=OSPF), [tlv(1158, "40000000 00000001")], False),
        (host_nlri(ONE, "10.0.0.1", protocol=OSPF), [tlv(1158, "00000000 00000001"), tlv(1170, "40")], True),
        (host_nlri(ONE, "192.0.2.1", protocol=OSPF), [tlv(1158, "00000000 00000001")], True),
        (host_nlri(ONE, "192.0.2.1", protocol=OSPF), [tlv(1158, "00000000 00000001"), tlv(1170, "00")], False),
    ],
)
def test_a_node_sid_is_known_by_its_protocols_flags(key, tlvs, is_node):
    assert database((key, *tlvs)).prefixes[0].sids == (PrefixSid(1, node=is_node),)


def test_sids_keep_their_algorithm():
    sids = tlv(1158, "40800000 00000065"), tlv(1158, "40000000 00000001")
    found = database((host_nlri(1, "10.0.0.1"), *sids), (sid_nlri(1, "fc00:1:1::"), tlv(1250, "0030 00 80")))
    assert [sid[:2] for sid in found.prefixes[0].sids] == [(101, 128), (1, 0)]
    assert found.end_sids[0].algorithm == 128


@pytest.mark.parametrize(
    "route",
    [
        (host_nlri(1, "10.0.0.1"), tlv(1158, "c0000000 00000001")),
        (host_nlri(1, "10.0.0.1"), tlv(1152, "80")),
        (host_nlri(1, "10.0.0.1"), tlv(1170, "40")),
        (host_nlri(ONE, "10.0.0.1", tlv(264, "02"), protocol=OSPF), tlv(1155, "00000001")),
    ],
)
def test_a_prefix_from_another_level_or_area_is_not_the_routers_own(route):
    assert database(route).prefixes[0].readvertised


def test_what_has_no_record_is_named():
    routes = [
        (node_nlri(1), tlv(1026, b"p1"), tlv(1039, "80000080"), tlv(1093, "0000")),
        (host_nlri(1, "10.0.0.9"), tlv(1159, "0000 0010", tlv(1158, "00000000 00000009"))),
        (sid_nlri(1, "fc00:0:1:d::"), tlv(1250, "0013 00 00")),
        (link_nlri(1, 2, protocol=7), tlv(1101, "c0000000 003a98")),
        (link_nlri(1, 2),),
    ]
    assert sorted(notes(*routes)) == [
        "A mapping server's SIDs are left out: 10.0.0.9/32 at p1",
        "An NLRI has no BGP-LS attribute, which a reflector may have discarded: p1 > 0000.0000.0002",
        "An SRv6 SID of behavior 19 is left out, as it is no End: fc00:0:1:d:: at p1",
        "BGP-LS NLRIs of the protocol bgp are left out, as it is no IGP: p1 > 0000.0000.0002",
        "BGP-LS TLV 1093 is not read: p1",
        "Flex-Algo definitions are left out: p1",
    ]
    found = database(*routes)
    assert (found.prefixes, found.end_sids, [link.igp for link in found.links]) == ((), (), [None])


@pytest.mark.parametrize(
    ("tlvs", "expected"),
    [
        ([tlv(1024, "80"), tlv(266, "0106 2c03")], {"overload": True, "msd": 6, "srv6_msd": 3, "known": True}),
        ([tlv(1038, "00000000")], {"overload": False, "msd": None, "srv6_msd": 1}),
        ([tlv(263, "0000 8002")], {"overloaded_mts": (2,), "srv6_msd": None}),
        ([tlv(1024, "8000")], {"overload": None, "known": True}),
        ([tlv(1034, "8000 000000", tlv(1161, "003e80"))], {"known": False}),
        ([tlv(1026, b"p1"), b"\0"], {"known": False, "overload": None, "hostname": None}),
        ([], {"known": False}),
    ],
)
def test_a_router_is_unknown_where_its_attribute_is_damaged(tlvs, expected):
    (router,) = database((node_nlri(1), *tlvs)).routers
    assert {name: getattr(router, name) for name in expected} == expected


def test_of_several_router_ids_the_one_on_its_links_comes_first():
    found = database((node_nlri(1), tlv(1028, ONE), tlv(1028, TWO)), (link_nlri(1, 2), tlv(1028, TWO)))
    assert found.routers[0].router_ids == ("192.0.2.2", "192.0.2.1")


def node_of(asn, producer):
    return tlv(
        1, "02", bytes(8), tlv(256, tlv(512, asn.to_bytes(4)), tlv(513, producer.to_bytes(4)), tlv(515, bytes(6)))
    )


def test_two_producers_give_one_router_and_the_later_sound_one_counts():
    found = database((node_of(1, 1), tlv(1026, b"old")), (node_of(1, 2), tlv(1026, b"new")), (node_of(1, 3),))
    assert [router.hostname for router in found.routers] == ["new"]


def test_the_same_instance_in_two_ases_is_two_scopes():
    found = database((node_of(1, 0), tlv(1026, b"a")), (node_of(2, 0), tlv(1026, b"b")))
    assert [router.scope.instance for router in found.routers] == ["1:0", "2:0"]
