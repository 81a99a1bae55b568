"""The manual's links lead somewhere, its intents are valid, and the tutorial's commands do what it shows."""

import re
import shlex
import subprocess
from contextlib import ExitStack

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.ansible import Workplace
from tests.support.environment import EXAMPLES, ROOT, eventually

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name})" not in readme] == []


def test_the_readmes_intent_is_valid(tmp_path):
    (tmp_path / "intent.yml").write_text(blocks(ROOT / "README.md", "yaml")[0])
    plan = compile_intent([tmp_path])
    assert (len(plan.headends["pe1"].routes), plan.warnings) == (2, ())


def test_the_tutorial(tmp_path):
    """Each line that a console block shows after a command must be in its output. `...` stands for any text."""
    here = Workplace(tmp_path)
    (tmp_path / "examples").symlink_to(EXAMPLES)
    session = "".join(blocks(ROOT / "docs/tutorial.md", "console")).replace("\\\n", "")
    steps = [step.splitlines() for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]]
    assert len(steps) > 10
    with ExitStack() as stack:
        for command, *shown in steps:
            if command.startswith("srte lab"):
                lab = stack.enter_context(here.start(*shlex.split(command), stdout=subprocess.DEVNULL))
                stack.callback(lab.terminate)
                eventually((tmp_path / "lab/inventory.yml").exists, "the lab")
                continue
            output = here.run("sh", "-c", command).output
            assert shown or not output, command
            for line in shown:
                pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
                assert re.search(pattern, re.sub(r" +", " ", output)), f"{command}\n{output}"
