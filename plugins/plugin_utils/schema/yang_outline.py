"""The shape of a YANG file, from one quick pass: how much it defines, how deeply, and what it refers to.

It needs no valid module. Saying what is wrong with one is the business of pyang and libyang.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

# Every repeat is possessive, and a string or a comment may run to the end, so that no text makes this slow.
_COMMENT = r"//[^\n]*+|/\*.*?(?:\*/|\Z)"
_STRING = r""""(?:[^"\\]++|\\.?)*+"?|'[^']*+'?"""
_WORD = r"""(?:[^\s;{}"'/]++|/(?![/*]))++"""
_GAP = rf"(?:\s++|{_COMMENT})*+"
_STATEMENT = re.compile(
    rf"{_GAP}(?P<keyword>{_WORD})?{_GAP}(?P<argument>(?:{_WORD}|{_STRING}|\s++|{_COMMENT})*+)(?P<end>[;{{}}]|\Z)",
    re.DOTALL,
)
_NO_PART_OF_A_NAME = re.compile(rf"""{_COMMENT}|[\s"'+]+""", re.DOTALL)
_REFERS_TO = {"uses": "grouping", "type": "typedef", "base": "identity"}
_DEFINES = frozenset(_REFERS_TO.values())
_NAMING = frozenset({*_REFERS_TO, *_DEFINES, "module", "import", "include", "belongs-to", "prefix"})
_EXPRESSIONS = frozenset({"must", "when", "path", "if-feature"})
_FOR_PEOPLE = frozenset({"description", "reference"})

Name = tuple[str, str]  # a keyword such as grouping, and the name after it


class Scope(NamedTuple):
    """The definitions directly inside one statement."""

    definitions: dict[Name, "Block"]
    outer: "Scope | None"


class Reference(NamedTuple):
    name: Name  # with its prefix
    depth: int  # within its block
    scope: Scope


@dataclass(eq=False)
class Block:
    """A grouping, a typedef or an identity, or else all the rest of a file."""

    keyword: str
    offset: int
    statements: int = 0
    depth: int = 0
    references: list[Reference] = field(default_factory=list)


@dataclass
class Outline:
    module: str = ""  # for a submodule, the one that it belongs to
    needs: list[str] = field(default_factory=list)  # what it imports and includes
    prefixes: dict[str, str] = field(default_factory=dict)  # the module that each stands for
    blocks: list[Block] = field(default_factory=lambda: [Block("module", 0)])
    exported: dict[Name, Block] = field(default_factory=dict)
    longest_expression: tuple[int, int] = (0, 0)  # its length and its offset
    too_deep_at: int | None = None  # the offset at which reading stopped


class _Open(NamedTuple):
    """A statement whose closing brace is still to come."""

    name: Name
    block: Block
    depth: int
    scope: Scope


def outline_of(text: str, most_statements: int, deepest: int) -> Outline:
    """Stops as soon as the text itself is past a limit, since nothing in the rest can make it smaller."""
    outline = Outline()
    above = [_Open(("", ""), outline.blocks[0], 0, Scope({}, None))]
    statements = 0
    for match in _STATEMENT.finditer(text):
        keyword, end = match["keyword"], match["end"]
        if end == "}":
            del above[max(len(above) - 1, 1) :]
        elif keyword and not (keyword in _FOR_PEOPLE and end == ";"):
            argument = _NO_PART_OF_A_NAME.sub("", match["argument"]) if keyword in _NAMING else ""
            block, depth = _note(outline, above[-1], (keyword, argument), match.start("keyword"))
            if keyword in _EXPRESSIONS:
                expression = len(match["argument"]), match.start("keyword")
                outline.longest_expression = max(outline.longest_expression, expression)
            if end == "{":
                definitions = outline.exported if len(above) == 1 else {}
                above.append(_Open((keyword, argument), block, depth, Scope(definitions, above[-1].scope)))
            if len(above) > deepest + 1:
                outline.too_deep_at = match.start("keyword")
                break
            if (statements := statements + 1) > most_statements:
                outline.blocks[0].statements = statements
                break
    return outline


def yin_as_yang(text: str) -> str:
    """The statements of a module written as XML (RFC 7950, section 13), on their lines, exact enough for an outline."""
    parser = expat.ParserCreate()
    parts: list[str] = []
    line = 1

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal line
        argument = next((value for name, value in attributes.items() if not name.startswith("xmlns")), "")
        argument = re.sub(r"['\n]", " ", argument)
        parts.append("\n" * (parser.CurrentLineNumber - line) + f"{tag.rpartition(':')[2]} '{argument}' {{")
        line = parser.CurrentLineNumber

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: parts.append("}")
    with suppress(expat.ExpatError):
        parser.Parse(text, True)
    return "".join(parts)


def _note(outline: Outline, parent: _Open, name: Name, offset: int) -> tuple[Block, int]:
    """Counts one statement. Returns the block and the depth that the statements inside it are under."""
    (keyword, argument), block, depth = name, parent.block, parent.depth + 1
    if keyword in _DEFINES:
        block = parent.scope.definitions[name] = Block(keyword, offset, statements=1)
        outline.blocks.append(block)
        return block, 0
    if keyword in _REFERS_TO:
        block.references.append(Reference((_REFERS_TO[keyword], argument), depth, parent.scope))
    elif keyword in ("import", "include"):
        outline.needs.append(argument)
    elif keyword in ("module", "belongs-to"):
        outline.module = argument
    elif keyword == "prefix":
        outline.prefixes[argument] = parent.name[1]
    # The users of a typedef share its enums and patterns. Only the members of a union are copied.
    block.statements += block.keyword != "typedef" or keyword == "type"
    block.depth = max(block.depth, depth)
    return block, depth
