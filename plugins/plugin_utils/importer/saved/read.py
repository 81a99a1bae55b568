"""The files and folders that an import is given, each as a configuration or a capture."""

import gc
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...bgp.capture import limits as capture_limits
from ...bgp.capture.traffic import read_traffic
from ...bgp.wire.message import MARKER
from ...files import read_limited
from ...intent.files import decode
from ...intent.raw import Unreadable
from ...model.errors import SrteError
from ..sources import Capture, Configuration, Hints
from .folders import files_in, router_name
from .recognition import NoSrPolicy, recognise
from .signs import UnsupportedSystem


class _NotInput(SrteError):
    """A file that is empty, or not text."""


def read_files(paths: Iterable[Path], hints: Hints, passed_over: list[str]) -> Iterator[Configuration | Capture]:
    """A folder may hold other things too. `passed_over` gets a note on each of them."""
    for path in paths:
        if path.is_dir():
            yield from _read_folder(path, hints, passed_over)
        else:
            yield _read_file(path, hints)


def _read_folder(folder: Path, hints: Hints, passed_over: list[str]) -> Iterator[Configuration | Capture]:
    notes: list[str] = []
    files = files_in(folder, notes)
    if not (files or notes):
        raise SrteError(f"{folder}: this folder holds no file.\n  Name one with configurations or captures.")
    nearest: dict[str, Path] = {}
    for file in files:
        gc.collect(0)  # the collector is paused, and the readings by other platforms would add up over a fleet
        try:
            source = _read_file(file, hints)
        except (_NotInput, NoSrPolicy, UnsupportedSystem) as error:
            notes.append(f"{file} is passed over: {str(error).removeprefix(f'{file}: ').splitlines()[0].rstrip('.')}")
            continue
        first = nearest.setdefault(source.name, file) if isinstance(source, Configuration) else file
        if len(first.parts) < len(file.parts):
            notes.append(f"{file} is passed over: {first} is the configuration of the same router")
        else:
            yield source
    passed_over += notes


def _read_file(path: Path, hints: Hints) -> Configuration | Capture:
    return source_in(path, read_limited(path, capture_limits.MAX_BYTES, "a file to import"), hints)


def source_in(path: Path, data: bytes, hints: Hints) -> Configuration | Capture:
    try:
        return _capture(path, data) or _configuration(path, data, hints)
    except SrteError as error:
        kind = type(error) if isinstance(error, (_NotInput, NoSrPolicy, UnsupportedSystem)) else SrteError
        raise kind(f"{path}: {error}") from None
    except Unreadable as unreadable:
        raise SrteError(str(unreadable.problem)) from None
    except MemoryError:
        pass  # the refusal comes below, when what was read has been freed
    raise SrteError(f"{path}: there is not enough memory to read it.\n  Cut it down to the part that matters.")


def _capture(path: Path, data: bytes) -> Capture | None:
    try:
        traffic = read_traffic(data)
    except capture_limits.OverLimit:
        raise
    except SrteError:  # text that is not hex
        return None
    return Capture(str(path), traffic) if traffic.messages else None


def _configuration(path: Path, data: bytes, hints: Hints) -> Configuration:
    text = "" if MARKER in data else decode(data, str(path), [])
    text = text.replace("\r\0", "\r")  # as Telnet sends a carriage return
    if not text.strip() or "\0" in text:
        raise _NotInput("it holds neither a configuration nor a whole BGP message.\n  Check it with srte decode.")
    return recognise(router_name(path, {*hints.platforms, *hints.router_ids}), text, hints)
