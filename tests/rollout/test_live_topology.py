"""verify, while the network moves away from the intent's topology."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller.topology_feed import live_link_state
from plugins.plugin_utils.rollout import topology_drift
from tests.support.environment import eventually
from tests.support.link_state_feed import LEVEL_1, announce, link_nlri, node_nlri, tlv, topology_feeder
from tests.support.topologies import computed, on_ring, ring

PINNED = {"preference": 200, "segment-lists": [{"segments": [24011, 16002]}]}
SWAPPED = ring(pe1_p1={"label": 24013}, pe1_p3={"label": 24011})


def network(topology):
    return compile_intent([on_ring(computed(), topology=topology)]).network.topology


def deployed(backbone, *feeders):
    """The feeders answer later, so they are added after the rollout, which would wait for them."""
    peers = [backbone.peer("pe1").entry(headends=["pe1"])]
    wanted = on_ring(PINNED, computed(minimize="min-delay"))
    wanted["controller"] = backbone.intent(peers=peers)["controller"]
    backbone.converge(wanted, wait_timeout=10)
    wanted["controller"]["peers"] = [*peers, *(each.intent_peer() for each in feeders)]
    built = compile_intent([wanted]).network
    backbone.client.publish(built.controller, built.code_points, {})
    return wanted


@pytest.fixture
def feeder():
    with topology_feeder(network(ring())) as feeder:
        yield feeder


def test_labels_that_changed_places_fail_until_the_intent_follows(backbone, feeder):
    wanted = deployed(backbone, feeder)
    feeder.connect(backbone.client)
    verdict = backbone.verdict(wanted)
    assert (verdict.status, verdict.notes) == ("ok", [])

    feeder.change_to(network(SWAPPED), backbone.client)
    verdict = backbone.verdict(wanted)
    assert list(map(str, verdict.drift)) == [
        "color 100 to 192.0.2.2, preference 200: segment 24011 in the live topology:"
        " expected link p1 - pe1, found link p3 - pe1"
    ]
    assert "differs from the intent's topology in link p1 - pe1, link p3 - pe1." in verdict.notes[0]

    verdict = backbone.verdict(wanted | {"topology": SWAPPED})
    assert (verdict.status, verdict.notes) == ("ok", [])


def test_a_change_that_breaks_no_claim_is_a_warning(backbone, feeder):
    wanted = deployed(backbone, feeder)
    feeder.connect(backbone.client)
    feeder.change_to(network(ring(p3_p4={"delay": 7000})), backbone.client)
    verdict = backbone.verdict(wanted)
    assert verdict.status == "ok"
    assert "in link p3 - p4." in verdict.notes[0]


def test_without_a_feed_it_says_that_nothing_was_compared(backbone):
    verdict = backbone.verdict(deployed(backbone))
    assert verdict.status == "ok"
    assert verdict.notes[0].startswith("The topology was not held against the network: no topology has come")


def test_half_a_table_is_neither_drift_nor_ok(monkeypatch, backbone, feeder):
    wanted = deployed(backbone, feeder)
    feeder.connect(backbone.client)
    whole = backbone.client.topology()
    monkeypatch.setattr(topology_drift, "QUIET_TIME", 0)
    monkeypatch.setattr(backbone.client, "topology", lambda: [replace(each, complete=False) for each in whole])
    assert backbone.verdict(wanted).status == "not observed"


def test_the_feeds_other_areas_are_passed_over(backbone, feeder):
    wanted = deployed(backbone, feeder)
    feeder.connect(backbone.client)
    for one, other in ((101, 102), (102, 101), (103, 104), (104, 103)):
        node = announce(node_nlri(one, protocol=LEVEL_1), tlv(1026, f"access{one}".encode()))
        feeder.wire.send(node, announce(link_nlri(one, other, protocol=LEVEL_1), tlv(1095, "00000a")))
    eventually(lambda: len(getattr(live_link_state(backbone.client), "database", [(), ()])[1]) == 16, "the areas")
    verdict = backbone.verdict(wanted)
    assert (verdict.status, verdict.notes) == ("ok", [])


def test_a_feed_of_another_network_confirms_nothing(backbone):
    ours = network(ring())
    strangers = [
        node._replace(router_id=None, sid_index=None, srv6_sid=None, name=f"x{node.name}") for node in ours.nodes
    ]
    with topology_feeder(replace(ours, nodes=tuple(strangers), links=())) as feeder:
        wanted = deployed(backbone, feeder)
        feeder.connect(backbone.client)
        assert "it has none of the topology's nodes" in str(backbone.verdict(wanted).drift[0])
