"""vtysh. Each line takes effect at once; there is no candidate and no lock."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...dialects.cli.dialect import CliDialect
from ...model.network import Headend
from .dynamic import constraints_of, metric_line
from .from_model import segment_lists
from .grammar import GRAMMAR
from .objects import list_name, path_name, policy_name
from .state import CLI_STATE
from .terminal import TERMINAL


class FrrCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = GRAMMAR
    state_query = CLI_STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        names = {"policy_name": policy_name, "path_name": path_name, "list_name": list_name}
        lines = {"constraints_of": constraints_of, "metric_line": metric_line}
        return {"segment_lists": segment_lists(headend), **names, **lines}
