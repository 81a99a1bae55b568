"""What IOS XR's policies rely on and the operator owns."""

from collections.abc import Iterator

from ...capabilities.shared_attributes import sbfd_endpoints
from ...dialects.data_model import Check
from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...schema.binding import entries
from .schema import AFFINITY_MAP, BGP, DEFAULT_LOCATOR, LOCATORS, PCC, REFLECTORS, SID_FORMAT


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    return [lack for check in CHECKS_AT.values() for lack in check(running, headend)]


def _sid_format(running: Parsed, headend: Headend) -> Iterator[str]:
    paths = (path for policy in headend.static_policies for path in policy.paths)
    has_srv6 = any(each.data_plane == "srv6" for path in paths for each in path.segment_lists)
    if has_srv6 and value_at(running.tree, SID_FORMAT) is None:
        yield "sid-format usid-f3216, under segment-routing traffic-eng segment-lists srv6"


def _bgp(running: Parsed, headend: Headend) -> Iterator[str]:
    processes = value_at(running.tree, BGP) or []
    peers = [
        peer
        for process in processes
        for peer in entries(process, "neighbors", "neighbor") + entries(process, "neighbor-groups", "neighbor-group")
    ]
    families = {family["af-name"] for peer in peers for family in entries(peer, "address-families", "address-family")}
    for family in sorted({"ipv6" if ":" in policy.endpoint else "ipv4" for policy in headend.bgp_policies}):
        if f"{family}-sr-policy" not in families:
            yield f"a BGP neighbor with address-family {family} sr-policy"
    if headend.metric_preference and not any(value_at(each, "bgp/bestpath/igp-metric/sr-policy") for each in processes):
        yield "bgp bestpath igp-metric sr-policy, under router bgp"


def _sbfd(running: Parsed, headend: Headend) -> Iterator[str]:
    targets = value_at(running.tree, REFLECTORS) or {}
    known = {each[f"{ip}-address"] for ip in ("ipv4", "ipv6") for each in entries(targets, f"{ip}s", ip)}
    return (f"an sbfd remote-target for {endpoint}" for endpoint in sbfd_endpoints(headend) if endpoint not in known)


def _locators(running: Parsed, headend: Headend) -> Iterator[str]:
    known = {each.get("name") for each in value_at(running.tree, f"{LOCATORS}/locators/locator") or []}
    configured = headend.static_policies + headend.on_demand_colors
    named = {headend.locator_of(each) or "" for each in configured if each.paths[0].data_plane == "srv6"}
    return (f"the locator {name}, under segment-routing srv6 locators" for name in sorted(named - known))


def _pce(running: Parsed, headend: Headend) -> Iterator[str]:
    if headend.uses_pce and not value_at(running.tree, PCC):
        yield "a pce address, under segment-routing traffic-eng pcc"


def _affinities(running: Parsed, headend: Headend) -> Iterator[str]:
    known = {each.get("affinity-name") for each in value_at(running.tree, f"{AFFINITY_MAP}/affinity-map") or []}
    for name in sorted(headend.dynamic_affinities - known):
        yield f"the name {name}, under segment-routing traffic-eng affinity-map"


CHECKS_AT: dict[str, Check] = {
    BGP: _bgp,
    REFLECTORS: _sbfd,
    SID_FORMAT: _sid_format,
    LOCATORS: _locators,
    PCC: _pce,
    AFFINITY_MAP: _affinities,
    DEFAULT_LOCATOR: lambda running, headend: (),  # only an import reads it, for policies that name no locator
}
RELIES_ON = tuple(CHECKS_AT)
