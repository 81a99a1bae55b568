"""Where there is no BGP-LS, deploy and verify ask the router whether its policies are up."""

import pytest

from tests.support.intents import headend, intent, path, static
from tests.support.lab import running_lab
from tests.support.rollouts import Network, outcomes
from tests.support.routers import router

BROKEN = 16099


def over(*segments, color=100):
    return static(path(segments=segments), color=color)


def wanted(*policies, platform="reference"):
    return intent(headend(*policies, platform=platform))


@pytest.fixture
def pe1(tmp_path):
    with running_lab([wanted(over(16001))], tmp_path, controller=None) as lab:
        lab["pe1"].fail(BROKEN)
        yield lab["pe1"]


@pytest.fixture
def network(pe1, tmp_path):
    network = Network({"pe1": pe1}, tmp_path)
    assert network.converge(wanted(over(16001))).headends["pe1"].down == {}
    return network


def test_a_change_that_takes_a_policy_down_is_undone(pe1, network):
    before = pe1.running_xml
    result = network.deploy(wanted(over(BROKEN)), wait_timeout=0.3)
    assert "color 100 to 192.0.2.200 was up before this change, and now is down" in result.error
    assert outcomes(result) == {"pe1": "rolled back"} and pe1.running_xml == before


def test_a_new_policy_that_does_not_come_up_stays_and_is_named(network):
    result = network.converge(wanted(over(16001), over(BROKEN, color=200)))
    assert list(result.headends["pe1"].down) == [(200, "192.0.2.200")]
    assert any("color 200 to 192.0.2.200 is down" in each for each in result.warnings)


def test_verify_notices_a_policy_that_went_down_and_a_backup_that_took_over(pe1, network):
    two = wanted(static(path(200, [16001]), path(100, [16002])))
    network.converge(two)
    assert network.verify(two)["pe1"].status == "ok"
    for failed, found in (([16001], "found preference 100"), ([16001, 16002], "expected up, found down")):
        pe1.fail(*failed)
        (drift,) = network.verify(two)["pe1"].drift
        assert found in str(drift)


def test_frr_without_a_route_for_the_first_label_is_down(tmp_path):
    on_frr = wanted(over(16001), platform="frr")
    with router("frr", "cli") as device:
        network = Network({"pe1": device}, tmp_path)
        assert list(network.converge(on_frr).headends["pe1"].down) == [(100, "192.0.2.200")]
        (drift,) = network.verify(on_frr)["pe1"].drift
        assert "Inactive" in str(drift)


def test_a_router_that_does_not_tell_is_not_observed(tmp_path):
    on_xr = wanted(over(16001), platform="cisco_iosxr")
    with router("cisco_iosxr", "cli") as device:  # the stand-in refuses the show command
        network = Network({"pe1": device}, tmp_path)
        result = network.converge(on_xr)
        assert result.headends["pe1"].down is None and any("not observed" in each for each in result.warnings)
        assert network.verify(on_xr)["pe1"].status == "not observed"
