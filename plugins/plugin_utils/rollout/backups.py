"""Saving each router's configuration before it changes."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from ..compiler.outputs import SUFFIXES
from ..compiler.writing import write_files
from .router import Router


def save_backups(routers: Sequence[Router], folder: Path) -> dict[str, Path]:
    """Only the kinds of object that we manage, ours or not: the rest of a configuration may hold secrets."""
    stamp = datetime.now(UTC).strftime("%Y%m%dT%H%M%S.%fZ")
    names = {router: f"{router.name}/{stamp}.{SUFFIXES[router.job.dialect.transport]}" for router in routers}
    write_files(folder, {name: _text(router).encode() for router, name in names.items()}, mode=0o600)
    return {router.name: folder / name for router, name in names.items()}


def _text(router: Router) -> str:
    dialect = router.job.dialect
    filtered = dialect.transport == "netconf" and router.saved
    return filtered or dialect.show(router.stages.before)
