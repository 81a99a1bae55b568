"""Removing templates and NRPs, on evidence that no route relies on them."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..dialects.objects import Config, Dependency, Ref
from ..model.errors import SrteError
from ..model.problem import listing
from .fleet import on_each
from .job import RolloutOptions
from .publisher import Publisher
from .router import RouterTransaction
from .stages import without
from .waiting import wait_until

NO_EVIDENCE = (
    "neither a controller nor the router can tell whether a route still uses it; "
    "if you know that none does, set remove_unverified (srte_remove_unverified in the playbook)"
)
_BY_ROUTE = "a route may still use it"


@dataclass(frozen=True)
class Usage:
    """The templates and NRPs in use, by the controller's word and by the router's. None if that one cannot tell."""

    controller: frozenset[Dependency] | None
    router: frozenset[Dependency] | None


def reasons_to_keep(config: Config, refs: Sequence[Ref], usage: Usage, *, unverified: bool) -> dict[Ref, str]:
    """Those of `refs` that must stay, and why. With `unverified`, it is no reason that nobody can tell."""
    relied_on = (usage.controller or frozenset()) | (usage.router or frozenset())
    kept = {}
    for ref in refs:
        need = config[ref].provides
        silent = usage.controller is None and (usage.router is None or need == Dependency("binding"))
        if need in relied_on:
            kept[ref] = _BY_ROUTE
        elif silent and not unverified:
            kept[ref] = NO_EVIDENCE
    going = set(refs) - kept.keys()
    while True:
        users = {need: ref for ref, entry in config.items() if ref not in going for need in entry.uses}
        if not (used := {ref: users[need] for ref in going if (need := config[ref].provides) and need in users}):
            return kept
        kept |= {ref: f"{user} uses it" for ref, user in used.items()}
        going -= used.keys()


class Pruner:
    def __init__(self, publisher: Publisher, settings: RolloutOptions) -> None:
        self._publisher = publisher
        self._settings = settings

    def foresee(self, routers: Sequence[RouterTransaction]) -> None:
        """Adds to each router's `kept` what a real run would keep, and changes nothing."""
        due = {router: router.stages.surplus for router in routers if router.stages.surplus}
        if self._keep_for_the_absent(due):
            return
        for router, now in self._gather(list(due)).items():
            stages, republished = router.stages, router.job.plan is not None and now.controller is not None
            static = {need for entry in stages.before.values() for need in entry.uses}
            replaced = static | ((now.controller or set()) if republished else set())
            then = Usage(frozenset() if republished else now.controller, now.router and now.router - replaced)
            config = without(stages.altered, set(stages.handed_over) - router.kept.keys())
            router.kept |= reasons_to_keep(config, stages.surplus, then, unverified=router.settings.remove_unverified)

    def prune(
        self,
        routers: Sequence[RouterTransaction],
        refs: Callable[[RouterTransaction], Sequence[Ref]],
        *,
        unused: bool = False,
    ) -> None:
        """Removes the templates and NRPs that nothing uses, after waiting for this run's withdrawals to arrive.

        `unused` says that no route can name these objects, so that nobody has to be asked.
        """
        due = {router: [ref for ref in refs(router) if ref in router.current] for router in routers}
        due = {router: found for router, found in due.items() if found}
        if not unused and self._keep_for_the_absent(due):
            return
        waiting, blind, kept = list(due), set(), dict[RouterTransaction, dict[Ref, str]]()

        def cleared() -> bool:
            usages = self._gather(waiting)
            for router in list(waiting):
                if (usage := usages.get(router)) is None:
                    kept[router] = dict.fromkeys(due[router], "we could not learn whether a route still uses it")
                    waiting.remove(router)
                    continue
                unverified = unused or router.settings.remove_unverified
                kept[router] = reasons_to_keep(router.current, due[router], usage, unverified=unverified)
                moving = self._publisher.published and self._publisher.changes(router.name)
                if moving and usage.router is None and usage.controller is not None:
                    blind.add(router)
                if not (moving and usage.controller is not None and _BY_ROUTE in kept[router].values()):
                    waiting.remove(router)
            return not waiting

        wait_until(cleared, self._settings.wait_timeout)
        for router, reasons in kept.items():
            router.kept |= reasons
        going = {router: [ref for ref in found if ref not in router.kept] for router, found in due.items()}
        if any(going[router] for router in blind):
            time.sleep(self._settings.settle_time)  # the controller knows what it has sent, not what has arrived
        pruned = [router for router in going if going[router]]
        on_each(pruned, lambda router: router.remove(going[router]), self._settings.concurrency)

    def _keep_for_the_absent(self, due: Mapping[RouterTransaction, Sequence[Ref]]) -> bool:
        """Keeps everything while a controller cannot be asked, since its routes may name any of it."""
        if absent := self._publisher.absent:
            for router, refs in due.items():
                router.kept |= dict.fromkeys(refs, f"a route of {listing(absent)}, which is missing, may still use it")
        return bool(absent)

    def _gather(self, routers: Sequence[RouterTransaction]) -> dict[RouterTransaction, Usage]:
        """Asks the controller and each router what is in use. A router for which either fails to answer is left out."""
        if not routers:
            return {}
        try:
            held = self._publisher.relied_on(router.job for router in routers)
        except SrteError as error:
            self._publisher.notes.append(str(error))
            return {}
        usages = {}

        def ask(router: RouterTransaction) -> None:
            usages[router] = Usage(None if held is None else held[router.name], router.in_use())

        on_each(routers, ask, self._settings.concurrency)
        return usages
