"""Saving each router's configuration before it changes."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from ..compiler.outputs import SUFFIXES
from ..files import write_files
from .router import RouterTransaction


def save_backups(routers: Sequence[RouterTransaction]) -> dict[str, Path]:
    """Only the kinds of object that we manage, ours or not: the rest of a configuration may hold secrets."""
    stamp = datetime.now(UTC).strftime("%Y%m%dT%H%M%S.%fZ")
    saved, folders = {}, defaultdict[Path, dict[str, bytes]](dict)
    for router in dict.fromkeys(routers):
        if folder := router.settings.backups:
            name = f"{router.name}/{stamp}.{SUFFIXES[router.job.dialect.transport]}"
            saved[router.name], folders[folder][name] = folder / name, _text(router).encode()
    for folder, files in folders.items():
        write_files(folder, files, mode=0o600)
    return saved


def _text(router: RouterTransaction) -> str:
    dialect = router.job.dialect
    filtered = dialect.transport == "netconf" and router.saved
    return filtered or dialect.render(router.stages.before)
