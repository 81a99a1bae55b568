"""What only a whole intent can give a meaning is refused by the resource modules, and never dropped."""

import pytest

from plugins.plugin_utils.resources.options import node_at
from plugins.plugin_utils.resources.states import HANDLERS
from tools.resource_docs import generated


def to(endpoint, **path):
    return [{"color": 1, "endpoint": endpoint, "candidate_paths": [{"preference": 100, **path}]}]


LISTS = {"segment_lists": [{"segments": [16002]}]}


@pytest.mark.parametrize(
    ("resource", "config", "said"),
    [
        ("nrps", [{"id": 7, "include_any": ["gold"]}], "pe1, NRP 7: include-any belongs to an intent"),
        ("nrps", [{"id": 7, "exclude_any": [3]}], "pe1, NRP 7: exclude-any belongs to an intent"),
        ("policies", to("192.0.2.9", compute={}), "preference 100: compute belongs to an intent"),
        ("policies", to("router", **LISTS), "endpoint is the name router, which only an intent can resolve"),
        ("policies", to("192.0.2.9", template="gold", **LISTS), "template is the name gold"),
        ("policies", to("192.0.2.9", nrp="video", **LISTS), "nrp is the name video"),
        ("on-demand-colors", [{"color": 1, "template": "gold", "dynamic": {}}], "template is the name gold"),
    ],
)
@pytest.mark.parametrize("state", ["merged", "rendered", "deleted"])
def test_it_is_refused_with_its_place(task, resource, config, said, state):
    assert said in task.refusal(resource, state, config)
    assert task.gathered(resource) == []


def test_the_modules_document_no_name():
    assert any(each.type.members for _, each in node_at(HANDLERS["policies"].path).walk() if each.name == "template")
    assert not [path for path, text in generated().items() if "or a name" in text or "compute:" in text]
