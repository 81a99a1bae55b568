"""The CLI side of a platform with named segment lists."""

from collections.abc import Iterator
from dataclasses import replace

from .cli_dialect import CliDialect, numbered
from .cli_grammar import Block
from .config import MARK, Config, Entry, Recovered
from .named_lists_xml import NamedListsXml


class NamedListsCli(CliDialect):
    xml: NamedListsXml

    def recover(self, text: str) -> Recovered:
        tree, block = self._parse(numbered(text))
        strays = {ref: list(_unknown(entry.statements)) for ref, entry in self._objects(tree, block).items()}
        return self.xml.recover_from(tree, strays)

    def read(self, text: str) -> Config:
        """A list that holds lines which we do not know looks empty to the XML side, but marks no setting as ours."""
        config = dict(super().read(text))
        for mark in [entry for ref, entry in config.items() if ref.key == (self.xml.setting_mark,)]:
            if mark.owned and mark.body["other"]:
                config |= {ref: _disowned(entry) for ref, entry in config.items() if entry.claims & mark.claims}
        return config


def _disowned(entry: Entry) -> Entry:
    tree = {member: value for member, value in entry.body["tree"].items() if member != MARK}
    return replace(entry, body=entry.body | {"tree": tree}, owned=False)


def _unknown(block: Block) -> Iterator[str]:
    for statement in block.values():
        yield from _unknown(statement.children) if statement.known else [statement.text]
