"""The rules of publishing, as functions from a ledger and a request to an Edit. They change nothing themselves."""

import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from ..model.advertisement import Advertisement
from ..model.problem import listing
from .errors import ControllerBusy, ControllerError
from .replies import Publication, RouteChanges
from .routes import NO_ROUTES, Key, Routes, describe
from .settings import Settings
from .state import Edit, Ledger, Leftover, Outcome, Transaction, Trial

OUTCOMES_KEPT = 1000
LONGEST_WAIT = 7 * 24 * 3600


@dataclass(frozen=True)
class Order:
    """A publish as the daemon gets it; see ControllerClient.publish."""

    settings: Settings
    advertisements: Mapping[str, Advertisement]
    kept: Mapping[str, str] = field(default_factory=dict)  # headends that stay as they are, sent as digests only
    transaction: str | None = None
    confirm_within: float | None = None
    dry_run: bool = False


def publish(ledger: Ledger, order: Order) -> tuple[Edit, Publication]:
    settings_changes = ledger.settings.changes_to(order.settings)
    _check_order(ledger, order, changes_settings=bool(settings_changes))
    wanted = {name: ledger.routes(name) for name in order.kept}
    wanted |= {name: Routes.of(name, advertisement) for name, advertisement in order.advertisements.items()}
    changed = {name: routes for name, routes in wanted.items() if routes.digest != ledger.routes(name).digest}
    _check_owners(ledger, changed)

    edit = _replace(ledger, changed, order.settings if settings_changes else None)
    if order.transaction and order.confirm_within is not None and (edit or ledger.trial):
        _begin(ledger, edit, order.transaction, order.confirm_within, frozenset(wanted))
    else:
        edit.ends_trial = ledger.trial is not None
        if order.transaction:
            _record(ledger, edit, order.transaction, "confirmed" if edit else "empty")
    changes = {name: ledger.routes(name).changes_to(routes) for name, routes in wanted.items()}
    pending = order.transaction if edit.transactions and not order.dry_run else None
    return edit, Publication(changes, settings_changes, pending, order.settings)


def forget(ledger: Ledger, names: Iterable[str]) -> tuple[Edit, Mapping[str, RouteChanges]]:
    held = [name for name in names if name in ledger.headends]
    _check_not_pending(ledger, held)
    changes = {name: ledger.routes(name).changes_to(NO_ROUTES) for name in held}
    return _replace(ledger, dict.fromkeys(held), None), changes


def confirm(ledger: Ledger, transaction_id: str) -> Edit:
    if not _is_pending(ledger, transaction_id):
        return Edit()
    edit = Edit(ends_trial=bool(ledger.trial and transaction_id in ledger.trial.transactions))
    return _end(ledger, edit, transaction_id, "confirmed")


def extend(ledger: Ledger, transaction_id: str, seconds: float) -> Edit:
    deadline = _deadline(seconds)
    return Edit(deadlines={transaction_id: deadline}) if _is_pending(ledger, transaction_id) else Edit()


def cancel(ledger: Ledger, transaction_id: str) -> Edit:
    if transaction_id in ledger.transactions:
        return revert(ledger, transaction_id, "cancelled")
    if ledger.outcomes.get(transaction_id) == "confirmed":
        raise ControllerError(f"transaction {transaction_id} is confirmed. To undo it, publish the earlier routes.")
    edit = Edit()
    if transaction_id not in ledger.outcomes:  # its publish may still be on the way
        _record(ledger, edit, transaction_id, "cancelled")
    return edit


def revert(ledger: Ledger, transaction_id: str, outcome: Outcome) -> Edit:
    fallback = ledger.transactions[transaction_id].fallback
    headends = {name: Routes.of(name, earlier) if earlier else None for name, earlier in fallback.items()}
    trial = ledger.trial
    if trial and trial.transactions == {transaction_id}:
        edit = replace(_replace(ledger, headends, trial.fallback), ends_trial=True)
    else:
        edit = _replace(ledger, headends, None)
        if trial:
            edit.trial = replace(trial, transactions=trial.transactions - {transaction_id})
    return _end(ledger, edit, transaction_id, outcome)


def hold(ledger: Ledger, address: str, seconds: int) -> Edit:
    """A peer is about to get routes."""
    return Edit() if ledger.holders.get(address) == seconds else Edit(holders={address: seconds})


def settle(ledger: Ledger, address: str, gone: Mapping[str, Leftover]) -> Edit:
    """A peer has got what replaces these leftovers. One that has been renewed meanwhile stays."""
    current = ledger.leftovers.get(address, {})
    return Edit(leftovers={(address, name): None for name, leftover in gone.items() if current.get(name) is leftover})


def release(ledger: Ledger, address: str) -> Edit:
    """A peer has been away for so long that it holds none of our routes."""
    holders: dict[str, int | None] = {address: None} if address in ledger.holders else {}
    return replace(settle(ledger, address, ledger.leftovers.get(address, {})), holders=holders)


def _replace(ledger: Ledger, headends: Mapping[str, Routes | None], settings: Settings | None) -> Edit:
    """New routes and settings, with a note of what each peer may keep of the old ones."""
    edit = Edit(settings, headends=dict(headends))
    for address, name in _outdated(ledger, headends, settings):
        old = ledger.routes(name).advertisement
        if old.updates and address in ledger.holders:
            known = ledger.leftovers.get(address, {}).get(name) or old
            edit.leftovers[address, name] = Leftover(
                old.router_id, old.templates | known.templates, old.nrps | known.nrps
            )
    return edit


def _outdated(ledger: Ledger, names: Iterable[str], settings: Settings | None) -> Iterator[tuple[str, str]]:
    for name in names:
        yield from ((address, name) for address in ledger.settings.serving(name))
    if settings:
        for name in ledger.headends:
            yield from ((address, name) for address in set(ledger.settings.serving(name)) - set(settings.serving(name)))


def _begin(ledger: Ledger, edit: Edit, transaction_id: str, seconds: float, names: frozenset[str]) -> None:
    earlier = {name: ledger.headends[name].advertisement if name in ledger.headends else None for name in edit.headends}
    edit.transactions[transaction_id] = Transaction(names, earlier)
    edit.deadlines[transaction_id] = _deadline(seconds)
    if ledger.trial:
        edit.trial = replace(ledger.trial, transactions=ledger.trial.transactions | {transaction_id})
    elif edit.settings:
        edit.trial = Trial(ledger.settings, frozenset({transaction_id}))


def _end(ledger: Ledger, edit: Edit, transaction_id: str, outcome: Outcome) -> Edit:
    edit.transactions[transaction_id] = edit.deadlines[transaction_id] = None
    _record(ledger, edit, transaction_id, outcome)
    return edit


def _record(ledger: Ledger, edit: Edit, transaction_id: str, outcome: Outcome) -> None:
    """Outcomes are kept, so that a client whose answer was lost can ask again."""
    edit.outcomes[transaction_id] = outcome
    edit.outcomes |= dict.fromkeys(islice(ledger.outcomes, max(0, len(ledger.outcomes) + 1 - OUTCOMES_KEPT)))


def _deadline(seconds: float) -> float:
    if not 0 < seconds <= LONGEST_WAIT:
        raise ControllerError(f"a transaction cannot wait {seconds:g} s. Give a time above 0 and up to a week.")
    return time.time() + seconds


def _is_pending(ledger: Ledger, transaction_id: str) -> bool:
    """False if it has already taken effect for good, and an error if it never will."""
    if transaction_id in ledger.transactions:
        return True
    match ledger.outcomes.get(transaction_id):
        case "confirmed" | "empty":
            return False
        case "expired":
            problem = "was not confirmed in time, and has reverted"
        case "cancelled":
            problem = "was cancelled"
        case None:
            problem = "is unknown to the controller"
    raise ControllerError(f"transaction {transaction_id} {problem}. Publish again.")


def _check_order(ledger: Ledger, order: Order, *, changes_settings: bool) -> None:
    if order.confirm_within is not None:
        _deadline(order.confirm_within)
        if not order.transaction:
            raise ControllerError("a publish that is to be confirmed needs a transaction ID. Give one.")
    if order.transaction in ledger.transactions or order.transaction in ledger.outcomes:
        raise ControllerError(f"transaction {order.transaction} has been used already. Choose a new ID.")
    _check_not_pending(ledger, [*order.advertisements, *order.kept])
    if ledger.trial and changes_settings:
        raise _busy(ledger, min(ledger.trial.transactions), "other settings for the controller")
    if moved := [name for name, digest in order.kept.items() if not digest or digest != ledger.routes(name).digest]:
        raise ControllerError(f"another run has just changed the routes of {listing(moved)}. Publish again.")


def _check_not_pending(ledger: Ledger, names: list[str]) -> None:
    if blocking := next((ledger.pending[name] for name in names if name in ledger.pending), None):
        raise _busy(ledger, blocking, listing(name for name in names if ledger.pending.get(name) == blocking))


def _check_owners(ledger: Ledger, changed: Mapping[str, Routes]) -> None:
    """BGP keeps one route for an NLRI, so the second headend's would displace the first's."""
    claimed: dict[Key, str] = {}
    for name, routes in changed.items():
        for key in routes.updates:
            owner = ledger.owners.get(key)
            if owner is None or owner in changed:
                owner = claimed.setdefault(key, name)
            if owner != name:
                raise ControllerError(
                    f"{name}: {describe(key)} is already a route of {owner}. "
                    "Give one of them another distinguisher, or set distinguishers: hashed on the controller; "
                    f"if {owner} is gone, run srte controller forget {owner}."
                )
    for transaction_id, reserved in ledger.reserved.items():
        if clashes := reserved.keys() & claimed.keys():
            key = min(clashes)
            raise _busy(ledger, transaction_id, f"{describe(key)} for {reserved[key]}")


def _busy(ledger: Ledger, transaction_id: str, what: str) -> ControllerBusy:
    left = max(0, ledger.deadlines[transaction_id] - time.time())
    return ControllerBusy(
        f"transaction {transaction_id} is pending and holds {what}. "
        f"Wait until it is confirmed or reverts, which is due in {left:.0f} s."
    )
