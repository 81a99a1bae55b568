"""Reading a file up to a limit, and writing a set of files so that a failure leaves none of them half written."""

import io
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import BinaryIO, NamedTuple

from .model.errors import SrteError

MIB = 1 << 20
_SPLIT_IT = "Check that this is the right file. If it is, split it, or cut it down to the part that matters."


class Written(NamedTuple):
    files: list[Path]
    changed: list[Path]
    removed: list[Path]


def read_limited(path: Path, most: int, what: str, remedy: str = _SPLIT_IT) -> bytes:
    """The content of a file of at most `most` bytes. `what` names its kind in the refusal, as in "a capture"."""
    try:
        with path.open("rb", buffering=0) as file:
            if os.fstat(file.fileno()).st_size > most:
                raise _too_large(str(path), most, what, remedy)
            return read_stream_limited(file, str(path), most, what, remedy)
    except OSError as error:
        raise SrteError(f"{path}: cannot be read: {error.strerror}.\n  Check its name and its permissions.") from None


def read_stream_limited(stream: BinaryIO, name: str, most: int, what: str, remedy: str = _SPLIT_IT) -> bytes:
    """A pipe or a device states no size and may never end, so one byte past the limit is what shows that it is over."""
    content = io.BytesIO()
    while chunk := stream.read(min(MIB, most + 1 - content.tell())):
        content.write(chunk)
        if content.tell() > most:
            raise _too_large(name, most, what, remedy)
    return content.getvalue()


def _too_large(name: str, most: int, what: str, remedy: str) -> SrteError:
    limit = f"{most:,} bytes" if most % MIB else f"{most // MIB:,} MiB"
    return SrteError(f"{name}: it is larger than {limit}, the limit for {what}.\n  {remedy}")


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
