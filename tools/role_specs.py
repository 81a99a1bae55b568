"""The argument specs of the roles that wrap a module: each option of the module, as a variable."""

import re
from importlib import import_module
from typing import Any

import yaml

from plugins.plugin_utils.actions.base import options_of


def argument_specs(role: str) -> str:
    module = yaml.safe_load(import_module(f"plugins.modules.{role}").DOCUMENTATION)
    main = {
        "short_description": module["short_description"],
        "description": f"Runs M(srte.policy.{role}), and gives each host its own result in C(srte_result).",
        "options": {f"srte_{name}": _variable(option) for name, option in options_of(role).items()},
    }
    text = yaml.dump({"argument_specs": {"main": main}}, sort_keys=False, width=110)
    return f"---\n# Generated from the module's documentation by make docs.\n{text}"


def _variable(option: dict[str, Any]) -> dict[str, Any]:
    said = option["description"] if isinstance(option["description"], list) else [option["description"]]
    own = (sentence for sentence in said if not sentence.startswith("By default the variable"))
    return option | {"description": re.sub(r"O\((\w+)\)", r"O(srte_\1)", " ".join(own))}
