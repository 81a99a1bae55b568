"""vtysh. Each line takes effect at once; there is no candidate and no lock."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...dialects.cli.dialect import CliDialect
from ...dialects.cli.indented import Command, Hierarchy
from ...model.network import Headend
from .from_model import segment_lists
from .objects import list_name, path_name, policy_name
from .schema import CONFIGURED, LISTS, POLICIES
from .state import CLI_STATE
from .terminal import TERMINAL

_SEGMENT_LIST = Command(
    "segment-list {name}",
    LISTS,
    Command("index {index} mpls label {sid-value}[ nai {nai...}]", "segment"),
    Command("index {index} nai {nai...}", "segment"),
    sets=CONFIGURED,
)
_POLICY = Command(
    "policy color {color} endpoint {endpoint}",
    POLICIES,
    Command("name {name}", fixed=["name"], unique="name"),
    Command("binding-sid {binding-sid}", unique="binding-sid"),
    Command(
        "candidate-path preference {preference} name {name} explicit segment-list {segment-list-name}",
        "candidate-path",
        sets={"type": "explicit", **CONFIGURED},
        fixed=["name"],
        live_path=True,
    ),
)


class FrrCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = Hierarchy([Command("segment-routing", "", Command("traffic-eng", "", _SEGMENT_LIST, _POLICY))])
    state_query = CLI_STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        names = {"policy_name": policy_name, "path_name": path_name, "list_name": list_name}
        return {"segment_lists": segment_lists(headend), **names}
