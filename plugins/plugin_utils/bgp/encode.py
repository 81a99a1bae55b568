"""One SR Policy route as one UPDATE (RFC 9830)."""

import struct

from ..model.network import CodePoints
from ..model.route import Route
from .framing import (
    AFI_IPV4,
    AFI_IPV6,
    IPV4_ROUTE_TARGET,
    NO_ADVERTISE,
    SAFI_SR_POLICY,
    Attribute,
    announcement,
    attribute,
)
from .layout import EncodeError, pack_address, pack_sized_address
from .message import MAX_SIZE
from .tunnel import encode_tunnel

__all__ = ["EncodeError", "encode_route"]

_NLRI_OPENING = struct.Struct("!BII")


def encode_route(route: Route, next_hop: str, code_points: CodePoints) -> bytes:
    """The UPDATE as an internal peer gets it. The same route always gives the same octets."""
    endpoint = pack_address(route.endpoint)
    afi = AFI_IPV4 if len(endpoint) == 4 else AFI_IPV6
    try:
        nlri = _NLRI_OPENING.pack(64 + 8 * len(endpoint), route.distinguisher, route.color) + endpoint
        tunnel = attribute(Attribute.TUNNEL_ENCAPSULATION, encode_tunnel(route, code_points))
        return announcement(afi, SAFI_SR_POLICY, next_hop, nlri, _audience(route.targets) + tunnel)
    except struct.error as error:  # a length of more than two octets ends here too
        raise EncodeError(
            f"a number or a length does not fit its field ({error})",
            f"Keep each number in its range, and the UPDATE within {MAX_SIZE:,} octets.",
        ) from None


def _audience(targets: tuple[str, ...]) -> bytes:
    """A route names its headends by route target, or else is for the peer alone (RFC 9830, section 4.1)."""
    if not targets:
        return attribute(Attribute.COMMUNITIES, NO_ADVERTISE)
    communities = [IPV4_ROUTE_TARGET + pack_sized_address(target, 4, "a route target") + b"\0\0" for target in targets]
    return attribute(Attribute.EXTENDED_COMMUNITIES, b"".join(communities))
