"""Several sources may tell of the same router or half-link. Each adds what the others do not know."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from ..model.errors import SrteError
from ..model.link_state import Database, HalfLink, Router

Record = TypeVar("Record", Router, HalfLink)

_TRUE_IF_ANY = ("known", "local", "has_bandwidth")
_WORDS = {"igp": "IGP metric", "te": "TE metric", "sids": "adjacency SIDs", "srgb": "SRGB", "msd": "MSD"}


def merged(database: Database) -> Database:
    """Of one graph. Each router and half-link is there once, and a router that only its half-links show is unknown."""
    known = {each.id for each in database.routers if each.known}
    described = [each for each in database.routers if each.known or each.id not in known]
    routers = {
        each.id: each for each in _merged(described, lambda each: each.id, lambda each: each.hostname or each.id)
    }
    for link in database.links:
        if link.source not in routers:
            routers[link.source] = Router(link.scope, link.source, known=False)

    def called(link: HalfLink) -> str:
        return " > ".join((end in routers and routers[end].hostname) or end for end in (link.source, link.target))

    links = _merged(map(_in_order, database.links), _identity, called)
    return database._replace(routers=tuple(routers[each] for each in sorted(routers)), links=tuple(links))


def _in_order(link: HalfLink) -> HalfLink:
    fields = link._asdict()
    sets = ("addresses", "remote_addresses", "admin_groups", "srlgs")
    link = link._replace(**{name: tuple(sorted(set(fields[name]))) for name in sets})  # type: ignore[arg-type]
    return link._replace(sids=tuple(sorted(set(link.sids), key=repr)))


def _identity(link: HalfLink) -> Hashable:
    return link.source, link.target, link.addresses, link.remote_addresses, link.local_id, link.occurrence


def _merged(
    records: Iterable[Record], identity: Callable[[Record], Hashable], called: Callable[[Record], str]
) -> list[Record]:
    groups = defaultdict(list)
    for record in sorted(set(records), key=repr):
        groups[identity(record)].append(record)
    return [group[0] if len(group) == 1 else _one(group, called(group[0])) for group in groups.values()]


def _one(group: list[Record], name: str) -> Record:
    fields: dict[str, Any] = {}
    for field, values in zip(group[0]._fields, zip(*group, strict=True), strict=True):
        stated = [each for each in dict.fromkeys(values) if each not in (None, ())]
        if field in _TRUE_IF_ANY:
            fields[field] = any(values)
        elif len(stated) > 1:
            problem = f"the sources disagree on its {_WORDS.get(field, field.replace('_', ' '))}"
            raise SrteError(f"{name}: {problem}.\n  The network changed between them. Give only the newest.")
        elif stated:
            fields[field] = stated[0]
    return group[0]._replace(**fields)
