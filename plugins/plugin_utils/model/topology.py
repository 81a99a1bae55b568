"""The network in which policies run: one IGP area, with its SIDs (RFC 8402). None means unknown."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from .objective import Affinity, DataPlane

Srgb = tuple[tuple[int, int], ...]  # the first and the last label of each range, in their advertised order

DEFAULT_SRGB: Srgb = ((16000, 23999),)
DEFAULT_IGP_METRIC = 10
OUT_OF_SPF = 2**24 - 1  # the IGP metric of a link that only its adjacency SID leads over (RFC 5305, section 3)


class Node(NamedTuple):
    name: str
    router_id: str | None = None
    ipv6_router_id: str | None = None
    addresses: tuple[str, ...] = ()
    sid_index: int | None = None  # of its node SID
    other_indexes: tuple[int, ...] = ()  # one that several nodes have is anycast
    srgb: Srgb = DEFAULT_SRGB  # empty if it has no SR-MPLS
    msd: int | None = None
    srv6_sid: str | None = None
    other_srv6_sids: tuple[str, ...] = ()
    srv6_msd: int | None = None
    overload: bool = False
    drained: bool = False

    @property
    def srgb_size(self) -> int:
        return sum(last - first + 1 for first, last in self.srgb)

    @property
    def all_addresses(self) -> tuple[str, ...]:
        """Those by which an endpoint or a segment may name it."""
        return (*filter(None, (self.router_id, self.ipv6_router_id, self.srv6_sid)), *self.addresses)

    def endpoint(self, data_plane: DataPlane) -> str | None:
        """The address that its name stands for in a policy."""
        ipv6 = self.ipv6_router_id or self.srv6_sid
        return (ipv6 or self.router_id) if data_plane == "srv6" else (self.router_id or ipv6)

    def most_segments(self, data_plane: DataPlane) -> int | None:
        return self.srv6_msd if data_plane == "srv6" and self.srv6_msd is not None else self.msd

    def label_of(self, index: int) -> int | None:
        """The label by which this node knows a prefix SID (RFC 8660, section 2.4)."""
        for first, last in self.srgb:
            if first + index <= last:
                return first + index
            index -= last - first + 1
        return None

    def index_of(self, label: int) -> int | None:
        before = 0
        for first, last in self.srgb:
            if first <= label <= last:
                return before + label - first
            before += last - first + 1
        return None


class Adjacency(NamedTuple):
    """One direction of a link."""

    igp: int = DEFAULT_IGP_METRIC
    te: int | None = None
    delay: int | None = None  # the minimum, in microseconds
    affinities: tuple[Affinity, ...] = ()  # sorted. One that the topology names is held by its bit
    persistent: bool = True  # its SIDs survive a flap
    label: int | None = None
    other_labels: tuple[int, ...] = ()
    srv6_sid: str | None = None
    other_srv6_sids: tuple[str, ...] = ()
    addresses: tuple[str, ...] = ()  # of the interface where it starts


class Link(NamedTuple):
    source: str  # the lesser of the two names
    target: str
    name: str = ""  # tells parallel links apart
    forward: Adjacency = Adjacency()
    reverse: Adjacency = Adjacency()
    srlgs: tuple[int, ...] = ()
    drained: bool = False

    @property
    def key(self) -> tuple[str, str, str]:
        """What identifies it in a topology."""
        return self.source, self.target, self.name

    def __str__(self) -> str:
        return f"{self.source} - {self.target}" + (f" ({self.name})" if self.name else "")


class AffinityRules(NamedTuple):
    """Which links may be used."""

    include_any: tuple[Affinity, ...] = ()
    include_all: tuple[Affinity, ...] = ()
    exclude_any: tuple[Affinity, ...] = ()

    def allow(self, affinities: Collection[Affinity]) -> bool:
        return (
            (not self.include_any or any(each in affinities for each in self.include_any))
            and all(each in affinities for each in self.include_all)
            and not any(each in affinities for each in self.exclude_any)
        )


@dataclass(frozen=True)
class Topology:
    nodes: tuple[Node, ...] = ()  # in order of name
    links: tuple[Link, ...] = ()  # in order of source, target and name
    affinities: Mapping[str, int] = field(default_factory=dict, hash=False)  # each name's bit
    nrps: Mapping[int, AffinityRules] = field(default_factory=dict, hash=False)  # one that is absent has every link

    @cached_property
    def affinity_names(self) -> list[str]:
        """Where the topology gives no names to bits, those on its links count."""
        on_links = (each for link in self.links for each in link.forward.affinities + link.reverse.affinities)
        return list(self.affinities) or sorted({each for each in on_links if isinstance(each, str)})

    def unknown_affinities(self, affinities: Iterable[Affinity]) -> list[str]:
        return [each for each in affinities if isinstance(each, str) and each not in self.affinity_names]
