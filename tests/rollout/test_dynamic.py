"""Dynamic paths and on-demand colors: a rollout and verify judge their state, and never their segments."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.headend import router as lab_router
from plugins.plugin_utils.model.policy import Segment, SegmentList
from tests.support.environment import eventually
from tests.support.headend_xml import policy as policy_by_hand
from tests.support.intents import headend, intent, path, policy, static
from tests.support.rollouts import Network

DYNAMIC = {"preference": 200, "template": 1, "dynamic": {"pce": True, "minimize": "te"}}


def with_colors(*colors, policies=()):
    return intent(headend(*policies, **{"on-demand-colors": list(colors)}))


@pytest.fixture
def pce(lab, monkeypatch):
    """Makes the lab's headend hold what a PCE found for each dynamic path. It finds no path of one segment."""
    found, select = {"labels": (16007, 16009)}, lab_router.select

    def computed(path):
        if not path.dynamic:
            return path
        labels = () if path.dynamic.max_segments == 1 else found["labels"]
        segments = tuple(Segment("A", label) for label in labels)
        return path._replace(dynamic=None, segment_lists=(SegmentList(segments),) if labels else ())

    def with_results(candidates, *more):
        return select([each._replace(path=computed(each.path)) for each in candidates], *more)

    monkeypatch.setattr(lab_router, "select", with_results)
    return found


def test_the_lab_shows_a_dynamic_path_as_computed_elsewhere(lab, live):
    wanted = intent(headend(policy(DYNAMIC, path())))
    live.converge(wanted)
    (outcome,) = lab["pe1"].policies()
    assert (outcome.state, outcome.active.preference) == ("up", 200)
    assert "<computed-by>pce</computed-by>" in lab["pe1"].state_xml
    assert live.verify(wanted, lab.client)["pe1"].status == "ok"
    assert live.converge(wanted).headends["pe1"].outcome == "unchanged"


def test_whatever_segments_the_pce_finds_are_no_drift(lab, live, pce):
    wanted = intent(headend(static(), policy(DYNAMIC, color=7)))
    live.converge(intent(headend(static())))
    live.converge(wanted, wait_timeout=3)
    assert lab["pe1"].policies()[0].active.lists[0].segment_list.segments[0].label == 16007
    assert live.verify(wanted, lab.client)["pe1"].drift == []


def test_a_dynamic_path_without_a_result_is_drift(lab, live, pce):
    wanted = intent(headend(policy(DYNAMIC, path())))
    live.converge(wanted)
    pce["labels"] = ()
    lab["pe1"].fail()
    expected = "color 100 to 192.0.2.200, preference 200: state: expected valid, found invalid"
    assert eventually(lambda: expected in map(str, live.verify(wanted, lab.client)["pe1"].drift), expected)


def test_a_constraint_that_leaves_no_path_is_undone(lab, live, pce):
    before = intent(headend(policy(DYNAMIC, path())))
    live.converge(before)
    too_tight = DYNAMIC | {"dynamic": {"pce": True, "max-segments": 1}}
    result = live.deploy(intent(headend(policy(too_tight, path()))), wait_timeout=1)
    assert "preference 200 is installed, but the headend reports it invalid" in result.error
    assert lab["pe1"].configured.policies[0].paths[0].dynamic.max_segments is None


def test_an_on_demand_color_brings_its_template_and_goes_with_it(lab, live):
    wanted = with_colors({"color": 7, "template": 2, "dynamic": {"minimize": "min-delay"}})
    live.converge(wanted)
    assert live.templates() == [2]
    assert [each.color for each in lab["pe1"].configured.on_demand_colors] == [7]
    assert live.verify(wanted, lab.client)["pe1"].drift == []
    (found,) = live.verify(with_colors({"color": 7, "template": 2}), lab.client)["pe1"].drift
    assert str(found) == "on-demand color 7: dynamic/minimize: expected none, found min-delay"
    assert "would remove 1 of 1 candidate paths" in live.deploy(with_colors(), max_removal=50).error
    live.converge(with_colors())
    assert live.running() == []


@pytest.mark.parametrize("bgp_ls", [True, False])
def test_a_policy_that_was_created_on_demand_and_is_down_is_drift(lab, live, bgp_ls):
    wanted = with_colors({"color": 100})
    live.converge(wanted)
    live.by_hand(policy_by_hand("192.0.2.9"))  # stands in for the policy that a service route would bring
    controller = lab.client if bgp_ls else None
    assert eventually(lambda: live.verify(wanted, controller)["pe1"].status == "ok", "the policy to be up")
    lab["pe1"].fail(*(each.label for each in lab["pe1"].policies()[0].active.lists[0].segment_list.segments))
    drift = eventually(lambda: live.verify(wanted, controller)["pe1"].drift, "drift")
    assert str(drift[0]).startswith("color 100 to 192.0.2.9 (on demand): state: expected up, found down")


@pytest.fixture
def creating(lab, monkeypatch):
    """Makes the lab's headend create a policy to 192.0.2.9 from each on-demand color, as a service route would."""
    configure = lab_router.Router.configure

    def with_created(router, held):
        created = tuple(each._replace(endpoint="192.0.2.9") for each in held.on_demand_colors)
        configure(router, replace(held, policies=held.policies + created))

    monkeypatch.setattr(lab_router.Router, "configure", with_created)


def test_the_policies_of_an_on_demand_color_may_go_with_it(lab, live, creating):
    live.converge(with_colors({"color": 7}))
    eventually(lambda: lab.client.reports(["192.0.2.1"]).get("192.0.2.1"), "the report")
    live.converge(with_colors(), wait_timeout=2)
    assert lab["pe1"].policies() == ()


@pytest.mark.parametrize("bgp_ls", [True, False])
def test_a_change_that_takes_down_the_policies_of_an_on_demand_color_is_undone(lab, tmp_path, creating, pce, bgp_ls):
    live = Network(lab.headends, lab.client if bgp_ls else tmp_path / "routes")
    live.converge(with_colors({"color": 7}))
    eventually(lambda: lab.client.reports(["192.0.2.1"]).get("192.0.2.1"), "the report")
    result = live.deploy(with_colors({"color": 7, "dynamic": {"max-segments": 1}}), wait_timeout=1, settle_time=0.5)
    assert "color 7 to 192.0.2.9 was up before this change" in result.error
    assert lab["pe1"].policies()[0].state == "up"
