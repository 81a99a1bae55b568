"""What the controller says that the headends report."""

import pytest

from plugins.plugin_utils.bgp.link_state import encode_report, withdraw_report
from plugins.plugin_utils.bgp.message import IPV4_SR_POLICY, LINK_STATE, RouteRefresh, frame
from plugins.plugin_utils.bgp.rewrite import end_of_rib
from plugins.plugin_utils.controller import inbox
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import Metric, Segment, SegmentList
from plugins.plugin_utils.model.route import ListReport, PathReport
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
    monkeypatch.setattr(inbox, "QUIET_TIME", 600)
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
    monkeypatch.setattr(inbox, "QUIET_TIME", 0)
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
