"""Drift that was made behind the product's back."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.environment import eventually
from tests.support.headend_xml import policy as policy_by_hand
from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import headend, intent, path, policy, static


def wanted(nrp=1, igp=20, template=1):
    primary = {
        "preference": 200,
        "template": template,
        "nrp": nrp,
        "segment-lists": [{"segments": [17], "metrics": {"igp": igp}}],
    }
    backup = {"preference": 100, "segment-lists": [{"segments": [18], "metrics": {"igp": 30}}]}
    shared = {"metric-preference": "igp", "preload-nrps": [1, 2], "preload-templates": [1, 2]}
    return intent(headend(policy(primary, backup), **shared))


@pytest.fixture
def drift(lab, live):
    live.converge(wanted())
    assert live.verify(wanted(), lab.client)["pe1"].status == "ok"

    def found(text):
        def lines():
            return [str(each) for each in live.verify(wanted(), lab.client)["pe1"].drift]

        return eventually(lambda: text in lines(), text, seconds=20)

    return found


def test_a_deleted_template_is_named_with_the_policy_that_lost_it(lab, live, drift):
    live.by_hand(template_by_hand(1, action="delete"))
    assert drift("template 1 (used by color 100 to 192.0.2.200): configuration: expected present, found missing")
    assert lab.breaches
    lab.breaches.clear()
    live.converge(wanted())
    assert live.verify(wanted(), lab.client)["pe1"].status == "ok"


def test_an_altered_template_shows_both_values(live, drift):
    live.by_hand(template_by_hand(1, "<bfd><min-tx-interval>900</min-tx-interval></bfd>"))
    assert drift("template 1 (used by color 100 to 192.0.2.200): bfd/min-tx-interval: expected 50, found 900")


def test_another_active_path_is_drift(lab, drift):
    lab["pe1"].fail(17)
    assert drift("color 100 to 192.0.2.200: active path: expected preference 200 (bgp), found preference 100 (bgp)")
    assert drift("color 100 to 192.0.2.200: metric: expected 20, found 30")


def test_a_path_made_by_hand_that_wins_is_drift(live, drift):
    live.by_hand(policy_by_hand("192.0.2.200").replace("<preference>100", "<preference>900"))
    found = "found preference 900 (configuration)"
    assert drift(f"color 100 to 192.0.2.200: active path: expected preference 200 (bgp), {found}")


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"nrp": 2}, "color 100 to 192.0.2.200, preference 200: NRP: expected 1, found 2"),
        ({"igp": 25}, "color 100 to 192.0.2.200: metric: expected 20, found 25"),
        ({"template": 2}, "color 100 to 192.0.2.200, preference 200: template in the route: expected 1, found 2"),
    ],
)
def test_a_route_that_was_published_otherwise_is_drift(lab, drift, other, expected):
    lab.publish(compile_intent([wanted(**other)]))
    assert drift(expected)


def test_a_static_policy_of_ours_that_the_intent_lacks_is_drift(lab, live):
    live.converge(intent(headend(static(), static(color=7))))
    (found,) = live.verify(intent(headend(static())), lab.client)["pe1"].drift
    assert str(found) == "policy 7 192.0.2.200: configuration: expected absent, found present"


def test_without_bgp_ls_the_answer_is_not_observed_and_drift_is_still_found(real):
    simple = intent(headend(policy(path(template=1))))
    real.converge(simple)
    assert real.verify(simple)["pe1"].status == "not observed"
    real.by_hand(template_by_hand(1, action="delete"))
    assert real.verify(simple)["pe1"].status == "drift"


def test_names_that_are_not_sent_are_not_expected(lab, live):
    def named(**more):
        return intent(headend(policy(path(name="north"), name="gold"), **more))

    live.converge(named())
    assert live.verify(named(**{"send-names": False}), lab.client)["pe1"].drift
    live.converge(named(**{"send-names": False}))
    eventually(lambda: [(each.policy_name, each.path.name) for each in lab["pe1"].routes()] == [(None, None)], "it")
    assert live.verify(named(**{"send-names": False}), lab.client)["pe1"].status == "ok"
