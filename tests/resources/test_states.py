"""The states, on a reference headend."""

import pytest

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.transport.errors import Unreachable
from tests.support.environment import EXAMPLES, eventually
from tests.support.lab import running_lab
from tests.support.lab_server import lab_server

GOLD = {"id": 7, "name": "gold", "hot_standby": True, "bfd": {"seamless": True, "min_tx_interval": 10}}
BY_HAND = """<sr-policy xmlns="urn:srte:policy:headend">
  <templates><template><id>3</id><name>theirs</name><hot-standby>true</hot-standby></template></templates>
  <nrps><nrp><id>4</id></nrp></nrps>
  <metric-preference><default>te</default></metric-preference>
  <policies><policy><color>5</color><endpoint>192.0.2.9</endpoint><candidate-paths><candidate-path>
    <preference>100</preference><segment-lists>
      <segment-list><index>10</index><segments><segment><index>5</index><label>16009</label></segment></segments>
      </segment-list>
      <segment-list><index>20</index><segments><segment><index>5</index><label>16001</label></segment></segments>
      </segment-list>
    </segment-lists>
  </candidate-path></candidate-paths></policy></policies>
</sr-policy>"""
THEIRS = {
    "templates": ([{"id": 3}], [{"id": 3, "hot_standby": False}]),
    "nrps": ([{"id": 4}], [{"id": 4, "name": "other"}]),
    "metric-preference": ({"default": "te"}, {"default": "igp"}),
    "policies": ([{"color": 5, "endpoint": "192.0.2.9"}], [{"color": 5, "endpoint": "192.0.2.9", "name": "other"}]),
}


def test_merged_adds_to_an_item_and_replaced_takes_from_it(task):
    assert task.converge("templates", "merged", [GOLD, {"id": 8}])["before"] == []
    after = task.converge("templates", "merged", [{"id": 7, "bfd": {"detect_multiplier": 5}}])["after"]
    assert after == [GOLD | {"bfd": GOLD["bfd"] | {"detect_multiplier": 5}}, {"id": 8}]
    after = task.converge("templates", "replaced", [{"id": 7, "traffic_statistics": True}])["after"]
    assert after == [{"id": 7, "traffic_statistics": True}, {"id": 8}]


def test_overridden_and_deleted_remove_only_our_items_of_that_resource(task, server):
    server.call(server.load, BY_HAND)
    task("nrps", "merged", [{"id": 1}])
    task("templates", "merged", [{"id": 1}, {"id": 2}, GOLD])

    def ids(result):
        return [each["id"] for each in result["after"]]

    assert ids(task.converge("templates", "overridden", [GOLD, {"id": 2}])) == [2, 3, 7]
    assert not task("templates", "deleted", [])["changed"]
    assert ids(task.converge("templates", "deleted", [{"id": 2}, {"id": 99}])) == [3, 7]
    assert ids(task.converge("templates", "deleted")) == [3]
    assert task.gathered("nrps") == [{"id": 1}, {"id": 4}]


def test_values_are_read_as_in_an_intent(task):
    spelled = {"id": "7", "name": "gold", "hot-standby": "yes", "bfd": {"seamless": True, "min-tx-interval": "10ms"}}
    assert task("templates", "merged", [spelled])["after"] == [GOLD]


@pytest.mark.parametrize(
    ("resource", "config", "message"),
    [
        ("templates", [{"id": 1, "name": False}], "pe1, template 1: name arrived as the bool False"),
        ("templates", [{"id": 1, "hot_standbye": True}], "Did you mean hot-standby?"),
        ("templates", [{"id": 1}, {"id": 1}], "there is already a template with id 1"),
        ("templates", [{"name": "gold"}], "this template has no id"),
        ("templates", [{"id": 1, "name": "a", "advertise_name": True}], "advertise_name is about BGP routes"),
        ("nrps", [{"id": 0}], "1 to 4294967294"),
        ("metric-preference", {"by_color": [{"color": 1}]}, "type is missing"),
        ("policies", [{"color": 1, "endpoint": 5602240512000001}], "Put the value in quotes"),
        ("policies", [{"color": 1, "endpoint": "192.0.2.9"}], "pe1, color 1 to 192.0.2.9: candidate-paths is missing"),
        ("policies", [{"color": 1, "endpoint": "192.0.2.9", "delivery": "bgp"}], "only static policies"),
        ("templates", [], "needs config"),
    ],
)
def test_bad_config_is_refused_at_its_place(tasks_on, resource, config, message):
    with pytest.raises(SrteError) as raised:
        tasks_on({})(resource, "rendered", config)
    assert message in str(raised.value)


@pytest.mark.parametrize("resource", THEIRS)
def test_what_is_not_ours_is_shown_and_changes_only_with_adopt(task, server, resource):
    server.call(server.load, BY_HAND)
    named, other = THEIRS[resource]
    gathered = task.gathered(resource)
    assert gathered
    for state, config in (("merged", gathered), ("replaced", gathered), ("overridden", gathered), ("deleted", None)):
        assert not task(resource, state, config)["changed"]
    assert "not ours" in task.refusal(resource, "merged", other)
    assert "not ours" in task.refusal(resource, "deleted", named)
    assert not task(resource, "deleted", adopt=True)["changed"]
    assert server.commits == 0
    assert task.converge(resource, "replaced", gathered, adopt=True)["after"] == gathered
    task.converge(resource, "merged", other)
    server.call(server.load, BY_HAND)
    assert not task.converge(resource, "deleted", named, adopt=True)["after"]


def test_candidate_paths_merge_and_go_by_preference(task):
    primary, backup = task.policy(1, 16001, 16002, preference=200), task.policy(1, 16003)
    task("policies", "merged", [primary])
    (policy,) = task.converge("policies", "merged", [backup])["after"]
    assert policy["candidate_paths"] == primary["candidate_paths"] + backup["candidate_paths"]
    shorter = task.policy(1, 16002, preference=200)
    task.converge("policies", "merged", [shorter])
    named = {"color": 1, "endpoint": "192.0.2.9", "candidate_paths": [{"preference": 100}]}
    assert task.converge("policies", "deleted", [named])["after"] == [shorter]
    assert task.converge("policies", "deleted", [shorter])["after"] == []


def test_a_policy_is_checked_against_the_router(task):
    assert "lacks template 7" in task.refusal("policies", "merged", [task.policy(1, 16001, template=7)])
    assert "lacks nrp 4" in task.refusal("policies", "merged", [task.policy(1, 16001, nrp=4)])
    task("policies", "merged", [task.policy(2, 16001) | {"binding_sid": 24000}])
    clash = task.policy(1, 16001) | {"binding_sid": 24000}
    assert "is also that of color 2" in task.refusal("policies", "merged", [clash])


def test_the_policies_module_does_not_redefine_a_template_of_the_router(task):
    task("templates", "merged", [GOLD])
    config = [task.policy(1, 16001, template=7)]
    assert "use srte.policy.templates" in task.refusal("policies", "merged", config, templates=[{"id": 7}])
    task.converge("policies", "merged", config, templates=[GOLD])


def test_one_color_can_be_taken_out_of_the_metric_preference(task):
    task.converge("metric-preference", "merged", {"default": "igp", "by_color": {1: "te"}})
    task.converge("metric-preference", "merged", {"by_color": [{"color": 2, "type": 200}]})
    after = task.converge("metric-preference", "deleted", {"by_color": [{"color": 1}]})["after"]
    assert after == {"default": "igp", "by_color": [{"color": 2, "type": 200}]}
    assert task.converge("metric-preference", "deleted")["after"] == {}


@pytest.mark.parametrize(("resource", "leaf"), [("templates", "template"), ("nrps", "nrp")])
def test_what_a_static_policy_names_cannot_be_removed(task, server, resource, leaf):
    task(resource, "merged", [{"id": 1}, {"id": 2}])
    task("policies", "merged", [task.policy(1, 16001, **{leaf: 1})])
    commits = server.commits
    assert "policy 1 192.0.2.9 uses it" in task.refusal(resource, "deleted")
    assert "in use" in task.refusal(resource, "overridden", [{"id": 3}], check=True)
    assert "in use" in task.refusal(resource, "overridden", [{"id": 3}])
    assert server.commits == commits


def test_the_router_and_the_controller_each_protect_a_template_that_a_route_names(tasks_on, tmp_path):
    with running_lab([EXAMPLES / "templates.yml"], tmp_path) as lab:
        pe1 = lab["pe1"]
        lab.configure()
        lab.publish()
        eventually(lambda: len(pe1.routes()) == 2, "the routes")
        assert "template 1 (a route may still use it)" in tasks_on(pe1.variables).refusal("templates", "deleted")
        with lab_server() as silent:  # it reports no state
            task = tasks_on(silent.variables, controller=lab.client)
            task("templates", "merged", [{"id": 1}, {"id": 9}])
            assert "template 1 (a route may still use it)" in task.refusal("templates", "deleted")
            assert task("templates", "deleted", [{"id": 9}])["after"] == [{"id": 1}]
        assert len(pe1.routes()) == 2
        assert lab.breaches == []


def test_a_router_that_is_down_is_unreachable_in_every_state_that_needs_one(task, server):
    server.call(server.stop)
    for state, config in (("merged", [GOLD]), ("deleted", None), ("gathered", None)):
        with pytest.raises(Unreachable, match="pe1: cannot connect"):
            task("templates", state, config)
    assert task("templates", "rendered", [GOLD])["rendered"]


@pytest.mark.parametrize(
    ("state", "options", "message"),
    [
        ("overridden", {}, "To remove all that is ours, use state deleted"),
        ("gathered", {"config": [GOLD]}, "takes no config"),
        ("parsed", {}, "parsed and running_config belong together"),
        ("merged", {"config": [GOLD], "running_config": BY_HAND}, "parsed and running_config belong together"),
        ("parsed", {"running_config": "set protocols"}, "running_config is not XML"),
        ("parsed", {"running_config": "<sr-policy>"}, "pe1: This is not well-formed XML"),
    ],
)
def test_options_that_do_not_fit_the_state_are_refused(tasks_on, state, options, message):
    assert message in tasks_on({}).refusal("templates", state, **options)


def test_merging_turns_an_explicit_path_into_a_dynamic_one_and_back(task):
    explicit = task.policy(1, 16001)
    dynamic = explicit | {"candidate_paths": [{"preference": 100, "dynamic": {"minimize": "te"}}]}
    task("policies", "merged", [explicit])
    assert task.converge("policies", "merged", [dynamic])["after"] == [dynamic]
    assert task.converge("policies", "merged", [explicit])["after"] == [explicit]


def test_a_template_that_an_on_demand_color_names_must_be_there_and_cannot_go(task):
    color = [{"color": 7, "template": 1}]
    assert "the router lacks template 1" in task.refusal("on-demand-colors", "merged", color)
    task("templates", "merged", [{"id": 1}])
    task.converge("on-demand-colors", "merged", color)
    assert "in use: template 1" in task.refusal("templates", "deleted")
