"""The CLI side of a platform with named segment lists."""

from collections.abc import Iterator

from .cli_dialect import CliDialect, numbered
from .cli_grammar import Block
from .config import Recovered
from .named_lists_xml import NamedListsXml


class NamedListsCli(CliDialect):
    xml: NamedListsXml

    def recover(self, text: str) -> Recovered:
        tree, block = self._parse(numbered(text))
        strays = {ref: list(_unknown(entry.statements)) for ref, entry in self._objects(tree, block).items()}
        return self.xml.recover_from(tree, strays)


def _unknown(block: Block) -> Iterator[str]:
    for statement in block.values():
        yield from _unknown(statement.children) if statement.known else [statement.text]
