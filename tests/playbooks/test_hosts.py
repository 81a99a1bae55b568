"""Which hosts a fleet-wide task is for. Ansible is slow to start, so each run tries many forms."""

import yaml

from plugins.plugin_utils.netconf_server.faults import Fault
from tests.support.ansible import play_of
from tests.support.intents import fleet, path, policy, template

DEPLOY, VERIFY, GATHER = "srte.policy.deploy", "srte.policy.verify", "srte.policy.gather"
EVEN = "inventory_hostname in ['pe2', 'pe4']"
ROLE = {"name": DEPLOY, "rolespec_validate": False}
ARGUMENTS = {"intent": "{{ srte_intent }}", "backups": "{{ srte_backups }}"}
ONE = fleet(policy(path(template=1)), size=4)

FORMS = {
    "roles": play_of(roles=[{"role": DEPLOY, "when": EVEN}]),
    "import_role": play_of({"import_role": ROLE, "when": EVEN}),
    "include_role": play_of({"include_role": ROLE, "when": EVEN}),
    "apply": play_of({"include_role": ROLE | {"apply": {"when": EVEN}}}),
    "block": play_of({"block": [{"import_tasks": "role.yml"}], "when": EVEN}),
    "condition_since_changed": play_of({"include_tasks": "flip.yml", "when": f"{EVEN} and flipped is undefined"}),
    "file_by_host": play_of({"include_tasks": "{{ 'role.yml' if " + EVEN + " else 'nothing.yml' }}"}),
    "import_playbook": {"import_playbook": DEPLOY, "when": EVEN},
    "module": play_of({"name": "module", DEPLOY: ARGUMENTS, "when": EVEN}),
    "run_once": play_of(
        {DEPLOY: ARGUMENTS, "when": EVEN, "run_once": True, "register": "result"},
        {"assert": {"that": ["result.headends.pe1.skipped", "result.headends.pe4.changed"]}},
    ),
    "loop": play_of(
        {DEPLOY: ARGUMENTS, "loop": [[], ["pe2", "pe4"]], "when": "inventory_hostname in item", "changed_when": False}
    ),
    "rescue": play_of({"block": [{"fail": {}, "when": EVEN}], "rescue": [{DEPLOY: ARGUMENTS}]}),
    "handler": play_of(
        {"debug": {}, "changed_when": EVEN, "notify": "deploy"}, handlers=[{"name": "deploy", DEPLOY: ARGUMENTS}]
    ),
    "serial": play_of({"import_role": ROLE, "when": EVEN}, serial=[1, 3]),
    "end_host": play_of({"meta": "end_host", "when": f"not ({EVEN})"}, {"import_role": ROLE}),
}


def test_only_the_hosts_that_the_task_is_for_are_contacted_however_it_is_included(here, lab):
    here.write("role.yml", [{"import_role": ROLE}])
    here.write("flip.yml", [{"set_fact": {"flipped": True}}, {"import_role": ROLE}])
    here.write("nothing.yml", [{"debug": {}}])
    plays = []
    for interval, (name, form) in enumerate(FORMS.items(), 100):  # each form has something to change
        here.write(f"{name}.yml", ONE | {"templates": [template(1, interval)]})
        plays.append(form | {"vars": {"srte_intent": f"{name}.yml", "srte_backups": name}})
    last = play_of(
        {"import_role": {"name": VERIFY}, "when": EVEN},
        {"name": "gather", GATHER: {"dest": "gathered.yml"}, "when": EVEN},
        {"name": "nobody", DEPLOY: {"intent": "{{ no_such_variable }}"}, "when": False},
        vars={"srte_intent": "end_host.yml"},
    )
    here.write("site.yml", [*plays, last])
    run = here.play("site.yml", settle_time=0)
    assert run.status == 0, run.output
    assert not lab["pe1"].server.rpcs
    assert not lab["pe3"].server.rpcs
    backed_up = {name: sorted(folder.name for folder in (here.folder / name).iterdir()) for name in FORMS}
    assert backed_up == {name: ["pe2", "pe4"] for name in FORMS}
    assert run.recap == {"pe1": "ok", "pe2": "changed", "pe3": "ok", "pe4": "changed"}
    assert run.tasks["module"] == run.tasks["gather"] == {"pe1": "skipping", "pe2": "changed", "pe3": "skipping"}
    assert run.tasks["nobody"] == dict.fromkeys(lab.headends, "skipping")
    reported = run.tasks["srte.policy.verify : Report each router's result"]
    assert reported == {"pe1": "skipping", "pe2": "ok", "pe3": "skipping", "pe4": "ok"}
    gathered = yaml.safe_load((here.folder / "gathered.yml").read_text())
    assert [each["name"] for each in gathered["headends"]] == ["pe2", "pe4"]
    assert "is not in the intent" not in run.output


def test_a_failed_batch_stops_the_later_ones_although_one_of_its_hosts_was_skipped(here, lab):
    lab["pe2"].server.intercept = lambda rpc: Fault(refuse="disk full") if rpc.name == "commit" else None
    here.write("site.yml", [{"import_playbook": DEPLOY, "when": "inventory_hostname != 'pe1'"}])
    run = here.play("site.yml", intent=ONE, serial=2)
    assert "The batch with pe2 failed, so this one was not started" in run.output, run.output
    assert [name for name, each in lab.headends.items() if each.server.rpcs] == ["pe2"]


def test_a_failed_host_is_left_out_and_a_strategy_without_lockstep_is_refused(here, lab):
    here.environment["ANSIBLE_STRATEGY"] = "host_pinned"
    plays = [
        play_of({"fail": {}, "when": f"not ({EVEN})"}),
        {"import_playbook": DEPLOY},
        play_of({"import_role": ROLE}),
    ]
    here.write("site.yml", plays)
    run = here.play("site.yml", intent=ONE)
    assert "under the strategy host_pinned" in run.output
    assert [name for name, each in lab.headends.items() if each.server.rpcs] == ["pe2", "pe4"]
