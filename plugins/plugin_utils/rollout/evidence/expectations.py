"""From what a rollout does to what each headend must report after each of its steps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...compiler.headend import HeadendPlan
from ...model.candidate import Candidate, Originator, PolicyKey, configured, signalled
from ...model.network import Network
from ...model.policy import ANY_ENDPOINT, Policy
from ..controller_transaction import ControllerTransaction
from ..job import Job
from ..publisher import StaticChange
from ..routes import distinguisher_in, policy_of, routes_in
from ..waiting import wait_until
from .accounts import Account, read_accounts
from .comparison import PathId, path_id, reports_everything
from .observation import Baseline, Expectation, PolicyChange

Changes = defaultdict[PolicyKey, PolicyChange]


class Expectations:
    """It reads the baseline when it is made, so make it before anything changes."""

    def __init__(
        self,
        controllers: Sequence[ControllerTransaction],
        jobs: Mapping[str, Job],
        statics: Mapping[str, StaticChange],
        network: Network,
        absent: Iterable[str],
        timeout: float,
    ) -> None:
        """`absent` has the router IDs of the controllers that are missing."""
        self._controllers, self._jobs, self._statics, self._network = controllers, jobs, statics, network
        self._absent = set(absent)
        self.outside_headends = dict(self._outside_headends())
        self._router_ids = {name: self._router_id(name) or job.router_id or "" for name, job in jobs.items()}
        self._baselines = self._read_baselines(timeout)

    def before_withdrawal(self, taking_over: Mapping[str, Iterable[PolicyKey]]) -> dict[str, Expectation]:
        """A static policy must be usable before the routes that it takes over from are withdrawn."""
        found = {}
        for name, keys in taking_over.items():
            baseline, changes = self._baselines[name], Changes(PolicyChange)
            for path in configured(self._plan(name).headend.static_policies):
                if path.policy_key in baseline.up and path.policy_key in keys:
                    changes[path.policy_key].successors.add(path_id(path))
            found[name] = Expectation(self._jobs[name].router_id or "", baseline, changes)
        return found

    def after_change(self, *, final: bool) -> dict[str, Expectation]:
        """What each headend must report after the publish. Unless it is `final`, superseded paths are still there."""
        found = {name: self._of_outside_headend(name, router_id) for name, router_id in self.outside_headends.items()}
        return found | {name: self._of_headend(name, final=final) for name in self._jobs}

    def after_reversal(self, *, new_routes_stay: bool) -> dict[str, Expectation]:
        """What each headend must report after an undo: the earlier routes that were installed.

        If `new_routes_stay`, only the superseded routes are expected back.
        """
        found = {}
        for name in self._jobs:
            baseline, changes = self._baselines[name], Changes(PolicyChange)
            for each in self._controllers:
                diff = each.change.diffs[name]
                for update in () if new_routes_stay else diff.announced:
                    changes[policy_of(update)].leaving.add(("bgp", distinguisher_in(update)))
                back = each.change.superseded.get(name, ()) if new_routes_stay else (*diff.replaced, *diff.withdrawn)
                for route in routes_in(back, each.change.before.settings.code_points):
                    changes[route.color, route.endpoint].arriving.append(signalled(route, Originator()))
            for key, change in changes.items():
                were_there = set(map(path_id, baseline.reports(key)))
                change.arriving = [path for path in change.arriving if path_id(path) in were_there]
                change.leaving -= were_there
            if changes:
                found[name] = Expectation(self._router_ids[name], baseline, changes)
        return found

    def observes(self, name: str) -> bool:
        """Whether a peer that stays reports on the headend, even if it has no path yet."""
        return self._still_reports(self._baselines[name].accounts)

    def loses_all_peers(self, name: str) -> bool:
        changes = [each.change for each in self._controllers]
        served = any(each.before.settings.serving(name) for each in changes)
        return served and not any(each.after.settings.serving(name) for each in changes)

    def _of_headend(self, name: str, *, final: bool) -> Expectation:
        plan, baseline, changes = self._plan(name), self._baselines[name], Changes(PolicyChange)
        routes = [signalled(route, Originator()) for route in plan.routes]
        superseded = self._note_routes(name, routes, changes)
        superseded |= self._note_statics(name, changes)
        for key, paths in superseded.items():
            changes[key].leaving |= paths if final else set()
        for route in () if final else routes:
            if route.policy_key in superseded and route.policy_key in baseline.up:
                changes[route.policy_key].successors.add(path_id(route))
        wanted = {(policy.color, policy.endpoint) for policy in plan.headend.policies}
        removed = {key for key, change in changes.items() if change.leaving} - wanted
        # The policies that an on-demand color created go with it.
        removed |= {key for key in baseline.up - wanted if (key[0], ANY_ENDPOINT) in removed}
        if self.loses_all_peers(name):
            removed |= {route.policy_key for route in routes}
        return Expectation(
            self._jobs[name].router_id or self._router_ids[name],
            baseline,
            changes,
            baseline.up - removed,
            routes,
            reports_everything(plan),
            self._is_observed(baseline),
        )

    def _note_routes(self, name: str, routes: Sequence[Candidate], changes: Changes) -> dict[PolicyKey, set[PathId]]:
        """Adds the changes of routes to `changes`. Returns the old paths that are removed only in the last step."""
        diffs = [each.change.diffs[name] for each in self._controllers]
        announced = [set(diff.announced) for diff in diffs]
        replaced = {(policy_of(each), distinguisher_in(each)) for diff in diffs for each in diff.replaced}
        for route, update in zip(routes, self._plan(name).advertisement.updates, strict=True):
            if any(update in each for each in announced):
                change = changes[route.policy_key]
                change.arriving.append(route)
                is_new = all(update in each for each in announced)
                if (
                    is_new
                    and (route.policy_key, route.discriminator) not in replaced
                    and not self._is_announced(name, route)
                ):
                    change.new.add(path_id(route))
        later = {update for each in self._controllers for update in each.change.superseded.get(name, ())}
        superseded = defaultdict[PolicyKey, set[PathId]](set)
        for update in (update for diff in diffs for update in diff.withdrawn):
            key = policy_of(update)
            (superseded[key] if update in later else changes[key].leaving).add(("bgp", distinguisher_in(update)))
        return superseded

    def _is_announced(self, name: str, route: Candidate) -> bool:
        """Whether a missing controller announces this route too, so that the headend may send no new report."""
        earlier = self._baselines[name].reports(route.policy_key) if self._absent else ()
        return any(path_id(each) == path_id(route) and each.originator in self._absent for each in earlier)

    def _note_statics(self, name: str, changes: Changes) -> dict[PolicyKey, set[PathId]]:
        """Adds the changes of static policies to `changes`. Returns those paths that go only in the last step."""
        if (static := self._statics.get(name)) is None:
            return {}
        before, after = _forwarding(static.before), _forwarding(static.after)
        for path in configured(self._plan(name).headend.static_policies):
            place = path.policy_key, path_id(path)
            if place not in before or before[place] != after.get(place):
                changes[path.policy_key].arriving.append(path)
        handed_over = defaultdict[PolicyKey, set[PathId]](set)
        for key, old in before:
            if key in static.handed_over:
                handed_over[key].add(old)
            elif (key, old) not in after:
                changes[key].leaving.add(old)
        return handed_over

    def _of_outside_headend(self, name: str, router_id: str) -> Expectation:
        """Its policies must stay up, but only those in the intent: a parallel run may be removing the others."""
        baseline = self._baselines[name]
        if self.loses_all_peers(name):
            return Expectation(router_id)
        up = baseline.up
        if (headend := self._network.headends.get(name)) is not None:
            up = up & {(policy.color, policy.endpoint) for policy in headend.policies}
        return Expectation(router_id, baseline, stay_up=up, was_observed=self._is_observed(baseline))

    def _outside_headends(self) -> Iterator[tuple[str, str]]:
        """The headends outside the run that it could harm: by a peer that they share, or by new settings."""
        for each in self._controllers:
            old, ours = each.change.before.settings, {name for names in each.change.held_as.values() for name in names}
            shared = {address for name in (*self._jobs, *ours) for address in old.serving(name)}
            known = {name: headend.router_id for name, headend in self._network.headends.items()}
            known |= {name: held.router_id for name, held in each.status.headends.items() if held.routes}
            for name in known.keys() - self._jobs.keys() - ours:
                if each.change.settings or not shared.isdisjoint(old.serving(name)):
                    yield name, known[name]

    def _read_baselines(self, timeout: float) -> dict[str, Baseline]:
        clients = {each.name: each.client for each in self._controllers}
        changing = {name for each in self._controllers for name in each.change.after.advertisements}
        changing = (changing | self._statics.keys()) & self._jobs.keys()
        router_ids, baselines = self._router_ids | self.outside_headends, {}

        def whole() -> bool:
            accounts = read_accounts(clients, (router_ids[name] for name in changing))
            others = (router_id for name, router_id in router_ids.items() if name not in changing)
            accounts = read_accounts(clients, others, detailed=False) | accounts
            baselines.update({name: Baseline(accounts.get(router_id, ())) for name, router_id in router_ids.items()})
            return all(each.complete for found in accounts.values() for each in found)

        wait_until(whole, timeout)
        return baselines

    def _router_id(self, name: str) -> str | None:
        """The one that the controller knows it by, which this run may change."""
        for each in self._controllers:
            for known_as in each.change.held_as[name]:
                if (held := each.status.headends[known_as]).routes:
                    return held.router_id
        return None

    def _plan(self, name: str) -> HeadendPlan:
        plan = self._jobs[name].plan
        assert plan
        return plan

    def _is_observed(self, baseline: Baseline) -> bool:
        return self._still_reports(each for each in baseline.accounts if each.paths)

    def _still_reports(self, accounts: Iterable[Account]) -> bool:
        peers = {each.name: each.change.after.settings.peers for each in self._controllers}
        staying = (peers[each.controller].get(each.peer) for each in accounts)
        return any(peer and peer.reports_policies is not False for peer in staying)


def _forwarding(policies: Iterable[Policy]) -> dict[tuple[PolicyKey, PathId], object]:
    """What decides the report of each path in BGP-LS."""
    return {
        (each.policy_key, path_id(each)): (each.path.segment_lists, each.path.dynamic, each.path.nrp, each.binding_sid)
        for each in configured(policies)
    }
