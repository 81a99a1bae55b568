"""The files that a topology is read from. A further kind of source is one more entry in READERS."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ...bgp.capture.limits import MAX_BYTES
from ...bgp.capture.traffic import looks_like_traffic
from ...files import read_limited
from ...model.errors import SrteError
from ...model.link_state import Database, joined
from .bgp_ls import read_captures
from .router_output import is_router_output, read_router_output


class File(NamedTuple):
    name: str
    data: bytes


class Reader(NamedTuple):
    kind: str  # as a user knows it
    recognises: Callable[[File], bool]
    read: Callable[[Sequence[File]], Database]  # all files of its kind at once, in the order given


READERS: tuple[Reader, ...] = (
    Reader(
        "FRR's `show isis database detail`, or IOS XR's `show isis database verbose`",
        lambda file: is_router_output(file.data),
        read_router_output,
    ),
    Reader("BGP-LS as pcap, pcapng, raw bytes or hex text", lambda file: looks_like_traffic(file.data), read_captures),
)


def read_files(paths: Iterable[Path]) -> Database:
    """Each file goes to the first reader that recognises it."""
    files: dict[Reader, list[File]] = {}
    for path in paths:
        file = File(str(path), read_limited(path, MAX_BYTES, "a source of a topology"))
        if not (reader := next((each for each in READERS if each.recognises(file)), None)):
            kinds = "; or ".join(each.kind for each in READERS)
            raise SrteError(f"{path}: it holds no link-state database that we can read.\n  Give {kinds}.")
        files.setdefault(reader, []).append(file)
    return joined(reader.read(its) for reader, its in files.items())
