"""The controller against a route reflector that we did not write."""

import pytest

from plugins.plugin_utils.bgp.decode import Verdict
from plugins.plugin_utils.bgp.session.session import Identity
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import Metric
from tests.support import intents
from tests.support.controller import ASN, ROUTER_ID, advertisement, identity, route
from tests.support.environment import eventually
from tests.support.gobgp import running_reflector

CONTROLLER, HEADEND, EXTERNAL, SIGNED = "127.0.0.2", "127.0.0.3", "127.0.0.4", "127.0.0.5"
SECRET = "correct horse"


@pytest.fixture
def reflector(tmp_path):
    options = {"external": {EXTERNAL: 4200000000}, "secrets": {SIGNED: SECRET}}
    with running_reflector(tmp_path, (CONTROLLER, HEADEND, SIGNED), **options) as reflector:
        yield reflector


@pytest.fixture
def headend(speakers, reflector):
    return speakers.start(Identity(ASN, "192.0.2.1"), reflector.peer(HEADEND)).handler


def test_templates_and_nrps_cross_a_reflector_intact_and_a_metric_does_not(client, reflector, headend):
    plain = route(1, template=7, nrp=100)._replace(policy_name="gold", template_name="primary")
    ipv6 = route(2, template=8, endpoint="2001:db8::9")
    measured = route(3, template=7, metrics=(Metric(0, 30),))
    settings = identity(reflector.peer(CONTROLLER))
    client.publish(settings, CodePoints(), {"pe1": advertisement(plain, ipv6, measured)})
    eventually(lambda: len(headend.updates) == 3, "the routes")
    assert (headend.updates[1].routes, headend.updates[2].routes) == ((plain,), (ipv6,))
    assert (headend.updates[1].accepted, headend.updates[1].originator_id) == (True, ROUTER_ID)
    assert headend.updates[3].verdict is Verdict.TREAT_AS_WITHDRAW
    assert headend.updates[3].reasons == ("TUNNEL_ENCAPSULATION is missing",)

    client.publish(settings, CodePoints(), {"pe1": advertisement(plain)})
    eventually(lambda: list(headend.updates) == [1], "the withdrawals")


def test_without_its_names_a_named_path_crosses_a_reflector_intact(client, reflector, headend):
    named = intents.headend(intents.policy(intents.path(name="north"), name="gold"))
    peers = [{"address": "192.0.2.50", "asn": ASN, "send-names": False}]
    plan = compile_intent([intents.intent(named, controller=intents.CONTROLLER | {"peers": peers})]).headends["pe1"]
    client.publish(identity(reflector.peer(CONTROLLER)), CodePoints(), {"pe1": plan.advertisement})
    (received,) = eventually(lambda: list(headend.updates.values()), "the route")[0].routes
    assert (received, received.policy_name, received.path.name) == (plan.routes[0], None, None)


def test_routes_stay_on_the_headend_while_the_controller_is_killed_and_restarted(controller, reflector, headend):
    settings = identity(reflector.peer(CONTROLLER))
    controller.client.publish(settings, CodePoints(), {"pe1": advertisement(route(1))})
    doomed = {"pe1": advertisement(route(1), route(2))}
    controller.client.publish(settings, CodePoints(), doomed, transaction="t", confirm_within=600)
    eventually(lambda: len(headend.updates) == 2, "the routes")
    controller.restart()
    controller.client.cancel("t")
    eventually(lambda: list(headend.updates) == [1], "the stale route to go")
    assert [event for event in headend.events if event.startswith(("withdrawn", "down"))] == ["withdrawn 2"]


def test_an_external_session_with_a_four_octet_as_carries_routes(client, reflector, headend):
    client.publish(identity(reflector.peer(EXTERNAL), asn=4200000000), CodePoints(), {"pe1": advertisement(route(1))})
    update = eventually(lambda: headend.updates.get(1), "the route")
    assert (update.routes, update.as_path) == ((route(1),), (4200000000,))


def test_a_signed_session_comes_up_and_its_secret_is_nowhere_to_be_seen(controller, reflector, tmp_path):
    (tmp_path / "secret").write_text(f"{SECRET}\n")
    peer = reflector.peer(SIGNED, password_file=str(tmp_path / "secret"))
    controller.client.publish(identity(peer), CodePoints(), {"pe1": advertisement(route(1))})
    eventually(lambda: reflector.routes_from(SIGNED) == 1, "the route")
    stored = b"".join(file.read_bytes() for file in controller.state_dir.iterdir() if file.is_file())
    assert b"password_file" in stored
    assert SECRET not in f"{stored}{controller.client.status()}{controller.log}"


def test_routes_that_are_withdrawn_together_all_leave_the_reflector(client, reflector):
    settings = identity(reflector.peer(CONTROLLER)), CodePoints()
    client.publish(*settings, {"pe1": advertisement(*map(route, range(1, 6)))})
    eventually(lambda: reflector.routes_from(CONTROLLER) == 5, "the routes")
    client.publish(*settings, {"pe1": advertisement(route(1))})
    eventually(lambda: reflector.routes_from(CONTROLLER) == 1, "the withdrawals", seconds=20)


def test_with_the_n_bit_routes_outlive_a_reset_but_not_the_peers_removal(client, speakers, tmp_path):
    with running_reflector(tmp_path / "gobgp", (CONTROLLER, HEADEND), notification=True) as reflector:
        headend = speakers.start(Identity(ASN, "192.0.2.1"), reflector.peer(HEADEND)).handler
        peer, routes = reflector.peer(CONTROLLER), {"pe1": advertisement(route(1))}
        client.publish(identity(peer), CodePoints(), routes)
        eventually(lambda: headend.updates, "the route")
        client.publish(identity(peer, router_id="192.0.2.99"), CodePoints(), routes)
        eventually(lambda: client.holdings()["pe1"].sent, "the new session")
        assert "withdrawn 1" not in headend.events
        client.publish(identity(router_id="192.0.2.99"), CodePoints(), routes)
        eventually(lambda: not headend.updates, "the route to go", seconds=20)
