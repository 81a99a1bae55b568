"""The statements at the top of a YANG module (RFC 7950, section 7.1).

Vendors' modules reach ten megabytes, so this stops where the definitions begin, and does not use pyang.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

_TOKEN = re.compile(r"""//[^\n]*|/\*.*?\*/|"([^"\\]*(?:\\.[^"\\]*)*)"|'([^']*)'|([;{}]|[^\s;{}"']+)""", re.DOTALL)
_DEFINITIONS = frozenset({"container", "grouping", "typedef", "augment", "list", "identity", "deviation"})


class Linkage(NamedTuple):
    module: str
    revision: str = ""  # empty unless one is demanded


@dataclass
class YangHeader:
    name: str = ""  # empty if the text is no module
    is_submodule: bool = False
    namespace: str = ""
    belongs_to: str = ""
    imports: list[Linkage] = field(default_factory=list)  # and includes

    @property
    def linkage(self) -> list[Linkage]:
        """All that must be loaded with it."""
        return [Linkage(self.belongs_to), *self.imports] if self.belongs_to else self.imports


def header_of(text: str) -> YangHeader:
    header = YangHeader()
    for path, argument in _statements(text):
        match path:
            case ["module" | "submodule"]:
                header.name, header.is_submodule = argument, path == ["submodule"]
            case [_, "namespace"]:
                header.namespace = argument
            case [_, "belongs-to"]:
                header.belongs_to = argument
            case [_, "import" | "include"]:
                header.imports.append(Linkage(argument))
            case [_, "import" | "include", "revision-date"]:
                header.imports[-1] = header.imports[-1]._replace(revision=argument)
            case [_, keyword] if keyword in _DEFINITIONS:
                break
    return header


def _statements(text: str) -> Iterator[tuple[list[str], str]]:
    """Each statement's argument, after the keywords that lead to it."""
    above: list[str] = []
    words: list[str] = []
    for token in _TOKEN.finditer(text):
        if token[3] not in (";", "{", "}"):
            words += [token[token.lastindex]] if token.lastindex and token[3] != "+" else []
            continue
        if token[3] == "}":
            above = above[:-1]
        else:
            path = [*above, words[0] if words else ""]
            yield path, "".join(words[1:])
            above = path if token[3] == "{" else above
        words = []
