"""From files, folders and inline data to a Network and everything that is wrong with it so far."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..model.network import Network
from ..model.problem import InvalidIntent, Problem
from ..schema.compile import NETWORK, network_schema
from ..schema.node import Tree, in_schema_order
from .csv_reader import read_csv
from .files import find_files, read_text
from .inline import read_inline
from .locate import Locator
from .merge import Merger
from .meshes import Meshes
from .names import Routers, fill_in_router_ids, resolve_names
from .raw import RawMap, Unreadable, problem_at
from .resolve import drop_damaged_lists, is_damaged, network_from
from .rules import broken_rules
from .topology import topology_from
from .typed import Typer
from .yaml_reader import read_json, read_yaml

Source = str | os.PathLike[str] | Mapping[Any, Any]  # a file, a folder, or the data itself


@dataclass(frozen=True)
class Intent:
    network: Network  # incomplete if `problems` holds an error
    problems: tuple[Problem, ...]
    locator: Locator
    tree: Tree
    augments: tuple[Path, ...]
    meshes: Meshes
    has_broken_topology: bool  # then `network` has none


def load_intent(sources: Iterable[Source]) -> Intent:
    """Raises InvalidIntent only if a file cannot be read at all, as what it defines would then seem to be missing."""
    sources = list(sources)
    problems: list[Problem] = []
    files = find_files((Path(source) for source in sources if not isinstance(source, Mapping)), problems)
    augments = tuple(file.absolute() for file in files if file.suffix.lower() == ".yang")
    schema = network_schema(augments).children[NETWORK]
    typer = Typer(schema, problems)
    merger = Merger(schema, problems, typer.damaged)
    whole = not problems
    readable: list[Path | Mapping[Any, Any]] = [file for file in files if file.suffix.lower() != ".yang"]
    for source in readable + [source for source in sources if isinstance(source, Mapping)]:
        try:
            _read(source, typer, merger, problems)
        except Unreadable as unreadable:
            problems.append(unreadable.problem)
            whole = False
    if whole and not merger.tree and not problems:
        message, remedy = "the intent is empty", "If no headend is meant to be there, write: headends: []"
        problems.append(problem_at(str(files[0]) if files else "intent", 1 if files else None, message, remedy))
    if not whole:
        raise InvalidIntent(problems)
    locator = Locator(schema, merger.tree)
    fill_in_router_ids(merger.tree)
    problems += map(locator.located, broken_rules(schema, merger.tree, typer.damaged, augments))
    if typer.damaged:
        drop_damaged_lists(merger.tree, typer.damaged)
    found: list[Problem] = []
    broken = bool(typer.damaged) and is_damaged(merger.tree.get("topology"), typer.damaged)
    topology = None if broken else topology_from(merger.tree, found)
    broken = broken or (topology is not None and any(problem.severity == "error" for problem in found))
    routers = Routers(merger.tree)
    found += resolve_names(merger.tree, routers)
    meshes = Meshes(merger.tree, routers, found)
    problems += map(locator.located, meshes.folded(found))
    network = network_from(merger.tree, None if broken else topology, meshes)
    return Intent(network, tuple(problems), locator, merger.tree, augments, meshes, broken)


def as_rfc7951(sources: Iterable[Source]) -> Tree:
    """A valid intent as one JSON document for other YANG tools. It reads back as the same intent."""
    intent = load_intent(sources)
    return in_schema_order(network_schema(intent.augments), {NETWORK: intent.tree})


def _read(source: Path | Mapping[Any, Any], typer: Typer, merger: Merger, problems: list[Problem]) -> None:
    if isinstance(source, Mapping):
        documents = [read_inline(source)]
    elif source.suffix.lower() in (".csv", ".tsv"):
        merger.add_table([typer.document(row) for row in read_csv(read_text(source, problems), str(source), problems)])
        return
    elif source.suffix.lower() == ".json":
        documents = read_json(read_text(source, problems), str(source), problems)
    else:
        documents = read_yaml(read_text(source, problems), str(source), problems)
    for document in documents:
        if type(document) is RawMap and list(document) in ([NETWORK], ["network"]):  # RFC 7951
            (document,) = document.values()
        if type(document) is RawMap:
            merger.add(typer.document(document))
        elif document is not None:
            encrypted = type(document) is str and document.startswith("$ANSIBLE_VAULT")
            remedy = "Decrypt it; an intent holds no secrets." if encrypted else "Start with a key such as headends."
            raise Unreadable(str(source), getattr(document, "line", 1), "this is not an intent", remedy)
