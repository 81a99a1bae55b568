"""One way to drive a router's configuration, over NETCONF or CLI."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from typing import Protocol

from lxml import etree

from ..dialects.base import Dialect
from ..dialects.cli.dialect import CliDialect
from ..dialects.netconf import XmlDialect
from ..dialects.objects import Dependency
from ..dialects.state import StateSubtree, StateUnreadable
from ..transport.cli.session import CliSession
from ..transport.errors import Locked, Refused
from ..transport.netconf.session import Datastore, NetconfSession
from ..transport.ssh.target import Target
from .announced import announced_modules


class ConfigSession(Protocol):
    @property
    def candidate(self) -> bool:
        """Without one, an edit is live at once."""

    @property
    def confirmed_commit(self) -> bool: ...

    @property
    def can_extend(self) -> bool:
        """Whether another commit with a timer only restarts the timer.

        If not, that or a validation may confirm the pending commit, so neither is sent while the timer runs.
        """

    @property
    def warnings(self) -> list[str]: ...

    def lock(self) -> None: ...
    def read(self) -> str: ...
    def show(self, command: str, while_editing: str, /) -> str: ...
    def edit(self, text: str, /) -> None: ...
    def validate(self) -> None: ...
    def commit(self, confirm_within: int | None = None) -> None: ...
    def cancel_commit(self) -> None: ...
    def discard(self) -> None: ...
    def save(self) -> None: ...
    def ping(self) -> None: ...
    def close(self) -> None: ...


def open_session(target: Target, dialect: Dialect) -> ConfigSession:
    if isinstance(dialect, XmlDialect):
        return NetconfConfiguration(target, dialect)
    assert isinstance(dialect, CliDialect)
    return CliSession(target, dialect.terminal, dialect.grammar.way_out)


def dialect_on(session: ConfigSession, dialect: Dialect) -> Dialect:
    """The dialect that the session was opened with, for the release that the router announces."""
    return session.dialect if isinstance(session, NetconfConfiguration) else dialect


def in_use(session: ConfigSession) -> frozenset[Dependency] | None:
    """The templates and NRPs that the router says its paths name, or None if it cannot say."""
    return session.in_use() if isinstance(session, NetconfConfiguration) else None


def read_with_prerequisites(session: ConfigSession) -> str:
    return session.read(prerequisites=True) if isinstance(session, NetconfConfiguration) else session.read()


def read_for_import(session: ConfigSession, dialect: Dialect) -> str:
    """Also what we have no schema for: all of the SR Policy configuration, and whatever may name a policy."""
    model = dialect.model
    if isinstance(session, NetconfConfiguration):
        return session.read_paths(None if model.scope.namings else [*model.paths, *model.scope.xml])
    if isinstance(session, CliSession) and model.scope.show_all:
        return session.read_with(*model.scope.show_all)
    return session.read()


class NetconfConfiguration:
    def __init__(self, target: Target, dialect: XmlDialect) -> None:
        self._session = NetconfSession(target, dialect.handler)
        self.dialect = _as_announced(self._session, dialect)
        self._locks: list[Datastore] = []
        self.candidate = self._session.supports(":candidate")
        self.confirmed_commit = self.candidate and self._session.supports(":confirmed-commit")
        self.can_extend = self.confirmed_commit and not dialect.commit_confirms_previous
        self._session.commit_seconds = dialect.commit_seconds
        self.warnings = self._session.warnings

    def lock(self) -> None:
        """A candidate with somebody's pending edits cannot be locked (RFC 6241, section 7.5), so they are safe."""
        self._lock(self._datastore)
        if not (self.candidate and self.dialect.locks_running):
            return
        try:
            self._lock("running")
        except Refused as refusal:  # some routers have one lock for both, or none for running
            if isinstance(refusal, Locked) and refusal.holder != self._session.session_id:
                raise

    def read(self, *, prerequisites: bool = False) -> str:
        paths = [
            *(kind.path for kind in self.dialect.model.kinds),
            *(self.dialect.model.relies_on if prerequisites else ()),
        ]
        return self.read_paths(paths)

    def read_paths(self, paths: Iterable[str] | None) -> str:
        """None reads the whole configuration."""
        return _text(self._session.get_config("running", None if paths is None else self.dialect.filter(paths)))

    def state(self) -> str | None:
        if not self.dialect.state_paths:
            return None
        try:
            return _text(self._session.get(self.dialect.filter(self.dialect.state_paths)))
        except Refused:
            return None

    def in_use(self) -> frozenset[Dependency] | None:
        return None if (state := self.state()) is None else self.dialect.in_use(state)

    def subtree(self, query: StateSubtree) -> etree._Element:
        if not self._session.supports(query.namespace):
            raise StateUnreadable(f"the router does not announce {query.namespace}")
        return self._session.get(query.filter)

    def show(self, command: str, while_editing: str) -> str:
        return self._session.command(command)

    def edit(self, text: str) -> None:
        self._session.edit(self._datastore, text)

    def validate(self) -> None:
        if self.candidate and self._session.supports(":validate"):
            self._session.validate()

    def commit(self, confirm_within: int | None = None) -> None:
        if self.candidate:
            self._session.commit(confirm_within)

    def cancel_commit(self) -> None:
        self._session.cancel_commit()

    def discard(self) -> None:
        if "candidate" in self._locks:
            self._session.discard()

    def save(self) -> None:
        self._session.save()

    def ping(self) -> None:
        self._session.ping()

    def close(self) -> None:
        """Ending the session releases its locks (RFC 6241, section 7.8)."""
        self._session.close()

    @property
    def _datastore(self) -> Datastore:
        return "candidate" if self.candidate else "running"

    def _lock(self, datastore: Datastore) -> None:
        self._session.lock(datastore)
        self._locks.append(datastore)


def _as_announced(session: NetconfSession, dialect: XmlDialect) -> XmlDialect:
    namespaces = set(map(dialect.model.namespace_at, (*dialect.model.paths, *dialect.state_paths)))
    if len(namespaces) == 1 and not dialect.model.history:  # there is nothing to choose
        return dialect
    return dialect.for_release(replace(dialect.release, modules=announced_modules(session, namespaces)))


def _text(data: Iterable[etree._Element]) -> str:
    return "".join(etree.tostring(element, encoding="unicode") for element in data)


def read_configuration(target: Target, dialect: Dialect) -> str:
    with closing(open_session(target, dialect)) as session:
        return read_with_prerequisites(session)
