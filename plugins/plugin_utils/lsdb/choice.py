"""Levels, areas, instances and MTs are separate graphs, and their union forwards like none of them. So one is read."""

import shlex
from collections.abc import Collection
from typing import NamedTuple

from ..model.errors import SrteError
from ..model.link_state import STANDARD_MT, Database, Note, Scope

IGPS = {"isis": "IS-IS", "ospf": "OSPF", "ospfv3": "OSPFv3"}


class Choice(NamedTuple):
    """Which graph to read. Each field is an option of `srte topology`, and None leaves it open."""

    protocol: str | None = None
    instance: str | None = None
    level: int | None = None
    area: str | None = None
    mt: int | None = None
    root: str | None = None  # a router's name, ID or router ID: what it cannot reach is left out
    partial: bool = False  # read it even if its source is cut off


class Graph(NamedTuple):
    protocol: str
    instance: str
    level: int
    area: str
    mt: int

    @property
    def scope(self) -> Scope:
        return Scope(self.protocol, self.instance, self.level, self.area)

    def fits(self, choice: Choice) -> bool:
        return all(getattr(choice, name) in (None, value) for name, value in self._asdict().items())

    def __str__(self) -> str:
        parts = ((name, getattr(self, name)) for name in ("instance", "level", "area"))
        stated = [f"{name} {value}" for name, value in parts if value] + [f"MT {self.mt}"] * (self.mt != STANDARD_MT)
        return ", ".join([IGPS.get(self.protocol, f"protocol {self.protocol}"), *stated])


def graphs_in(database: Database) -> list[Graph]:
    pseudonodes = {(each.scope, each.id) for each in database.routers if each.pseudonode}
    found = {Graph(*each.scope, each.mt) for each in database.links if (each.scope, each.source) not in pseudonodes}
    unlinked = {each.scope for each in database.routers} - {each.scope for each in found}
    found |= {Graph(*each.scope, each.mt) for each in database.end_sids if each.scope in unlinked}
    return sorted(found | {Graph(*scope, STANDARD_MT) for scope in unlinked - {each.scope for each in found}})


def chosen(database: Database, choice: Choice) -> tuple[Graph, Database]:
    """The one graph that fits, with only its records and a note on the others."""
    if not (graphs := graphs_in(database)):
        raise SrteError("The sources hold no router and no link.\n  Check that they have the IGP's whole database.")
    fitting = [each for each in graphs if each.fits(choice)]
    fitting = [each for each in fitting if each.protocol in IGPS] or fitting
    if not fitting:
        raise SrteError(f"The sources hold no such level, area, instance or MT.\n  They have:{_options(graphs, True)}")
    if len(fitting) > 1:
        problem = "The sources hold several levels, areas, instances or MTs, and a topology is one of them"
        raise SrteError(f"{problem}.\n  Choose the one that carries the policies:{_options(fitting, False)}")
    (graph,) = fitting
    scope, mt = graph.scope, graph.mt
    routers = tuple(each for each in database.routers if each.scope == scope)
    pseudonodes = {each.id for each in routers if each.pseudonode}
    links = (each for each in database.links if each.scope == scope and (each.mt == mt or each.source in pseudonodes))
    others = (Note("Other levels, areas, instances and MTs are not read", f"({x})") for x in graphs if x != graph)
    return graph, Database(
        routers,
        tuple(each._replace(mt=mt) for each in links),
        tuple(each for each in database.prefixes if (each.scope, each.mt) == (scope, mt)),
        tuple(each for each in database.end_sids if (each.scope, each.mt) == (scope, mt)),
        (*(each for each in database.notes if each.scope in (None, scope)), *others),
    )


def _options(graphs: Collection[Graph], all_of_them: bool) -> str:
    """A line for each graph, with the options that tell it from the others."""
    telling = [name for name in Graph._fields if all_of_them or len({getattr(each, name) for each in graphs}) > 1]

    def line(graph: Graph) -> str:
        values = ((name, getattr(graph, name)) for name in telling)
        options = (f"--{name} {shlex.quote(str(value))}" for name, value in values if value or name in needed)
        return f"\n    {' '.join(options)}  ({graph})"

    needed = {"mt", "instance"} if any(each.instance for each in graphs) else {"mt"}
    return "".join(map(line, graphs))
