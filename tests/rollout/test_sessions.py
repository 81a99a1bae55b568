"""A rollout is confirmed only while every session that was up stays up, and the peers are what the intent says."""

import pytest

from plugins.plugin_utils.bgp.wire.message import ErrorCode, Notification
from tests.support.backbone import ADDRESSES, WITHOUT_LINK_STATE
from tests.support.environment import eventually, free_port
from tests.support.gobgp import running_reflector
from tests.support.intents import headend, path, policy, static
from tests.support.rollouts import outcomes

QUICK = {"wait_timeout": 2}


def colors(backbone, name="pe1"):
    return sorted(route.color for route in backbone.lab[name].routes())


def on_first_commit(backbone, action):
    server = backbone.lab["pe1"].server
    server.rpcs.clear()
    server.intercept = lambda rpc: action() if rpc.name == "commit" and server.rpcs["commit"] == 1 else None


def test_a_wrong_port_is_undone_and_the_routes_come_back(backbone):
    peer = backbone.peer("pe1")
    backbone.converge(backbone.intent(headend(policy()), peers=[peer.entry()]))
    wrong = backbone.intent(headend(policy()), peers=[peer.entry(port=free_port(peer.address))])
    assert f"with peer {peer.address} has not come up" in backbone.deploy(wrong, **QUICK).error
    assert "reset the session" in backbone.warned[-1]
    assert backbone.client.settings().peers[peer.address].port == peer.port
    eventually(lambda: backbone.client.holdings()["pe1"].sent and colors(backbone) == [100], "the routes")


def test_an_as_that_the_peer_does_not_have_is_refused_before_the_session_is_touched(backbone):
    peer = backbone.peer("pe1")
    backbone.converge(backbone.intent(headend(policy()), peers=[peer.entry()]))
    connection = peer.session().connection
    error = backbone.deploy(backbone.intent(headend(policy()), peers=[peer.entry(asn=65001)])).error
    assert "its AS is 65000, but the intent says 65001" in error
    assert peer.session().connection is connection


def test_a_new_peer_in_another_as_fails_the_run_although_the_routes_reach_the_other(backbone):
    one, other = backbone.peer("pe1"), backbone.peer("pe1", router_id="192.0.2.52")
    result = backbone.deploy(backbone.intent(headend(policy()), peers=[one.entry(), other.entry(asn=65001)]), **QUICK)
    assert "its AS is 65000" in result.error
    assert backbone.client.status().routes == 0


@pytest.mark.parametrize("notification", [None, Notification(ErrorCode.CEASE, 4)])
def test_a_flap_of_any_session_undoes_the_change(backbone, notification):
    pe1, pe2 = backbone.peer("pe1"), backbone.peer("pe2")
    peers = [pe1.entry(headends=["pe1"]), pe2.entry(headends=["pe2"])]
    backbone.converge(backbone.intent(headend(policy()), headend(policy(), number=2), peers=peers))
    on_first_commit(backbone, lambda: pe2.session().reset(notification))
    second = backbone.intent(headend(policy(path(template=1))), headend(policy(), number=2), peers=peers)
    result = backbone.deploy(second, limit=["pe1"], settle_time=1)
    assert f"with peer {pe2.address}" in result.error
    assert outcomes(result) == {"pe1": "rolled back"}
    assert (backbone.templates(), backbone.lab["pe1"].routes()[0].path.template) == ([], None)


def test_a_route_that_trips_gobgps_prefix_limit_does_not_stay_stored(backbone, tmp_path):
    with running_reflector(tmp_path, [ADDRESSES[""]], limits={ADDRESSES[""]: 2}) as gobgp:
        peers = [{"address": "127.0.0.1", "asn": 65000, "port": gobgp.port, "local-address": ADDRESSES[""]}]
        backbone.converge(backbone.intent(headend(policy()), peers=peers))
        three = backbone.intent(headend(*(policy(color=color) for color in (100, 101, 102))), peers=peers)
        assert "maximum number of prefixes" in backbone.deploy(three, settle_time=30, wait_timeout=1).error
    assert (backbone.client.status().routes, backbone.client.status().transactions) == (1, ())


def test_max_routes_also_holds_while_old_and_new_routes_overlap(backbone):
    peers = [backbone.peer("pe1").entry(max_routes=1)]
    backbone.converge(backbone.intent(headend(policy()), peers=peers))
    error = backbone.deploy(backbone.intent(headend(policy(path(200))), peers=peers)).error
    assert "would hold 2 routes during this change, but its max-routes is 1" in error
    backbone.converge(backbone.intent(headend(policy(path(segments=[17]))), peers=peers))


def test_a_session_that_was_down_at_the_start_is_named_and_blocks_nothing(backbone):
    one, other = backbone.peer("pe1"), backbone.peer("pe1", router_id="192.0.2.52")
    peers = [one.entry(), other.entry()]
    backbone.converge(backbone.intent(headend(policy()), peers=peers))
    other.shut()
    eventually(lambda: not backbone.client.status().peers[1].established, "the session to end")
    result = backbone.converge(backbone.intent(headend(policy(), policy(color=7)), peers=peers))
    assert any(f"Peer {other.address} of the controller is" in each for each in result.warnings)


def test_routes_that_reach_no_peer_are_never_green(backbone):
    peer = backbone.peer("pe1")
    first = backbone.intent(headend(policy()), peers=[peer.entry()])
    backbone.converge(first)
    peer.shut()
    eventually(lambda: not backbone.client.status().peers[0].established, "the session to end")
    more = backbone.intent(headend(policy(), policy(color=7)), peers=[peer.entry()])
    assert "its routes have not been sent" in backbone.deploy(more, wait_timeout=0).error
    assert backbone.verdict(first).status == "drift"
    # A change that needs no session stays, but the run still fails for the routes.
    result = backbone.deploy(backbone.intent(headend(policy(), static(color=7)), peers=[peer.entry()]), wait_timeout=0)
    assert (result.error, result.headends["pe1"].outcome) == (None, "changed")
    assert "its routes have not been sent" in result.headends["pe1"].error


@pytest.mark.parametrize("identity", [{}, {"families": WITHOUT_LINK_STATE}], ids=["BGP-LS", "no BGP-LS"])
def test_a_first_rollout_to_a_direct_peer_with_another_router_id_is_undone(backbone, identity):
    peers = [backbone.peer("pe1", **identity).entry(headends=["pe1"])]
    wrong = backbone.intent(headend(policy(), **{"router-id": "192.0.2.11"}), peers=peers)
    assert "the router ID of pe1 is 192.0.2.1, but the intent says 192.0.2.11" in backbone.deploy(wrong, **QUICK).error
    assert backbone.client.status().routes == 0


def test_a_changed_router_id_that_the_peer_contradicts_fails_check_and_verify(backbone):
    peers = [backbone.peer("pe1").entry(headends=["pe1"])]
    backbone.converge(backbone.intent(headend(policy()), peers=peers))
    wrong = backbone.intent(headend(policy(), **{"router-id": "192.0.2.11"}), peers=peers)
    assert "the router ID of pe1 is 192.0.2.1" in backbone.deploy(wrong, check=True).error
    assert "the router ID of pe1" in [each.aspect for each in backbone.verdict(wrong).drift]


def test_a_wrong_router_id_behind_a_reflector_is_noticed_before_the_old_routes_go(backbone):
    peers = [backbone.peer("pe1", router_id="192.0.2.51").entry()]
    backbone.converge(backbone.intent(headend(policy()), peers=peers))
    eventually(lambda: backbone.client.reports(["192.0.2.1"]).get("192.0.2.1"), "the report")
    down = backbone.watch("pe1", 100)
    wrong = backbone.intent(headend(policy(), **{"router-id": "192.0.2.11"}), peers=peers)
    assert "nothing is reported of 192.0.2.11" in backbone.deploy(wrong, **QUICK).error
    assert down == []


@pytest.mark.parametrize(("identity", "said"), [({}, {}), ({"families": WITHOUT_LINK_STATE}, {"reflector": True})])
def test_a_reflector_may_serve_one_headend_if_its_reports_or_the_intent_show_that_it_is_one(backbone, identity, said):
    peer = backbone.peer("pe1", router_id="192.0.2.51", **identity)
    backbone.converge(backbone.intent(headend(policy()), peers=[peer.entry(headends=["pe1"], **said)]))
    eventually(lambda: colors(backbone) == [100], "the route")


def test_reports_policies_on_a_peer_without_bgp_ls_is_an_error(backbone):
    peer = backbone.peer("pe1", families=WITHOUT_LINK_STATE)
    error = backbone.deploy(backbone.intent(headend(policy()), peers=[peer.entry(reports_policies=True)])).error
    assert "BGP-LS is not negotiated" in error
