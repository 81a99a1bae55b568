"""How one controller's routes, settings and peers differ from the intent's."""

from collections.abc import Iterator

from ..compiler.headend import HeadendPlan
from ..controller.client import ControllerBusy, ControllerClient, Status, digest_of
from ..model.network import Network
from ..model.problem import listing
from .controllers import intended_settings, title_of
from .drift import Drift, shown
from .evidence.peer_checks import contradictions, is_settled_arrangement
from .routes import name_of, route_diff, routes_in


class ControllerView:
    def __init__(self, name: str, client: ControllerClient, status: Status, network: Network) -> None:
        self.name, self.client = name, client
        self._title, self._status, self._network = title_of(name), status, network
        self._settings = client.settings()
        router_ids = {name: headend.router_id for name, headend in network.headends.items()}
        self._contradictions = list(contradictions(self._settings, status, router_ids))
        self._other_settings = self._settings_changes()

    def has_sent(self, headend: str) -> bool:
        return bool((held := self._status.headends.get(headend)) and held.sent)

    def drift(self, plan: HeadendPlan) -> Iterator[Drift]:
        yield from self._route_drift(plan)
        if not plan.routes:
            return
        name = plan.headend.name
        held, serving = self._status.headends.get(name), self._settings.serving(name)
        if held and serving and not held.sent:
            yield Drift(self._title, "routes", "sent", f"that {self._behind(name)}")
        for line in self._other_settings:
            yield Drift(self._title, "settings", "as in the intent", f"that deploy would change them ({line})")
        for each in self._contradictions:
            if each.peer in serving and each.headend in (None, name) and not is_settled_arrangement(each, self._status):
                yield Drift(f"peer {each.peer}", each.aspect, shown(each.wanted), shown(each.found))

    def notes(self, plan: HeadendPlan) -> Iterator[str]:
        name = plan.headend.name
        held, serving = self._status.headends.get(name), self._settings.serving(name)
        if held and plan.routes and not serving:
            yield f"{name}: {self._title} has not sent its routes: it has no peer."
        elif held and held.sent and held.behind:
            yield f"{name}: not every peer of {self._title} is up to date: {self._behind(name)}."
        yield from (str(each) for each in self._contradictions if each.headend == name)
        for peer in self._status.peers:
            if peer.link_state_error and peer.address in serving:
                yield f"Peer {peer.address} of {self._title}: {peer.link_state_error}."

    def _behind(self, name: str) -> str:
        return listing(f"peer {peer} {why}" for peer, why in self._status.headends[name].behind.items())

    def _settings_changes(self) -> tuple[str, ...]:
        if (intended := intended_settings(self._network.controller, self.name)) is None:
            return ()
        try:
            return self.client.publish(intended, self._network.code_points, {}, dry_run=True).settings
        except ControllerBusy:
            return ("a transaction with other settings is pending",)

    def _route_drift(self, plan: HeadendPlan) -> Iterator[Drift]:
        name, code_points, aspect = plan.headend.name, self._network.code_points, f"route at {self._title}"
        held = self._status.headends.get(name)
        if held and held.transaction:
            yield Drift(self._title, "routes", "confirmed", f"transaction {held.transaction}, which is pending")
        if held and held.digest == digest_of(plan.advertisement):
            return
        same_router = (
            each for each, other in self._status.headends.items() if other.router_id == plan.headend.router_id
        )
        stored = self.client.advertisements({name, *same_router}).values()
        diff = route_diff([update for each in stored for update in each.updates], plan.advertisement.updates)
        earlier = {route[:3]: route for route in routes_in(diff.replaced, code_points)}
        for route in routes_in(diff.announced, code_points):
            if (old := earlier.get(route[:3])) is None:
                yield Drift(name_of(route), aspect, "present", "missing")
            elif old.path.template != route.path.template:
                where = f"template in the {aspect}" if self.name else "template in the route"
                yield Drift(name_of(route), where, shown(route.path.template), shown(old.path.template))
            else:
                yield Drift(name_of(route), aspect, "as in the intent", "another; see deploy --check --diff")
        for route in routes_in(diff.withdrawn, code_points):
            yield Drift(name_of(route), aspect, "absent", "present")
