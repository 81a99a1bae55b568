"""Downloading a router's YANG with get-schema (RFC 6022)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..dialects.base import Overrides
from ..dialects.netconf import XmlDialect
from ..files import Written, write_files
from ..model.errors import SrteError
from ..model.problem import did_you_mean
from ..platforms.base import Platform
from ..schema.yang_header import Linkage, header_of
from ..transport.errors import Refused
from ..transport.netconf.framing import MONITORING
from ..transport.netconf.session import NetconfSession, SchemaId
from .inventory import Variables, reach

# The router's words become file names, so they must be what YANG allows (RFC 7950, sections 6.2 and 7.1.9).
_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]{0,200}")
_REVISION = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})?")


class Download(NamedTuple):
    written: Written
    warnings: list[str]


def download_schemas(
    name: str,
    variables: Variables,
    platform: Platform,
    folder: Path,
    modules: Sequence[str] = (),
    *,
    check: bool = False,
) -> Download:
    """All that the router offers, or `modules` with what they import and include. Nothing is written on a failure."""
    target, dialect = reach(name, {**variables, "srte_transport": "netconf"}, platform, Overrides())
    assert isinstance(dialect, XmlDialect)
    with NetconfSession(target, dialect.handler) as session:
        if not session.supports(MONITORING):
            raise SrteError(f"{name}: the router does not offer get-schema.\n  Get its YANG from the vendor instead.")
        library = _Library(name, session)
        files = library.files(modules)
    return Download(write_files(folder, files, dry_run=check), library.warnings)


class _Library:
    def __init__(self, name: str, session: NetconfSession) -> None:
        self.warnings: list[str] = []
        self._name, self._session = name, session
        self._revisions: dict[str, list[str]] = defaultdict(list)  # oldest first
        for schema in session.schemas():
            if _IDENTIFIER.fullmatch(schema.name):
                self._revisions[schema.name].append(schema.version)
            else:
                self.warnings.append(f"{name}: {schema.name[:80]!r} is not the name of a module, and was left out.")

    def files(self, modules: Sequence[str]) -> dict[str, bytes]:
        """The newest revision is NAME.yang, so that a router's upgrade replaces it. An older one comes on demand."""
        for module in modules:
            if module not in self._revisions:
                raise SrteError(
                    f"{self._name}: it offers no module {module}.\n  {did_you_mean(module, self._revisions)}"
                )
        if not self._revisions:
            raise SrteError(f"{self._name}: the router lists no YANG module.\n  Get its YANG from the vendor instead.")
        files, waiting = {}, [SchemaId(module, self._revisions[module][-1]) for module in modules or self._revisions]
        seen = set(waiting)
        while waiting:
            schema = waiting.pop()
            try:
                text = self._session.get_schema(*schema)
            except Refused as refusal:
                if modules:
                    raise
                self.warnings.append(f"{refusal}\n  The module was left out.")
                continue
            newest = schema.version == self._revisions[schema.name][-1]
            files[f"{schema.name}.yang" if newest else f"{schema.name}@{schema.version}.yang"] = text.encode()
            needed = set(self._offered(header_of(text).linkage, schema.name)) - seen
            seen |= needed
            waiting += sorted(needed)
        return dict(sorted(files.items()))

    def _offered(self, needed: Iterable[Linkage], user: str) -> Iterator[SchemaId]:
        for module, revision in needed:
            if revisions := self._revisions.get(module):
                exact = revision and revision in revisions and _REVISION.fullmatch(revision)
                yield SchemaId(module, revision if exact else revisions[-1])
            else:
                self.warnings.append(f"{self._name}: {user} needs {module[:80]!r}, which the router does not offer.")
