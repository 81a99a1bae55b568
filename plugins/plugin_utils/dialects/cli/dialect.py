"""A data model as command lines. Jinja templates write them, and a grammar reads them into the model's tree.

Lines that the grammar does not know are still part of the object that they stand in. So those from a user's template
are sent, compared and removed like ours.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ...model.errors import SrteError
from ...model.network import Headend
from ...schema.node import Tree, canonical
from ...transport.cli.terminal import Terminal
from ..base import Dialect, Overrides
from ..data_model import DataModel, without_setting_mark
from ..objects import Config, Entry, Parsed, Ref, UnknownNode, UnknownNodes, UnknownStatement, external_dependencies
from ..scope import WORD
from .diff import script
from .flat import Flat
from .grammar import Block, Cursor, Grammar, Statement
from .jinja import JinjaTemplates


@dataclass(frozen=True)
class CliEntry(Entry):
    """Its body holds its part of the tree as "tree", and the lines that the grammar does not know as "other"."""

    statements: Block = field(default_factory=dict, compare=False, repr=False)

    @property
    def tree(self) -> Any:
        return self.body["tree"]


class CliDialect(Dialect):
    transport = "cli"
    templates: Path  # PLATFORM/templates
    grammar: Grammar
    terminal: Terminal

    def __init__(self, model: DataModel, overrides: Overrides, platforms: Sequence[str]) -> None:
        """`platforms` names the folders that a user's folder of Jinja templates may have."""
        super().__init__(model)
        self._templates = JinjaTemplates(self.templates, self.templates.parent.name, overrides.jinja, platforms)

    def context(self, headend: Headend) -> Mapping[str, Any]:
        """What the templates see besides `headend`."""
        return {}

    def complete(self, tree: Tree) -> Tree:
        """Add what the tree holds and no single line does. The keys of objects must stay as they are."""
        return tree

    def from_model(self, headend: Headend) -> Config:
        tree, block = self._parse(self._templates.render(headend, self.context(headend)))
        config = self._objects(tree, block)
        for unknown in _unmarked_statements(block, config):
            raise SrteError(
                f"{unknown.origin}: {headend.name}: {unknown.text!r} is part of nothing that carries our mark.\n"
                "  It could never be removed again. Write it inside a policy or a template, and keep their marks."
            )
        external = external_dependencies(headend)  # a user's Jinja template may loop over these too
        return {ref: entry for ref, entry in config.items() if entry.provides not in external}

    def parse(self, text: str) -> Parsed:
        tree, block = self._parse(numbered(text))
        config = _with_true_marks(self._objects(tree, block), self.model.setting_mark)
        statements = partial(_unknown_words if isinstance(self.grammar, Flat) else _unknown_lines, block, config)
        return Parsed(tree, config, _unknown_by_object(config), unknown_statements=statements)

    def assemble(self, config: Config) -> Parsed:
        return replace(super().assemble(config), unknown_nodes=_unknown_by_object(config))

    def diff(self, before: Config, after: Config) -> str:
        same = {ref for ref in before if ref in after and before[ref].body == after[ref].body}
        lines = script(_statements(before, same), _statements(after, same), [kind.name for kind in self.model.kinds])
        return "".join(f"{line}\n" for line in self.grammar.write(lines))

    def render(self, config: Config) -> str:
        return self.diff({}, config)

    def _parse(self, lines: Iterable[tuple[str, str]]) -> tuple[Tree, Block]:
        top = Cursor(self.model.schema, self.model.kinds)
        block = self.grammar.parse(lines, top)
        return canonical(self.model.schema, self.complete(top.tree)), block

    def _objects(self, tree: Tree, block: Block) -> dict[Ref, CliEntry]:
        blocks = _by_object(block)
        config = {}
        for ref, entry in self.model.objects(tree).items():
            statements = blocks.get(ref, {})
            if isinstance(entry.body, list):
                statements = _only(statements, entry.body)
            body = {"tree": entry.body, "other": sorted(place for place, _ in _unknown(statements))}
            config[ref] = CliEntry(**{**vars(entry), "body": body}, statements=statements)
        return config


def numbered(text: str) -> Iterator[tuple[str, str]]:
    return ((f"line {number}", line) for number, line in enumerate(text.split("\n"), 1))


def _by_object(block: Block) -> dict[Ref, Block]:
    """Each object's statements, under the views that lead to them. Those views are not ours to remove."""
    blocks: dict[Ref, Block] = defaultdict(dict)
    for slot, statement in block.items():
        if statement.ref:
            blocks[statement.ref][slot] = statement
            continue
        for ref, inner in _by_object(statement.children).items():
            blocks[ref][slot] = statement.leading_to(inner)
    return blocks


def _only(block: Block, members: list[Any]) -> Block:
    """An object may be just some members of a leaf-list. The others are the operator's, and must not go with it."""
    return {
        slot: replace(statement, children=_only(statement.children, members))
        for slot, statement in block.items()
        if all(value in members for value in statement.values.values())
    }


def _unknown(block: Block, place: str = "") -> Iterator[tuple[str, Statement]]:
    for slot, statement in block.items():
        if not statement.known:
            yield f"{place}{slot}", statement
        yield from _unknown(statement.children, f"{place}{slot} ")


def _unmarked_statements(block: Block, config: Config) -> Iterator[Statement]:
    for statement in block.values():
        if statement.ref:
            if statement.ref in config and not config[statement.ref].owned:
                yield statement
        elif statement.children:
            yield from _unmarked_statements(statement.children, config)
        elif not statement.known or (statement.values and not statement.view):
            yield statement


def _statements(config: Config, leave_out: set[Ref]) -> dict[Ref, Block]:
    blocks = {}
    for ref, entry in config.items():
        assert isinstance(entry, CliEntry), "an entry of another dialect"
        if entry.statements and ref not in leave_out:
            blocks[ref] = entry.statements
    return blocks


def _with_true_marks(config: dict[Ref, CliEntry], mark_name: str | None) -> dict[Ref, CliEntry]:
    """Disowns a setting whose marking segment list holds lines that we do not know, and so only looks empty."""
    for mark in [entry for ref, entry in config.items() if ref.key == (mark_name,)]:
        if mark.owned and mark.body["other"]:
            config |= {
                ref: replace(entry, body=entry.body | {"tree": without_setting_mark(entry.tree)}, owned=False)
                for ref, entry in config.items()
                if entry.claims & mark.claims
            }
    return config


def _unknown_by_object(config: Config) -> UnknownNodes:
    entries = ((ref, entry) for ref, entry in config.items() if isinstance(entry, CliEntry) and entry.body["other"])
    return {ref: list(_unknown_nodes(entry.statements)) for ref, entry in entries}


def _unknown_nodes(block: Block, holder: str = "") -> Iterator[UnknownNode]:
    """`holder` has the words that lead to the object. A flat syntax repeats them, and a note need not."""
    for statement in block.values():
        if statement.known:
            yield from _unknown_nodes(statement.children, holder or (f"{statement.text} " if statement.ref else ""))
        else:
            text = statement.text.removeprefix(holder)
            yield UnknownNode(text, statement.origin, tuple(_unknown_nodes(statement.children)))


def _unknown_lines(
    block: Block, config: Config, above: tuple[str, ...] = (), known: int = 0
) -> Iterator[UnknownStatement]:
    for statement in block.values():
        levels = (*above, " ".join(statement.text.split()))
        if not statement.known:
            yield UnknownStatement(levels, known, statement.origin, _holder(statement, config), "indented")
        if statement.children:
            yield from _unknown_lines(statement.children, config, levels, known + statement.known)


def _unknown_words(block: Block, config: Config, above: str = "") -> Iterator[UnknownStatement]:
    """In a flat syntax each statement repeats the one above it, after a first word such as `set`."""
    for statement in block.values():
        if not statement.known:
            words, known = (re.findall(WORD, text)[1:] for text in (statement.text, above))
            yield UnknownStatement(tuple(words), len(known), statement.origin, _holder(statement, config), "flat")
        if statement.children:
            yield from _unknown_words(statement.children, config, statement.text)


def _holder(statement: Statement, config: Config) -> Ref | None:
    return statement.ref if statement.ref in config else None
