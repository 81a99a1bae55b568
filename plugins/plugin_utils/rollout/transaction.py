"""The all-or-nothing rollout. Its order keeps two invariants, even if it dies at any point.

No headend ever holds a route whose template or NRP it lacks, and no policy that the intent keeps is taken down.
"""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from ..model.network import Network
from ..model.problem import listing
from ..transport.errors import Unreachable
from . import guards
from .backups import save_backups
from .evidence.router_states import RouterStates
from .fleet import heartbeat, on_each, stop_for
from .job import Job, RolloutOptions
from .pruning import NO_EVIDENCE, Pruner
from .publisher import Publisher
from .results import RolloutResult, result_of
from .router import RouterTransaction
from .stages import adding_first, without

_LONGEST_SILENCE = 30  # seconds; well inside routers' idle timeouts
_UNDELIVERED = (
    "nothing shows that the router has the routes that are to replace it; "
    "once you know that it does, set remove_unverified (srte_remove_unverified in the playbook)"
)
_NO_ROUTES = "the router says that it has no valid route to replace it; deploy again once it has"


class Rollout:
    def __init__(
        self,
        jobs: Sequence[Job],
        publisher: Publisher,
        settings: RolloutOptions,
        network: Network | None = None,
        warn: Callable[[str], None] = lambda _: None,
    ) -> None:
        """`warn` is for what must be said before anything changes."""
        self._all = [RouterTransaction(job, settings) for job in jobs]
        self._routers = self._all  # those that take part
        self._publisher = publisher
        self._settings = settings
        self._network = network
        self._warn = warn
        self._pruner = Pruner(publisher, settings)
        self._states = RouterStates(publisher, settings)
        self._digest: str | None = None
        self._backups: dict[str, Path] = {}

    def run(self) -> RolloutResult:
        failure = None
        beats = [self._publisher.beat, *(router.beat for router in self._all)]
        try:
            with heartbeat(beats, min(_LONGEST_SILENCE, self._settings.confirm_timeout / 6)):
                try:
                    self._prepare()
                    if not self._settings.check:
                        self._change()
                except SrteError as error:
                    failure = error
                    self._undo()
                else:
                    self._prune()
                touched = [router for router in self._routers if router.touched]
                on_each(touched, RouterTransaction.save, self._settings.concurrency)
        finally:
            self._publisher.close()
            on_each(self._all, RouterTransaction.close, self._settings.concurrency)
        return self._result(failure)

    def _prepare(self) -> None:
        """Whatever fails here has changed nothing anywhere."""
        settings, publisher = self._settings, self._publisher
        failed = on_each(self._all, RouterTransaction.prepare, settings.concurrency)
        skipped = [
            router for router in failed if router.settings.skip_unreachable and isinstance(router.error, Unreachable)
        ]
        self._routers = [router for router in self._all if router not in skipped]
        stop_for([router for router in failed if router not in skipped])
        publisher.prepare([router.job for router in self._routers])
        for router in self._routers:
            router.stages = adding_first(router.name, router.stages, publisher.withdrawn_policies(router.name))
        if settings.check or settings.digests:
            self._digest = guards.digest_of(self._network, self._routers, publisher)
            guards.check_digest(self._digest, settings.digests)
        guards.check_removals(self._routers, publisher, settings.max_removal)
        if settings.check or settings.refuse_in_use:
            self._foresee()
        for warning in (*publisher.warnings, *guards.warnings(self._routers)):
            self._warn(warning)

    def _foresee(self) -> None:
        if self._settings.check:
            unsent = (router for router in self._routers if not self._publisher.delivers(router.name))
            self._states.begin(router for router in unsent if router.stages.handed_over)
        self._handing_over()
        self._pruner.foresee(self._routers)
        for router in self._routers if self._settings.refuse_in_use else ():
            if used := [f"{ref} ({why})" for ref, why in router.kept.items() if why != NO_EVIDENCE]:
                remedy = "Take it off the paths that name it first."
                router.error = SrteError(f"{router.name}: this is in use: {listing(used)}.\n  {remedy}")
                router.kept = {}
        stop_for([router for router in self._routers if router.error])

    def _change(self) -> None:
        publisher = self._publisher
        adding = [router for router in self._routers if router.stages.additions]
        altering = [router for router in self._routers if router.stages.alterations]
        removing = [router for router in self._routers if router.stages.surplus or router.stages.handed_over]
        self._backups = save_backups([*adding, *altering, *removing])
        changing = [*adding, *altering, *(router for router in removing if router.stages.handed_over)]
        publisher.begin({router.name: router.static_change for router in changing})
        rerouted = [
            router for router in self._routers if publisher.delivers(router.name) and publisher.changes(router.name)
        ]
        changed = list(dict.fromkeys([*adding, *altering, *rerouted]))
        self._states.begin(dict.fromkeys([*changing, *rerouted]))
        # What the new routes rely on, and what takes the place of old ones, must be permanent before routes change.
        self._everywhere(adding, lambda router: router.commit(router.stages.added))
        added_at, taking_over = time.monotonic(), [router for router in adding if router.stages.taking_over]
        publisher.await_static({router.name: router.stages.taking_over for router in taking_over})
        self._states.await_up(taking_over, added_at, lambda router: router.stages.taking_over)
        self._everywhere(adding, RouterTransaction.confirm)
        # After a reboot the controller sends the routes again, so what they rely on must be there too.
        self._everywhere([router for router in adding if publisher.changes(router.name)], RouterTransaction.save)
        self._everywhere(altering, lambda router: router.commit(router.stages.altered))
        altered_at = time.monotonic()
        publisher.publish()
        self._states.await_up(changed, altered_at, self._superseded_policies)
        self._confirm(altering)
        self._remove_superseded()
        publisher.finish()

    def _remove_superseded(self) -> None:
        """Removes the old paths of policies that stay, now that the new ones are seen to work and are confirmed."""
        handing_over = self._handing_over()
        if handing_over or self._publisher.has_superseded:
            self._everywhere(
                handing_over, lambda router: router.commit(without(router.current, router.stages.handed_over))
            )
            removed_at = time.monotonic()
            self._publisher.withdraw_superseded()
            losing = [each for each in self._routers if each in handing_over or self._superseded_policies(each)]
            self._states.await_up(losing, removed_at, lambda _: set())
            self._confirm(handing_over)

    def _superseded_policies(self, router: RouterTransaction) -> set[PolicyKey]:
        """Those whose old paths go in the last step, on the strength of the routes that this run sends."""
        if not (router.job.plan and self._publisher.delivers(router.name)):
            return set()
        by_bgp = {(policy.color, policy.endpoint) for policy in router.job.plan.headend.bgp_policies}
        handed_over = () if router.missing_prerequisites else router.static_change.handed_over
        return by_bgp & {*self._publisher.withdrawn_policies(router.name), *handed_over}

    def _handing_over(self) -> list[RouterTransaction]:
        """The routers whose static policies may go now that BGP delivers them. The others keep theirs."""
        ready = []
        for router in self._routers:
            if not router.stages.handed_over:
                continue
            publisher, name = self._publisher, router.name
            # A router that lacks a prerequisite, such as the address family, may never get what was sent.
            delivered = publisher.delivers(name) and (
                not router.missing_prerequisites or publisher.installed.get(name) == "yes"
            )
            has_routes = self._states.has_routes(router, router.static_change.handed_over)
            if has_routes is False:
                router.kept |= dict.fromkeys(router.stages.handed_over, _NO_ROUTES)
            elif has_routes or delivered or router.settings.remove_unverified:
                ready.append(router)
            else:
                router.kept |= dict.fromkeys(router.stages.handed_over, _UNDELIVERED)
        return ready

    def _confirm(self, routers: Sequence[RouterTransaction]) -> None:
        """Confirms the routers, then the controllers.

        If we die in between, the old routes come back, and the templates that they name are still on the routers.
        """
        self._everywhere(routers, RouterTransaction.confirm)
        self._publisher.confirm()

    def _prune(self) -> None:
        """The change is permanent by now, so a failure here is only its router's."""
        if not self._settings.check:
            self._pruner.prune(self._routers, lambda router: router.stages.surplus)

    def _undo(self) -> None:
        """Undoes the run, make before break: what was removed comes back before what was added goes."""
        publisher = self._publisher
        publisher.cancel()
        for router in self._routers:
            router.kept = {}
        touched = [router for router in self._routers if router.touched]
        failed = on_each(
            touched,
            lambda router: router.restore([*router.stages.alterations, *router.stages.handed_over]),
            self._settings.concurrency,
        )
        restored = [router for router in touched if router not in failed]
        if any(router.stages.handed_over for router in failed) and publisher.has_confirmed:
            publisher.in_doubt = True  # the new routes stay, as a policy may have nothing else
            return
        if not publisher.restore(settle=any(router.stages.additions for router in restored)):
            for router in restored:
                statics = [ref for ref in router.stages.additions if not router.stages.added[ref].provides]
                router.kept = dict.fromkeys(statics, "nothing shows that the routes which it replaced are back")
        self._pruner.prune(
            restored,
            lambda router: [ref for ref in router.stages.additions if ref not in router.kept],
            unused=not publisher.published,
        )

    def _everywhere(self, routers: Sequence[RouterTransaction], step: Callable[[RouterTransaction], None]) -> None:
        stop_for(on_each(routers, step, self._settings.concurrency))

    def _result(self, failure: SrteError | None) -> RolloutResult:
        headends = {router.name: result_of(router, self._publisher, self._settings, failure) for router in self._all}
        for name, path in self._backups.items():
            headends[name].backup = path
        changes = () if failure else self._publisher.settings
        warnings = list(self._publisher.notes)
        if not (failure or self._settings.check):
            warnings += self._states.warnings()
            for router in self._routers:
                headends[router.name].down = self._states.down(router)
        return RolloutResult(headends, str(failure) if failure else None, self._digest, changes, warnings)
