"""IOS XR's command line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...capabilities.shared_attributes import settings_of, shared_by
from ...dialects.cli.dialect import CliDialect
from ...dialects.paths import value_at
from ...model.network import Headend
from ...schema.binding import entries
from ...schema.node import Tree
from .capabilities import METRIC_WORDS, NEWER_BEHAVIORS, USUAL_BEHAVIOR
from .from_model import BEST_DISTANCE, METRIC_WORD, effective_metric, placement
from .grammar import GRAMMAR
from .names import RANKING_MARK, marks_of, policy_names
from .objects import paths_of
from .schema import POLICIES
from .state import CLI_STATE
from .terminal import TERMINAL


class XrCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = GRAMMAR
    state_query = CLI_STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        settings = settings_of(headend.static_policies + headend.on_demand_colors, headend.templates, placement)
        preference, named = headend.metric_preference, policy_names(headend.static_policies)
        return {
            "policies": named,
            "marks": list(marks_of(named, headend.on_demand_colors)),
            "metric_words": METRIC_WORDS,
            "usual_behavior": USUAL_BEHAVIOR,
            "newer_behaviors": NEWER_BEHAVIORS,
            "attributes": lambda policy: shared_by(str(policy), settings),
            "effective_metric": lambda policy, path: effective_metric(path, preference.of(policy.color)),
            "preferred_metric": None if preference.default is None else METRIC_WORD[preference.default],
            "best_distance": BEST_DISTANCE,
            "ranking_mark": RANKING_MARK,
        }

    def complete(self, tree: Tree) -> Tree:
        """The line of a segment list or of a dynamic path does not say its data plane. The policy's srv6 block does."""
        for policy in (each for each in value_at(tree, POLICIES) or [] if "srv6-options" in each):
            for path in paths_of(policy):
                for info in entries(path, "path-infos", "path-info"):
                    info["hop-type"] = "srv6"
        return tree
