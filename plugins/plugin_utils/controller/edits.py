"""The rules of publishing, as functions from a state and a request to an Edit. They change nothing themselves."""

import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from ..model.advertisement import Advertisement
from ..model.problem import listing
from .errors import ControllerBusy, ControllerError
from .replies import Publication, RouteChanges
from .routes import NO_ROUTES, Key, Routes, describe
from .settings import ControllerConfig
from .state import Edit, Outcome, StaleRoutes, State, Transaction, Trial

OUTCOMES_KEPT = 1000
LONGEST_WAIT = 7 * 24 * 3600


@dataclass(frozen=True)
class Order:
    """A publish as the daemon gets it; see ControllerClient.publish."""

    settings: ControllerConfig
    advertisements: Mapping[str, Advertisement]
    kept: Mapping[str, str] = field(default_factory=dict)  # headends that stay as they are, sent as digests only
    transaction: str | None = None
    confirm_within: float | None = None
    dry_run: bool = False


def publish(state: State, order: Order) -> tuple[Edit, Publication]:
    settings_changes = state.settings.changes_to(order.settings)
    _check_order(state, order, changes_settings=bool(settings_changes))
    wanted = {name: state.routes(name) for name in order.kept}
    wanted |= {name: Routes.of(name, advertisement) for name, advertisement in order.advertisements.items()}
    changed = {name: routes for name, routes in wanted.items() if routes.digest != state.routes(name).digest}
    _check_owners(state, changed)

    edit = _replace(state, changed, order.settings if settings_changes else None)
    if order.transaction and order.confirm_within is not None and (edit or state.trial):
        _begin(state, edit, order.transaction, order.confirm_within, frozenset(wanted))
    else:
        edit.ends_trial = state.trial is not None
        if order.transaction:
            _record(state, edit, order.transaction, "confirmed" if edit else "empty")
    changes = {name: state.routes(name).changes_to(routes) for name, routes in wanted.items()}
    pending = order.transaction if edit.transactions and not order.dry_run else None
    return edit, Publication(changes, settings_changes, pending, order.settings)


def forget(state: State, names: Iterable[str]) -> tuple[Edit, Mapping[str, RouteChanges]]:
    held = [name for name in names if name in state.headends]
    _check_not_pending(state, held)
    changes = {name: state.routes(name).changes_to(NO_ROUTES) for name in held}
    return _replace(state, dict.fromkeys(held), None), changes


def confirm(state: State, transaction_id: str) -> Edit:
    if not _is_pending(state, transaction_id):
        return Edit()
    edit = Edit(ends_trial=bool(state.trial and transaction_id in state.trial.transactions))
    return _end(state, edit, transaction_id, "confirmed")


def extend(state: State, transaction_id: str, seconds: float) -> Edit:
    deadline = _deadline(seconds)
    return Edit(deadlines={transaction_id: deadline}) if _is_pending(state, transaction_id) else Edit()


def cancel(state: State, transaction_id: str) -> Edit:
    if transaction_id in state.transactions:
        return revert(state, transaction_id, "cancelled")
    if state.outcomes.get(transaction_id) == "confirmed":
        raise ControllerError(f"transaction {transaction_id} is confirmed. To undo it, publish the earlier routes.")
    edit = Edit()
    if transaction_id not in state.outcomes:  # its publish may still be on the way
        _record(state, edit, transaction_id, "cancelled")
    return edit


def revert(state: State, transaction_id: str, outcome: Outcome) -> Edit:
    fallback = state.transactions[transaction_id].fallback
    headends = {name: Routes.of(name, earlier) if earlier else None for name, earlier in fallback.items()}
    trial = state.trial
    if trial and trial.transactions == {transaction_id}:
        edit = replace(_replace(state, headends, trial.fallback), ends_trial=True)
    else:
        edit = _replace(state, headends, None)
        if trial:
            edit.trial = replace(trial, transactions=trial.transactions - {transaction_id})
    return _end(state, edit, transaction_id, outcome)


def hold(state: State, address: str, seconds: int) -> Edit:
    """Records that a peer is about to get routes, so that we know after a restart what it may hold."""
    return Edit() if state.holders.get(address) == seconds else Edit(holders={address: seconds})


def settle(state: State, address: str, gone: Mapping[str, StaleRoutes]) -> Edit:
    """Forgets a peer's stale routes once it has got their replacements, unless they have changed again since."""
    current = state.stale_routes.get(address, {})
    return Edit(stale_routes={(address, name): None for name, stale in gone.items() if current.get(name) is stale})


def release(state: State, address: str) -> Edit:
    """Forgets what a peer held, once it has been away for so long that it has dropped our routes."""
    holders: dict[str, int | None] = {address: None} if address in state.holders else {}
    return replace(settle(state, address, state.stale_routes.get(address, {})), holders=holders)


def _replace(state: State, headends: Mapping[str, Routes | None], settings: ControllerConfig | None) -> Edit:
    """New routes and settings, with a note of what each peer may keep of the old ones."""
    edit = Edit(settings, headends=dict(headends))
    for address, name in _outdated(state, headends, settings):
        old = state.routes(name).advertisement
        if old.updates and address in state.holders:
            known = state.stale_routes.get(address, {}).get(name) or old
            edit.stale_routes[address, name] = StaleRoutes(
                old.router_id, old.templates | known.templates, old.nrps | known.nrps
            )
    return edit


def _outdated(state: State, names: Iterable[str], settings: ControllerConfig | None) -> Iterator[tuple[str, str]]:
    for name in names:
        yield from ((address, name) for address in state.settings.serving(name))
    if settings:
        for name in state.headends:
            yield from ((address, name) for address in set(state.settings.serving(name)) - set(settings.serving(name)))


def _begin(state: State, edit: Edit, transaction_id: str, seconds: float, names: frozenset[str]) -> None:
    earlier = {name: state.headends[name].advertisement if name in state.headends else None for name in edit.headends}
    edit.transactions[transaction_id] = Transaction(names, earlier)
    edit.deadlines[transaction_id] = _deadline(seconds)
    if state.trial:
        edit.trial = replace(state.trial, transactions=state.trial.transactions | {transaction_id})
    elif edit.settings:
        edit.trial = Trial(state.settings, frozenset({transaction_id}))


def _end(state: State, edit: Edit, transaction_id: str, outcome: Outcome) -> Edit:
    edit.transactions[transaction_id] = edit.deadlines[transaction_id] = None
    _record(state, edit, transaction_id, outcome)
    return edit


def _record(state: State, edit: Edit, transaction_id: str, outcome: Outcome) -> None:
    """Outcomes are kept, so that a client whose answer was lost can ask again."""
    edit.outcomes[transaction_id] = outcome
    edit.outcomes |= dict.fromkeys(islice(state.outcomes, max(0, len(state.outcomes) + 1 - OUTCOMES_KEPT)))


def _deadline(seconds: float) -> float:
    if not 0 < seconds <= LONGEST_WAIT:
        raise ControllerError(f"a transaction cannot wait {seconds:g} s. Give a time above 0 and up to a week.")
    return time.time() + seconds


def _is_pending(state: State, transaction_id: str) -> bool:
    """Whether the transaction waits for confirmation. False if it is confirmed; raises if it has reverted."""
    if transaction_id in state.transactions:
        return True
    match state.outcomes.get(transaction_id):
        case "confirmed" | "empty":
            return False
        case "expired":
            problem = "was not confirmed in time, and has reverted"
        case "cancelled":
            problem = "was cancelled"
        case None:
            problem = "is unknown to the controller"
    raise ControllerError(f"transaction {transaction_id} {problem}. Publish again.")


def _check_order(state: State, order: Order, *, changes_settings: bool) -> None:
    if order.confirm_within is not None:
        _deadline(order.confirm_within)
        if not order.transaction:
            raise ControllerError("a publish that is to be confirmed needs a transaction ID. Give one.")
    if order.transaction in state.transactions or order.transaction in state.outcomes:
        raise ControllerError(f"transaction {order.transaction} has been used already. Choose a new ID.")
    _check_not_pending(state, [*order.advertisements, *order.kept])
    if state.trial and changes_settings:
        raise _busy(state, min(state.trial.transactions), "other settings for the controller")
    if moved := [name for name, digest in order.kept.items() if not digest or digest != state.routes(name).digest]:
        raise ControllerError(f"another run has just changed the routes of {listing(moved)}. Publish again.")


def _check_not_pending(state: State, names: list[str]) -> None:
    if blocking := next((state.pending[name] for name in names if name in state.pending), None):
        raise _busy(state, blocking, listing(name for name in names if state.pending.get(name) == blocking))


def _check_owners(state: State, changed: Mapping[str, Routes]) -> None:
    """BGP keeps one route for an NLRI, so the second headend's would displace the first's."""
    claimed: dict[Key, str] = {}
    for name, routes in changed.items():
        for key in routes.updates:
            owner = state.owners.get(key)
            if owner is None or owner in changed:
                owner = claimed.setdefault(key, name)
            if owner != name:
                raise ControllerError(
                    f"{name}: {describe(key)} is already a route of {owner}. "
                    "Give one of them another distinguisher, or set distinguishers: hashed on the controller; "
                    f"if {owner} is gone, run srte controller forget {owner}."
                )
    for transaction_id, reserved in state.reserved.items():
        if clashes := reserved.keys() & claimed.keys():
            key = min(clashes)
            raise _busy(state, transaction_id, f"{describe(key)} for {reserved[key]}")


def _busy(state: State, transaction_id: str, what: str) -> ControllerBusy:
    left = max(0, state.deadlines[transaction_id] - time.time())
    return ControllerBusy(
        f"transaction {transaction_id} is pending and holds {what}. "
        f"Wait until it is confirmed or reverts, which is due in {left:.0f} s."
    )
