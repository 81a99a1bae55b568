"""FRR heads an LSP with a host name, but names neighbors by system ID. This finds out which name has which ID."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ...model.errors import SrteError
from ...model.problem import listing as in_words
from ..saved.limits import Line
from .frr import SYSTEM_ID
from .listing import Listing, Lsp, plain
from .tlvs import Neighbor, Tlvs

_HOSTNAME = re.compile(rf"(?:[12]|\*) ({SYSTEM_ID}) (\S+)")


def hostnames_in(output: Iterable[Line]) -> Iterator[tuple[str, str]]:
    """Each system ID with its name, from `show isis hostname`."""
    return ((found[1], found[2]) for _, line in output if (found := _HOSTNAME.fullmatch(plain(line))))


@dataclass(eq=False)
class _System:
    name: str
    lsps: list[Lsp] = field(default_factory=list)
    neighbors: list[Neighbor] = field(default_factory=list)
    id: str | None = None


def system_ids(listing: Listing, contents: Sequence[Tlvs], hostnames: Collection[tuple[str, str]]) -> list[str]:
    """Of each LSP. A router that no other names may keep its host name, since it has no link."""
    systems = _systems(listing.lsps, contents)
    _by_name(systems, hostnames)
    _by_addresses(systems)
    unknown = _by_order(systems)
    if unknown and listing.is_whole:  # of one that is cut off, that is the error
        problem = f"it does not tell which system ID belongs to {in_words(each.name for each in unknown)}"
        raise SrteError(f"{listing.file}:{listing.line}: {problem}.\n  Add the output of `show isis hostname`.")
    return [each.id if each.id and each not in unknown else each.name for each in systems for _ in each.lsps]


def _systems(lsps: Sequence[Lsp], contents: Sequence[Tlvs]) -> list[_System]:
    """A system's LSPs stand together, in order. Two systems may show the same name, as a long one is cut short."""
    systems: list[_System] = []
    for lsp, tlvs in zip(lsps, contents, strict=True):
        last = systems[-1].lsps[-1] if systems else None
        if not last or last.system != lsp.system or (last.pseudonode, last.fragment) >= (lsp.pseudonode, lsp.fragment):
            systems.append(_System(tlvs.hostname or lsp.system))
        systems[-1].lsps.append(lsp)
        systems[-1].neighbors += tlvs.neighbors
        systems[-1].id = lsp.system if re.fullmatch(SYSTEM_ID, lsp.system) else None
    return systems


def _by_name(systems: list[_System], hostnames: Collection[tuple[str, str]]) -> None:
    ids, namesakes = defaultdict(list), defaultdict(list)
    for system_id, name in sorted(hostnames):
        ids[name].append(system_id)
    for system in systems:
        namesakes[system.name].append(system)
    for name, its in namesakes.items():
        for system, system_id in zip(its, ids[name], strict=True) if len(its) == len(ids[name]) else ():
            system.id = system.id or system_id


def _by_addresses(systems: list[_System]) -> None:
    """A neighbor states a router's system ID together with the address of its interface."""
    owners = defaultdict(set)
    for link in (link for system in systems for link in system.neighbors if link.pseudonode == "00"):
        for address in link.remote_addresses:
            owners[address].add(link.system)
    claims = {
        system: {system.id}
        if system.id
        else {owner for link in system.neighbors for address in link.addresses for owner in owners[address]}
        for system in systems
    }
    uses = Counter(each for claimed in claims.values() for each in claimed)
    for system, claimed in claims.items():
        if len(claimed) == 1 and uses[only := claimed.pop()] == 1:
            system.id = only


def _by_order(systems: list[_System]) -> list[_System]:
    """LSPs are in the order of their system IDs, so the IDs between two known ones belong to the LSPs between them.

    Returns the systems for which that is not certain.
    """
    free = sorted({link.system for each in systems for link in each.neighbors} - {each.id for each in systems})
    unknown: list[_System] = []
    guessed: list[_System] = []
    before, between = "", list[_System]()
    for system in [*systems, _System("", id="~")]:
        if system.id is None:
            between += [] if all(lsp.purged for lsp in system.lsps) else [system]
            continue
        ids = [each for each in free if before < each < system.id] if between else []
        if len(ids) == len(between):
            guessed += between
            for each, system_id in zip(between, ids, strict=True):
                each.id = system_id
        elif ids:
            unknown += between
        before, between = system.id, []
    named = {(each.id, link.system) for each in systems for link in each.neighbors}
    return unknown + [
        each
        for each in guessed
        if not any((link.system, each.id) in named for link in each.neighbors)
        or any((link.system, link.pseudonode) == (each.id, "00") and link.values["igp"] for link in each.neighbors)
    ]
