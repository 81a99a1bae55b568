"""BGP-LS routes as the controller hands them out: apart for each peer and producer, and each with its time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from ..bgp.link_state.topology.table import TopologyRoute
from ..model.route import Producer


class PathState(NamedTuple):
    color: int
    endpoint: str
    up: bool  # it carries its policy's traffic
    received: float
    report: str | None  # the PathReport as JSON. None if it cannot be read, and empty if it was not asked for


@dataclass(frozen=True)
class Feed:
    """What one producer says of one headend, as one peer passes it on. Times are by the controller's own clock."""

    peer: str
    producer: Producer
    direct: bool  # the peer is the headend itself
    complete: bool  # the peer has sent its whole table
    silence: float  # seconds since a report came or went
    paths: tuple[PathState, ...]


@dataclass(frozen=True)
class Feeds:
    clock: float  # a report that comes after this answer has a later `received`
    headends: Mapping[str, tuple[Feed, ...]]  # by router ID; one that is absent is not observed


@dataclass(frozen=True)
class TopologyFeed:
    """The topology NLRIs of one established peer that has BGP-LS."""

    peer: str
    complete: bool  # it has sent End-of-RIB, or no new NLRI for a while
    end_of_rib: bool
    routes: tuple[TopologyRoute, ...]
    error: str | None = None  # why its BGP-LS is off


_Feed = TypeVar("_Feed", bound=Feed)


def first_hand(feeds: Iterable[_Feed]) -> list[_Feed]:
    """Drops a PCE's reports where the headend also reports itself (RFC 9857, section 6)."""
    feeds = list(feeds)
    return [feed for feed in feeds if not feed.producer.pce] or feeds


def most_recent(feeds: Iterable[_Feed]) -> _Feed:
    """The feed with the latest news, since a reflector that has lost a headend keeps its old reports."""
    return min(first_hand(feeds), key=lambda feed: (not (feed.direct and feed.paths), feed.silence))
