"""What a vendor's NETCONF server does otherwise than RFC 6241 suggests, and inventories that contradict the intent."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.rollout.job import RolloutOptions, job_for
from plugins.plugin_utils.rollout.router import RouterTransaction
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.intents import headend, intent, static
from tests.support.lab_server import lab_server, vendor_schema
from tests.support.rollouts import Network, outcomes


def on(platform):
    return intent(headend(static(**{"binding-sid": 24001}), platform=platform))


@pytest.fixture
def junos(monkeypatch):
    """Prepared for a change. Like Junos, its server cannot cancel a commit."""
    supports = NetconfSession.supports
    monkeypatch.setattr(
        NetconfSession, "supports", lambda self, name: name != ":confirmed-commit:1.1" and supports(self, name)
    )
    with lab_server(vendor_schema("juniper_junos")) as server:
        job = job_for("pe1", server.variables | {"ansible_command_timeout": 20}, compile_intent([on("juniper_junos")]))
        router = RouterTransaction(job, RolloutOptions())
        router.prepare()
        yield server, router
        router.close()


def test_junos_gets_neither_a_second_timed_commit_nor_a_validate_while_its_timer_runs(junos):
    server, router = junos
    router.commit(router.stages.altered)
    sent = []
    server.intercept = lambda rpc: sent.append("timed commit" if rpc.confirmed else rpc.name)
    router.beat()
    router.restore([*router.stages.additions, *router.stages.alterations])
    assert "commit" in sent and not {"timed commit", "validate"} & {*sent}
    assert router.current == {} and "unconfirmed" not in server.left_behind


def test_junos_may_take_a_minute_to_commit(junos, monkeypatch):
    _, router = junos
    allowed, exchange = {}, NetconfSession._exchange
    monkeypatch.setattr(
        NetconfSession, "_exchange", lambda self, what, seconds: exchange(self, what, allowed.setdefault(what, seconds))
    )
    router.commit(router.stages.altered)
    assert allowed == {"commit": 60, "get-config": 20}


def test_sr_os_is_asked_for_one_lock(tmp_path):
    with lab_server(vendor_schema("nokia_sros")) as server:
        server.fail("lock", Fault(refuse="Exclusive datastore access unavailable", tag="lock-denied"), skip=1)
        assert outcomes(Network({"pe1": server}, tmp_path).deploy(on("nokia_sros"))) == {"pe1": "changed"}


@pytest.mark.parametrize(
    ("platform", "network_os"),
    [
        ("reference", "cisco.iosxr.iosxr"),
        ("juniper_junos", "sros"),
        ("frr", "huawei_vrp"),
        ("cisco_iosxr", "cisco.ios.ios"),
    ],
)
def test_a_network_os_that_contradicts_the_platform_stops_the_run_before_any_login(tmp_path, platform, network_os):
    with lab_server() as server:
        with pytest.raises(
            SrteError, match=f"pe1: its platform is {platform}, but its ansible_network_os is {network_os}"
        ):
            Network({"pe1": server}, tmp_path).deploy(on(platform), variables={"ansible_network_os": network_os})
        assert not server.rpcs


@pytest.mark.parametrize("network_os", ["junipernetworks.junos.junos", "ansible.netcommon.default", "our_own_driver"])
def test_another_network_os_is_no_contradiction(network_os):
    variables = {"ansible_host": "127.0.0.1", "ansible_network_os": network_os}
    assert job_for("pe1", variables, compile_intent([on("juniper_junos")])).dialect.handler == "junos"
