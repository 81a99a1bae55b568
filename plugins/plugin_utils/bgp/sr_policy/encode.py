"""One SR Policy route as one UPDATE (RFC 9830)."""

import struct

from ...model.network import CodePoints
from ...model.route import Route
from ..wire.framing import IPV4_ROUTE_TARGET, NO_ADVERTISE, Attribute, announcement, attribute
from ..wire.layout import EncodeError, misfit, pack_sized_address
from .nlri import encode_nlri
from .tunnel import encode_tunnel

__all__ = ["EncodeError", "encode_route"]


def encode_route(route: Route, next_hop: str, code_points: CodePoints) -> bytes:
    """The UPDATE as an internal peer gets it. The same route always gives the same octets."""
    try:
        family, nlri = encode_nlri(route)
        tunnel = attribute(Attribute.TUNNEL_ENCAPSULATION, encode_tunnel(route, code_points))
        return announcement(family, next_hop, nlri, _audience(route.targets) + tunnel)
    except struct.error as error:
        raise misfit(error) from None


def _audience(targets: tuple[str, ...]) -> bytes:
    """A route names its headends by route target, or else is for the peer alone (RFC 9830, section 4.1)."""
    if not targets:
        return attribute(Attribute.COMMUNITIES, NO_ADVERTISE)
    communities = [IPV4_ROUTE_TARGET + pack_sized_address(target, 4, "a route target") + b"\0\0" for target in targets]
    return attribute(Attribute.EXTENDED_COMMUNITIES, b"".join(communities))
