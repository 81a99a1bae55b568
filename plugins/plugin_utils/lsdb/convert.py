"""One graph of a link-state database as a Topology, with all that it cannot hold. Order does not matter."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..model.errors import SrteError
from ..model.link_state import Database, Note
from ..model.problem import listing
from ..model.topology import Topology
from .choice import Choice, Graph, chosen
from .links import Links
from .merge import merged
from .names import names_of
from .nodes import Nodes
from .pairing import pairs_of
from .reach import reachable

ANY = Choice()


class LeftOut(NamedTuple):
    """One kind of thing that the topology lacks, or holds in another form."""

    what: str
    places: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.what}: {listing(self.places)}." if self.places else f"{self.what}."


class Converted(NamedTuple):
    topology: Topology
    left_out: tuple[LeftOut, ...]
    graph: Graph  # the one that was read


def to_topology(database: Database, choice: Choice = ANY) -> Converted:
    """Raises SrteError if `choice` does not leave exactly one whole graph, or if two records disagree."""
    graph, database = chosen(database, choice)
    if not choice.partial and (gaps := _grouped((each for each in database.notes if each.cut_off), {})):
        remedy = "Paths would be checked against a part of the network. Save all of it, or allow this with --partial."
        raise SrteError("\n".join([*map(str, gaps), f"  {remedy}"]))
    database = merged(database)
    notes = list(database.notes)
    routers = [each for each in database.routers if not each.pseudonode]
    names = {end: end for link in database.links for end in (link.source, link.target)} | names_of(routers, [])
    pairs = pairs_of(database.links, {each.id: each for each in database.routers}, names, notes)
    kept = reachable(routers, pairs, names, choice.root)
    stale = "A router that no link joins to the others is left out"
    notes += (Note(stale, names[each.id]) for each in routers if each.id not in kept)

    routers = [each for each in routers if each.id in kept]
    names |= names_of(routers, notes)  # a router that is gone takes no name from its replacement
    pairs = [each.by(names) for each in pairs if each.forward.source in kept]
    in_use = Database(
        tuple(routers),
        tuple(half for pair in pairs for half in (pair.forward, pair.reverse)),
        tuple(each for each in database.prefixes if each.router in kept),
        tuple(each for each in database.end_sids if each.router in kept),
    )
    maker = Nodes(in_use, graph.mt, names, notes)
    nodes = {each.id: maker.node(each) for each in routers}
    topology = Topology(tuple(sorted(nodes.values())), tuple(Links(pairs, nodes, notes).all()))
    return Converted(topology, _grouped(notes, names), graph)


def _grouped(notes: Iterable[Note], names: Mapping[str, str]) -> tuple[LeftOut, ...]:
    places = defaultdict(set)
    for note in notes:
        place = names.get(note.where, note.where)
        places[note.what].add(place if place.isprintable() else ascii(place)[1:-1])
    return tuple(LeftOut(what, tuple(sorted(places[what] - {""}))) for what in sorted(places))
