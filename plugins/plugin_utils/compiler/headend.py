"""One headend's two halves, derived from one fitted model so that they cannot disagree."""

from dataclasses import dataclass, replace

from ..bgp.sr_policy.encode import EncodeError, encode_route
from ..bgp.wire.message import MAX_SIZE
from ..bgp.wire.rewrite import EXTERNAL_GROWTH
from ..capabilities.gap import Gap
from ..model.advertisement import Advertisement
from ..model.network import EXTENSIONS, Extension, Headend, Network, Peer
from ..model.problem import Problem, Where
from ..model.route import Route, routes_of
from ..platforms import platform_named
from ..platforms.base import Platform
from .extensions import fit_to_peers, without


@dataclass(frozen=True)
class HeadendPlan:
    headend: Headend  # without what its platform or its peers cannot honour
    platform: Platform
    routes: tuple[Route, ...]  # as they are sent
    advertisement: Advertisement  # the same routes, encoded, in the same order


def compile_headend(headend: Headend, network: Network, problems: list[Problem]) -> HeadendPlan:
    platform = platform_named(headend.platform)
    peers = [peer for peer in (network.controller.peers if network.controller else ()) if peer.serves(headend.name)]
    if not all(peer.send_names for peer in peers):  # a route must read alike whichever way it comes
        headend = replace(headend, send_names=False)
    fitted, gaps = platform.fit(headend, network.code_points)
    fitted, blocked = fit_to_peers(fitted, platform.extensions, peers)
    problems += (problem_of(gap, headend) for gap in (*gaps, *blocked, *platform.release_gaps(fitted)))
    routes = tuple(routes_of(fitted))
    templates = frozenset(route.path.template for route in routes if route.path.template is not None)
    nrps = frozenset(route.path.nrp for route in routes if route.path.nrp is not None)
    if unread := EXTENSIONS - platform.extensions:
        routes = tuple(_as_sent(route, unread) for route in routes)
    updates = _encode(routes, headend, network, peers, problems)
    return HeadendPlan(fitted, platform, routes, Advertisement(headend.router_id, updates, templates, nrps))


def _as_sent(route: Route, unread: frozenset[Extension]) -> Route:
    name = None if "template" in unread else route.template_name
    return route._replace(path=without(route.path, unread), template_name=name)


def problem_of(gap: Gap, headend: Headend) -> Problem:
    if gap.caution:
        return Problem(gap.where, gap.message, gap.remedy, "warning")
    if gap.fatal:
        return Problem(gap.where, gap.message, gap.remedy)
    if headend.unsupported == "warn":
        return Problem(gap.where, f"left out: {gap.message}", gap.remedy, "warning", waivable=True)
    remedy = f"{gap.remedy} To go without it, set unsupported: warn on {headend.name}."
    return Problem(gap.where, gap.message, remedy, waivable=True)


def _encode(
    routes: tuple[Route, ...], headend: Headend, network: Network, peers: list[Peer], problems: list[Problem]
) -> tuple[bytes, ...]:
    controller = network.controller
    if controller is None or not controller.router_id:
        return ()  # the cross-checks have said so
    next_hop = controller.next_hop or controller.router_id
    room = MAX_SIZE - (EXTERNAL_GROWTH if any(peer.asn != controller.asn for peer in peers) else 0)
    updates = []
    for route in routes:
        try:
            updates.append(update := encode_route(route, next_hop, network.code_points))
        except EncodeError as error:
            problems.append(Problem(_at(headend, route), error.message, error.remedy))
            continue
        if len(update) > room:
            message = f"with the AS path for an external peer, the UPDATE may be longer than {MAX_SIZE:,} octets"
            problems.append(Problem(_at(headend, route), message, "Give the path fewer or shorter segment lists."))
    return tuple(updates)


def _at(headend: Headend, route: Route) -> Where:
    return Where().headend(headend.name).entry("policy", route.color, route.endpoint).path(route.path)
