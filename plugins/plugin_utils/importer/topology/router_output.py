"""What routers print of their IS-IS database, as people save it: in several files, or in the log of a terminal."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ...intent.files import decode
from ...intent.raw import Unreadable
from ...model.errors import SrteError
from ...model.link_state import Database, HalfLink, Note, Scope, joined
from ..saved.limits import Line
from ..saved.terminal_log import outputs
from . import frr, frr_ids, frr_json, iosxr
from .listing import Listing, Lsp, listings_in
from .records import Fragments, node_id
from .tlvs import Tlvs

_SIGNS = (b"link-statedatabase:", b"LinkStateDatabase", b'"ted":', b"SystemIDDynamicHostname")
_NO_PART_OF_A_WORD = b"\0 \t\xc2\xa0"  # the zeros are those of UTF-16


class _Copy(NamedTuple):
    """One fragment of an LSP, as one source shows it."""

    lsp: Lsp
    tlvs: Tlvs


def is_router_output(data: bytes) -> bool:
    letters = data.translate(None, _NO_PART_OF_A_WORD)
    return any(sign in letters for sign in _SIGNS)


def read_router_output(files: Iterable[tuple[str, bytes]]) -> Database:
    """`files` has the name and the content of each."""
    listings: list[Listing] = []
    teds: list[tuple[str, Database]] = []
    hostnames: set[tuple[str, str]] = set()
    for name, data in files:
        found = _outputs(name, data)
        its_listings = [each for output in found for each in listings_in(name, output)]
        its_teds = [(name, each) for output in found for each in frr_json.databases_in(name, output)]
        its_hostnames = {each for output in found for each in frr_ids.hostnames_in(output)}
        if not (its_listings or its_teds or its_hostnames):
            raise SrteError(f"{name}: the database in it is not as a router prints it.\n  Save it as plain text.")
        listings, teds, hostnames = listings + its_listings, teds + its_teds, hostnames | its_hostnames
    hostnames |= {(each.id, each.hostname) for _, ted in teds for each in ted.routers if each.hostname}
    listings = [each for each in listings if not any(other.supersedes(each) for other in listings)]
    lsps = _from_lsps(listings, hostnames)
    if not any(each.is_frr for each in listings):
        return joined([lsps, *(ted for _, ted in teds)])
    for name, ted in teds:
        _check_same_moment(name, ted, lsps)
    return lsps


def _outputs(name: str, data: bytes) -> list[list[Line]]:
    try:
        text = decode(data, name, []).replace("\r\0", "\r")  # as Telnet sends a carriage return
    except Unreadable as unreadable:
        raise SrteError(str(unreadable.problem)) from None
    return outputs(text)


def _from_lsps(listings: Sequence[Listing], hostnames: Collection[tuple[str, str]]) -> Database:
    """As in IS-IS, the copy of an LSP with the highest sequence number counts. Of equal ones, the longest does."""
    copies: defaultdict[tuple[Scope, str], defaultdict[int, list[_Copy]]] = defaultdict(lambda: defaultdict(list))
    for listing in listings:
        for system, copy in _read(listing, hostnames):
            copies[listing.scope, node_id(system, copy.lsp.pseudonode)][copy.lsp.fragment].append(copy)
    notes = [note for listing in listings for note in listing.gaps()]
    databases = []
    for (scope, node), fragments in copies.items():
        if any(len({copy.lsp.sequence for copy in each}) > 1 for each in fragments.values()):
            notes.append(Note("The sources are of different moments, and each LSP's newest copy is read", node, scope))
        newest = [max(fragments[number], key=_rank) for number in sorted(fragments)]
        if not (live := [each for each in newest if not each.lsp.purged]):
            continue
        if live[0].lsp.fragment:
            notes.append(Note("An LSP without its first fragment is ignored, as routers do", node, scope))
        else:
            databases.append(Fragments(scope, node, live[0].lsp, [each.tlvs for each in live]).database())
    database = joined([*databases, Database(notes=tuple(notes))])
    return database._replace(notes=(*database.notes, *_without_sids(database, listings)))


def _rank(copy: _Copy) -> tuple[int, bool, int, bool, list[str]]:
    lsp = copy.lsp
    return lsp.sequence, lsp.purged, len(lsp.body), lsp.local, [line for _, line in lsp.body]


def _read(listing: Listing, hostnames: Collection[tuple[str, str]]) -> Iterator[tuple[str, _Copy]]:
    if listing.count is None and listing.lsps:
        del listing.lsps[-1].body[-1:]  # it may end in the middle of a number
    elif listing.lsps and not listing.has_content:
        command = f"show isis database {'detail' if listing.is_frr else 'verbose'}"
        raise SrteError(f"{listing.file}:{listing.line}: it lists the LSPs without their content.\n  Save `{command}`.")
    contents = [Tlvs(listing.file, lsp.body, frr.SYNTAX if listing.is_frr else iosxr.SYNTAX) for lsp in listing.lsps]
    systems = frr_ids.system_ids(listing, contents, hostnames) if listing.is_frr else iosxr.system_ids(listing)
    return zip(systems, map(_Copy, listing.lsps, contents), strict=True)


def _without_sids(database: Database, listings: Iterable[Listing]) -> Iterator[Note]:
    with_sids = {each.scope for each in database.routers if each.srgb} | {each.scope for each in database.end_sids}
    for listing in listings:
        if not listing.is_frr and listing.scope not in with_sids:
            yield Note("No router shows a SID. IOS XR prints them only with `verbose`", scope=listing.scope)


def _check_same_moment(file: str, ted: Database, lsps: Database) -> None:
    """The LSPs hold all that FRR's JSON does, so it adds only the system IDs. But it must not tell another story."""

    def essence(link: HalfLink) -> set[tuple[object, ...]]:
        sids = (None, *(each.sid for each in link.sids))
        return {(link.scope.level, link.source, x, link.igp, sid) for x in link.addresses[:1] for sid in sids}

    if any(note.cut_off for note in lsps.notes):
        return
    known = set().union(*map(essence, lsps.links))
    for link in ted.links:
        if not essence(link) <= known:
            problem = f"its link from {link.addresses[0]} is not the same in `show isis database detail`"
            raise SrteError(f"{file}: {problem}.\n  The network changed between the two. Give only the newer.")
