"""What the controller says that the headends report."""

import time

import pytest

from plugins.plugin_utils.bgp.link_state.report import encode_report, withdraw_report
from plugins.plugin_utils.bgp.wire.message import IPV4_SR_POLICY, LINK_STATE, RouteRefresh, frame
from plugins.plugin_utils.bgp.wire.rewrite import end_of_rib
from plugins.plugin_utils.controller import adj_rib_in
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import Metric, Segment, SegmentList
from plugins.plugin_utils.model.route import ListReport, PathReport
from tests.bgp.wire import LINK_UPDATE
from tests.support.controller import advertisement, identity, route
from tests.support.environment import eventually

PE1, PE2, REFLECTOR = "192.0.2.1", "192.0.2.2", "192.0.2.200"
LISTS = (ListReport(SegmentList((Segment("A", label=16009),), 1, (Metric(0, 30),)), valid=True),)
REPORT = PathReport(PE1, 1, "192.0.2.9", "bgp", 65000, "192.0.2.100", 1, 100, True, True, lists=LISTS, nrp=100)
END = end_of_rib(*LINK_STATE)


def said(report):
    return encode_report(report, 65000, report.router_id, CodePoints())


@pytest.fixture
def connect(publish, router, monkeypatch):
    monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 600)
    publish({"pe1": advertisement(route(1)), "pe2": advertisement(route(1, router_id=PE2))})

    def connect(**opening):
        wire = router.answer().establish(**opening)
        wire.update()
        return wire

    return connect


def becomes(client, expected):
    eventually(lambda: client.reports([PE1, PE2]) == expected, f"the reports {expected}")


def test_reports_are_replaced_and_withdrawn_and_empty_differs_from_unobserved(client, connect):
    wire = connect()
    wire.send(END)
    becomes(client, {PE1: ()})
    wire.send(said(REPORT))
    becomes(client, {PE1: (REPORT,)})
    wire.send(said(REPORT._replace(active=False)))
    becomes(client, {PE1: (REPORT._replace(active=False),)})
    wire.send(withdraw_report(REPORT, 65000))
    becomes(client, {PE1: ()})


def test_half_a_table_is_not_shown_until_end_of_rib_or_silence(client, connect, monkeypatch):
    connect().send(said(REPORT))
    eventually(lambda: client.status().peers[0].reports == 1, "the report")
    assert (client.reports([PE1]), client.holdings()["pe1"].link_state) == ({}, True)
    monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 0)
    becomes(client, {PE1: (REPORT,)})


def test_reports_end_with_their_session(client, connect):
    wire = connect()
    wire.send(said(REPORT), END)
    becomes(client, {PE1: (REPORT,)})
    wire.close()
    becomes(client, {})
    assert not client.holdings()["pe1"].link_state


def test_behind_a_reflector_a_headend_is_observed_once_it_has_reported(client, connect):
    wire = connect(router_id=REFLECTOR)
    wire.send(said(REPORT), END)
    becomes(client, {PE1: (REPORT,)})
    assert {name: each.link_state for name, each in client.holdings().items()} == {"pe1": True, "pe2": False}
    wire.send(withdraw_report(REPORT, 65000))
    becomes(client, {PE1: ()})


def test_a_peer_without_link_state_observes_nothing(client, connect):
    connect(families=frozenset({IPV4_SR_POLICY}))
    assert (client.reports([PE1]), client.holdings()["pe1"].link_state) == ({}, False)


def test_a_path_whose_state_cannot_be_read_makes_its_headend_unobserved(client, connect):
    wire = connect()
    wire.send(said(REPORT), END)
    becomes(client, {PE1: (REPORT,)})
    wire.send(said(REPORT).replace(bytes.fromhex("04b2 0008"), bytes.fromhex("04b2 00ff")))
    becomes(client, {})


def test_an_update_that_cannot_be_parsed_resets_the_session(connect):
    wire = connect()
    wire.send(frame(2, bytes.fromhex("0000 00ff 800f03 400447")))
    assert wire.farewell().code == 3


def test_a_new_code_point_for_the_nrp_asks_for_the_reports_again(client, connect, router):
    wire = connect()
    wire.table()
    client.publish(identity(router.peer()), CodePoints(link_state_nrp=1300), {})
    assert wire.message() == RouteRefresh(LINK_STATE).encode()


def by_pce(message):
    """The same NLRI with protocol-origin 20 in place of 2."""
    return message.replace(bytes.fromhex("022a 0018 02"), bytes.fromhex("022a 0018 14"))


def in_instance_5(message):
    return message.replace(bytes.fromhex("09 0000000000000000 0100"), bytes.fromhex("09 0000000000000005 0100"))


@pytest.mark.parametrize("other", [by_pce, in_instance_5])
def test_one_producers_withdrawal_leaves_anothers_report(client, connect, other):
    wire = connect(router_id=REFLECTOR)
    wire.send(said(REPORT), other(said(REPORT._replace(active=False))), END)
    eventually(lambda: client.status().peers[0].reports == 2, "both reports")
    wire.send(other(withdraw_report(REPORT, 65000)))
    eventually(lambda: client.status().peers[0].reports == 1, "the withdrawal")
    assert [[path.up for path in feed.paths] for feed in client.feeds([PE1]).headends[PE1]] == [[True], []]


def test_a_pce_is_believed_only_where_the_headend_says_nothing(client, connect):
    wire = connect(router_id=REFLECTOR)
    wire.send(by_pce(said(REPORT)), END)
    eventually(lambda: client.reports([PE1]).get(PE1), "the PCE's report")
    wire.send(said(REPORT), withdraw_report(REPORT, 65000), by_pce(said(REPORT)))
    becomes(client, {PE1: ()})


def test_churn_does_not_hide_the_reports_of_a_peer_without_end_of_rib(client, connect, monkeypatch):
    wire = connect()
    monkeypatch.setattr(adj_rib_in, "QUIET_TIME", 1)

    def shown():
        wire.send(LINK_UPDATE, said(REPORT))
        time.sleep(0.05)
        return client.reports([PE1]) == {PE1: (REPORT,)}

    assert eventually(shown, "the report", seconds=20)


def test_a_headend_that_has_reported_stays_observed_when_it_sends_only_topology(client, connect):
    wire = connect()
    wire.send(LINK_UPDATE, END)
    eventually(lambda: not client.holdings()["pe1"].link_state, "the topology")
    wire.send(said(REPORT))
    becomes(client, {PE1: (REPORT,)})
    wire.close()
    connect().send(LINK_UPDATE, END)
    becomes(client, {PE1: ()})


@pytest.mark.parametrize(
    "broken",
    [
        LINK_UPDATE.replace(bytes.fromhex("0002 0009"), bytes.fromhex("0002 000a")),
        LINK_UPDATE.replace(bytes.fromhex("47 04 c0"), bytes.fromhex("47 03 c0")),
        frame(2, bytes.fromhex("0000 000a 800f07 400447 0005 0041")),
    ],
    ids=["a link's length", "the next hop's length", "a withdrawn path's length"],
)
def test_a_malformed_nlri_costs_bgp_ls_and_not_the_session(client, connect, publish, broken):
    wire = connect()
    wire.table()
    wire.send(said(REPORT), END, broken, said(REPORT))
    assert "BGP-LS is off" in eventually(lambda: client.status().peers[0].link_state_error, "the error")
    assert client.reports([PE1]) == {}
    publish({"pe1": advertisement(route(1), route(2))})
    assert wire.update().routes[0].color == 2
