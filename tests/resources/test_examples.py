"""The modules' own examples, through ansible-playbook, on a lab that has been deployed to."""

import json
from importlib import import_module

import pytest
import yaml

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.ansible import Workplace
from tests.support.environment import EXAMPLES, eventually, free_port
from tests.support.lab import running_lab

INTENT = EXAMPLES / "templates.yml"
# Whether each example changes something, in the order of the module's page.
CHANGES = {
    "templates": [True, False, True, True, True, False, False],
    "metric_preference": [True, True, True],
    "nrps": [True, True, True],
    "policies": [True, True, False, True],
    "on_demand_colors": [True, True, True],
    "schemas": [True, True],
    "gather": [True, True],
}


def examples(module):
    return yaml.safe_load(import_module(f"plugins.modules.{module}").EXAMPLES)


def play(here, tasks, *options):
    """The run, and each task's result."""
    recording = [{"register": f"result_{number}"} | task for number, task in enumerate(tasks)]
    names = ", ".join(task["register"] for task in recording)
    saving = {"content": f"{{{{ [{names}] | to_json }}}}", "dest": "results.json", "mode": "0600"}
    last = {"ansible.builtin.copy": saving, "delegate_to": "localhost", "check_mode": False, "diff": False}
    here.write("play.yml", [{"hosts": "headends", "gather_facts": False, "tasks": [*recording, last]}])
    run = here.play("play.yml", *options)
    assert run.status == 0, run.output
    return run, json.loads((here.folder / "results.json").read_text())


@pytest.fixture
def here(tmp_path):
    return Workplace(tmp_path / "work")


@pytest.fixture
def lab(tmp_path, here):
    with running_lab([INTENT], tmp_path) as running:
        running.configure()
        running.publish()
        eventually(lambda: len(running["pe1"].routes()) == 2, "the routes")
        here.inventory(running.headends, srte_controller_state=running.controller_state)
        yield running
        assert running.breaches == []


def test_the_examples_do_what_they_say(here, lab):
    assert main(["build", str(INTENT), "-o", str(here.folder / "saved"), "--pcap"]) == 0
    before = lab["pe1"].configured
    _, found = play(here, [task for module in CHANGES for task in examples(module)])
    remaining = iter(found)
    results = {module: [next(remaining) for _ in examples(module)] for module in CHANGES}
    assert {module: [each["changed"] for each in results[module]] for module in CHANGES} == CHANGES

    added, gathered, _, restored, _, _, parsed = results["templates"]
    assert added["after"][-1]["bfd"] == {"seamless": True, "min_tx_interval": 10, "detect_multiplier": 3}
    assert added["after"] == gathered["gathered"] == restored["after"]
    assert parsed["parsed"] == [{"id": 7, "bfd": {"seamless": True, "min_tx_interval": 50}}]
    assert [each["after"] for each in results["metric_preference"][1:]] == [{"default": "igp"}, {}]
    assert [[nrp["id"] for nrp in each["after"]] for each in results["nrps"]] == [[100, 200], [100], []]
    assert [path["preference"] for path in results["policies"][1]["after"][0]["candidate_paths"]] == [200, 100]
    assert "<minimum-interval>50<" in results["policies"][2]["rendered"][0]
    assert results["on_demand_colors"][1]["after"] == [
        {"color": 700, "dynamic": {"pce": True, "minimize": "min-delay"}}
    ]
    assert lab["pe1"].configured == before

    assert all((here.folder / "schemas" / each / "srte-headend.yang").exists() for each in ("pe1", "reference"))
    routers, files = (compile_intent([here.folder / f"imported/{name}.yml"]) for name in ("routers", "files"))
    assert routers.headends["pe1"].headend.templates == before.templates
    assert files.headends["pe1"].advertisement == lab.plan.headends["pe1"].advertisement


def test_check_and_diff_reach_every_module_and_nothing_changes(here, lab):
    commits = lab["pe1"].server.datastores.commits
    run, results = play(here, [examples(module)[0] for module in CHANGES], "--check", "--diff")
    assert all(each["changed"] for each in results)
    for line in (
        "<name>gold</name>",
        "<default>igp</default>",
        "<name>video</name>",
        "<name>to-pe5</name>",
        "headends:",
    ):
        assert any(each.startswith("+") and line in each for each in run.output.splitlines()), line
    assert lab["pe1"].server.datastores.commits == commits
    assert not [name for name in ("schemas", "imported") if (here.folder / name).exists()]


def test_refusals_are_messages_and_a_router_that_is_down_is_unreachable(here, lab):
    down = {"vars": {"ansible_port": free_port()}, "ignore_unreachable": True}
    tasks = [
        {"srte.policy.templates": {"state": "deleted", "config": [{"id": 1}]}, "ignore_errors": True},
        {"srte.policy.policies": {"config": [{"color": 1, "endpoint": "192.0.2.9"}]}, "ignore_errors": True},
        {"srte.policy.nrps": {"state": "gathered"}} | down,
        {"srte.policy.schemas": {"dest": "schemas"}} | down,
    ]
    run, (in_use, incomplete, *unreachable) = play(here, tasks)
    assert "pe1: this is in use: template 1" in in_use["msg"]
    assert incomplete["problems"][0]["where"] == "pe1, color 1 to 192.0.2.9"
    assert [(each["failed"], each["changed"]) for each in (in_use, incomplete)] == [(True, False)] * 2
    assert all(each["unreachable"] for each in unreachable)
    assert "Traceback" not in run.output
    assert sorted(lab["pe1"].configured.templates) == [1, 2]
