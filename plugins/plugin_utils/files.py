"""Writing a set of files so that a failure leaves none of them half written."""

import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from .model.errors import SrteError


class Written(NamedTuple):
    files: list[Path]
    changed: list[Path]
    removed: list[Path]


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    sweep: Iterable[str] = (),
    dry_run: bool = False,
    mode: int | None = None,
) -> Written:
    """All are written aside before the first is moved into place. Other files that match `sweep` are removed."""
    wanted = {folder / name: content for name, content in files.items()}
    try:
        changed = {path: content for path, content in wanted.items() if not _holds(path, content)}
        removed = sorted(path for pattern in sweep for path in folder.glob(pattern) if path not in wanted)
        if changed and not dry_run:
            _replace(folder, changed, mode)
        for path in () if dry_run else removed:
            path.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Name another place, or check its permissions and free space."
        raise SrteError(f"{error.filename or folder}: cannot be written: {error.strerror}.\n  {remedy}") from None
    return Written(list(wanted), list(changed), removed)


def write_file(path: Path, content: bytes, *, dry_run: bool = False) -> bool:
    """Whether it changed."""
    return bool(write_files(path.parent, {path.name: content}, dry_run=dry_run).changed)


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except FileNotFoundError:
        return False


def _replace(folder: Path, files: Mapping[Path, bytes], mode: int | None) -> None:
    for parent in {folder, *(path.parent for path in files)}:
        parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".srte-") as aside:
        staged = {path: Path(aside, str(number)) for number, path in enumerate(files)}
        for path, content in files.items():
            staged[path].write_bytes(content)
            if mode is not None:
                staged[path].chmod(mode)
        for path, source in staged.items():
            source.replace(path)
