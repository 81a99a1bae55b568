"""The model-driven CLI of SR OS, with the full context on each line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...dialects.cli.defaults import without_restated
from ...dialects.cli.dialect import CliDialect
from ...dialects.cli.flat import Flat
from ...dialects.objects import Parsed
from ...dialects.ownership import path_name, template_name
from ...model.network import Headend
from .from_model import family_of, import_entries, locator_kind
from .micro_sids import structure_tree
from .schema import IMPORT_POLICY, OTHER_DEFAULTS
from .terminal import TERMINAL


class SrosCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = Flat("/configure", "delete /configure {}", "configure")
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        return {
            "import_policy": IMPORT_POLICY,
            "import_entries": import_entries(headend),
            "family_of": family_of,
            "template_name": template_name,
            "path_name": path_name,
            "locator_kind": locator_kind,
            "structure_tree": structure_tree,
        }

    def parse(self, text: str) -> Parsed:
        return without_restated(OTHER_DEFAULTS, super().parse(text))
