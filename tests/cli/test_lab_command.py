"""srte lab, as a process."""

import json
import signal
import subprocess
from contextlib import contextmanager

import pytest
import yaml

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.controller.client import ControllerClient
from tests.support.environment import EXAMPLES, eventually
from tests.support.lab import SRTE

TEMPLATES, SLICES = str(EXAMPLES / "templates.yml"), str(EXAMPLES / "slices.yml")
CORE = "headends: [{name: core1, router-id: 192.0.2.9, platform: frr}]"


@contextmanager
def lab_process(state, *words, prefix=()):
    command = [*prefix, SRTE, "lab", *words, "--state", state]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "The lab is ready" in process.stdout.readline(), process.stderr.read()
            yield process
        finally:
            process.kill()


def stopped(process, number=signal.SIGTERM):
    process.send_signal(number)
    out, err = process.stdout.read(), process.stderr.read()
    assert process.wait() == 0, err
    return out, err


def inventory(state):
    return yaml.safe_load((state / "inventory.yml").read_text())["headends"]


def test_it_serves_the_controller_commands_reports_breaches_and_cleans_up(tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    with lab_process(tmp_path, SLICES) as process:
        assert inventory(tmp_path)["vars"]["srte_controller_state"] == str(tmp_path / "controller")
        assert (tmp_path / "client_key").stat().st_mode & 0o077 == 0
        assert main(["controller", "publish", SLICES, "--state", str(tmp_path / "controller")]) == 0
        client = ControllerClient.local(tmp_path)
        eventually(lambda: sum(peer.reports for peer in client.status().peers) == 3, "the reports")
        capsys.readouterr()
        assert main(["controller", "status", "--json", "--state", str(tmp_path)]) == 0
        assert [peer["address"] for peer in json.loads(capsys.readouterr().out)["peers"]] == ["127.1.0.1", "127.1.0.2"]

        assert main(["lab", SLICES, "--state", str(tmp_path)]) == 1
        assert "A lab already runs" in capsys.readouterr().err
        assert (tmp_path / "inventory.yml").exists()
        out, err = stopped(process, signal.SIGINT)
    assert f"-i {tmp_path}/inventory.yml srte.policy.deploy -e srte_intent={SLICES}" in out
    assert "It saw 5 breaches" in out
    assert "template 10 is missing: the route arrived without it" in err
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_after_a_kill_it_starts_afresh_with_new_keys_and_no_routes(tmp_path):
    with lab_process(tmp_path, TEMPLATES):
        assert main(["controller", "publish", TEMPLATES, "--state", str(tmp_path)]) == 0
        key = (tmp_path / "client_key").read_text()
    with lab_process(tmp_path, TEMPLATES) as process:
        assert (tmp_path / "client_key").read_text() != key
        assert ControllerClient.local(tmp_path).status().routes == 0
        assert stopped(process)[1] == ""


def test_headends_of_other_platforms_are_left_out_aloud(tmp_path):
    (tmp_path / "core.yml").write_text(CORE)
    with lab_process(tmp_path, TEMPLATES, tmp_path / "core.yml", "--no-controller") as process:
        group = inventory(tmp_path)
        assert (list(group["hosts"]), "srte_controller_state" in group["vars"]) == (["pe1"], False)
        assert "only reference headends, so it leaves out core1 (frr)" in stopped(process)[1]


def test_an_intent_without_a_reference_headend_is_refused(tmp_path, capsys):
    (tmp_path / "core.yml").write_text(CORE)
    assert main(["lab", str(tmp_path / "core.yml"), "--state", str(tmp_path / "lab")]) == 1
    assert "only reference headends" in capsys.readouterr().err
    assert not (tmp_path / "lab").exists()


@pytest.mark.parametrize(
    ("precious", "options"),
    [("inventory.yml", []), ("controller/controller.db", []), ("real/controller.db", ["--controller-state", "real"])],
)
def test_files_that_are_not_a_labs_are_never_replaced(tmp_path, monkeypatch, capsys, precious, options):
    monkeypatch.chdir(tmp_path)
    (tmp_path / precious).parent.mkdir(exist_ok=True)
    (tmp_path / precious).write_text("mine")
    assert main(["lab", TEMPLATES, "--state", ".", *options]) == 1
    assert "not a lab's" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


def test_the_controller_alone_runs_only_in_a_labs_folder(tmp_path, capsys):
    assert main(["lab", "--controller-only", "--state", str(tmp_path)]) == 1
    assert "is not the controller folder of a running lab" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_many_headends_outgrow_the_soft_limit_on_open_files_and_name_the_hard_one(tmp_path):
    headends = [{"name": f"pe{n}", "router-id": f"10.0.{n // 200}.{n % 200 + 1}"} for n in range(300)]
    intent = tmp_path / "many.json"
    intent.write_text(json.dumps({"headends": [each | {"platform": "reference"} for each in headends]}))
    command = ["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh", SRTE, "lab", intent, "--state", tmp_path]
    refused = subprocess.run(command, capture_output=True, text=True)
    assert (refused.returncode, "needs 1,564 open files, and the limit is 256" in refused.stderr) == (1, True)
    with lab_process(tmp_path, intent, prefix=["sh", "-c", 'ulimit -Sn 256 && exec "$@"', "sh"]) as process:
        assert [peer.state for peer in ControllerClient.local(tmp_path).status().peers] == ["established"] * 300
        stopped(process)
