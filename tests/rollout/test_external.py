"""Templates and NRPs that the router's operator defines, and other prerequisites."""

import pytest

from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import headend, intent, path, policy
from tests.support.rollouts import outcomes

THEIRS = template_by_hand(7, "<hot-standby>true</hot-standby>")


def naming(**named):
    external = {"templates": [{"id": 7, "external": True}], "nrps": [{"id": 9, "external": True}]}
    return intent(headend(policy(path(200, **named), path(100))), **external)


@pytest.mark.parametrize(("named", "lacking"), [({"template": 7}, "template 7"), ({"nrp": 9}, "NRP 9")])
def test_no_route_names_one_that_the_router_lacks(lab, live, named, lacking):
    for options in ({"check": True}, {}):
        result = live.deploy(naming(**named), **options)
        assert f"the router lacks {lacking}, which the intent calls external" in result.error
        assert outcomes(result) == {"pe1": "unchanged"}
    assert lab.client.holdings() == {}
    assert f"external {lacking}" in [each.subject for each in live.verify(naming(**named))["pe1"].drift]


def test_it_is_never_written_adopted_or_removed(lab, live):
    live.by_hand(THEIRS)
    before = live.running()
    live.converge(naming(template=7), adopt=True)
    assert lab["pe1"].policies()[0].active.template.hot_standby
    assert live.verify(naming(template=7), lab.client)["pe1"].status == "ok"
    live.converge(naming(), adopt=True, remove_unverified=True)
    live.converge(naming(), decommission=["pe1"])
    assert live.running() == before


def test_one_that_was_ours_stays_once_it_is_called_external(live):
    live.converge(intent(headend(policy(path(template=7))), templates=[{"id": 7, "hot-standby": True}]))
    before = live.running()
    for wanted in (naming(template=7), naming()):
        assert not live.converge(wanted).headends["pe1"].kept
    live.converge(naming(), decommission=["pe1"])
    assert live.running() == before
