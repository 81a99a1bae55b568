from dataclasses import dataclass
from pathlib import Path

import pytest
import yaml

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.routers import sample


@dataclass
class Imported:
    path: Path
    warnings: str

    @property
    def text(self):
        return self.path.read_text()

    @property
    def intent(self):
        return yaml.safe_load(self.text)

    @property
    def plan(self):
        return compile_intent([self.path])

    @property
    def left_out(self):
        return [line.removeprefix("#   - ") for line in self.text.splitlines() if line.startswith("#   - ")]


class Shell:
    """srte import, in an empty working folder."""

    def __init__(self, capsys):
        self._capsys = capsys

    def run(self, *words):
        try:
            status = main(list(map(str, words)))
        except SystemExit as usage:
            status = usage.code
        return status, *self._capsys.readouterr()

    def imported(self, *words):
        """Whatever is imported must validate, mean the same to a stock YAML parser, and warn of all that it lists."""
        status, _, warnings = self.run("import", *words, "-o", "intent.yml", "--force")
        assert status == 0, warnings
        status, _, problems = self.run("validate", "intent.yml")
        assert status == 0, problems
        result = Imported(Path("intent.yml"), warnings)
        assert compile_intent([result.intent]).network == result.plan.network
        assert warnings.count("warning: not represented: ") == len(result.left_out)
        return result

    def refused(self, *words, status=1):
        before = sorted(Path().rglob("*"))
        found, output, error = self.run("import", "-o", "intent.yml", *words)
        assert (found, output) == (status, "")
        assert sorted(Path().rglob("*")) == before
        return error

    @staticmethod
    def write(name, content):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name


@pytest.fixture
def shell(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return Shell(capsys)


@pytest.fixture(scope="session")
def by_hand():
    """A configuration that an operator wrote."""

    def text(platform, transport):
        own = next(Path(__file__).with_name("by_hand").glob(f"{platform}.*"), None)
        return own.read_text() if own else sample(platform, transport, "by_hand")

    return text
