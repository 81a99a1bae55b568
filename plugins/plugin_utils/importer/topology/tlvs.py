"""What the lines of one LSP say. Each router OS has a table from the form of a line to a method of `Tlvs`."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from ipaddress import IPv6Address, IPv6Network, ip_address, ip_network
from typing import Any, NamedTuple, TypeVar

from ...model.errors import SrteError
from ...model.link_state import STANDARD_MT, AdjacencySid, PrefixSid, admin_groups
from ..saved.limits import Line
from .listing import plain

FLAGS = r"(?P<flags>(?:,? ?[A-Z]:[01])+)"  # the form of flags such as B:0 V:1

_SR_POLICY = 0x40  # among the standard applications (RFC 9479, section 4.1)
_END_BEHAVIOR = re.compile(r"(?:uN|End)(?![\w.])", re.IGNORECASE)
_MT_IDS = {  # RFC 5120, section 7.5, and the last as FRR has it
    "standard": 0,
    "ipv4 unicast": 0,
    "ipv4 mgmt": 1,
    "ipv6": 2,
    "ipv6 unicast": 2,
    "ipv4 multicast": 3,
    "ipv6 multicast": 4,
    "ipv6 mgmt": 5,
    "ipv6 dstsrc": 3996,
}


@dataclass
class Attributes:
    """A link's traffic engineering attributes: its plain ones, or those for certain applications (RFC 9479)."""

    values: dict[str, int] = field(default_factory=dict)  # by the fields of HalfLink
    groups: set[int] = field(default_factory=set)
    words: list[int] = field(default_factory=list)  # of the extended admin group
    srlgs: list[int] = field(default_factory=list)
    applications: int = 0
    for_all: bool = False  # both masks are empty
    legacy: bool = False  # the L flag: its applications use the plain ones

    @property
    def for_sr_policy(self) -> bool:
        return bool(self.applications & _SR_POLICY)

    def fields(self) -> dict[str, Any]:
        groups = tuple(sorted({*self.groups, *admin_groups(self.words)}))
        return self.values | ({"admin_groups": groups} if groups else {})


@dataclass
class Neighbor:
    system: str
    pseudonode: str
    mt: int = STANDARD_MT
    narrow: bool = False  # it has the 6-bit metric of ISO 10589
    values: dict[str, int] = field(default_factory=dict)  # by the fields of HalfLink
    addresses: list[str] = field(default_factory=list)
    remote_addresses: list[str] = field(default_factory=list)
    sids: list[AdjacencySid] = field(default_factory=list)
    has_bandwidth: bool = False
    plain: Attributes = field(default_factory=Attributes)
    specific: list[Attributes] = field(default_factory=list)


@dataclass
class Reachability:
    """A prefix, or an SRv6 locator."""

    prefix: str
    mt: int
    metric: int
    readvertised: bool
    node: bool = False
    sids: list[PrefixSid] = field(default_factory=list)
    algorithm: int | None = None  # of a locator
    end_sids: list[str] = field(default_factory=list)

    def holds(self, sid: str) -> bool:
        return IPv6Address(sid) in IPv6Network(self.prefix)


@dataclass
class Capability:
    router_id: str
    may_be_leaked: bool
    ipv6_router_id: str | None = None
    srgb: list[tuple[int, int]] = field(default_factory=list)
    values: dict[str, int] = field(default_factory=dict)  # msd and srv6_msd


Item = TypeVar("Item", Neighbor, Reachability, Capability)


class Syntax(NamedTuple):
    lines: tuple[tuple[re.Pattern[str], Callable[..., None]], ...]  # a line's named groups are its method's arguments
    vital: re.Pattern[str]  # the start of the lines that are an error if they have none of these forms


def syntax(lines: dict[str, Callable[..., None]], vital: str) -> Syntax:
    return Syntax(tuple((re.compile(form), method) for form, method in lines.items()), re.compile(vital))


class _Misplaced(Exception):
    """A line that belongs under another kind of TLV."""


class Tlvs:
    """A line belongs to the last TLV that was opened. Its indentation counts only where nothing else tells."""

    def __init__(self, file: str, body: Iterable[Line], syntax: Syntax) -> None:
        self.hostname: str | None = None
        self.router_ids: list[str] = []
        self.interface_addresses: list[str] = []
        self.overloaded_mts: list[int] = []
        self.capabilities: list[Capability] = []
        self.neighbors: list[Neighbor] = []
        self.risks: list[Neighbor] = []  # each SRLG TLV, which names its link as a neighbor does
        self.prefixes: list[Reachability] = []
        self.locators: list[Reachability] = []
        self.losses: set[str] = set()
        self.unknown: set[str] = set()  # the first words of each line that has no known form
        self._item: Neighbor | Reachability | Capability | None = None
        self._indent = self._item_indent = 0
        self._specific_indent: int | None = None  # of the open block of application-specific attributes
        self._skipped_indent: int | None = None
        for number, line in body:
            try:
                self._read(line, syntax)
            except ValueError as error:
                remedy = "Save the router's output again, unedited, with `terminal length 0`."
                raise SrteError(
                    f"{file}:{number}: {plain(line)[:100]!a} cannot be read: {error}.\n  {remedy}"
                ) from None

    def _read(self, line: str, syntax: Syntax) -> None:
        text, self._indent = plain(line), len(line.expandtabs()) - len(line.expandtabs().lstrip())
        if self._skipped_indent is not None and self._indent > self._skipped_indent:
            return
        self._skipped_indent = None
        if self._specific_indent is not None and self._indent <= self._specific_indent:
            self._specific_indent = None
        for form, method in syntax.lines:
            if found := form.fullmatch(text):
                try:
                    method(self, **found.groupdict())
                except _Misplaced:
                    break
                return
        if syntax.vital.match(text):
            raise ValueError("it is damaged, out of place, or in a form that we do not know")
        self.unknown.add(ascii(text.partition(":")[0][:40]))
        if self._indent:  # a stray line at the margin, such as a log message, has nothing under it
            self.skip_block()
            self._item = None if self._indent <= self._item_indent else self._item

    def _open(self, item: Item) -> Item:
        self._item, self._item_indent, self._specific_indent = item, self._indent, None
        return item

    def _in(self, kind: type[Item]) -> Item:
        if not isinstance(self._item, kind):
            raise _Misplaced
        return self._item

    @property
    def _attributes(self) -> Attributes:
        link = self._in(Neighbor)
        return link.plain if self._specific_indent is None else link.specific[-1]

    def ignore(self) -> None:
        """For what no path depends on."""

    def skip_block(self) -> None:
        """Ignores the lines that are indented under this one, too."""
        self._skipped_indent = self._indent

    # The router

    def host(self, name: str) -> None:
        self.hostname = name

    def router_id(self, address: str) -> None:
        self.router_ids.append(str(ip_address(address)))

    def interface_address(self, address: str) -> None:
        self.interface_addresses.append(str(ip_address(address)))

    def mt_router(self, mt: str, overload: str | None) -> None:
        self.overloaded_mts += [_mt_id(mt)] if overload else []

    def capability(self, address: str, flags: str) -> None:
        self.capabilities.append(self._open(Capability(str(ip_address(address)), bool(_set(flags) & {"D", "S"}))))

    def ipv6_router_id(self, address: str) -> None:
        if isinstance(self._item, Capability):
            self._item.ipv6_router_id = str(ip_address(address))
        else:
            self.router_id(address)

    def srgb(self, base: str, size: str) -> None:
        self._in(Capability).srgb.append((int(base), int(base) + int(size) - 1))

    def srv6_capable(self) -> None:
        self._in(Capability).values.setdefault("srv6_msd", 1)  # unless it states more (RFC 9352, section 4.3)

    def msd(self, msd: str | None = None, srv6_msd: str | None = None) -> None:
        owner = self._item if isinstance(self._item, Capability) else self._in(Neighbor)
        owner.values |= {"msd": _number(msd, 8)} if msd else {"srv6_msd": _number(srv6_msd or "", 8) or 1}

    def flex_algo(self) -> None:
        self.losses.add("Flex-Algo is out of scope, so its definitions are left out")
        self.skip_block()

    # Links

    def neighbor(self, system: str, pseudonode: str, igp: str, mt: str | None = None, wide: str | None = None) -> None:
        link = Neighbor(system, pseudonode.lower(), _mt_id(mt), not (wide or mt), {"igp": _number(igp, 24)})
        self.neighbors.append(self._open(link))

    def risk(self, system: str, pseudonode: str, specific: str | None = None) -> None:
        self.risks.append(self._open(Neighbor(system, pseudonode.lower(), plain=Attributes(for_all=not specific))))

    def srlgs(self, numbers: str) -> None:
        self._attributes.srlgs += (_number(each, 32) for each in re.findall(r"(?<![\[\d])\d+", numbers))

    def identifiers(self, **numbers: str | None) -> None:
        self._in(Neighbor).values |= {name: _number(each, 32) for name, each in numbers.items() if each}

    def link_address(self, address: str, remote: str | None) -> None:
        link = self._in(Neighbor)
        (link.remote_addresses if remote else link.addresses).append(str(ip_address(address)))

    def bandwidth(self) -> None:
        self._in(Neighbor).has_bandwidth = True

    def metric(self, **numbers: str) -> None:
        self._attributes.values |= {name: _number(each, 32 if name == "te" else 24) for name, each in numbers.items()}

    def admin_group(self, word: str) -> None:
        self._attributes.groups.update(admin_groups([int(word, 16)]))

    def admin_words(self, words: str) -> None:
        self._attributes.words += (int(each, 16) for each in words.split())

    def admin_bits(self, bits: str) -> None:
        self._attributes.groups.update(map(int, re.findall(r"\d+", bits)))

    def specific_attributes(self) -> None:
        if self._indent <= self._item_indent:
            raise ValueError("its indentation is lost, which alone shows where these attributes end")
        self._in(Neighbor).specific.append(Attributes())
        self._specific_indent = self._indent

    def mask_lengths(self, legacy: str, standard: str, user: str) -> None:
        self._attributes.legacy, self._attributes.for_all = legacy == "1", standard == user == "0"

    def applications(self, mask: str) -> None:
        self._attributes.applications = int(mask, 16)

    def adjacency_label(self, sid: str, flags: str, neighbor: str | None = None) -> None:
        on = _set(flags)
        label = AdjacencySid(int(sid), "P" in on, "B" in on, "S" in on, "F" in on, "V" not in on, neighbor=neighbor)
        self._in(Neighbor).sids.append(label)

    def lan_neighbor(self, neighbor: str) -> None:
        if not (sids := self._in(Neighbor).sids):
            raise _Misplaced
        sids[-1] = sids[-1]._replace(neighbor=neighbor)

    def end_x(self, sid: str, flags: str, algorithm: str, neighbor: str | None = None) -> None:
        link, on = self._in(Neighbor), _set(flags)
        if not (algorithm.isdecimal() or algorithm == "SPF"):
            self.losses.add(f"End.X SIDs of the algorithm {algorithm} are left out")
            return
        end_x = AdjacencySid(str(IPv6Address(sid)), "P" in on, "B" in on, "S" in on, neighbor=neighbor)
        link.sids.append(end_x._replace(algorithm=0 if algorithm == "SPF" else int(algorithm)))

    # Prefixes and locators

    def prefix(self, prefix: str, metric: str, foreign: str | None, mt: str | None = None) -> None:
        network = str(ip_network(prefix, strict=False))
        self.prefixes.append(self._open(Reachability(network, _mt_id(mt), int(metric), bool(foreign))))

    def prefix_flags(self, flags: str) -> None:
        prefix, on = self._in(Reachability), _set(flags)
        prefix.node |= "N" in on
        prefix.readvertised |= bool(on & {"X", "R"})

    def prefix_sid(self, sid: str, algorithm: str, flags: str) -> None:
        prefix, on = self._in(Reachability), _set(flags)
        prefix.readvertised |= bool(on & {"R", "READVERTISED"})
        prefix.sids.append(PrefixSid(int(sid), int(algorithm), bool(on & {"N", "NODE"}), bool(on & {"V", "VALUE"})))

    def locator(self, prefix: str, mt: str | None, down: str | None, algorithm: str | None = None) -> None:
        locator = Reachability(str(IPv6Network(prefix, strict=False)), _mt_id(mt), 0, bool(down))
        locator.algorithm = None if algorithm is None else int(algorithm)
        self.locators.append(self._open(locator))

    def end_sid(self, sid: str, behavior: str) -> None:
        if _END_BEHAVIOR.match(behavior):
            self._in(Reachability).end_sids.append(str(IPv6Address(sid)))
        else:
            self.losses.add("SRv6 SIDs that are neither End nor End.X are left out")


def _set(flags: str) -> set[str]:
    """Those that are on, from `B:0 V:1` or from `NODE PHP`."""
    return {each.removesuffix(":1") for each in flags.replace(",", " ").split() if not each.endswith(":0")}


def _number(digits: str, bits: int) -> int:
    if int(digits) >> bits:
        raise ValueError(f"{digits} is more than {bits} bits hold")
    return int(digits)


def _mt_id(name: str | None) -> int:
    key = (name or "standard").partition(" (")[0].lower().replace("-", " ")
    if not (key in _MT_IDS or key.isdecimal()):
        raise ValueError("we know no such MT")
    return _MT_IDS[key] if key in _MT_IDS else int(key)
