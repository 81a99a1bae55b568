"""The CLI side of a platform: Jinja templates write it, and a grammar reads it into the tree of the XML side.

Ownership, claims and the way back to the model then come from the XML side. Lines that the grammar does not know are
still part of the object that they stand in, so those from a user's template are sent, compared and removed like ours.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...model.errors import SrteError
from ...model.network import Headend
from ...schema.node import Tree, canonical
from ...schema.xml import to_xml
from ...transport.cli.terminal import Terminal
from ..base import Dialect, Overrides
from ..netconf import NamedListsXml, XmlDialect
from ..objects import MARK, Config, Entry, Recovered, Ref, external_dependencies
from .diff import script
from .grammar import Block, Cursor, Grammar, Statement
from .jinja import JinjaTemplates


@dataclass(frozen=True)
class CliEntry(Entry):
    """Its body holds the XML side's body as "tree", and the lines that the grammar does not know as "other"."""

    statements: Block = field(default_factory=dict, compare=False, repr=False)


class CliDialect(Dialect):
    transport = "cli"
    templates: Path  # PLATFORM/templates
    xml: XmlDialect  # with its kinds in an order where none refers to a later one
    grammar: Grammar
    terminal: Terminal

    def __init__(self, overrides: Overrides, platforms: Sequence[str]) -> None:
        """`platforms` names the folders that a user's folder of Jinja templates may have."""
        self._templates = JinjaTemplates(self.templates, self.templates.parent.name, overrides.jinja, platforms)

    def context(self, headend: Headend) -> Mapping[str, Any]:
        """What the templates see besides `headend`."""
        return {}

    def complete(self, tree: Tree) -> Tree:
        """Add what the XML side states and no single line does. The keys of objects must stay as they are."""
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

    def parse(self, text: str) -> Config:
        return self._objects(*self._parse(numbered(text)))

    def parse_tree(self, text: str) -> Tree:
        return self._parse(numbered(text))[0]

    def diff(self, before: Config, after: Config) -> str:
        same = {ref for ref in before if ref in after and before[ref].body == after[ref].body}
        lines = script(_statements(before, same), _statements(after, same), [kind.name for kind in self.xml.kinds])
        return "".join(f"{line}\n" for line in self.grammar.write(lines))

    def render(self, config: Config) -> str:
        return self.diff({}, config)

    def to_model(self, text: str) -> Recovered:
        tree, block = self._parse(numbered(text))
        recovered = self.xml.to_model(to_xml(self.xml.shape, tree))
        unknown = (
            f"{ref}: {statement.text} ({statement.origin})"
            for ref, statements in _by_object(block).items()
            for _, statement in _unknown(statements)
        )
        return replace(recovered, skipped=(*recovered.skipped, *unknown))

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str] | None:
        return self.xml.missing_prerequisites(to_xml(self.xml.shape, self.parse_tree(text)), headend)

    def _parse(self, lines: Iterable[tuple[str, str]]) -> tuple[Tree, Block]:
        top = Cursor(self.xml.shape, self.xml.kinds)
        block = self.grammar.parse(lines, top)
        return canonical(self.xml.shape, self.complete(top.tree)), block

    def _objects(self, tree: Tree, block: Block) -> dict[Ref, CliEntry]:
        blocks = _by_object(block)
        config = {}
        for ref, entry in self.xml.objects(tree).items():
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
            blocks[ref][slot] = replace(statement, undo=None, children=inner)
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


class NamedListsCli(CliDialect):
    xml: NamedListsXml

    def to_model(self, text: str) -> Recovered:
        tree, block = self._parse(numbered(text))
        unknown_nodes = {
            ref: list(_unknown_lines(entry.statements)) for ref, entry in self._objects(tree, block).items()
        }
        return self.xml.recover_from(tree, unknown_nodes)

    def parse(self, text: str) -> Config:
        """A list that holds lines which we do not know looks empty to the XML side, but marks no setting as ours."""
        config = dict(super().parse(text))
        for mark in [entry for ref, entry in config.items() if ref.key == (self.xml.setting_mark,)]:
            if mark.owned and mark.body["other"]:
                config |= {ref: _disowned(entry) for ref, entry in config.items() if entry.claims & mark.claims}
        return config


def _disowned(entry: Entry) -> Entry:
    tree = {member: value for member, value in entry.body["tree"].items() if member != MARK}
    return replace(entry, body=entry.body | {"tree": tree}, owned=False)


def _unknown_lines(block: Block) -> Iterator[str]:
    for statement in block.values():
        yield from _unknown_lines(statement.children) if statement.known else [statement.text]
