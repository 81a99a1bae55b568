"""The frame of `show isis database`, which FRR and IOS XR share: a title, the LSPs, and their count."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...model.link_state import Note, Scope
from ..saved.limits import Line

_LONGEST_LINE = 1_000
_AREA = re.compile(r"Area (\S+):$")  # FRR's word for an instance
_FRR_TITLE = re.compile(r"IS-IS Level-(?P<level>[12]) link-state database:$")
_XR_TITLE = re.compile(r"IS-IS (?:(?P<instance>\S+) )?\(?Level-(?P<level>[12])\)? Link State Database$")
_COUNT = re.compile(r"(\d{1,9}) LSPs$|Total (?:Level-[12] )?LSP count: (\d{1,9})")
_LSP = re.compile(
    r"(?P<name>.+)\.(?P<pseudonode>[0-9a-f]{2})-(?P<fragment>[0-9a-f]{2}) ?(?P<local>\*)? ?(?:\d+ )?"
    r"0x(?P<sequence>[0-9a-f]+) 0x[0-9a-f]+ (?P<holdtime>.+) [01]/[01]/(?P<overload>[01])",
    re.IGNORECASE,
)
_PURGED = re.compile(r"\(|0\b")


@dataclass
class Lsp:
    system: str  # as it is printed: a host name, perhaps shortened, or a system ID
    pseudonode: str  # 00 for the router itself
    fragment: int
    sequence: int
    local: bool
    overload: bool
    purged: bool
    line: int
    body: list[Line] = field(default_factory=list)


@dataclass
class Listing:
    """The LSPs of one level of one instance."""

    file: str
    line: int
    is_frr: bool
    scope: Scope
    lsps: list[Lsp] = field(default_factory=list)
    count: int | None = None  # as its last line states it

    @property
    def has_content(self) -> bool:
        return any(lsp.body for lsp in self.lsps)

    @property
    def is_whole(self) -> bool:
        return self.has_content and self.count == len(self.lsps)

    def supersedes(self, other: "Listing") -> bool:
        """As when a log also has a first try, which was stopped at the pager or lacked `detail`."""
        return self.scope == other.scope and self.is_whole and not other.is_whole and len(self.lsps) >= len(other.lsps)

    def gaps(self) -> Iterator[Note]:
        where = f"{self.file}:{self.line}"
        if self.count is None:
            what = "The database lacks its last line, which counts the LSPs, so it may be cut off"
            yield Note(what, where, self.scope, cut_off=True)
        elif self.count != len(self.lsps):
            what = f"The database has {len(self.lsps)} LSPs, but its last line counts {self.count}"
            yield Note(what, where, self.scope, cut_off=True)
        elif not any(lsp.local for lsp in self.lsps):
            yield Note("The output lacks the LSP of the router that printed it, so it is only a part", scope=self.scope)


def plain(line: str) -> str:
    """With single spaces. A router prints no line that is longer than the limit."""
    return " ".join(line[:_LONGEST_LINE].split())


def listings_in(file: str, output: Iterable[Line]) -> list[Listing]:
    """`output` is that of one command. What stands before a title or after a count is no part of a database."""
    listings: list[Listing] = []
    area = ""
    for number, line in output:
        text = plain(line)
        current = listings[-1] if listings and listings[-1].count is None else None
        if current and (count := _COUNT.match(text)):
            current.count, current = int(count[1] or count[2]), None
        if found := _AREA.search(text):
            area = found[1]
        elif title := _FRR_TITLE.search(text) or _XR_TITLE.search(text):
            is_frr = title.re is _FRR_TITLE
            scope = Scope("isis", area if is_frr else title["instance"] or "", int(title["level"]))
            listings.append(Listing(file, number, is_frr, scope))
        elif current and (header := _LSP.fullmatch(text)):
            current.lsps.append(_lsp(header, number))
        elif current and current.lsps and text:
            current.lsps[-1].body.append((number, line))
    return listings


def _lsp(header: re.Match[str], number: int) -> Lsp:
    return Lsp(
        header["name"],
        header["pseudonode"].lower(),
        int(header["fragment"], 16),
        int(header["sequence"], 16),
        bool(header["local"]),
        header["overload"] == "1",
        bool(_PURGED.match(header["holdtime"])),
        number,
    )
