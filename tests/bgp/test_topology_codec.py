"""The topology in BGP-LS: other projects' bytes, tshark's reading of the same, and damage."""

import json
import random
import subprocess

import pytest

from plugins.plugin_utils.bgp.capture.traffic import write_capture
from plugins.plugin_utils.bgp.decode import Verdict
from plugins.plugin_utils.bgp.describe import describe, label_bytes
from plugins.plugin_utils.bgp.link_state.topology.records import database_of
from plugins.plugin_utils.bgp.link_state.topology.table import TopologyRoute
from plugins.plugin_utils.model.network import CodePoints
from tests.bgp.wire import STATE, decode, path_nlri
from tests.support.environment import program, shared
from tests.support.link_state_feed import (
    OSPF,
    announce,
    described,
    host_nlri,
    link_nlri,
    nlri,
    node_nlri,
    sid_nlri,
    tlv,
    withdraw,
)

SID = "fc000000000100000000000000000000"
RICH = [
    announce(
        node_nlri(1),
        tlv(266, "0106 2c03"),
        tlv(1024, "80"),
        tlv(1026, b"pe1"),
        tlv(1034, "8000 000064", tlv(1161, "003e80"), "0000c8", tlv(1161, "004e20")),
        tlv(1039, "80 01 00 64", tlv(1040, "00000002"), tlv(1045, "00000007")),
    ),
    announce(
        link_nlri(1, 2, tlv(258, "00000005 00000006"), tlv(259, "0a000001"), tlv(260, "0a000002")),
        tlv(1088, "00000005"),
        tlv(1092, "00010000"),
        tlv(1095, "fffffe"),
        tlv(1096, "00000007 00000009"),
        tlv(1099, "74 02 0000 f05dc1"),
        tlv(1114, "80000384"),
        tlv(1115, "80000320 000003e8"),
        tlv(1116, "00000011"),
        tlv(1117, "80000012"),
    ),
    announce(host_nlri(1, "192.0.2.1"), tlv(1155, "0000000a"), tlv(1158, "40 80 0000 00000065")),
]


@pytest.fixture
def vectors():
    return {each["id"]: each for each in json.loads(shared("topology/bgp-ls/vectors.json").read_text())}


def shown(message):
    (entry,) = describe(message, CodePoints())["topology"]
    return entry


def test_third_party_updates_are_read_to_the_last_octet(vectors):
    for name, vector in vectors.items():
        message = bytes.fromhex(vector["hex"])
        update = decode(message, external=5 not in vector["attribute_order"])
        assert (update.faults, update.warnings, update.unknown) == ((), (), ()), name
        assert [int.from_bytes(each[:2]) for each in update.topology.announced] == vector["nlri_types"], name
        assert update.topology.attribute == b"".join(tlv(*each) for each in vector["attribute_tlvs"]), name
        assert "not read" not in {field.name for field in label_bytes(message, CodePoints())}, name


def test_srv6_sids_are_as_exabgp_reads_them(vectors):
    for name, key in (("exabgp-6", "srv6-endx"), ("exabgp-10", "srv6-lan-endx-isis")):
        theirs = vectors[name]["source_expects"]["update"]["attribute"]["bgp-ls"][key]
        ours = shown(bytes.fromhex(vectors[name]["hex"]))["end-x-sids"]
        assert len(theirs) > 1
        for their, our in zip(theirs, ours, strict=True):
            assert [our[each] for each in ("sid", "behavior", "algorithm")] == [
                their[each] for each in ("sid", "behavior", "algorithm")
            ]
            assert list(our["structure"].values()) == list(their["srv6-sid-structure"].values())
            assert our["flags"] == ["backup"] * their["flags"]["B"]
            assert our.get("neighbor", "").replace(".", "") == their.get("neighbor-id", "")


def _each(key, field):
    return lambda entry: [each[field] for each in entry.get(key, ())]


def _te(key, part=None):
    """tshark does not tell the top-level TLVs from those in an ASLA."""

    def values(entry):
        found = (each[key] for each in (entry, *entry.get("application-specific", ())) if key in each)
        return [each[part] if part else each for each in found]

    return values


def _ranges(key):
    return lambda entry: [[int(end) for end in each.split("-")] for each in entry.get(key, ())]


AS_TSHARK_HAS_IT = {
    "nlri_node.identifier": _te("identifier"),
    "nlri_ipv4_interface_address": _te("ipv4-address"),
    "nlri_ipv4_neighbor_address": _te("ipv4-neighbor"),
    "nlri_ipv6_interface_address": _te("ipv6-address"),
    "nlri_link_local_identifier": _te("link-identifiers", slice(0, 1)),
    "tlv.node_name_value": _te("node-name"),
    "tlv.igp_msd_type": _each("node-msd", "type"),
    "tlv.igp_msd_value": _each("node-msd", "value"),
    "tlv.metric_value": _te("igp-metric"),
    "tlv.te_default_metric_value": _te("te-metric"),
    "tlv.administrative_group": lambda entry: entry.get("admin-group", []),
    "tlv.shared_risk_link_group_value": lambda entry: entry.get("srlgs", []),
    "tlv.prefix_metric_value": _te("prefix-metric"),
    "sr.tlv.capabilities.sid.label": lambda entry: [first for first, _ in _ranges("srgb")(entry)],
    "sr.tlv.capabilities.range_size": lambda entry: [last - first + 1 for first, last in _ranges("srgb")(entry)],
    "sr.tlv.algorithm.value": lambda entry: entry.get("algorithms", []),
    "sr.tlv.flex_algo.priority": _each("flex-algorithms", "priority"),
    "sr.tlv.prefix.sid.algo": _each("prefix-sids", "algorithm"),
    "sr.tlv.prefix.sid.index": _each("prefix-sids", "index"),
    "sr.tlv.adjacency.sid.label": _each("adjacency-sids", "label"),
    "sr.tlv.adjacency.sid.flags.b": lambda entry: [int("backup" in x) for x in _each("adjacency-sids", "flags")(entry)],
    "igp_te_metric.delay_value": _te("average-delay"),
    "igp_te_metric.delay_min": _te("delay-range", "min"),
    "igp_te_metric.delay_max": _te("delay-range", "max"),
    "igp_te_metric.delay_variation_value": _te("delay-variation"),
    "igp_te_metric.link_loss_value": _te("loss"),
}


def test_tshark_reads_the_same_values(vectors, tmp_path):
    messages = [*RICH, *(bytes.fromhex(each["hex"]) for each in vectors.values() if each["nlri_types"] != [6])]
    (tmp_path / "updates.pcap").write_bytes(write_capture(messages))
    fields = [f"-ebgp.ls.{name}" for name in AS_TSHARK_HAS_IT]
    command = [program("tshark", "tshark"), "-nr", tmp_path / "updates.pcap", "-Tfields", *fields]
    rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    seen = set()
    for message, row in zip(messages, rows, strict=True):
        for (name, ours), text in zip(AS_TSHARK_HAS_IT.items(), row.split("\t"), strict=True):
            words = text.replace("True", "1").replace("False", "0").split(",") if text else []
            theirs = [str(int(word, 16)) if word.startswith("0x") else word for word in words]
            assert [str(each).strip("[]") for each in ours(shown(message))] == theirs, (name, message.hex())
            seen.update([name] * bool(theirs))
    assert seen == AS_TSHARK_HAS_IT.keys()


def test_the_same_flags_have_other_names_in_ospf():
    sid = tlv(1099, "68 00 0000 003a98")
    assert shown(announce(link_nlri(1, 2), sid))["adjacency-sids"][0]["flags"] == ["backup", "value", "set"]
    in_ospf = announce(link_nlri(bytes(4), bytes(4), protocol=OSPF), sid)
    assert shown(in_ospf)["adjacency-sids"][0]["flags"] == ["value", "local", "persistent"]


def test_an_srv6_sid_and_a_withdrawal_are_shown():
    entry = shown(announce(sid_nlri(1, "fc00:0:1::"), tlv(1250, "0030 00 00"), tlv(1252, "20100050")))
    assert entry == {
        "kind": "srv6-sid",
        "protocol": "isis-level-2",
        "identifier": 0,
        "node": {"asn": 65000, "igp-id": "0000.0000.0001"},
        "sid": "fc00:0:1::",
        "endpoint-behavior": {"behavior": 48, "algorithm": 0},
        "sid-structure": {"block": 32, "node": 16, "function": 0, "argument": 80},
    }
    gone = describe(withdraw(node_nlri(1) + host_nlri(1, "2001:db8::1")), CodePoints())["withdrawn-topology"]
    assert [(each["kind"], each.get("prefix")) for each in gone] == [("node", None), ("ipv6-prefix", "2001:db8::1/128")]


def test_a_broken_attribute_is_discarded_and_its_nlris_kept():
    data = describe(announce(node_nlri(1) + node_nlri(2), tlv(1026, b"pe1"), tlv(1024, "80")[:-1]), CodePoints())
    assert data["verdict"] == "discard"
    assert [list(each) for each in data["topology"]] == [["kind", "protocol", "identifier", "node"]] * 2


@pytest.mark.parametrize(
    ("damaged", "reason"),
    [
        (nlri(2, 1), "Link NLRI has no Remote Node descriptor"),
        (nlri(1, 1, described(2)), "Node NLRI repeats Local Node"),
        (node_nlri(bytes(5)), "IGP Router ID has length 5, not 4 or 6 or 7 or 8"),
        (nlri(3, 1, tlv(265, "21 0a00000100")), "IP Reachability has a prefix length of 33"),
        (nlri(3, 1, tlv(265, "18 0a00")), "IP Reachability has length 3, not 4 or 5"),
    ],
)
def test_a_malformed_nlri_is_left_out_and_the_next_is_read(damaged, reason):
    data = describe(announce(damaged + node_nlri(7)), CodePoints())
    assert (data["verdict"], data["reasons"]) == ("discard", [f"{reason}, so that NLRI is left out"])
    assert [each["node"]["igp-id"] for each in data["topology"]] == ["0000.0000.0007"]


def test_a_report_and_a_node_may_share_an_update():
    update = decode(announce(node_nlri(1) + path_nlri(), STATE))
    assert (update.verdict, len(update.reports), update.topology.announced) == (Verdict.ACCEPT, 1, (node_nlri(1),))


def test_no_damage_inside_an_nlri_or_the_attribute_costs_more_than_that_part():
    chance = random.Random(14)
    sound = [decode(message).topology for message in RICH]
    asla = tlv(1122, "0400 0000 40000000", tlv(1089, "7f800000"), tlv(1173, "00000001"))
    more = asla + tlv(1106, f"0005 20000000 {SID}", tlv(1252, "20101000")) + tlv(1159, "0000 0002", tlv(1158, "00" * 8))
    verdicts = set()
    for _ in range(600):
        (key,), _, value = chance.choice(sound)
        octets = bytearray(key + value + more)
        for _ in range(chance.randint(1, 3)):
            octets[chance.randrange(4, len(octets))] = chance.choice([0, 1, 4, 255, chance.randrange(256)])
        key, value = bytes(octets[: len(key)]), bytes(octets[len(key) :])
        verdicts.add(json.loads(json.dumps(describe(announce(key, value), CodePoints()), allow_nan=False))["verdict"])
        assert any(database_of([TopologyRoute(key, value, 0)]))
    assert verdicts == {"accept", "discard"}
