"""Finding an intent's files, and decoding them as people save them."""

import codecs
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ..model.problem import Problem
from .raw import MAX_BYTES, Unreadable, problem_at

SUFFIXES = (".yml", ".yaml", ".json", ".csv", ".tsv", ".yang")

_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_ASCII_BEFORE_A_COMMENT = re.compile(r"^[^#\n\x80-\uffff]*+[\x80-\uffff]", re.MULTILINE)


def find_files(paths: Iterable[Path], problems: list[Problem]) -> list[Path]:
    """Each file once. A folder gives those of its files, at any depth, that have one of SUFFIXES and are not hidden."""
    files: dict[Path, Path] = {}
    for path in paths:
        found = _files_in(path, problems) if path.is_dir() else [path]
        if not found:
            remedy = f"Name a folder with files that end in {', '.join(SUFFIXES)}."
            problems.append(problem_at(str(path), None, "this folder holds no intent", remedy))
        for file in found:
            files.setdefault(Path(os.path.realpath(file)), file)
    return list(files.values())


def _files_in(top: Path, problems: list[Problem]) -> list[Path]:
    def unreadable(error: OSError) -> None:
        problems.append(problem_at(error.filename, None, f"cannot be read: {error.strerror}", "Check its permissions."))

    files: list[Path] = []
    seen: set[str] = set()
    for folder, folders, names in os.walk(top, onerror=unreadable, followlinks=True):
        seen.add(os.path.realpath(folder))
        folders[:] = [name for name in folders if name[0] != "." and os.path.realpath(Path(folder, name)) not in seen]
        files += (Path(folder, name) for name in names if name[0] != "." and name.lower().endswith(SUFFIXES))
    return sorted(files)


def read_text(path: Path, problems: list[Problem]) -> str:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_BYTES
            data = b"" if too_large else file.read(MAX_BYTES + 1)
    except OSError as error:
        remedy = "Check the path and the file's permissions."
        raise Unreadable(str(path), None, f"cannot be read: {error.strerror}", remedy) from None
    if too_large or len(data) > MAX_BYTES:
        remedy = "Split it into several files; they are merged."
        raise Unreadable(str(path), None, f"the file is larger than {MAX_BYTES // 2**20} MiB", remedy)
    return decode(data, str(path), problems)


def decode(data: bytes, file: str, problems: list[Problem]) -> str:
    # DOS tools end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    return _decode(data, file, problems).rstrip("\x1a").replace("\ufeff", "")


def _decode(data: bytes, file: str, problems: list[Problem]) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2] and len(data) > 1:  # every intent starts in ASCII
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or data.startswith(codecs.BOM_UTF8):
            line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
            raise Unreadable(file, line, f"this is not valid {error.encoding}", "Save the file as UTF-8.") from None
    text = data.decode("cp1252", "replace")
    if found := _NOT_ASCII_BEFORE_A_COMMENT.search(text):  # the guess matters only outside comments
        line = text.count("\n", 0, found.start()) + 1
        message = "the file is not UTF-8, so this line was read as Windows-1252"
        problem = problem_at(file, line, message, "If that is the wrong code page, save the file as UTF-8.")
        problems.append(replace(problem, severity="warning"))
    return text
