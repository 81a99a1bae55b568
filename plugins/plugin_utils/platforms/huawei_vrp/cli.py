"""VRP's command line, in two-phase validation mode."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...capabilities.shared_attributes import settings_of, shared_by
from ...dialects.cli.dialect import CliDialect
from ...dialects.objects import Parsed
from ...model.network import Headend
from .capabilities import ALL_MPLS, BGP_BACKUPS, BGP_PRIMARIES, backups_of, placement
from .from_model import described, numbered, policies_on
from .grammar import GRAMMAR
from .objects import TIMERS_MARK
from .schema import MPLS, PLANES, SRV6
from .state import CLI_STATE
from .terminal import TERMINAL


class VrpCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = GRAMMAR
    state_query = CLI_STATE
    terminal = TERMINAL

    def context(self, headend: Headend) -> Mapping[str, Any]:
        settings = settings_of(headend.policies, headend.templates, placement)
        return {
            "templates": list(numbered(headend)),
            "described": described,
            "mpls_policies": policies_on(MPLS, headend),
            "srv6_policies": policies_on(SRV6, headend),
            "attributes": lambda policy: shared_by(str(policy), settings),
            "backup_timers": lambda policy: shared_by(backups_of(policy), settings).bfd,
            "mpls_timers": shared_by(ALL_MPLS, settings).bfd,
            "srv6_timers": shared_by(BGP_PRIMARIES, settings).bfd,
            "srv6_backup_timers": shared_by(BGP_BACKUPS, settings).bfd,
            "timers_mark": TIMERS_MARK,
        }

    def parse(self, text: str) -> Parsed:
        lines = [line.strip() for line in text.splitlines()]
        on = (plane.bfd_switch for plane in PLANES if any(line.startswith(plane.bfd_switch) for line in lines))
        return replace(super().parse(text), switches=frozenset(on))
