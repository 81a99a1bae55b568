"""What derives from another file agrees with it."""

import json
import tomllib

import jsonschema
import pytest
import yaml

from tests.support.environment import EXAMPLES, ROOT
from tools.generate import generated


def test_no_generated_file_is_stale():
    stale = [str(path) for path, text in generated().items() if (ROOT / path).read_text() != text]
    assert stale == [], "run make docs"


def test_pip_and_galaxy_get_the_same_version_and_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert yaml.safe_load((ROOT / "galaxy.yml").read_text())["version"] == project["version"]
    assert f"## {project['version']}\n" in (ROOT / "CHANGELOG.md").read_text()
    beside_ansible = [each for each in project["dependencies"] if not each.startswith("ansible-core")]
    assert (ROOT / "requirements.txt").read_text().splitlines() == beside_ansible


@pytest.fixture(scope="module")
def editor():
    schema = json.loads((ROOT / "yang/intent.schema.json").read_text())
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize("file", [file for file in sorted(EXAMPLES.rglob("*.yml")) if file.parent.name != "augment"])
def test_the_json_schema_accepts_each_example(editor, file):
    editor.validate(yaml.safe_load(file.read_text()))


@pytest.mark.parametrize(
    ("old", "new"),
    [("hot-standby", "hot-stanby"), ("reference", "ios"), ("detect-multiplier: 3", "detect-multiplier: 300")],
)
def test_the_json_schema_marks_a_mistake(editor, old, new):
    assert not editor.is_valid(yaml.safe_load((EXAMPLES / "templates.yml").read_text().replace(old, new)))
