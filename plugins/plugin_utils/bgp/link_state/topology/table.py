"""The topology NLRIs that are in force on one session, as octets: they are decoded only when someone asks."""

from typing import NamedTuple


class TopologyChange(NamedTuple):
    """What one UPDATE says of the topology. An NLRI is whole, from its type on."""

    announced: tuple[bytes, ...] = ()
    withdrawn: tuple[bytes, ...] = ()
    attribute: bytes = b""  # the value of the BGP-LS attribute, which belongs to all that are announced


class TopologyRoute(NamedTuple):
    nlri: bytes
    attribute: bytes
    received: float  # a later route has a greater number


class TopologyTable:
    def __init__(self) -> None:
        self.routes: dict[bytes, TopologyRoute] = {}

    def apply(self, change: TopologyChange, now: float, *, accepted: bool) -> bool:
        """Returns whether an NLRI is new. An update that is not `accepted` withdraws what it announces (RFC 7606)."""
        for nlri in change.withdrawn if accepted else change.withdrawn + change.announced:
            self.routes.pop(nlri, None)
        known = len(self.routes)
        if accepted:
            self.routes.update((nlri, TopologyRoute(nlri, change.attribute, now)) for nlri in change.announced)
        return len(self.routes) > known
