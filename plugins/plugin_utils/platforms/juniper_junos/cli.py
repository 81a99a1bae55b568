"""The Junos CLI, in set commands."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...dialects.cli.dialect import CliDialect
from ...dialects.cli.flat import Flat
from ...dialects.objects import Parsed
from ...dialects.ownership import path_name
from ...model.network import Headend
from ...model.route import distinguisher_of
from .from_model import named_lists, twin_name, twins
from .objects import deactivated
from .schema import MAPPING_POLICY
from .state import STATE
from .terminal import TERMINAL


class JunosCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = Flat("set", "delete {}", "configuration", keywordless=frozenset({"hop-list", "range-end"}))
    state_query = STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        return {
            "mapping_policy": MAPPING_POLICY,
            "twins": list(twins(headend)),
            "twin_name": twin_name,
            "path_name": path_name,
            "named_lists": named_lists,
            "distinguisher_of": partial(distinguisher_of, formula=headend.distinguishers),
        }

    def parse(self, text: str) -> Parsed:
        lines = [line.strip() for line in text.split("\n")]
        places = [line.removeprefix("deactivate ") for line in lines if line.startswith("deactivate ")]
        gone = ("deactivate ", *(f"set {place} " for place in places))
        active = "\n".join("" if f"{line} ".startswith(gone) else line for line in lines)  # lines keep their numbers
        return replace(super().parse(active), deactivated=deactivated(places))
