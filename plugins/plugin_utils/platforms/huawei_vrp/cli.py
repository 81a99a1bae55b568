"""VRP's command line, in two-phase validation mode."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...capabilities.shared_attributes import settings_of, shared_by
from ...dialects.cli.dialect import CliDialect
from ...dialects.objects import Parsed
from ...model.network import Headend
from ...transport.cli.terminal import CandidateCommands, ConfirmedCommit, Save, Terminal
from .capabilities import ALL_MPLS, BGP_BACKUPS, BGP_PRIMARIES, backups_of, placement
from .from_model import described, numbered, policies_on
from .grammar import GRAMMAR
from .objects import TIMERS_MARK
from .schema import MPLS, PLANES, SRV6
from .state import CLI_STATE

_TRIAL = ConfirmedCommit("commit trial {}", unit=1, least=60, most=65535, confirm=("commit",), cancel=("abort trial",))


class VrpCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = GRAMMAR
    state_query = CLI_STATE
    terminal = Terminal(
        device_type="huawei_vrpv8",
        prompt=r"<[^<>\s]+>|\[[~*][^\[\]\s]+\]",
        rejected=r"^Error\b",
        show=("display current-configuration",),
        last_shown=r"^return\s*$",
        enter=("system-view", "configuration exclusive"),
        leave=("undo configuration exclusive", "return"),
        save=Save("save", r"(?i)save.* successfully", before=("return",), after=("system-view",)),
        locked=r"(?i)^Error\b.*\blocked\b",
        candidate=CandidateCommands("commit", discard=("clear configuration candidate",), confirmed=_TRIAL),
        answers={r"The trial configuration will be rolled back": "y", r"will be written to the device": "y"},
    )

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
