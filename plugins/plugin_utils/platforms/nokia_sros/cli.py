"""The model-driven CLI of SR OS, with the full context on each line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...dialects.cli.dialect import CliDialect
from ...dialects.cli.flat import Flat
from ...dialects.ownership import path_name, template_name
from ...model.network import Headend
from ...transport.cli.terminal import CandidateCommands, ConfirmedCommit, Save, Terminal
from .from_model import family_of, import_entries
from .schema import IMPORT_POLICY


class SrosCli(CliDialect):
    templates = Path(__file__).with_name("templates")
    grammar = Flat("/configure", "delete /configure {}", "configure")
    terminal = Terminal(
        device_type="nokia_sros",
        prompt=r"[AB]:[^@\s]+@[^#]+# ",  # the classic CLI has no @ in its prompt
        rejected=r"^\s*(MINOR|MAJOR|CRITICAL|Error):",
        noise=r"^[!*]*(\(\w+\))?\[.*\]$",
        show=tuple(
            f"/admin show configuration full-context /configure {part}"
            for part in ("bfd", "policy-options", 'router "Base"')
        ),
        enter=("edit-config exclusive",),
        leave=("exit all", "quit-config"),
        save=Save("/admin save", r"^Completed\."),
        locked=r"Exclusive datastore access unavailable",
        candidate=CandidateCommands(
            commit="commit",
            discard=("exit all", "discard"),
            check="validate",
            pending="compare",
            confirmed=ConfirmedCommit(
                "commit confirmed {}",
                unit=60,
                least=1,
                most=65535,
                confirm=("commit confirmed accept",),
                # Cancelling may leave the changes in the candidate.
                cancel=("commit confirmed cancel", "exit all", "discard"),
            ),
        ),
    )

    def context(self, headend: Headend) -> Mapping[str, Any]:
        return {
            "import_policy": IMPORT_POLICY,
            "import_entries": import_entries(headend),
            "family_of": family_of,
            "template_name": template_name,
            "path_name": path_name,
        }
