"""Publishes that revert unless they are confirmed."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from plugins.plugin_utils.controller.client import ControllerBusy, ControllerError
from plugins.plugin_utils.model.network import CodePoints
from tests.support.controller import advertisement, identity, route
from tests.support.environment import eventually

LONG = 600
OLD = {"pe1": advertisement(route(1, template=1))}
NEW = {"pe1": advertisement(route(2, template=2))}
PE2 = {"pe2": advertisement(route(1, router_id="192.0.2.2"))}


def begin(client, transaction, advertisements, seconds=LONG, **settings):
    return client.publish(
        identity(**settings), CodePoints(), advertisements, transaction=transaction, confirm_within=seconds
    )


def stored(client):
    return client.advertisements(["pe1", "pe2"])


def test_what_is_not_confirmed_reverts_on_the_wire(client, publish, router):
    publish(OLD)
    wire = router.answer().establish()
    wire.table()
    transaction = publish(NEW, confirm_within=LONG).transaction
    assert (wire.update().routes[0].color, wire.update().withdrawn[0].color) == (2, 1)
    client.extend(transaction, 0.01)
    assert (wire.update().routes[0].color, wire.update().withdrawn[0].color) == (1, 2)
    assert stored(client) == OLD
    with pytest.raises(ControllerError, match="not confirmed in time"):
        client.confirm(transaction)


def test_confirm_is_final_and_can_be_repeated(client):
    begin(client, "t", NEW)
    assert client.holdings()["pe1"].transaction == "t"
    client.confirm("t")
    client.confirm("t")
    with pytest.raises(ControllerError, match="is confirmed"):
        client.cancel("t")
    assert (stored(client), client.holdings()["pe1"].transaction) == (NEW, None)


def test_cancel_restores_routes_and_settings_and_can_be_repeated(client):
    client.publish(identity(), CodePoints(), OLD)
    assert begin(client, "t", NEW | PE2, asn=65001).settings == ("controller: asn 65000 -> 65001",)
    client.cancel("t")
    client.cancel("t")
    assert (stored(client), client.status().asn) == (OLD, 65000)


def test_cancelling_the_first_publish_ends_its_sessions(client, publish, router):
    publish(NEW, transaction="t", confirm_within=LONG)
    wire = router.answer().establish()
    wire.table()
    client.cancel("t")
    assert wire.farewell().code == 6
    assert (client.status().asn, client.status().peers) == (None, ())


def test_extend_sets_the_time_that_is_left(client):
    begin(client, "t", NEW)
    client.extend("t", 10 * LONG)
    assert client.status().transactions[0].seconds_left > LONG


def test_a_publish_that_arrives_after_its_cancel_is_refused(client):
    client.cancel("late")
    with pytest.raises(ControllerError, match="has been used already"):
        begin(client, "late", NEW)


def test_an_unknown_transaction_cannot_be_confirmed(client):
    with pytest.raises(ControllerError, match="unknown"):
        client.confirm("t")


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf")])
def test_a_wait_must_have_an_end(client, seconds):
    with pytest.raises(ControllerError, match="cannot wait"):
        begin(client, "t", NEW, seconds)


def test_whatever_overlaps_a_pending_transaction_is_refused(client):
    client.publish(identity(), CodePoints(), OLD)
    begin(client, "t", NEW)
    takes_the_old_nlri = {"pe2": advertisement(route(1, router_id="192.0.2.2", distinguisher=1))}
    for overlap in (
        lambda: begin(client, "u", OLD),
        lambda: client.publish(identity(), CodePoints(), NEW, dry_run=True),
        lambda: client.forget(["pe1"]),
        lambda: begin(client, "u", takes_the_old_nlri),
    ):
        with pytest.raises(ControllerBusy, match="transaction t is pending"):
            overlap()
    client.confirm("t")
    assert begin(client, "u", takes_the_old_nlri).changed


def test_slices_run_at_once_and_end_each_in_its_own_way(client):
    def run(number):
        begin(client, f"t{number}", {f"pe{number}": advertisement(route(1, router_id=f"192.0.2.{number}"))})
        return number

    with ThreadPoolExecutor(8) as pool:
        numbers = list(pool.map(run, range(1, 9)))
        list(pool.map(lambda number: (client.confirm if number % 2 else client.cancel)(f"t{number}"), numbers))
    assert (list(client.holdings()), client.status().asn) == (["pe1", "pe3", "pe5", "pe7"], 65000)


@pytest.mark.parametrize(
    ("endings", "asn"),
    [
        ([("cancel", "t"), ("confirm", "u")], 65001),
        ([("confirm", "u"), ("cancel", "t")], 65001),
        ([("cancel", "t"), ("cancel", "u")], 65000),
    ],
)
def test_settings_that_two_slices_bring_stay_if_either_is_confirmed(client, endings, asn):
    client.publish(identity(), CodePoints(), PE2)
    begin(client, "t", NEW, asn=65001)
    begin(client, "u", PE2, asn=65001)
    with pytest.raises(ControllerBusy, match="other settings"):
        begin(client, "v", {}, asn=65002)
    for call, transaction in endings:
        getattr(client, call)(transaction)
    assert client.status().asn == asn


def test_a_transaction_outlives_a_kill_and_can_still_be_confirmed_or_expire(controller):
    client = controller.client
    client.publish(identity(), CodePoints(), OLD)
    begin(client, "t", NEW)
    begin(client, "u", PE2)
    client.extend("t", 2)
    controller.restart()
    client.confirm("u")
    eventually(lambda: stored(client) == OLD | PE2, "the revert")
    controller.restart()
    client.confirm("u")
    with pytest.raises(ControllerError, match="not confirmed in time"):
        client.confirm("t")
