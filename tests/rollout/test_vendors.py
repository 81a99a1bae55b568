"""The real rollout, through every vendor's platform and transport."""

from copy import deepcopy

import pytest
import yaml

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.dialects.paths import value_at
from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.platforms.juniper_junos.schema import TEMPLATE_MAP
from tests.support.ansible import Workplace
from tests.support.environment import EXAMPLES, eventually
from tests.support.intents import headend, intent, static
from tests.support.lab_server import lab_server
from tests.support.rollouts import Network, outcomes
from tests.support.routers import EVERY_WAY, STANDINS, router, sample
from tests.support.standins.server import Fault as CliFault
from tests.support.vendors import bodies, ours

VENDOR_WAYS = [way for way in EVERY_WAY if way[0] != "reference"]
WEAKER = "The guarantee is weaker on pe1"


def example_intent(platform):
    """With its headend called pe1."""
    written = yaml.safe_load((EXAMPLES / f"vendors/{platform}.yml").read_text())
    written["headends"][0]["name"] = "pe1"
    return written


def altered(written):
    """A static path loses a segment, and each template gets another multiplier."""
    written = deepcopy(written)
    policy = next(each for each in written["headends"][0]["policies"] if each.get("delivery") == "static")
    del policy["candidate-paths"][0]["segment-lists"][0]["segments"][0]
    for template in written.get("templates", []):
        template["bfd"]["detect-multiplier"] += 1
    return written


def policy_by_hand(device):
    """Like one of ours, but for its mark."""
    plan = compile_intent([intent(headend(static(color=900), platform=device.platform))])
    return device.dialect.diff({}, device.dialect.from_model(plan.headends["pe1"].headend)).replace("srte-", "hand-")


class Bench:
    """One vendor's router as pe1, and its example."""

    def __init__(self, device, folder):
        self.device, self.network = device, Network({"pe1": device}, folder)
        self.intent = example_intent(device.platform)

    def state(self):
        return bodies(self.device.objects())

    def commits(self):
        """netconfd and FRR do not count them."""
        return getattr(self.device.server, "commits", None)

    def converge(self, written=None, **settings):
        return self.network.converge(written or self.intent, remove_unverified=True, **settings).headends["pe1"]

    def drift(self):
        verdict = self.network.verify(self.intent)["pe1"]
        assert not verdict.error
        return verdict.drift


@pytest.fixture(scope="module", params=VENDOR_WAYS, ids="-".join)
def started(request, tmp_path_factory):
    with router(*request.param, bare=True) as device:
        bench = Bench(device, tmp_path_factory.mktemp("routes"))
        bench.drift_when_bare = bench.drift()
        if prerequisites := sample(*request.param, "prerequisites"):
            device.change(prerequisites)
        device.change(policy_by_hand(device))
        bench.by_hand = bench.state()
        assert bench.by_hand and not ours(device.objects())
        yield bench


@pytest.fixture
def bench(started):
    """The tests of a platform share its router, and none may disturb what was made by hand."""
    yield started
    held = started.device.objects()
    assert bodies(held).items() >= started.by_hand.items()
    eventually(lambda: not getattr(started.device.server, "left_behind", []), "the locks to be released")


def test_check_then_deploy_then_no_change(bench):
    bench.converge(decommission=["pe1"])
    commits = bench.commits()
    foreseen = bench.converge(check=True, diff=True)
    assert foreseen.outcome == "changed" and (bench.state(), bench.commits()) == (bench.by_hand, commits)

    done = bench.converge(diff=True)
    assert done.outcome == "changed" and done.diff == foreseen.diff and "16011" in done.diff[0]["after"]
    assert ours(bench.device.objects())

    commits = bench.commits()
    assert bench.converge().outcome == "unchanged" and bench.commits() == commits


def test_verify_finds_a_missing_prerequisite_and_drift(bench):
    lacking = [each for each in bench.drift_when_bare if each.subject == "prerequisite"]
    assert bool(lacking) == (bench.device.platform != "frr")
    bench.converge()
    # This FRR runs no IGP, so its two policies stay down.
    assert [each.aspect for each in bench.drift()] == ["state"] * (2 if bench.device.platform == "frr" else 0)
    assert bench.converge(altered(bench.intent)).outcome == "changed"
    assert any("16011" in str(each) for each in bench.drift())


def test_a_failure_on_another_router_undoes_this_one(bench):
    bench.converge()
    before, both = bench.state(), altered(bench.intent)
    both["headends"].append(headend(static(), number=2))
    with lab_server() as pe2:
        pe2.fail("commit", Fault(refuse="no"))
        network = Network({"pe1": bench.device, "pe2": pe2}, bench.network.routes_to)
        result = network.deploy(both)
    assert "stopped because of pe2" in result.error
    assert outcomes(result)["pe1"] == "rolled back" and not result.headends["pe1"].error.startswith("pe1")
    assert bench.state() == before
    assert any(WEAKER in warning for warning in network.warned) == (bench.device.platform == "frr")


def test_decommissioning_leaves_what_was_made_by_hand(bench):
    bench.converge()
    assert bench.converge(decommission=["pe1"]).outcome == "changed"
    assert bench.state() == bench.by_hand


@pytest.mark.parametrize("transport", ["netconf", "cli"])
def test_the_operators_policy_stays_in_the_template_map_that_we_leave(transport, tmp_path):
    with router("juniper_junos", transport) as device:
        device.change(sample("juniper_junos", transport, "by_hand"))
        bench = Bench(device, tmp_path)
        for leaving, chain in (([], ["from-pce", "srte-templates"]), (["pe1"], ["from-pce"])):
            bench.converge(decommission=leaving)
            assert value_at(device.dialect.parse(device.read()).tree, TEMPLATE_MAP) == chain


@pytest.mark.parametrize(
    ("line", "fault", "outcome"),
    [
        ("commit", CliFault.ASK, "rolled back"),
        ("commit", CliFault.APPLY_AND_CUT, "rolled back"),
        (".*16011", CliFault.REJECT, "unchanged"),
    ],
)
@pytest.mark.parametrize("platform", STANDINS)
def test_a_fault_on_the_command_line_leaves_nothing_and_a_rerun_converges(platform, line, fault, outcome, tmp_path):
    with router(platform, "cli") as device:
        bench = Bench(device, tmp_path)
        before = bench.state()
        device.server.fail(f"{line}(?! check)", fault)
        result = bench.network.deploy(bench.intent)
        assert result.error and outcomes(result) == {"pe1": outcome}
        assert bench.state() == before
        eventually(lambda: not device.server.left_behind, "the lock and the timer to go", seconds=5)
        assert bench.converge().outcome == "changed" and bench.drift() == []


def test_the_playbooks_reach_frr_with_an_inventory_that_says_network_cli(tmp_path):
    here, file = Workplace(tmp_path), EXAMPLES / "vendors/frr.yml"
    with router("frr", "cli") as device:
        connection = {"ansible_connection": "ansible.netcommon.network_cli", "ansible_network_os": "frr.frr.frr"}
        here.inventory({"frr1": device.server}, **connection)
        first = here.play("srte.policy.deploy", "--diff", intent=file)
        assert first.recap == {"frr1": "changed"}, first.output
        assert "+   binding-sid 24100" in first.output and "The guarantee is weaker on frr1" in first.output
        assert "name srte-gold-to-pe2" in device.read()
        assert here.play("srte.policy.deploy", intent=file).recap == {"frr1": "ok"}
        device.change("segment-routing\ntraffic-eng\npolicy color 100 endpoint 192.0.2.2\nno binding-sid")
        drifted = here.play("srte.policy.verify", intent=file)
        assert drifted.recap == {"frr1": "failed"} and "binding-sid" in drifted.output
