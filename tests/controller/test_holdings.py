"""The evidence on which a rollout removes a template: no peer may still hold a route that names it."""

import pytest

from plugins.plugin_utils.bgp.wire.message import SHUTDOWN
from plugins.plugin_utils.model.network import CodePoints
from tests.support.bgp_peer import ScriptedPeer
from tests.support.controller import advertisement, identity, route
from tests.support.environment import eventually


def using(number):
    return {"pe1": advertisement(route(1, template=number, nrp=number * 100))}


def holding(client):
    return client.holdings(["pe1"])["pe1"]


def given_to(client, router, **settings):
    """A session that holds a route with template 1."""
    client.publish(identity(router.peer(), **settings), CodePoints(), using(1))
    wire = router.answer().establish()
    wire.table()
    eventually(lambda: holding(client).sent, "the route")
    return wire


def hang_up(client, wire):
    wire.close()
    eventually(lambda: not holding(client).served, "the session to end")


def test_a_peer_that_never_came_holds_nothing(client, publish):
    publish(using(1))
    publish(using(2))
    now = holding(client)
    assert (now.templates, now.nrps, now.sent, now.served) == ({2}, {200}, False, False)
    assert now.behind == {"127.0.0.2": "is not established"}


def test_a_template_is_free_once_its_replacement_is_sent(client, publish, router):
    given_to(client, router)
    publish(using(2))
    now = eventually(lambda: (now := holding(client)).sent and now, "the new route")
    assert (now.templates, now.nrps, now.behind) == ({2}, {200}, {})


def test_the_fallback_of_a_pending_transaction_counts(client, publish):
    publish(using(1))
    publish(using(2), transaction="t", confirm_within=600)
    assert holding(client).templates == {1, 2}
    client.confirm("t")
    assert holding(client).templates == {2}


def test_a_peer_in_graceful_restart_keeps_old_templates_in_use_until_it_is_back(client, publish, router):
    hang_up(client, given_to(client, router))
    publish(using(2))
    publish(using(3))
    assert holding(client).templates >= {1, 3}
    assert holding(client).behind == {"127.0.0.2": "is not established, and may still hold earlier routes"}
    router.answer().establish().table()
    eventually(lambda: holding(client).templates == {3}, "the peer to be up to date")


def test_or_until_its_restart_time_is_over(client, router):
    hang_up(client, given_to(client, router, restart_time=1))
    client.publish(identity(router.peer(), restart_time=1), CodePoints(), using(2))
    eventually(lambda: holding(client).templates == {2}, "the restart time")


def test_a_peer_that_said_goodbye_holds_nothing(client, publish, router):
    wire = given_to(client, router)
    wire.send(SHUTDOWN.encode())
    wire.farewell()
    publish(using(2))
    eventually(lambda: holding(client).templates == {2}, "the template to be free")


def test_one_reflector_that_is_down_keeps_the_template_in_use_but_not_the_route_from_being_sent(client, router):
    hang_up(client, given_to(client, router))
    with ScriptedPeer("127.0.0.3") as other:
        client.publish(identity(router.peer(), other.peer()), CodePoints(), using(2))
        other.answer().establish().table()
        eventually(lambda: holding(client).sent, "the other peer")
        assert (holding(client).templates, list(holding(client).behind)) == ({1, 2}, ["127.0.0.2"])


@pytest.mark.parametrize("removed", [True, False], ids=["removed", "no longer serving"])
def test_a_peer_that_is_dropped_while_it_is_away_still_counts(client, router, removed):
    hang_up(client, given_to(client, router))
    settings = identity() if removed else identity(router.peer(headends=frozenset()))
    client.publish(settings, CodePoints(), {})
    client.publish(settings, CodePoints(), using(2))
    assert holding(client).templates == {1, 2}


def test_a_forgotten_headend_stays_listed_while_its_routes_may_be_held(client, router):
    hang_up(client, given_to(client, router))
    client.forget(["pe1"])
    now = holding(client)
    assert (now.router_id, now.routes, now.templates, now.sent) == ("192.0.2.1", 0, {1}, False)
    assert router.answer().establish().table() == []
    eventually(lambda: not client.holdings(), "the headend to go")


def test_the_evidence_outlives_kills_before_and_after_the_change(controller, router):
    client = controller.client
    given_to(client, router)
    controller.restart()
    client.publish(identity(router.peer()), CodePoints(), using(2))
    router.answer()  # and says nothing
    controller.restart()
    assert holding(client).templates == {1, 2}
    wire = router.answer().establish()
    assert [each.path.template for each in wire.table()] == [2]
    eventually(lambda: holding(client).templates == {2}, "the peer to be up to date")
