"""The link-state database that a running controller has from its peers. It is decoded here, in the client."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from ..bgp.link_state.topology.records import database_of
from ..model.link_state import Database, Note
from ..model.problem import listing
from .client import ControllerClient, ControllerTooOld
from .feeds import TopologyFeed

_PAUSE = 0.5


class LiveLinkState(NamedTuple):
    database: Database
    peers: tuple[str, ...]  # those whose whole tables it is made of


class NoFeed(NamedTuple):
    reason: str  # a sentence without its full stop
    remedy: str
    arriving: bool = False  # a peer is still sending its table, so it is worth asking again in a few seconds


def live_link_state(client: ControllerClient, *, patience: float = 0) -> LiveLinkState | NoFeed:
    """Half a table is never given, since it would look like failed links. It is awaited for `patience` seconds.

    Raises ControllerError if no controller answers.
    """
    deadline = time.monotonic() + patience
    try:
        feeds = client.topology()
        while not all(feed.complete for feed in feeds) and time.monotonic() < deadline:
            time.sleep(_PAUSE)
            feeds = client.topology()
    except ControllerTooOld as error:
        reason, _, remedy = str(error).partition(". ")
        return NoFeed(reason, remedy)
    if not (whole := [feed for feed in feeds if feed.complete and feed.routes]):
        return _why_none(feeds)
    database = database_of(route for feed in whole for route in feed.routes)
    unused = (
        Note(f"A peer's topology is not used: {feed.error or 'it is still arriving'}", feed.peer)
        for feed in feeds
        if feed.error or (feed.routes and not feed.complete)
    )
    return LiveLinkState(database._replace(notes=(*database.notes, *unused)), tuple(feed.peer for feed in whole))


def _why_none(feeds: Sequence[TopologyFeed]) -> NoFeed:
    if sending := [feed.peer for feed in feeds if feed.routes]:
        return NoFeed(f"the topology is still arriving from {listing(sending)}", "Try again in a few seconds.", True)
    if broken := next((feed for feed in feeds if feed.error), None):
        return NoFeed(f"peer {broken.peer}: {broken.error}", "Reset the session at the peer.")
    if feeds:
        return NoFeed(
            f"no topology has come in BGP-LS from {listing(feed.peer for feed in feeds)}",
            "Let a router distribute its IGP's link-state database into BGP-LS.",
        )
    return NoFeed(
        "the controller has no established peer with BGP-LS",
        "Add one under the controller's peers, publish, and see srte controller status.",
    )
