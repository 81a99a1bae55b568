"""A lab headend's BGP, against a scripted peer and behind GoBGP."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.bgp.sr_policy.encode import encode_route
from plugins.plugin_utils.bgp.wire.message import LINK_STATE, ErrorCode, RouteRefresh
from plugins.plugin_utils.controller.client import ControllerClient
from plugins.plugin_utils.controller.daemon import Daemon
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.outcome import outcomes_of
from tests.support.bgp_peer import ScriptedPeer
from tests.support.environment import EXAMPLES, eventually
from tests.support.gobgp import running_reflector
from tests.support.lab import running_lab

USUAL = CodePoints()


@pytest.fixture
def lab(tmp_path):
    with running_lab([EXAMPLES / "templates.yml"], tmp_path, controller=None) as lab:
        lab.configure()
        yield lab


@pytest.fixture
def wire(lab):
    with ScriptedPeer() as peer:
        lab["pe1"].peer_with(peer.peer())
        wire = peer.answer().establish(router_id="192.0.2.100")
        wire.table()
        yield wire


def update(lab, code_points=USUAL, **changes):
    """The backup path of the template example."""
    return encode_route(lab.plan.headends["pe1"].routes[1]._replace(**changes), "192.0.2.100", code_points)


def test_only_a_route_for_this_headend_is_installed(lab, wire):
    wire.send(update(lab, color=1, targets=("192.0.2.9",)), update(lab, color=2, targets=()))
    assert [report.color for report in wire.update().reports] == [2]
    assert [route.color for route in lab["pe1"].routes()] == [2]


@pytest.mark.parametrize("spoilt", [{"targets": ("192.0.2.9",)}, {"code_points": CodePoints(template=127)}])
def test_a_route_that_turns_unusable_is_removed_and_its_report_withdrawn(lab, wire, spoilt):
    wire.send(update(lab))
    assert wire.update().reports[0].active
    wire.send(update(lab, **spoilt))
    assert [key.color for key in wire.update().withdrawn_reports] == [100]
    assert lab["pe1"].routes() == []


def test_one_changed_policy_is_one_report_and_a_refresh_repeats_them_all(lab, wire):
    for color in (1, 2, 3):
        wire.send(update(lab, color=color))
        assert [report.color for report in wire.update().reports] == [color]
    wire.send(RouteRefresh(LINK_STATE).encode())
    assert sorted(wire.update().reports[0].color for _ in range(3)) == [1, 2, 3]


def test_an_update_that_cannot_be_parsed_ends_the_session_and_its_routes(lab, wire):
    message = update(lab)
    wire.send(message)
    wire.update()
    wire.send(message[:21] + b"\xff\xff" + message[23:])
    assert wire.farewell().code == ErrorCode.UPDATE
    eventually(lambda: not lab["pe1"].routes(), "the routes to go")


def test_templates_and_nrps_cross_gobgp_to_a_lab_headend(tmp_path):
    intent = tmp_path / "intent.yml"
    text = (EXAMPLES / "templates.yml").read_text().replace("template: 1", "template: 1\n            nrp: 7")
    intent.write_text(text.replace("name: backup", "name: backup\n    advertise-name: true") + "nrps: [{id: 7}]\n")
    with running_lab([intent], tmp_path, controller=None) as lab, running_reflector(tmp_path) as reflector:
        lab.configure()
        lab["pe1"].peer_with(reflector.peer("127.0.0.3"))
        pe1 = lab.plan.headends["pe1"]
        controller = replace(lab.plan.network.controller, peers=(reflector.peer("127.0.0.2"),))
        daemon = Daemon(tmp_path / "controller")
        lab.call(daemon.start)
        try:
            ControllerClient.local(tmp_path / "controller").publish(controller, USUAL, {"pe1": pe1.advertisement})
            eventually(lambda: len(lab["pe1"].routes()) == 2, "the routes to arrive")
            (policy,) = lab["pe1"].policies()
        finally:
            lab.call(daemon.stop)
    assert (policy.active.template.name, policy.active.nrp, policy.standby.template.name) == ("primary", 7, "backup")
    assert (policy,) == outcomes_of(pe1.headend, controller)  # the originator is the controller, not the reflector
    assert lab.breaches == []
