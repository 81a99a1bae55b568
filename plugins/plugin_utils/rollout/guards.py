"""What stops a rollout, or makes it warn, after it has read the routers and before it changes any."""

import json
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from typing import Any

from ..dialects.objects import Config
from ..model.errors import SrteError
from ..model.network import Network
from ..model.policy import Policy
from ..model.problem import listing
from .publisher import Publisher
from .router import RouterTransaction


def digest_of(network: Network | None, routers: Sequence[RouterTransaction], publisher: Publisher) -> str:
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


def check_removals(routers: Sequence[RouterTransaction], publisher: Publisher, most: int) -> None:
    held = removed = 0
    for router in routers:
        if not router.job.decommission:
            before, after = _paths(router.static_change.before), _paths(router.static_change.after)
            routes = publisher.diffs.get(router.name)
            held += len(before) + (0 if routes is None else routes.held)
            removed += len(before - after) + (0 if routes is None else len(routes.withdrawn))
    if removed * 100 > held * most:
        share = -(-removed * 100 // held)
        raise SrteError(
            f"This run would remove {removed} of {held} candidate paths ({share}%), and at most {most}% may go.\n"
            f"  If that is meant, set max_removal (srte_max_removal in the playbook) to {share}."
        )


def warnings(routers: Sequence[RouterTransaction]) -> Iterator[str]:
    """What does not stop a rollout, but must be said before it changes anything."""
    for router in routers:
        yield from router.cautions
        if router.missing_prerequisites:
            lines = "".join(f"\n  - {each.rstrip('.')}" for each in router.missing_prerequisites)
            yield f"{router.name} lacks what its policies need, and this run does not add it:{lines}"
    if unread := [router.name for router in routers if router.missing_prerequisites is None]:
        yield f"The prerequisites of {listing(unread)} could not be read, and were not checked."
    changing = [each for each in routers if each.stages.additions or each.stages.alterations or each.stages.handed_over]
    if weak := [router.name for router in changing if not router.session.confirmed_commit]:
        yield (
            f"The guarantee is weaker on {listing(weak)}: there is no confirmed commit. "
            "We undo a failure with the reverse change, but if this run dies, a change stays until the next run."
        )


def _paths(policies: Iterable[Policy]) -> set[tuple[int, str, int]]:
    return {(policy.color, policy.endpoint, path.preference) for policy in policies for path in policy.paths}


def _bodies(config: Config) -> dict[str, Any]:
    return {str(ref): entry.body for ref, entry in config.items()}


def _plain(value: Any) -> bytes:
    def simpler(thing: Any) -> Any:
        return sorted(thing) if isinstance(thing, frozenset) else vars(thing)

    return json.dumps(value, default=simpler, sort_keys=True).encode()
