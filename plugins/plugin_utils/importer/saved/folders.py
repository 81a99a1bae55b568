"""The files of a folder as RANCID, Oxidized or a deploy's backups keep it, and the router that each is named after."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from ...model.errors import SrteError

_EXTENSIONS = re.compile(
    r"(?:\.(?:cfg|conf|config|cnf|txt|text|xml|set|log|cli|out|saved|bak|backup|run|running|startup"
    r"|junos|iosxr|xr|sros|vrp|vrpcfg|frr))+$",
    re.IGNORECASE,
)
_BACKUP = re.compile(r"\d{8}T\d{6}\.\d{6}Z\.(?:cfg|xml)")  # as in rollout/backups.py
_VERSION_CONTROL = re.compile(r"CVS|RCS|.*\.git")
_NOT_INPUT = re.compile(
    r"(?:README|LICEN[CS]E|CHANGELOG)(?:\.\w+)?|router\.db|routers\.(?:all|up|down|failed|added|deleted)|.*\.(?:md|rst)",
    re.IGNORECASE,
)
_UNFINISHED = re.compile(r"(.+?)(?:\.new|\.raw|\.orig|~)")  # RANCID's while it collects, or an editor's
_NOT_IN_A_NAME = re.compile(r"^[^A-Za-z0-9_]|[^A-Za-z0-9_.:-]")


def router_name(path: Path, stated: Collection[str] = ()) -> str:
    """What follows a dot is part of it, as in pe1.lon, unless it is a usual extension or the user names it without."""
    if _BACKUP.fullmatch(path.name):
        return _fit(path.parent.resolve().name)
    name, stem = _fit(_EXTENSIONS.sub("", path.name) or path.name), _fit(path.stem)
    return stem if stem in stated and name not in stated else name


def files_in(top: Path, passed_over: list[str]) -> list[Path]:
    """At any depth, the nearest first. Hidden files and those of version control are not input, and are not named."""
    files = []
    for folder, names in _walk(top):
        backups = [name for name in names if _BACKUP.fullmatch(name)]
        if earlier := backups[:-1]:
            passed_over.append(f"{folder}: only the newest of its {len(backups)} backups is read, {backups[-1]}")
        for name in sorted(set(names) - set(earlier)):
            if _NOT_INPUT.fullmatch(name):
                passed_over.append(f"{folder / name} is passed over: by its name, it is no configuration")
            elif (copy := _UNFINISHED.fullmatch(name)) and (folder / copy[1]).is_file():
                passed_over.append(f"{folder / name} is passed over: it is a working copy of {copy[1]}")
            elif not (folder / name).is_file():
                passed_over.append(f"{folder / name} is passed over: it is not a plain file")
            else:
                files.append(folder / name)
    return files


def _walk(top: Path) -> Iterator[tuple[Path, list[str]]]:
    folders, seen = [top], {os.path.realpath(top)}
    for folder in folders:  # it grows on the way
        try:
            entries = sorted((entry.name, entry.is_dir()) for entry in os.scandir(folder) if entry.name[0] != ".")
        except OSError as error:
            raise SrteError(f"{folder}: cannot be read: {error.strerror}.\n  Check its permissions.") from None
        yield folder, [name for name, is_folder in entries if not is_folder]
        for name in (name for name, is_folder in entries if is_folder and not _VERSION_CONTROL.fullmatch(name)):
            if (real := os.path.realpath(folder / name)) not in seen:
                seen.add(real)
                folders.append(folder / name)


def _fit(name: str) -> str:
    return _NOT_IN_A_NAME.sub("_", name)
