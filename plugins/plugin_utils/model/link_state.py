"""An IGP's link-state database, in the same records whether BGP-LS or a router's output gave it. None means unknown.

A source states what it saw, and judges nothing: the two-way check and all other choices are made in lsdb/.
Addresses, prefixes and SRv6 SIDs are in the canonical text of `ipaddress`.
"""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from .topology import Srgb

STANDARD_MT = 0
IPV6_MT = 2  # RFC 5120, section 7.5


class Scope(NamedTuple):
    """One flooding domain. With an MT-ID it is one graph."""

    protocol: str = "isis"  # or ospf, ospfv3, direct, static, bgp
    instance: str = ""  # a process's name, or BGP-LS's identifier
    level: int = 0  # of IS-IS: 1 or 2
    area: str = ""  # of OSPF, as 0.0.0.0


class Router(NamedTuple):
    """A router, or the pseudonode that stands for a LAN. It is in every MT of its scope."""

    scope: Scope
    id: str  # unique in the scope, such as a system ID. Half-links and prefixes name it by this
    pseudonode: bool = False
    hostname: str | None = None
    router_ids: tuple[str, ...] = ()  # IPv4 and IPv6, the preferred of each first
    srgb: Srgb = ()
    msd: int | None = None  # type 1, Base MPLS Imposition
    srv6_msd: int | None = None  # type 44, H.Encaps. It is 1 where SRv6 is advertised without it
    overload: bool | None = False
    overloaded_mts: tuple[int, ...] | None = None  # if the source has each further MT's own bit (RFC 5120, section 7.1)
    known: bool = True  # False if its attributes were lost, as with a broken BGP-LS attribute
    local: bool = False  # the database is this router's own, so what it cannot reach is stale


class AdjacencySid(NamedTuple):
    """An adjacency label, or an SRv6 End.X SID."""

    sid: int | str
    persistent: bool = False  # the P flag
    protected: bool = False  # B
    shared: bool = False  # S, or OSPF's G: it stands for a set of links
    ipv6: bool = False  # F, of a label
    is_index: bool = False  # no V and L: the number is an index into the owner's SRGB
    algorithm: int = 0  # of an End.X SID
    neighbor: str | None = None  # on a LAN, the ID of the router to which it leads


class HalfLink(NamedTuple):
    """What one end says of a link. Those out of a pseudonode count in every MT."""

    scope: Scope
    source: str
    target: str
    mt: int = STANDARD_MT
    addresses: tuple[str, ...] = ()
    remote_addresses: tuple[str, ...] = ()
    local_id: int | None = None
    remote_id: int | None = None
    igp: int | None = None
    te: int | None = None
    delay: int | None = None  # the minimum, in microseconds
    average_delay: int | None = None
    admin_groups: tuple[int, ...] = ()  # the numbers of the bits that are set
    srlgs: tuple[int, ...] = ()
    sids: tuple[AdjacencySid, ...] = ()
    msd: int | None = None
    srv6_msd: int | None = None
    has_bandwidth: bool = False
    occurrence: int = 0  # tells apart parallel half-links that have neither addresses nor identifiers


class PrefixSid(NamedTuple):
    sid: int
    algorithm: int = 0
    node: bool = False  # the N flag, here or in the prefix's attribute flags
    is_label: bool = False  # V and L: the number is a label, and no index


class Prefix(NamedTuple):
    scope: Scope
    router: str
    prefix: str  # such as 192.0.2.1/32
    mt: int = STANDARD_MT
    metric: int | None = None
    sids: tuple[PrefixSid, ...] = ()
    readvertised: bool = False  # it is from another level, area or protocol, so the router is not its owner


class EndSid(NamedTuple):
    """An SRv6 SID with one of the End behaviors. Other behaviors are a Note."""

    scope: Scope
    router: str
    sid: str
    mt: int = STANDARD_MT
    algorithm: int = 0


class Note(NamedTuple):
    """Something that the topology does not hold. Notes with the same `what` are shown as one."""

    what: str  # a sentence without its full stop
    where: str = ""  # a router's ID or name, a link, or a place in a file
    scope: Scope | None = None  # it is shown only if this scope is read; with None, always
    cut_off: bool = False  # the source lacks a part of the database, which is an error unless the user allows it


class Database(NamedTuple):
    """Records may come in any order, and more than once. Those of one router or half-link must not disagree."""

    routers: tuple[Router, ...] = ()
    links: tuple[HalfLink, ...] = ()
    prefixes: tuple[Prefix, ...] = ()
    end_sids: tuple[EndSid, ...] = ()
    notes: tuple[Note, ...] = ()


def joined(databases: Iterable[Database]) -> Database:
    return Database._make(tuple(chain(*each)) for each in zip(Database(), *databases, strict=True))


def admin_groups(words: Iterable[int]) -> tuple[int, ...]:
    """Group 0 is the least significant bit of the first word of 32 bits (RFC 7308, section 2.2)."""
    return tuple(32 * number + bit for number, word in enumerate(words) for bit in range(32) if word >> bit & 1)
