"""What stops a rollout after it has read the routers and before it changes any."""

import json
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from ..model.errors import SrteError
from ..model.network import Network
from ..platforms.config import Config
from .publisher import Publisher
from .router import Router


def digest_of(network: Network | None, routers: Sequence[Router], publisher: Publisher) -> str:
    """Covers the intent, what each router and the controller hold, and what would be sent to them."""
    digest = sha256(_plain(network))
    for router in sorted(routers, key=lambda router: router.name):
        stages, routes = router.stages, publisher.diffs.get(router.name)
        digest.update(_plain([router.name, _bodies(stages.before), _bodies(stages.altered), stages.surplus]))
        digest.update(_plain(router.settings.remove_unverified))
        for updates in (routes.announced, routes.replaced, routes.withdrawn) if routes else ():
            digest.update(sha256(b"".join(sorted(updates))).digest())
    return digest.hexdigest()[:20]


def check_digest(digest: str, reviewed: Sequence[str]) -> None:
    if reviewed and digest not in reviewed:
        raise SrteError(
            f"The plan is not the one that was reviewed ({', '.join(reviewed)}): the intent, a router or the "
            "controller's routes have changed since.\n  Review it again with --check --diff, and pass the new digest."
        )


def check_removals(routers: Sequence[Router], publisher: Publisher, most: int) -> None:
    held = removed = 0
    for router in routers:
        if not router.job.decommission:
            before, after = _static_paths(router)
            routes = publisher.diffs.get(router.name)
            held += len(before) + (0 if routes is None else routes.held)
            removed += len(before - after) + (0 if routes is None else len(routes.withdrawn))
    if removed * 100 > held * most:
        share = -(-removed * 100 // held)
        raise SrteError(
            f"This run would remove {removed} of {held} candidate paths ({share}%), and at most {most}% may go.\n"
            f"  If that is meant, set max_removal (srte_max_removal in the playbook) to {share}."
        )


def _static_paths(router: Router) -> tuple[set[tuple[int, str, int]], set[tuple[int, str, int]]]:
    """Before and after. A router's policies that are not ours count on neither side."""
    dialect, stages = router.job.dialect, router.stages

    def paths(config: Config) -> set[tuple[int, str, int]]:
        ours = {ref: entry for ref, entry in config.items() if entry.owned}
        if not any(entry.resource == "policies" for entry in ours.values()):
            return set()
        policies = dialect.recover(dialect.show(ours)).policies
        return {(policy.color, policy.endpoint, path.preference) for policy in policies for path in policy.paths}

    before = paths(stages.before)
    return before, paths(stages.altered) if before and stages.alterations else before


def _bodies(config: Config) -> dict[str, Any]:
    return {str(ref): entry.body for ref, entry in config.items()}


def _plain(value: Any) -> bytes:
    def simpler(thing: Any) -> Any:
        return sorted(thing) if isinstance(thing, frozenset) else vars(thing)

    return json.dumps(value, default=simpler, sort_keys=True).encode()
