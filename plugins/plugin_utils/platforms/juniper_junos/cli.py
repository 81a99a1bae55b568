"""The Junos CLI, in set commands."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...dialects.cli.defaults import without_restated
from ...dialects.cli.dialect import CliDialect
from ...dialects.cli.flat import Flat
from ...dialects.objects import Parsed
from ...dialects.ownership import path_name
from ...model.network import Headend
from ...model.route import distinguisher_of
from .compute_profiles import ADMIN_GROUPS, BOUNDS, METRICS, via_list_name
from .from_model import computed_names, name_of, named_lists, profiles, twin_name, twins, with_secondaries
from .hops import address_of, needs_translation
from .objects import deactivated
from .schema import MAPPING_POLICY, OTHER_DEFAULTS
from .state import STATE
from .terminal import TERMINAL

_KEYWORDLESS = frozenset({"hop-list", "micro-sid", "compute-profile-name", "range-end", "dynamic-tunnel"})


class JunosCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = Flat("set", "delete {}", "configuration", keywordless=_KEYWORDLESS)
    state_query = STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        return {
            "mapping_policy": MAPPING_POLICY,
            "twins": list(twins(headend)),
            "twin_name": twin_name,
            "path_name": path_name,
            "name_of": name_of,
            "named_lists": named_lists,
            "with_secondaries": with_secondaries,
            "address_of": address_of,
            "needs_translation": needs_translation,
            "profiles": list(profiles(headend)),
            "computed_names": computed_names,
            "via_list_name": via_list_name,
            "admin_group_rules": ADMIN_GROUPS,
            "metric_words": METRICS,
            "bound_words": BOUNDS,
            "distinguisher_of": partial(distinguisher_of, formula=headend.distinguishers),
        }

    def parse(self, text: str) -> Parsed:
        lines = [line.strip() for line in text.split("\n")]
        places = [line.removeprefix("deactivate ") for line in lines if line.startswith("deactivate ")]
        gone = ("deactivate ", *(f"set {place} " for place in places))
        active = "\n".join("" if f"{line} ".startswith(gone) else line for line in lines)  # lines keep their numbers
        return replace(without_restated(OTHER_DEFAULTS, super().parse(active)), deactivated=deactivated(places))
