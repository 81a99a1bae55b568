"""The modules' documentation renders, and its examples run. tests/resources runs those of the other modules."""

import json
import shutil
from importlib import import_module

import yaml

from tests.support.ansible import Workplace
from tests.support.environment import EXAMPLES, ROOT
from tests.support.lab import running_lab

MODULES = sorted(f"srte.policy.{file.stem}" for file in (ROOT / "plugins/modules").glob("*.py"))


def test_ansible_doc_renders_every_module_and_role(tmp_path):
    here = Workplace(tmp_path)
    text = here.run("ansible-doc", *MODULES)
    assert text.status == 0
    assert "[WARNING]" not in text.output
    output = here.run("ansible-doc", "--json", *MODULES).output
    documented = json.loads(output[output.index("{") :])
    assert [name for name, each in documented.items() if each["examples"].strip() and each["return"]] == MODULES
    for role in (ROOT / "roles").iterdir():
        assert "srte_" in here.run("ansible-doc", "-t", "role", f"srte.policy.{role.name}").output


def test_the_examples_run(tmp_path):
    here = Workplace(tmp_path / "work")
    here.write("intent/network.yml", (EXAMPLES / "templates.yml").read_text())
    tasks = [
        task
        for name in ("validate", "build", "deploy", "recap", "verify")
        for task in yaml.safe_load(import_module(f"plugins.modules.{name}").EXAMPLES)
    ]
    here.write("site.yml", [{"hosts": "headends", "gather_facts": False, "tasks": tasks}])
    with running_lab([here.folder / "intent"], tmp_path) as lab:
        shutil.copy(lab.inventory, here.folder)
        run = here.play("site.yml")
        assert run.recap == {"pe1": "changed"}, run.output
        assert len(lab["pe1"].routes()) == 2
    assert (here.folder / "rendered/bgp/updates.pcap").exists()
