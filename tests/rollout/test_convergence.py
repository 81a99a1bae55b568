"""The wait for routes whose reports trickle in. With no time allowed, only progress keeps it going."""

from types import SimpleNamespace

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller import json_codec
from plugins.plugin_utils.controller.feeds import Feed, Feeds, PathState
from plugins.plugin_utils.model.candidate import Originator, signalled
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.outcome import outcomes_of, reports_of
from plugins.plugin_utils.model.route import Producer
from plugins.plugin_utils.rollout.evidence.convergence import Convergence
from plugins.plugin_utils.rollout.evidence.observation import Expectation, PolicyChange
from tests.support.intents import fleet, policy

PLAN = compile_intent([fleet(*(policy(color=color) for color in range(1, 6)), size=45)])


class Trickle:
    """Each question about a headend finds one more of its paths, except those that are `lost`."""

    def __init__(self, lost=()):
        self.coming, self.come = {}, {}
        for name, each in PLAN.headends.items():
            router_id, outcomes = each.headend.router_id, outcomes_of(each.headend, PLAN.network.controller)
            reports = (report for outcome in outcomes for report in reports_of(router_id, outcome))
            paths = (PathState(report.color, report.endpoint, True, 1, json_codec.dumps(report)) for report in reports)
            self.coming[router_id] = tuple(path for path in paths if (name, path.color) not in lost)

    def feeds(self, router_ids, detailed):
        for router_id in router_ids:
            self.come[router_id] = self.coming[router_id][: len(self.come.get(router_id, ())) + 1]
        return Feeds(
            2, {each: (Feed("192.0.2.200", Producer(), False, True, 0, self.come[each]),) for each in router_ids}
        )


def convergence_through(client):
    expectations = {}
    for name, each in PLAN.headends.items():
        routes = [signalled(route, Originator()) for route in each.routes]
        changes = {route.policy_key: PolicyChange([route]) for route in routes}
        expectations[name] = Expectation(each.headend.router_id, changes=changes, routes=routes)
    return Convergence([SimpleNamespace(name="", client=client)], expectations, (), {}, dict)


def test_a_slow_arrival_is_awaited_for_as_long_as_it_moves():
    convergence = convergence_through(Trickle())
    convergence.wait(0, 0)
    assert convergence.installed == dict.fromkeys(PLAN.headends, "yes")


def test_a_standstill_names_every_headend_that_is_left():
    with pytest.raises(SrteError) as caught:
        convergence_through(Trickle(lost={("pe1", 2), ("pe9", 4)})).wait(0, 0)
    assert str(caught.value).splitlines()[:-1] == [
        f"{name}: color {color} to 192.0.2.200, preference 100 was sent, but the headend has not installed it."
        for name, color in (("pe1", 2), ("pe9", 4))
    ]
