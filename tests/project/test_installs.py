"""Both ways to install, each in a new environment outside the checkout."""

import re
import shlex
import shutil
import subprocess
import sys
import tarfile

import pytest

from tests.support.ansible import Workplace
from tests.support.environment import EXAMPLES, ROOT, missing, program
from tests.support.netconfd import netconfd
from tests.support.rollouts import Network

CONSTRAINTS = ("-c", ROOT / "constraints.txt")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the working tree as it is now."""
    git, folder = program("git", "git"), tmp_path_factory.mktemp("clone")
    names = subprocess.check_output(
        [git, "ls-files", "--cached", "--others", "--exclude-standard"], cwd=ROOT, text=True
    )
    for name in names.splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "All"]):
        subprocess.run([git, *command], cwd=folder, check=True)
    return folder


def environment_with(tmp_path, package):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    programs = tmp_path / "venv/bin"
    done = subprocess.run([programs / "pip", "install", *CONSTRAINTS, package], capture_output=True, text=True)
    if "NewConnectionError" in done.stderr:
        missing("pip cannot reach its index")
    assert done.returncode == 0, done.stderr
    return Workplace(tmp_path / "work", programs)


def do_the_main_job(here):
    with netconfd() as server:
        here.inventory({"pe1": server})
        run = here.play("srte.policy.deploy", intent=EXAMPLES / "templates.yml")
        assert run.recap == {"pe1": "changed"}, run.output
        assert Network({"pe1": server}, None).templates() == [1, 2]
    assert (here.folder / "srte-build/bgp/updates.bin").read_bytes().startswith(b"\xff" * 16)


def test_pip(clone, tmp_path):
    here = environment_with(tmp_path, clone)
    do_the_main_job(here)
    srte = tmp_path / "venv/bin/srte"
    assert here.run(srte, "build", EXAMPLES / "mixed.yml", "-o", "out").status == 0  # it needs the Jinja templates
    assert here.run(srte, "report", EXAMPLES / "mixed.yml", "-o", "page.html").status == 0  # and the page's assets


def test_galaxy_names_the_pip_command_and_works_after_it(clone, tmp_path):
    here = environment_with(tmp_path, "ansible-core")
    assert here.run("ansible-galaxy", "collection", "install", f"git+file://{clone}").status == 0
    here.inventory({"pe1": {}})
    refused = here.play("srte.policy.deploy", intent=EXAMPLES / "templates.yml")
    assert "Traceback" not in refused.output
    advice = re.search(r"Run: (\S+ -m pip install -r \S+requirements\.txt)", refused.output)[1]
    assert advice.startswith(str(tmp_path / "venv"))
    subprocess.run([*shlex.split(advice), "--quiet", *CONSTRAINTS], check=True)
    do_the_main_job(here)


def test_the_built_collection_passes_galaxy_importer(clone, tmp_path):
    here = Workplace(tmp_path)
    assert here.run("ansible-galaxy", "collection", "build", clone).status == 0
    (archive,) = tmp_path.glob("srte-policy-*.tar.gz")
    with tarfile.open(archive) as members:
        assert {"COPYING", "meta/execution-environment.yml", "yang/srte-network.yang"} <= set(members.getnames())
    # make lint runs ansible-lint, and ansible-test cannot finish offline.
    settings = here.write("importer.cfg", "[galaxy-importer]\nRUN_ANSIBLE_LINT = False\nRUN_ANSIBLE_TEST = False\n")
    here.environment["GALAXY_IMPORTER_CONFIG"] = str(settings)
    run = here.run(sys.executable, "-m", "galaxy_importer.main", archive)
    assert "Importer processing completed successfully" in run.output, run.output
    assert not re.findall(r"^(?:ERROR|WARNING).*", run.output, re.MULTILINE)
