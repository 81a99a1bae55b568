"""The role's files, written into a temporary folder. No systemd runs here, so nothing is started by it."""

import getpass
import json
import os
import shlex
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.environment import ROOT

SECRET = "correct horse"


def play(folder, **variables):
    usual = {
        "venv": str(Path(sys.executable).parents[1]),
        "link": str(folder / "srte"),
        "user": getpass.getuser(),
        "state": str(folder / "my state"),
        "secrets": {"rr1": SECRET},
        "secrets_dir": str(folder / "secrets"),
        "unit_dir": str(folder),
        "create_user": False,
        "start": False,
    }
    settings = {f"srte_controller_{name}": value for name, value in (usual | variables).items()}
    settings["ansible_python_interpreter"] = sys.executable
    roles = [str(ROOT / "roles/controller")]
    book = [{"hosts": "localhost", "gather_facts": False, "vars": settings, "roles": roles}]
    (folder / "play.json").write_text(json.dumps(book))
    return subprocess.run(
        ["ansible-playbook", "--diff", "-vvv", folder / "play.json"],
        env=os.environ | {"ANSIBLE_HOME": str(folder / "ansible"), "ANSIBLE_PIPELINING": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def test_the_role_writes_a_sound_unit_and_private_files_and_shows_no_secret(tmp_path):
    result = play(tmp_path)
    assert result.returncode == 0, result.stdout
    assert SECRET not in result.stdout
    assert (tmp_path / "secrets/rr1").read_text() == SECRET
    assert [stat.S_IMODE((tmp_path / name).stat().st_mode) for name in ("secrets/rr1", "my state")] == [0o400, 0o700]

    unit = tmp_path / "srte-controller.service"
    (command,) = (line for line in unit.read_text().splitlines() if line.startswith("ExecStart="))
    words = shlex.split(command.removeprefix("ExecStart="))
    assert words == [str((tmp_path / "srte").readlink()), "controller", "run", "--state", str(tmp_path / "my state")]
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed, so the unit's syntax goes unchecked")
    verdict = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (verdict.returncode, unit.name in verdict.stderr) == (0, False), verdict.stderr


def test_without_srte_the_role_says_how_to_install_it(tmp_path):
    result = play(tmp_path, venv=str(tmp_path / "nothing"))
    assert result.returncode != 0
    assert "name it in srte_controller_wheel" in result.stdout
    assert not (tmp_path / "srte-controller.service").exists()


def test_the_documented_defaults_are_the_real_ones():
    role = ROOT / "roles/controller"
    options = yaml.safe_load((role / "meta/argument_specs.yml").read_text())["argument_specs"]["main"]["options"]
    defaults = yaml.safe_load((role / "defaults/main.yml").read_text())
    assert {name: option["default"] for name, option in options.items()} == defaults
