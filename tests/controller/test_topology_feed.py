"""The topology that the controller keeps from BGP-LS."""

import pytest

from plugins.plugin_utils.bgp.link_state.report import encode_report
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller import adj_rib_in
from plugins.plugin_utils.controller.client import ControllerClient
from plugins.plugin_utils.controller.control import ControlSocket
from plugins.plugin_utils.controller.topology_feed import NoFeed, live_link_state
from plugins.plugin_utils.model.network import CodePoints
from tests.controller.test_reports import PE1, REPORT
from tests.support import intents
from tests.support.controller import advertisement, identity, route
from tests.support.environment import eventually
from tests.support.link_state_feed import END_OF_RIB, announce, node_nlri, tlv, topology_feeder
from tests.support.topologies import INDEXES, computed, on_ring, ring


def ring_topology(**changes):
    return compile_intent([on_ring(computed(), topology=ring(**changes))]).network.topology


@pytest.fixture
def feeder(client, monkeypatch):
    monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 600)
    with topology_feeder(ring_topology()) as feeder:
        client.publish(identity(feeder.peer()), CodePoints(), {})
        yield feeder


def test_the_topology_follows_the_feed_and_ends_with_its_session(client, feeder):
    feeder.connect(client)
    database, peers = live_link_state(client)
    assert (peers, database.notes) == (("127.0.0.250",), ())
    assert {router.hostname for router in database.routers} == set(INDEXES)
    assert [link.igp for link in database.links] == [10] * 12
    assert client.status().peers[0].topology == 6 * 3 + 12

    moved = ring_topology(p1_p2={"igp": 70})
    feeder.change_to(type(moved)(moved.nodes, moved.links[:-1], moved.affinities), client)
    assert sorted(link.igp for link in live_link_state(client).database.links) == [10] * 8 + [70] * 2

    feeder.wire.close()
    eventually(lambda: not client.topology(), "the session to end")
    assert live_link_state(client).reason == "the controller has no established peer with BGP-LS"


@pytest.mark.parametrize("by_silence", [False, True])
def test_half_a_table_is_not_given_until_end_of_rib_or_silence(client, feeder, monkeypatch, by_silence):
    feeder.connect(client, end_of_rib=False)
    assert live_link_state(client)[::2] == ("the topology is still arriving from 127.0.0.250", True)
    if by_silence:
        monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 0)
    else:
        feeder.wire.send(END_OF_RIB)
    eventually(lambda: not isinstance(live_link_state(client), NoFeed), "the whole table")
    assert client.topology()[0].end_of_rib is not by_silence


def test_a_topology_that_starts_after_an_empty_table_is_awaited_too(client, router, publish, monkeypatch):
    monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 600)
    publish({})
    router.answer().establish().send(END_OF_RIB, announce(node_nlri(1), tlv(1026, b"p1")))
    eventually(lambda: client.status().peers[0].topology, "the node")
    assert live_link_state(client).arriving
    monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 0.3)
    assert len(live_link_state(client, patience=60).database.routers) == 1


def test_a_peer_that_sends_only_reports_is_no_feed(client, router, publish):
    publish({})
    router.answer().establish().send(encode_report(REPORT, 65000, PE1, CodePoints()), END_OF_RIB)
    eventually(lambda: client.reports([PE1]), "the report")
    assert live_link_state(client)[::2] == ("no topology has come in BGP-LS from 127.0.0.2", False)


def test_broken_topology_costs_neither_the_session_nor_the_reports(client, router, publish):
    publish({})
    broken = announce(node_nlri(1), tlv(1026, b"p1")[:-1]), announce(tlv(2, "02"), tlv(1095, "0a"))
    router.answer().establish().send(encode_report(REPORT, 65000, PE1, CodePoints()), *broken, END_OF_RIB)
    eventually(lambda: client.reports([PE1]) == {PE1: (REPORT,)}, "the report")
    database = live_link_state(client).database
    assert [(each.id, each.known) for each in database.routers] == [("0000.0000.0001", False)]
    assert [note.where for note in database.notes] == ["Link NLRI ends too early", "0000.0000.0001"]


def test_an_unreadable_list_of_nlris_ends_the_feed_and_says_why(client, router, publish):
    publish({})
    wire = router.answer().establish()
    wire.send(announce(node_nlri(1), tlv(1026, b"p1")), END_OF_RIB, announce(node_nlri(2)[:-1]))
    eventually(lambda: any(feed.error for feed in client.topology()), "the damage")
    assert "BGP-LS is off until the session is reset" in live_link_state(client).reason


def test_a_peer_with_no_headends_gets_no_routes_and_is_never_behind(client, router):
    with topology_feeder(ring_topology()) as feeder:
        served = {"address": router.address, "asn": 65000, "port": router.peer().port}
        settings = intents.CONTROLLER | {"peers": [served, feeder.intent_peer()]}
        network = compile_intent([intents.intent(intents.headend(), controller=settings)]).network
        client.publish(network.controller, CodePoints(), {"pe1": advertisement(route(1))})
        feeder.connect(client)
        assert len(router.answer().establish().table()) == 1
        eventually(lambda: client.holdings()["pe1"].sent, "the route to be sent")
        assert client.holdings()["pe1"].behind == {}
        assert [peer.routes for peer in client.status().peers] == [1, 0]


def test_a_controller_of_an_earlier_release_is_no_feed_and_says_so(speakers, tmp_path):
    earlier = ControlSocket(tmp_path, [])
    speakers.run(earlier.open())
    try:
        assert live_link_state(ControllerClient.local(tmp_path)) == NoFeed(
            "the running controller is of an earlier release, which keeps no topology",
            "Install this release of srte on its host, and restart it.",
        )
    finally:
        speakers.run(earlier.close())
