"""The CLI side of a platform with named segment lists."""

from collections.abc import Iterator

from .cli_dialect import CliDialect, CliEntry
from .cli_grammar import Block
from .config import Recovered
from .named_lists_xml import NamedListsXml


class NamedListsCli(CliDialect):
    xml: NamedListsXml

    def recover(self, text: str) -> Recovered:
        entries = ((ref, entry) for ref, entry in self.read(text).items() if isinstance(entry, CliEntry))
        return self.xml.recover_from(
            self.parse(text), {ref: list(_unknown(entry.statements)) for ref, entry in entries}
        )


def _unknown(block: Block) -> Iterator[str]:
    for statement in block.values():
        yield from _unknown(statement.children) if statement.known else [statement.text]
