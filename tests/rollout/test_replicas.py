"""Two controllers, through two GoBGP reflectors, to a lab headend."""

from contextlib import ExitStack

import pytest

from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.rollout.controllers import MAIN, Controllers
from tests.support.backbone import ADDRESSES, WITHOUT_LINK_STATE, running_backbone
from tests.support.environment import eventually
from tests.support.gobgp import running_reflector
from tests.support.intents import headend, path, policy
from tests.support.rollouts import outcomes

HEADEND = "127.0.0.4"


@pytest.fixture
def backbone(tmp_path):
    with running_backbone(tmp_path, size=1, replica=True) as running:
        yield running
        assert running.lab.breaches == []


@pytest.fixture
def reflectors(backbone, tmp_path):
    with ExitStack() as stack:
        clients = *ADDRESSES.values(), HEADEND
        running = [
            stack.enter_context(
                running_reflector(tmp_path / f"rr{n}", clients, address=f"127.0.0.1{n}", router_id=f"192.0.2.5{n}")
            )
            for n in (1, 2)
        ]
        backbone.lab["pe1"].peer_with(*(each.peer(HEADEND) for each in running))
        eventually(lambda: backbone.lab["pe1"].established, "the headend's sessions")
        yield running


def held(backbone):
    return sorted((route.color, route.path.template) for route in backbone.lab["pe1"].routes())


@pytest.mark.parametrize(("dying", "survivor"), [(MAIN, "192.0.2.101"), ("b", "192.0.2.100")], ids=["main", "b"])
def test_either_may_die_and_catches_up_at_the_next_deploy(backbone, reflectors, dying, survivor):
    def naming(template):
        peers = [
            {"address": each.address, "asn": 65000, "port": each.port, "local-address": ADDRESSES[MAIN]}
            for each in reflectors
        ]
        return backbone.intent(headend(policy(path(template=template))), peers=peers, controller={"restart-time": 1})

    backbone.converge(naming(1))
    eventually(
        lambda: [each.routes_from(address) for each in reflectors for address in ADDRESSES.values()] == [1] * 4,
        "all four sessions",
    )
    eventually(lambda: held(backbone) == [(100, 1)], "the route")
    down = backbone.watch("pe1", 100)

    backbone.controllers[dying].kill()
    eventually(lambda: not any(each.routes_from(ADDRESSES[dying]) for each in reflectors), "the restart time to pass")
    eventually(
        lambda: [each.originator.address for each in backbone.lab["pe1"].routes()] == [survivor], "the other's route"
    )
    result = backbone.converge(naming(2), remove_unverified=True)
    assert "This run goes on without" in backbone.warned[-1]
    assert result.headends["pe1"].kept == ["template 1"]
    eventually(lambda: held(backbone) == [(100, 2)], "the new route")

    backbone.controllers[dying].start()  # with the route that names template 1
    eventually(
        lambda: all(each.established for each in backbone.controllers[dying].client.status().peers), "its sessions"
    )
    assert backbone.verdict(naming(2)).status == "drift"
    assert outcomes(backbone.converge(naming(2), settle_time=1)) == {"pe1": "changed"}
    assert (held(backbone), backbone.templates(), down, backbone.verdict(naming(2)).drift) == ([(100, 2)], [2], [], [])


def test_one_transaction_covers_both(backbone):
    peers = [backbone.peer("pe1").entry()]
    backbone.converge(backbone.intent(headend(policy(path(template=1))), peers=peers))
    before = [each.client.holdings()["pe1"].digest for each in backbone.controllers.values()]
    server = backbone.lab["pe1"].server
    server.rpcs.clear()
    server.intercept = lambda rpc: Fault(refuse="no") if rpc.name == "commit" and server.rpcs["commit"] == 2 else None
    second = backbone.intent(headend(policy(path(template=1), path(50)), **{"metric-preference": "igp"}), peers=peers)
    assert outcomes(backbone.deploy(second)) == {"pe1": "rolled back"}
    assert [each.client.holdings()["pe1"].digest for each in backbone.controllers.values()] == before == before[:1] * 2


def test_the_playbook_must_know_exactly_the_intents_replicas(backbone):
    wanted, main = backbone.intent(headend(policy()), peers=[]), backbone.client
    for clients, complaint in (
        ({MAIN: main}, "nothing says where it runs"),
        ({**backbone.routes_to.clients, "c": main}, "names c, which is no replica"),
        ({MAIN: main, "b": main}, "are one process"),
    ):
        backbone.routes_to = Controllers(clients)
        assert complaint in backbone.deploy(wanted).error
    assert main.holdings() == {}


def test_stale_routes_of_one_controller_at_a_live_peer_keep_the_run_from_being_green(backbone):
    """The peer keeps the main controller's routes under graceful restart, and has no BGP-LS to show which it uses."""
    peer = backbone.peer("pe1", reports=False, families=WITHOUT_LINK_STATE)

    def preferring(preference):
        return backbone.intent(headend(policy(path(preference))), peers=[peer.entry()])

    backbone.converge(preferring(100))
    peer.shut(MAIN)
    eventually(lambda: not backbone.client.status().peers[0].established, "the session to end")
    result = backbone.deploy(preferring(200), wait_timeout=1, max_removal=100)
    assert f"peer {peer.address} may still hold earlier routes of the controller" in result.error
    peer.open(MAIN)
    eventually(lambda: backbone.client.status().peers[0].established, "the session", seconds=60)
    backbone.converge(preferring(200), max_removal=100, settle_time=0.5)
    assert [route.path.preference for route in backbone.lab["pe1"].routes()] == [200]
