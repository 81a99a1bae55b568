"""Variables that differ between the hosts of a fleet-wide task."""

import pytest
import yaml
from ansible.parsing.dataloader import DataLoader
from ansible.template import Templar, trust_as_template

from plugins.plugin_utils.actions.hosts import _replica_places
from plugins.plugin_utils.actions.templating import Resolver
from plugins.plugin_utils.model.errors import SrteError
from tests.support.ansible import play_of
from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import fleet, headend, intent, path, policy
from tests.support.lab_server import lab_servers
from tests.support.rollouts import Network

DEPLOY, VERIFY, GATHER = "srte.policy.deploy", "srte.policy.verify", "srte.policy.gather"
ONE = fleet(policy(path(template=1)), size=4)


def only(host, value=True, otherwise="omit"):
    return f"{{{{ {value!r} if inventory_hostname == '{host}' else {otherwise} }}}}"


def role(name=DEPLOY, **variables):
    variables = {f"srte_{variable}": value for variable, value in variables.items()}
    return {"import_role": {"name": name, "rolespec_validate": False}, "vars": variables}


def refused(task, *words):
    """A task that must fail with these words, after which the play goes on."""
    said = "ansible_failed_result.msg"
    check = {
        "assert": {"that": [f"{word!r} in {said}" for word in words]},
        "when": "ansible_failed_result | default(0) is mapping",
    }
    block = [task, {"fail": {"msg": "It was accepted."}}]
    return {"block": block, "rescue": [check, {"set_fact": {"ansible_failed_result": None}}]}


def test_a_routers_own_variable_counts_for_it_alone(here, lab):
    for name in ("pe1", "pe2"):
        Network(lab.headends, None).by_hand(template_by_hand(1, "<name>by-hand</name>"), name)
    lab.call(lab["pe4"].server.stop)
    module = {"intent": ONE, "adopt": True, "skip_unreachable": only("pe4"), "backups": "kept/{{ inventory_hostname }}"}
    tasks = [
        refused({DEPLOY: {"intent": ONE, "adopt": only("pe1")}, "when": "inventory_hostname != 'pe4'"}, "pe2", "adopt"),
        refused({DEPLOY: module | {"skip_unreachable": only("pe1")}}, "pe4"),
        refused({GATHER: {"dest": "all.yml", "skip_unreachable": only("pe1")}}, "pe4"),
        {GATHER: {"dest": "most.yml", "skip_unreachable": only("pe4")}},
        {DEPLOY: module, "register": "rollout", "failed_when": "rollout.aborted"},
        role(intent=ONE, decommission=only("pe2", ["pe3"])) | {"when": "inventory_hostname != 'pe4'"},
    ]
    here.write("site.yml", [play_of(*tasks)])
    run = here.play("site.yml")
    assert run.status == 0, run.output
    assert sorted(folder.parts[-2:] for folder in here.folder.glob("kept/*/*")) == [(f"pe{n}",) * 2 for n in (1, 2, 3)]
    assert [len(lab[name].routes()) for name in ("pe1", "pe2", "pe3")] == [1, 1, 0]


def test_only_the_router_that_requires_it_must_be_observed(here, lab):
    lab.configure(plan := lab.plan)
    here.inventory(lab.headends)  # without the controller, none is observed
    here.write("host_vars/pe3.yml", {"srte_require_observed": True})
    recap = here.play(VERIFY, intent=fleet(size=4)).recap
    assert recap == dict.fromkeys(plan.headends, "ok") | {"pe3": "failed"}


def test_a_fleet_wide_variable_that_differs_is_refused_before_any_contact(here, lab):
    both = "differs between pe1 and pe3"
    tasks = [
        refused(
            role(max_removal=only("pe3", 100, 50)), f"srte_max_removal (the option max_removal) {both}: 50 and 100"
        ),
        refused(role(VERIFY, controller_command=only("pe3", "other", "'srte'")), "srte_controller_command", both),
        refused({GATHER: {"dest": only("pe3", "a.yml", "'b.yml'")}}, f"option dest {both}"),
        refused({DEPLOY: {"intent": ONE}, "module_defaults": {DEPLOY: {"concurrency": only("pe3", 1)}}}, both),
        refused({DEPLOY: "{{ options }}", "vars": {"options": {"intent": ONE, "output": only("pe3", "x")}}}, both),
        refused({DEPLOY: {"intent": ONE}, "check_mode": only("pe3", True, False)}, f"check_mode {both}"),
        refused({DEPLOY: {"intent": ONE, "adopt": only("pe3", "perhaps")}}, "pe3: ", "adopt"),
        refused({DEPLOY: {"intent": ONE}, "when": "inventory_hostname != 'pe3' or unset"}, "pe3: ", "unset"),
        refused(role(intent=only("pe3", "x", "unset")), "pe1: ", "unset"),
        refused(role(controller_replicas={"b": {"state": "b", "host": "far"}}), "far is not in the inventory"),
        refused({"srte.policy.templates": {"state": "deleted", "controller_replicas": {"b": {}}}}, "b needs state"),
    ]
    here.write("site.yml", [play_of(*tasks, vars={"srte_intent": ONE})])
    run = here.play("site.yml")
    assert run.status == 0, run.output
    assert not any(each.server.rpcs for each in lab.headends.values())


def test_the_hosts_intents_are_merged_whichever_hosts_take_part(here, lab):
    here.write("common.yml", intent())
    for number in (1, 2, 3):
        here.write(f"pe{number}.yml", {"headends": [headend(policy(path(template=1)), number=number)]})
        here.write(f"host_vars/pe{number}.yml", {"srte_intent": ["common.yml", "{{ inventory_hostname }}.yml"]})
    here.write("host_vars/pe4.yml", {"srte_intent": {"headends": [headend(policy(color=7))]}})  # it adds to pe1
    hosts = {**lab.headends, "other": {"srte_intent": "missing.yml", "srte_controller_state": "another"}, "new": {}}
    here.inventory(hosts, srte_controller_state=lab.controller_state)
    here.write("site.yml", [{"import_playbook": f"srte.policy.{name}"} for name in ("validate", "build", "deploy")])
    run = here.play("site.yml", "--limit", "pe1,pe2", serial=1)
    assert run.recap == {"pe1": "changed", "pe2": "changed"}, run.output
    assert [len(each.routes()) for each in lab.headends.values()] == [2, 1, 0, 0]
    assert {file.stem for file in (here.folder / "srte-build/headends").iterdir()} == {"pe1", "pe2", "pe3"}
    assert "The intent of new is not defined here" in run.output
    here.write("pe3.yml", {"headends": [headend(policy(path(template=9)), number=3)]})
    assert "template 9 is not defined" in here.play(DEPLOY, "--limit", "pe1").output


def test_a_template_is_resolved_again_only_where_a_variable_behind_it_differs():
    resolver, template = Resolver(Templar(DataLoader())), trust_as_template("{{ intent }}")
    shared = {"intent": {"sites": [trust_as_template("{{ site }}")]}, "site": trust_as_template("{{ region }}-1")}
    hosts = [shared | {"inventory_hostname": f"pe{n}", "region": region} for n, region in enumerate("aba")]
    first, second, third = (resolver.resolve(template, variables) for variables in hosts)
    assert (first, second) == ({"sites": ["a-1"]}, {"sites": ["b-1"]})
    assert third is first


@pytest.mark.parametrize(
    ("replicas", "message"),
    [
        ("[b]", "not a map of replicas"),
        ("{b: folder}", "b is not a map"),
        ("{b: {state: folder, hots: ctl}}", "unknown key hots"),
        ("{b: {host: ctl}}", "b needs state"),
        ("{b: {state: folder, host: [ctl]}}", "not the name of an inventory host"),
        ("{b: {state: first}}", "same state and host as the first controller"),
        ("{b: {state: folder}, c: {state: folder}}", "c has the same state and host as b"),
    ],
)
def test_a_replica_that_is_written_wrongly_is_named(replicas, message):
    with pytest.raises(SrteError, match=message):
        _replica_places(yaml.safe_load(replicas), ("first", None))


def test_remove_unverified_counts_for_its_own_router(here, tmp_path):
    with lab_servers(2) as (pe1, pe2):
        network = Network({"pe1": pe1, "pe2": pe2}, tmp_path)
        network.converge(fleet(policy(path(template=1))))
        here.inventory({"pe1": pe1, "pe2": pe2.variables | {"srte_remove_unverified": True}})
        run = here.play(DEPLOY, intent=fleet(policy(path(template=2))))
        assert (run.status, network.templates("pe1"), network.templates("pe2")) == (0, [1, 2], [2]), run.output
