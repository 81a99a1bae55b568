"""Taking back the routes that an interrupted run has left unconfirmed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from ..bgp.wire.rewrite import nlri_of
from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from .controller_transaction import ControllerTransaction
from .evidence.accounts import read_accounts
from .evidence.convergence import Convergence
from .evidence.observation import Baseline, Expectation, PolicyChange
from .job import Job
from .routes import distinguisher_in, policy_of


def cancel_orphans(controllers: Sequence[ControllerTransaction], jobs: Mapping[str, Job], timeout: float) -> bool:
    """Cancels the pending transactions that a dead rollout left on these routers.

    A live rollout would hold the routers' locks, and we hold them. This then waits until the reports of the cancelled
    routes have gone, so that they do not enter our baseline.
    """
    expectations = dict(pair for each in controllers for pair in _cancel(each, jobs))
    if expectations:
        with suppress(SrteError):  # a report that stays confirms nothing later, so it is safe to go on
            Convergence(controllers, expectations, (), {}, dict).wait(timeout, 0)
        for each in controllers:
            each.status = each.client.status()
    return bool(expectations)


def _cancel(controller: ControllerTransaction, jobs: Mapping[str, Job]) -> Iterator[tuple[str, Expectation]]:
    client, router_ids = controller.client, {job.router_id for job in jobs.values()}
    pending = {name: held for name, held in controller.status.headends.items() if held.transaction}
    ours = {name: held for name, held in pending.items() if name in jobs or held.router_id in router_ids}
    if not ours:
        return
    unconfirmed = client.advertisements(ours)
    accounts = read_accounts({controller.name: client}, (held.router_id for held in ours.values()), detailed=False)
    for transaction in filter(None, {held.transaction for held in ours.values()}):
        client.cancel(transaction)
    restored = {nlri_of(update) for each in client.advertisements(ours).values() for update in each.updates}
    for name, held in ours.items():
        changes = defaultdict[PolicyKey, PolicyChange](PolicyChange)
        for update in unconfirmed[name].updates:
            if nlri_of(update) not in restored:
                changes[policy_of(update)].leaving.add(("bgp", distinguisher_in(update)))
        yield name, Expectation(held.router_id, Baseline(accounts.get(held.router_id, ())), changes)
