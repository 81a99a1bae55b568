"""One lab headend's bookkeeping: the invariant, and judging only what has changed."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.plugin_utils.bgp.sr_policy.nlri import Nlri
from plugins.plugin_utils.dialects.objects import Recovered
from plugins.plugin_utils.headend.router import Router
from plugins.plugin_utils.model.candidate import Candidate, Originator
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from plugins.plugin_utils.model.template import Nrp, Template

ENDPOINT = "192.0.2.2"
FULL = Recovered(templates=(Template(1, hot_standby=True),), nrps=(Nrp(7),))


def listener():
    """These tests fetch the news without being called."""


def route(color=1, preference=100, binding_sid=None, **named):
    path = CandidatePath(preference, (SegmentList((Segment("A", label=preference),)),), **named)
    return Candidate(color, ENDPOINT, "bgp", Originator(1, "192.0.2.100"), preference, path, None, binding_sid)


@pytest.fixture
def breaches():
    return []


@pytest.fixture
def router(breaches):
    router = Router("pe1", "192.0.2.1", breaches.append)
    router.configure(FULL)
    return router


def test_removing_a_template_or_an_nrp_under_a_route_is_one_breach_each(router, breaches):
    router.receive(route(template=1, nrp=7))
    router.configure(replace(FULL, templates=()))
    router.configure(Recovered())
    assert list(map(str, breaches)) == [
        "pe1, color 1 to 192.0.2.2, distinguisher 100: template 1 is missing: it was removed under the route",
        "pe1, color 1 to 192.0.2.2, distinguisher 100: NRP 7 is missing: it was removed under the route",
    ]


def test_a_breach_is_recorded_though_nobody_looked_while_it_lasted(router, breaches):
    router.receive(route(template=1))
    router.configure(Recovered())
    router.configure(FULL)
    router.receive(route(2, template=9))
    router.withdraw(Nlri(100, 2, ENDPOINT))
    assert [(each.id, each.cause.name) for each in breaches] == [(1, "REMOVED"), (9, "ARRIVED")]


def test_removing_a_template_after_its_route_is_no_breach(router, breaches):
    router.receive(route(template=1))
    router.withdraw(Nlri(100, 1, ENDPOINT))
    router.configure(Recovered())
    assert (breaches, router.outcomes()) == ([], ())


def test_a_refused_route_is_no_breach_until_it_is_let_in(router, breaches):
    router.refuse([(1, ENDPOINT)])
    router.receive(route(template=9))
    assert (breaches, router.outcomes()) == ([], ())
    router.refuse([])
    assert [each.id for each in breaches] == [9]


def test_only_the_policies_whose_outcome_changed_are_news(router):
    router.subscribe(listener)
    for color, template in ((1, 1), (2, None), (3, None)):
        router.receive(route(color, template=template))
    router.take_news(listener)
    router.receive(route(2))
    router.withdraw(Nlri(100, 3, ENDPOINT))
    router.configure(replace(FULL, templates=(Template(1),)))
    assert {color: outcome and outcome.state for (color, _), outcome in router.take_news(listener).items()} == {
        1: "up",
        3: None,
    }


def test_a_static_path_beats_a_route_of_the_same_preference(router):
    router.receive(route())
    router.configure(Recovered(policies=(Policy(1, ENDPOINT, (route().path,), delivery="static"),)))
    (outcome,) = router.outcomes()
    assert [(path.candidate.origin, path.role) for path in outcome.paths] == [
        ("configuration", "active"),
        ("bgp", "inactive"),
    ]


def test_a_binding_sid_stays_with_its_holder_and_passes_on_when_that_goes(router):
    insisting = BindingSid(24000, specified_only=True)
    router.receive(route(2, binding_sid=insisting))
    router.outcomes()
    router.receive(route(1, binding_sid=insisting))
    assert [(each.color, each.state) for each in router.outcomes()] == [(1, "down"), (2, "up")]
    router.withdraw(Nlri(100, 2, ENDPOINT))
    assert [(each.color, each.binding_sid) for each in router.outcomes()] == [(1, 24000)]


ROUTES = st.builds(route, st.integers(1, 3), st.integers(16, 18), template=st.sampled_from([None, 1]))
STEPS = st.one_of(
    st.tuples(st.just("receive"), ROUTES),
    st.tuples(st.just("withdraw"), st.builds(Nlri, st.integers(16, 18), st.integers(1, 3), st.just(ENDPOINT))),
    st.tuples(st.just("configure"), st.sampled_from([FULL, Recovered()])),
    st.tuples(st.just("fail"), st.sets(st.integers(16, 18))),
)


@given(st.lists(STEPS))
def test_the_news_add_up_to_what_a_fresh_router_makes_of_the_end_state(steps):
    router, fresh, heard = Router("pe1", "192.0.2.1", id), Router("pe1", "192.0.2.1", id), {}
    router.subscribe(listener)
    for action, argument in steps:
        getattr(router, action)(argument)
        heard |= router.take_news(listener)
        if action in ("configure", "fail"):
            getattr(fresh, action)(argument)
    for each in router.routes():
        fresh.receive(each)
    assert tuple(outcome for _, outcome in sorted(heard.items()) if outcome) == fresh.outcomes()
