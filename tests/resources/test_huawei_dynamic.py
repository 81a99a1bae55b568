"""The resources on VRP, whose dynamic paths and on-demand colors are made of several objects."""

import pytest

from plugins.plugin_utils.model.errors import SrteError
from tests.support.routers import router
from tests.support.vendors import bodies

DYNAMIC = {"pce": True, "minimize": "te", "via": ["192.0.2.8"]}
ITEMS = {
    "on-demand-colors": {"color": 7, "dynamic": DYNAMIC},
    "policies": {"color": 8, "endpoint": "192.0.2.9", "candidate_paths": [{"preference": 100, "dynamic": DYNAMIC}]},
}


@pytest.mark.parametrize(("resource", "other"), [("on-demand-colors", "policies"), ("policies", "on-demand-colors")])
def test_an_item_comes_and_goes_with_its_constraints_and_leaves_the_others(tasks_on, resource, other):
    with router("huawei_vrp", "cli") as started:
        task = tasks_on(started.variables, "huawei_vrp")
        task.converge(other, "merged", [ITEMS[other]])
        before = bodies(started.objects())
        assert task.converge(resource, "overridden", [ITEMS[resource]])["after"] == [ITEMS[resource]]
        task(resource, "deleted")
        assert bodies(started.objects()) == before


@pytest.mark.parametrize("resource", ITEMS)
def test_netconf_refuses_them(tasks_on, resource):
    with pytest.raises(SrteError, match="set srte_transport: cli"):
        tasks_on({"srte_transport": "netconf"}, "huawei_vrp")(resource, "rendered", [ITEMS[resource]])
    with router("huawei_vrp", "netconf") as started:
        assert "set srte_transport: cli" in tasks_on(started.variables, "huawei_vrp").refusal(
            resource, "merged", [ITEMS[resource]]
        )
        assert started.objects() == {}
