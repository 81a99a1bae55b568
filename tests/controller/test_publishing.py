"""What a publish puts on the wire."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.bgp.wire.message import (
    DECONFIGURED,
    IPV4_SR_POLICY,
    IPV6_SR_POLICY,
    KEEPALIVE,
    RECONFIGURED,
    RouteRefresh,
)
from plugins.plugin_utils.controller.client import ControllerError, digest_of
from plugins.plugin_utils.model.advertisement import Advertisement
from plugins.plugin_utils.model.network import CodePoints, Listener, Peer
from tests.support.bgp_peer import ScriptedPeer
from tests.support.controller import advertisement, identity, route
from tests.support.environment import eventually, free_port

PE2 = "192.0.2.2"
EMPTY = Advertisement("192.0.2.1")


def colors(routes):
    return [each.color for each in routes]


def test_a_new_session_gets_every_route_and_then_end_of_rib(publish, router):
    routes = [route(1, template=7, nrp=9), route(2, endpoint="2001:db8::9")]
    result = publish({"pe1": advertisement(*routes)})
    assert result.headends["pe1"].added == (
        "color 1 to 192.0.2.9, distinguisher 1",
        "color 2 to 2001:db8::9, distinguisher 1",
    )
    assert result.settings == ("controller: AS 65000, router ID 192.0.2.100", "peer 127.0.0.2: added")
    assert router.answer().establish().table() == routes


def test_only_the_difference_is_sent_and_announcements_come_before_all_withdrawals(client, publish, router):
    publish({"pe1": advertisement(route(1), route(2), route(3)), "pe2": advertisement(route(4, router_id=PE2))})
    wire = router.answer().establish()
    wire.table()
    result = publish(
        {
            "pe1": advertisement(route(1), route(2, label=17000)),
            "pe2": advertisement(route(4, router_id=PE2), route(5, router_id=PE2)),
        }
    )
    pe1 = result.headends["pe1"]
    assert (pe1.announced, pe1.withdrawn, pe1.unchanged, result.settings) == (1, 1, 1, ())
    seen = [(colors(update.routes), colors(update.withdrawn)) for update in (wire.update() for _ in range(3))]
    assert seen == [([2], []), ([5], []), ([], [3])]
    eventually(lambda: all(holding.sent for holding in client.holdings().values()), "the routes to be sent")
    assert client.status().peers[0].updates_sent == 4 + 3


def test_headends_that_are_not_named_keep_their_routes(client, publish):
    pe2 = advertisement(route(1, router_id=PE2))
    publish({"pe1": advertisement(route(1)), "pe2": pe2})
    publish({"pe1": EMPTY})
    assert client.advertisements(["pe1", "pe2", "pe3"]) == {"pe1": EMPTY, "pe2": pe2}
    assert client.holdings(["pe2"])["pe2"].digest == digest_of(pe2)


def test_a_publish_that_changes_nothing_writes_nothing_and_leaves_nothing_pending(client, publish, tmp_path):
    publish({"pe1": advertisement(route(1), route(2))})
    before = (tmp_path / "state/controller.db-wal").read_bytes()
    result = publish({"pe1": advertisement(route(2), route(1))}, transaction="again", confirm_within=60)
    assert (result.changed, result.transaction, result.headends["pe1"].unchanged) == (False, None, 2)
    assert client.status().transactions == ()
    client.extend("again", 60)
    client.confirm("again")
    assert (tmp_path / "state/controller.db-wal").read_bytes() == before


def test_a_dry_run_gives_the_result_of_a_real_one_and_changes_nothing(client, publish):
    wanted = {"pe1": advertisement(route(1))}
    foreseen = publish(wanted, dry_run=True)
    assert (client.status().asn, client.holdings()) == (None, {})
    assert foreseen.changed
    assert publish(wanted) == foreseen


def test_a_peer_gets_only_the_headends_it_serves(client, router):
    routes = {"pe1": advertisement(route(1)), "pe2": advertisement(route(2, router_id=PE2))}
    client.publish(identity(router.peer(headends=frozenset({"pe1"}))), CodePoints(), routes)
    wire = router.answer().establish()
    assert colors(wire.table()) == [1]
    assert {name: holding.served for name, holding in client.holdings().items()} == {"pe1": True, "pe2": False}

    result = client.publish(identity(router.peer(headends=frozenset({"pe2"}))), CodePoints(), {})
    assert result.settings == ("peer 127.0.0.2: headends [pe1] -> [pe2]",)
    assert (colors(wire.update().routes), colors(wire.update().withdrawn)) == ([2], [1])


def test_a_route_of_a_family_that_no_peer_negotiated_is_never_called_sent(client, publish, router):
    publish({"pe1": advertisement(route(1), route(2, endpoint="2001:db8::9"))})
    only_ipv4 = frozenset({IPV4_SR_POLICY})
    assert colors(router.answer().establish(families=only_ipv4).table(families=only_ipv4)) == [1]
    reason = {"127.0.0.2": "did not negotiate ipv6-sr-policy"}
    eventually(lambda: client.holdings()["pe1"].behind == reason, "the reason")
    assert (client.holdings()["pe1"].sent, client.status().peers[0].routes) == (False, 1)


def test_route_refresh_repeats_one_family(publish, router):
    publish({"pe1": advertisement(route(1), route(2, endpoint="2001:db8::9"))})
    wire = router.answer().establish()
    wire.table()
    for family, color in ((IPV6_SR_POLICY, 2), (IPV4_SR_POLICY, 1)):
        wire.send(RouteRefresh(family).encode())
        assert colors(wire.update().routes) == [color]


@pytest.mark.parametrize("four_octet_as", [True, False])
def test_an_external_peer_gets_our_as_in_the_path_and_no_local_preference(client, router, four_octet_as):
    client.publish(identity(router.peer(65001), asn=4200000000), CodePoints(), {"pe1": advertisement(route(1))})
    wire = router.answer().establish(asn=65001, four_octet_as=four_octet_as)
    update = wire.update(external=True, four_octet_as=four_octet_as)
    assert (update.routes, update.as_path, update.local_pref) == ((route(1),), (4200000000,), None)


def test_an_nlri_of_another_headend_is_refused(client, publish):
    publish({"pe1": advertisement(route(1))})
    clashing = advertisement(route(1, router_id=PE2, distinguisher=1))
    with pytest.raises(
        ControllerError, match=r"pe2: color 1 to 192\.0\.2\.9, distinguisher 1 is already a route of pe1"
    ):
        publish({"pe2": clashing})
    with pytest.raises(ControllerError, match="is already a route of pe1"):
        publish({"pe1": advertisement(route(1), route(2)), "pe2": clashing})
    assert {name: holding.routes for name, holding in client.holdings().items()} == {"pe1": 1}


def test_an_nlri_that_moves_between_headends_is_replaced_and_not_withdrawn(publish, router):
    publish({"pe1": advertisement(route(1))})
    wire = router.answer().establish()
    wire.table()
    moved = route(1, router_id=PE2, distinguisher=1)
    publish({"pe1": EMPTY, "pe2": advertisement(moved)})
    assert wire.update().routes == (moved,)
    publish({"pe1": advertisement(route(9))})
    assert colors(wire.update().routes) == [9]


def test_forget_withdraws_every_route_and_drops_the_headend(client, publish, router):
    publish({"pe1": advertisement(route(1), route(2))})
    wire = router.answer().establish()
    wire.table()
    assert {name: each.withdrawn for name, each in client.forget(["pe1", "pe7"]).items()} == {"pe1": 2}
    assert [colors(wire.update().withdrawn) for _ in range(2)] == [[1], [2]]
    eventually(lambda: not client.holdings(), "the headend to go")


GOOD = advertisement(route(1)).updates[0]


@pytest.mark.parametrize("updates", [(b"",), (KEEPALIVE,), (GOOD[:-1],), (GOOD + GOOD,), (GOOD, GOOD)])
def test_a_broken_or_repeated_route_is_refused(client, publish, updates):
    with pytest.raises(ControllerError, match="pe1") as refusal:
        publish({"pe1": replace(EMPTY, updates=updates)})
    assert not refusal.value.maybe_applied
    assert client.status().asn is None


@pytest.mark.parametrize(
    ("controller", "complaint"),
    [
        (identity(router_id="pe1"), "settings are wrong"),
        (identity(restart_time=5000), "5000 is no restart time"),
        (identity(Peer("127.0.0.2", 1, 70000)), "70000 is no port"),
        (identity(Peer("127.0.0.2", 1, 1, password_file="/nowhere/secret")), "/nowhere/secret: no such file"),
    ],
)
def test_settings_that_cannot_work_are_refused(client, controller, complaint):
    with pytest.raises(ControllerError, match=complaint):
        client.publish(controller, CodePoints(), {})
    assert client.status().asn is None


def test_a_port_that_is_taken_is_refused(client, router):
    with pytest.raises(ControllerError, match="address already in use"):
        client.publish(identity(listen=Listener(router.address, router.peer().port)), CodePoints(), {})


def test_new_timers_and_other_peers_leave_a_session_alone(client, publish, router):
    publish({"pe1": advertisement(route(1))})
    wire = router.answer().establish()
    wire.table()
    with ScriptedPeer("127.0.0.3") as other:
        settings = identity(other.peer(), router.peer(), hold_time=30, listen=Listener("127.0.0.1", free_port()))
        client.publish(settings, CodePoints(), {"pe1": advertisement(route(1), route(2))})
        assert colors(wire.update().routes) == [2]
        assert colors(other.answer().establish().table()) == [1, 2]


def test_a_new_router_id_resets_the_session_and_a_removed_peer_is_told(client, publish, router):
    publish({})
    wire = router.answer().establish()
    wire.table()
    client.publish(identity(router.peer(), router_id="192.0.2.101"), CodePoints(), {})
    assert wire.farewell() == RECONFIGURED
    wire = router.answer().establish()
    assert wire.open.router_id == "192.0.2.101"
    wire.table()
    client.publish(identity(router_id="192.0.2.101"), CodePoints(), {})
    assert wire.farewell() == DECONFIGURED


def test_a_peer_that_does_not_read_holds_up_no_other_and_then_skips_what_it_missed(client, router):
    def version(label):  # about 6 MB, more than the kernel buffers
        one = advertisement(route(1, label=label, lists=300)).updates[0]
        nlri = bytes.fromhex("60 00000001 00000001")
        updates = (one.replace(nlri, nlri[:5] + color.to_bytes(4)) for color in range(1, 1601))
        return replace(EMPTY, updates=tuple(updates))

    def read(wire, updates):
        assert tuple(wire.message() for _ in updates) == updates

    with ScriptedPeer("127.0.0.3", receive_buffer=4096) as slow:
        settings = identity(router.peer(), slow.peer())
        client.publish(settings, CodePoints(), {})
        quick, stalled = router.answer().establish(), slow.answer().establish()
        assert quick.table() == stalled.table() == []
        for label in (100, 200, 300):
            client.publish(settings, CodePoints(), {"pe1": version(label)})
            read(quick, version(label).updates)
        eventually(lambda: list(client.holdings()["pe1"].behind) == ["127.0.0.3"], "the quick peer")
        assert not client.holdings()["pe1"].sent
        read(stalled, version(100).updates + version(300).updates)
        eventually(lambda: client.holdings()["pe1"].sent, "the slow peer")
