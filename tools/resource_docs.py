"""The resource modules' `config` option, documented from the YANG as a doc fragment each."""

from pathlib import Path
from typing import Any

import yaml

from plugins.plugin_utils.intent.scalars import expected
from plugins.plugin_utils.resources.intent_only import is_of_intents, without_names
from plugins.plugin_utils.resources.options import node_at
from plugins.plugin_utils.resources.states import HANDLERS
from plugins.plugin_utils.schema.node import Node

_OF_INTENTS_ONLY = ("advertise-name", "delivery", "distinguisher")
_TYPES = {"integer": "int", "boolean": "bool", "empty": "bool", "union": "raw"}
_NUMBERED = {
    "written": "Leave it out, and the entries count in the order in which they are written.",
    "sorted": "Leave it out, and the entries are ordered by their content.",
}


def generated() -> dict[Path, str]:
    return {
        Path(f"plugins/doc_fragments/{resource.replace('-', '_')}_config.py"): _fragment(node_at(handler.path))
        for resource, handler in HANDLERS.items()
    }


def _fragment(node: Node) -> str:
    config = _option(node) | {"description": ["The configuration, with the keys and values of an intent."]}
    text = yaml.safe_dump({"options": {"config": config}}, sort_keys=False, width=100)
    heading = "# Generated from the YANG by tools/generate.py. Do not edit."
    return f'{heading}\nclass ModuleDocFragment:\n    DOCUMENTATION = r"""\n{text}"""\n'


def _option(node: Node) -> dict[str, Any]:
    if node.kind == "leaf":
        return _leaf(node)
    if node.kind == "leaf-list":
        each = _leaf(node)
        return each | {"type": "list", "elements": each["type"]}
    inner = node.wrapped or node
    description = [node.description]
    if inner.shorthand and inner.positional:
        description.append(f"An entry may be just its {' or '.join(f'C({name})' for name in inner.shorthand)}.")
    shape = {"type": "list", "elements": "dict"} if inner.kind == "list" else {"type": "dict"}
    options = {}
    for child in inner.children.values():
        if child.name not in _OF_INTENTS_ONLY and not is_of_intents(inner, child.name):
            option = options[child.name.replace("-", "_")] = _option(child)
            if child.name in inner.keys and inner.positional:
                option["description"].append(_NUMBERED[inner.positional])
            elif child.name in inner.keys:
                option["required"] = True
    return {"description": description, **shape, "suboptions": options}


def _leaf(node: Node) -> dict[str, Any]:
    leaf_type = without_names(node.type)
    kind = leaf_type.kind
    option: dict[str, Any] = {"description": [node.description], "type": _TYPES.get(kind, "str")}
    if kind == "enumeration":
        option["choices"] = list(leaf_type.names)
    elif kind not in ("boolean", "empty"):
        takes = expected(leaf_type) + (f", in {node.units}" if node.units else "")
        option["description"].append(f"{takes[0].upper()}{takes[1:]}.")
    if node.default is not None:
        option["description"].append(f"Absent, it is V({node.default}).")
    return option
