"""One controller's way from the routes that it holds to those of the intent, making before it breaks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import islice

from ..bgp.wire.rewrite import nlri_of
from ..controller.client import ControllerClient, Holding, Status, digest_of
from ..controller.settings import ControllerConfig
from ..model.advertisement import Advertisement
from ..model.errors import SrteError
from ..model.network import Controller, Network, Peer
from ..model.problem import listing
from .job import Job
from .routes import RouteDiff, policy_of, route_diff


@dataclass(frozen=True)
class Routing:
    """What a controller is given: its settings, and the routes of the headends that change."""

    settings: ControllerConfig = field(default_factory=ControllerConfig)
    advertisements: Mapping[str, Advertisement] = field(default_factory=dict)


@dataclass(frozen=True)
class RouteChange:
    before: Routing = field(default_factory=Routing)
    interim: Routing = field(default_factory=Routing)  # `after`, with the old paths and peers of policies that stay
    after: Routing = field(default_factory=Routing)
    diffs: Mapping[str, RouteDiff] = field(default_factory=dict)  # for each headend of the run
    held_as: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the names that its routes have so far
    superseded: Mapping[str, tuple[bytes, ...]] = field(default_factory=dict)  # the routes that only `interim` has
    settings: tuple[str, ...] = ()  # a line for each change to them
    lookup_headend: Mapping[str, Advertisement] = field(default_factory=dict)  # see `_lookup_headend`

    @property
    def former_names(self) -> set[str]:
        return self.after.advertisements.keys() - self.diffs.keys()


def plan_routes(
    client: ControllerClient, status: Status, jobs: Sequence[Job], network: Network, controller: Controller | None
) -> RouteChange:
    """`controller` has the settings that this controller or replica should have. Nothing is changed."""
    holdings, old = status.headends, client.settings()
    held_as = _names_held(jobs, holdings, network)
    wanted = _to_publish(jobs, holdings, held_as)
    stored = client.advertisements(wanted)
    before = {name: stored.get(name, Advertisement(each.router_id)) for name, each in wanted.items()}
    diffs = {job.name: RouteDiff(holdings[job.name].routes if job.name in holdings else 0) for job in jobs}
    for name in wanted.keys() & diffs.keys():
        held = [update for each in held_as[name] if each in stored for update in stored[each].updates]
        diffs[name] = route_diff(held, wanted[name].updates)
    if controller is None:
        if holding := [name for name, each in before.items() if each.updates]:
            raise SrteError(
                f"The controller holds routes of {listing(holding)}, but the intent has no controller.\n"
                "  Keep the intent's controller until a run has withdrawn them."
            )
        return RouteChange(Routing(old), Routing(old), Routing(old), diffs, held_as)

    superseded = _superseded(wanted, diffs)
    interim = wanted | {
        name: _joined(wanted[name], updates, [stored[each] for each in held_as[name] if each in stored])
        for name, updates in superseded.items()
    }
    waiting = {name: held for name, held in holdings.items() if held.routes and name not in wanted}
    rehearsal = client.publish(
        _with_old_names(controller, waiting, network), network.code_points, interim, dry_run=True
    )
    assert rehearsal.stored
    established = {peer.address for peer in status.peers if peer.established}
    interim_settings = _interim_settings(old, rehearsal.stored, established)
    routings = Routing(old, before), Routing(interim_settings, interim), Routing(rehearsal.stored, wanted)
    return RouteChange(
        *routings, diffs, held_as, superseded, rehearsal.settings, {} if wanted else _lookup_headend(jobs)
    )


def _lookup_headend(jobs: Sequence[Job]) -> dict[str, Advertisement]:
    """A transaction that changes only settings names one unchanged headend, by which the next run can find it."""
    plans = (job.plan for job in jobs if job.plan and job.plan.routes)
    return {plan.headend.name: plan.advertisement for plan in islice(plans, 1)}


def _names_held(jobs: Sequence[Job], holdings: Mapping[str, Holding], network: Network) -> dict[str, list[str]]:
    """A route finds its headend by the router ID. So a renamed headend's routes are those with its router ID."""
    by_router_id = defaultdict(list)
    for name, held in holdings.items():
        by_router_id[held.router_id].append(name)
    intended = {headend.router_id: name for name, headend in network.headends.items()}
    in_run, found = {job.name for job in jobs}, {}
    for job in jobs:
        own = holdings.get(job.name)
        names = found[job.name] = list(by_router_id.get(job.router_id or (own.router_id if own else ""), ()))
        if not own or job.name in names:
            continue
        if (heir := intended.get(own.router_id)) is None:
            names.append(job.name)  # it is the router ID that changes
        elif heir not in in_run and own.routes:
            raise SrteError(
                f"{job.name}: the controller holds the routes of {own.router_id} under this name, and the intent now "
                f"calls that router {heir}.\n  Deploy the two in one run."
            )
    return found


def _to_publish(
    jobs: Sequence[Job], holdings: Mapping[str, Holding], held_as: Mapping[str, Sequence[str]]
) -> dict[str, Advertisement]:
    """Only what differs from what the controller holds. A former name gets no routes."""
    wanted: dict[str, Advertisement] = {}
    for job in jobs:
        assert job.plan
        advertisement, held = job.plan.advertisement, holdings.get(job.name)
        if held and job.decommission:
            advertisement = replace(advertisement, router_id=held.router_id)
        former = [name for name in held_as[job.name] if name != job.name and holdings[name].routes]
        if former or (held.digest != digest_of(advertisement) if held else advertisement.updates):
            for name in held_as[job.name]:
                wanted.setdefault(name, Advertisement(holdings[name].router_id))
            wanted[job.name] = advertisement
    return wanted


def _superseded(wanted: Mapping[str, Advertisement], diffs: Mapping[str, RouteDiff]) -> dict[str, tuple[bytes, ...]]:
    """The old routes of policies that stay. They go last, as a reflector may reorder withdrawals and announcements."""
    found = {}
    for name, diff in diffs.items():
        if diff.withdrawn:
            kept = set(map(policy_of, wanted[name].updates))
            found[name] = [update for update in diff.withdrawn if policy_of(update) in kept]
    if not any(found.values()):
        return {}
    taken = {nlri_of(update) for diff in diffs.values() for update in diff.announced}  # by another headend
    free = {name: tuple(each for each in updates if nlri_of(each) not in taken) for name, updates in found.items()}
    return {name: updates for name, updates in free.items() if updates}


def _joined(wanted: Advertisement, superseded: tuple[bytes, ...], earlier: Sequence[Advertisement]) -> Advertisement:
    templates = wanted.templates.union(*(each.templates for each in earlier))
    nrps = wanted.nrps.union(*(each.nrps for each in earlier))
    return Advertisement(wanted.router_id, wanted.updates + superseded, templates, nrps)


def _with_old_names(controller: Controller, waiting: Mapping[str, Holding], network: Network) -> Controller:
    """A renamed headend outside this run still has its routes under the old name, so its peers keep that name."""
    intended = {headend.router_id: name for name, headend in network.headends.items()}
    renamed = {old: new for old, held in waiting.items() if (new := intended.get(held.router_id, old)) != old}
    peers = (
        _also_serving(peer, [old for old, new in renamed.items() if peer.serves(new)]) for peer in controller.peers
    )
    return replace(controller, peers=tuple(peers)) if renamed else controller


def _interim_settings(old: ControllerConfig, new: ControllerConfig, established: Set[str]) -> ControllerConfig:
    """The new settings, except that no peer loses a headend before the routes have reached its new peers."""
    if not new.controller or not new.peers:
        return new
    peers = [
        _also_serving(peer, old.peers[address].headends) if address in old.peers else peer
        for address, peer in new.peers.items()
    ]
    peers += (peer for address, peer in old.peers.items() if address in established and address not in new.peers)
    return replace(new, controller=replace(new.controller, peers=tuple(peers)))


def _also_serving(peer: Peer, names: Iterable[str] | None) -> Peer:
    return replace(peer, headends=None if peer.headends is None or names is None else peer.headends.union(names))
