"""What the platforms' tests ask of an intent, without a router."""

import re

import pytest
import yaml

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.environment import EXAMPLES


def templates_example(platform, setting=""):
    text = (EXAMPLES / "templates.yml").read_text().replace("platform: reference", f"platform: {platform}")
    return f"{text}    {setting}\n"


def compiled(folder, intent):
    (file := folder / "intent.yml").write_text(intent if isinstance(intent, str) else yaml.safe_dump(intent))
    return compile_intent([file])


def refusal(folder, intent):
    """The error, from the line number on."""
    with pytest.raises(InvalidIntent) as caught:
        compiled(folder, intent)
    return str(caught.value).removeprefix(f"{folder / 'intent.yml'}:")


def fitted(folder, intent):
    return compiled(folder, intent).headends["pe1"].headend


def squeezed(xml):
    """Without namespaces and the space between elements."""
    return re.sub(r' xmlns(:\w+)?="[^"]*"', "", re.sub(r">\s+<", "><", xml.strip()))


def check_gap(folder, intent, line, message, remedy):
    """It is an error at the line that reads `line`, and with unsupported: warn a warning in the same words."""
    number, _, error = refusal(folder, intent).partition(": ")
    assert (folder / "intent.yml").read_text().splitlines()[int(number) - 1].lstrip(" -") == line, error
    said, advised = error.splitlines()[:2]
    assert message in said and remedy in advised, error
    lenient = intent | {"headends": [each | {"unsupported": "warn"} for each in intent["headends"]]}
    assert [warning for warning in compiled(folder, lenient).warnings if message in str(warning)]
