"""A saved configuration, and its text in the form that each platform's dialect reads."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from lxml import etree

from ...dialects.base import Dialect, Transport
from ...dialects.cli.dialect import CliDialect
from ...dialects.cli.flat import Flat
from ...dialects.cli.indented import Hierarchy
from ...schema.xml import TooDeep, local_name, parse_xml
from . import limits
from .junos import as_set_commands
from .junos_xml import apply_groups, written_out
from .limits import Line
from .loose import reindented
from .sros import in_full_context
from .terminal_log import configuration_lines

_XML = re.compile(r"\s*<[?!\w]")
_NOT_XML = re.compile(r"show |\]\]>\]\]>|[!#]|\[edit|\[/?\]")  # what a session or a collector puts around it


class Rewritten(NamedTuple):
    text: str
    line_numbers: Sequence[int]  # in the file, of each line of `text`; empty if they are the same
    notes: Sequence[str]  # on what `text` does not say


class SavedText:
    def __init__(self, text: str) -> None:
        limits.check_size(text)
        self._notes: list[str] = []
        self._lines = configuration_lines(text, self._notes)
        first = next((line for _, line in self._lines if line.strip() and not _NOT_XML.match(line)), "")
        self.transport: Transport = "netconf" if _XML.match(first) else "cli"
        if self.transport == "netconf":
            limits.check_xml_size(text)
            self._lines = _between_tags(self._lines)
        else:
            limits.check_line_lengths(self._lines)
        self.text = "".join(f"{line}\n" for _, line in self._lines)

    @cached_property
    def top_elements(self) -> set[str]:
        return {local_name(element) for element in self._xml} if self.transport == "netconf" else set()

    def for_dialect(self, platform: str, dialect: Dialect) -> Rewritten:
        notes = list(self._notes)
        if not isinstance(dialect, CliDialect):
            if platform == "juniper_junos" and apply_groups(self._xml, dialect.model.schema, notes):
                return Rewritten(*written_out(self._xml), notes)
            return Rewritten(self.text, (), notes)
        grammar = dialect.grammar
        if isinstance(grammar, Hierarchy):
            scope = dialect.model.scope.cli[0]
            lines = list(reindented(self._lines, grammar, scope, marks_ends=platform != "huawei_vrp"))
        elif platform == "juniper_junos" and isinstance(grammar, Flat):
            lines = as_set_commands(self._lines, grammar, dialect.model.schema, notes)
        elif platform == "nokia_sros":
            lines = in_full_context(self._lines, notes)
        else:
            lines = self._lines
        return Rewritten("".join(f"{line}\n" for _, line in lines), [number for number, _ in lines], notes)

    @cached_property
    def _xml(self) -> etree._Element:
        try:
            top = parse_xml(self.text)
        except TooDeep as error:
            raise limits.too_deep(error.line) from None
        deepest: Any = top.xpath("*/" * limits.MAX_DEPTH + "*")
        if deepest:
            raise limits.too_deep(deepest[0].sourceline)
        return top


def _between_tags(lines: Sequence[Line]) -> list[Line]:
    """The lines of XML, with empty ones in place of all others, so that each keeps its number."""
    first = next(number for number, line in lines if _XML.match(line))
    last = max(number for number, line in lines if "<" in line)
    kept = {number: line.replace("]]>]]>", "") for number, line in lines if first <= number <= last}
    return [(number, kept.get(number, "")) for number in range(1, last + 1)]
