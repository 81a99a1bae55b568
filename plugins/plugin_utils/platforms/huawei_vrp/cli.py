"""VRP's command line, in two-phase validation mode."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...capabilities.shared_attributes import settings_of, shared_by
from ...dialects.cli.dialect import CliDialect
from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...schema.node import Tree
from .capabilities import ALL_MPLS, BGP_BACKUPS, BGP_PRIMARIES, backups_of, placement
from .dynamic import dynamic_objects, of_path
from .from_model import described, numbered, policies_on
from .grammar import GRAMMAR
from .objects import TIMERS_MARK, paths_of
from .schema import CLI_ONLY, CONSTRAINT_TEMPLATES, MPLS, ON_DEMAND_COLORS, PLANES, SRV6
from .state import CLI_STATE
from .terminal import TERMINAL


class VrpCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = GRAMMAR
    state_query = CLI_STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        settings = settings_of(headend.all_policies, headend.templates, placement)
        mpls_policies = policies_on(MPLS, headend)
        return {
            "templates": list(numbered(headend)),
            "described": described,
            "mpls_policies": mpls_policies,
            "dynamic": dynamic_objects(mpls_policies, headend.on_demand_colors),
            "constraints_of": of_path,
            "srv6_policies": policies_on(SRV6, headend),
            "attributes": lambda policy: shared_by(str(policy), settings),
            "backup_timers": lambda policy: shared_by(backups_of(policy), settings).bfd,
            "mpls_timers": shared_by(ALL_MPLS, settings).bfd,
            "srv6_timers": shared_by(BGP_PRIMARIES, settings).bfd,
            "srv6_backup_timers": shared_by(BGP_BACKUPS, settings).bfd,
            "timers_mark": TIMERS_MARK,
        }

    def complete(self, tree: Tree) -> Tree:
        """A line may name several affinities, in any order, and a rule may take several lines."""
        colors = value_at(tree, ON_DEMAND_COLORS) or []
        holders = [
            *(value_at(tree, CONSTRAINT_TEMPLATES) or []),
            *(each for color in colors for each in (color, *color.get("candidate-path", []))),
            *(path.get(CLI_ONLY, {}) for policy in value_at(tree, MPLS.policies) or [] for path in paths_of(policy)),
        ]
        for rules in (holder["affinity"] for holder in holders if "affinity" in holder):
            rules.update({rule: sorted(set(" ".join(lines).split())) for rule, lines in rules.items()})
        return tree

    def parse(self, text: str) -> Parsed:
        lines = [line.strip() for line in text.splitlines()]
        on = (plane.bfd_switch for plane in PLANES if any(line.startswith(plane.bfd_switches) for line in lines))
        return replace(super().parse(text), switches=frozenset(on))
