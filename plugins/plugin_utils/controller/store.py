"""The state on disk: an SQLite file with a row for each entry, so that an edit writes only what it changes.

A value is the JSON of its type. A release that adds a field gives it a default; any other change raises FORMAT
and converts older files. tests/controller/fixtures holds a file of each format.
"""

import fcntl
import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from ..bgp.session.tcp import explain
from ..model.advertisement import Advertisement
from . import json_codec
from .errors import ControllerError
from .routes import Routes
from .settings import ControllerConfig
from .state import Edit, Outcome, StaleRoutes, Transaction, Trial

FORMAT = 1
FILE_NAME = "controller.db"
LOCK_NAME = "controller.lock"

_CREATE = f"""
    BEGIN;
    CREATE TABLE entry (kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, UNIQUE (kind, key));
    PRAGMA user_version = {FORMAT};
    COMMIT;
"""
# The tables of an Edit that are stored as they are, each under its own name.
_TABLES: dict[str, Any] = {"transactions": Transaction, "deadlines": float, "outcomes": Outcome, "holders": int}


class Store:
    """It owns its folder until `close`. One thread at a time may use it."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        with ExitStack() as resources:
            try:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                resources.callback(os.close, _lock(folder))
                if not self._path.exists():
                    self._path.touch(mode=0o600)
                self._database = resources.enter_context(closing(sqlite3.connect(self._path, check_same_thread=False)))
                self._prepare()
            except OSError as error:
                raise ControllerError(
                    f"cannot keep state in {folder}: {explain(error)}. Name a folder that this user may write."
                ) from None
            except sqlite3.Error as error:
                raise self._unreadable(error) from None
            self._resources = resources.pop_all()

    def close(self) -> None:
        self._resources.close()

    def read(self) -> Edit:
        """All that is stored, as the edit that leads to it from nothing."""
        edit = Edit()
        try:
            for kind, key, value in self._database.execute("SELECT kind, key, value FROM entry ORDER BY rowid"):
                _read_entry(edit, kind, key, value)
        except (sqlite3.Error, ControllerError, *json_codec.MISSHAPEN) as error:
            raise self._unreadable(error) from None
        return edit

    def write(self, edit: Edit) -> None:
        """It is on disk when this returns."""
        try:
            with self._database:
                for kind, key, value in _entries(edit):
                    if value is None:
                        self._database.execute("DELETE FROM entry WHERE kind = ? AND key = ?", (kind, key))
                    else:
                        self._database.execute(
                            "REPLACE INTO entry VALUES (?, ?, ?)", (kind, key, json_codec.dumps(value))
                        )
        except sqlite3.Error as error:
            raise ControllerError(f"cannot write {self._path}: {error}. Nothing has changed; check the disk.") from None

    def _prepare(self) -> None:
        (found,) = self._database.execute("PRAGMA user_version").fetchone()
        if found > FORMAT:
            raise ControllerError(
                f"{self._path} has format {found}, and this release of srte reads up to format {FORMAT}. "
                "Install the release that wrote it, or a later one. The file is untouched."
            )
        self._database.execute("PRAGMA journal_mode = WAL")
        self._database.execute("PRAGMA synchronous = FULL")
        if not found:
            self._database.executescript(_CREATE)

    def _unreadable(self, error: Exception) -> ControllerError:
        return ControllerError(
            f"cannot read {self._path}: {error}. Restore it from a backup, or move it away and publish all headends."
        )


def _lock(folder: Path) -> int:
    """The kernel lets go of this lock when its holder dies, however it dies."""
    descriptor = os.open(folder / LOCK_NAME, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        holder = os.read(descriptor, 20).decode(errors="replace").strip()
        os.close(descriptor)
        raise ControllerError(
            f"a controller already runs in {folder}, as process {holder}. Stop it, or name another folder."
        ) from None
    os.ftruncate(descriptor, 0)
    os.write(descriptor, f"{os.getpid()}\n".encode())
    return descriptor


def _entries(edit: Edit) -> Iterator[tuple[str, str, object]]:
    if edit.settings:
        yield "settings", "", edit.settings
    if edit.trial or edit.ends_trial:
        yield "trial", "", edit.trial
    for name, routes in edit.headends.items():
        yield "headends", name, routes.advertisement if routes else None
    for pair, stale in edit.stale_routes.items():
        yield "leftovers", json.dumps(pair), stale
    for kind in _TABLES:
        yield from ((kind, key, value) for key, value in getattr(edit, kind).items())


def _read_entry(edit: Edit, kind: str, key: str, value: str) -> None:
    match kind:
        case "settings":
            edit.settings = json_codec.loads(ControllerConfig, value)
        case "trial":
            edit.trial = json_codec.loads(Trial, value)
        case "headends":
            edit.headends[key] = Routes.of(key, json_codec.loads(Advertisement, value))
        case "leftovers":
            address, name = json.loads(key)
            edit.stale_routes[address, name] = json_codec.loads(StaleRoutes, value)
        case _:
            getattr(edit, kind)[key] = json_codec.loads(_TABLES[kind], value)
