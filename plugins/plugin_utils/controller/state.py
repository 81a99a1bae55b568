"""All that the controller must remember, and the Edit that takes it from one state to the next."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from ..bgp.wire.rewrite import nlri_of
from ..model.advertisement import Advertisement
from .routes import NO_ROUTES, Key, Routes
from .settings import ControllerConfig

# An "empty" transaction changed nothing, so it is confirmed and cancelled at once.
Outcome = Literal["confirmed", "cancelled", "expired", "empty"]


@dataclass(frozen=True)
class Transaction:
    """A publish that waits to be confirmed."""

    headends: frozenset[str]  # all that it named, changed or not
    fallback: Mapping[str, Advertisement | None]  # what the changed ones had; None for a new one


@dataclass(frozen=True)
class Trial:
    """Settings that are not yet confirmed. Parallel slices of one rollout bring equal settings, and share this."""

    fallback: ControllerConfig
    transactions: frozenset[str]  # one confirmation makes the settings permanent; they revert only if all revert


@dataclass(frozen=True)
class StaleRoutes:
    """The templates and NRPs named by a headend's earlier routes, which a peer may still hold."""

    router_id: str
    templates: frozenset[int]
    nrps: frozenset[int]


@dataclass
class Edit:
    """A change that is stored whole or not at all. None as a value removes the entry."""

    settings: ControllerConfig | None = None
    trial: Trial | None = None
    ends_trial: bool = False
    headends: dict[str, Routes | None] = field(default_factory=dict)
    transactions: dict[str, Transaction | None] = field(default_factory=dict)
    deadlines: dict[str, float | None] = field(default_factory=dict)
    outcomes: dict[str, Outcome | None] = field(default_factory=dict)
    holders: dict[str, int | None] = field(default_factory=dict)
    stale_routes: dict[tuple[str, str], StaleRoutes | None] = field(default_factory=dict)  # by peer and headend

    def __bool__(self) -> bool:
        return any(vars(self).values())


class State:
    def __init__(self) -> None:
        self.settings = ControllerConfig()
        self.trial: Trial | None = None
        self.headends: dict[str, Routes] = {}
        self.transactions: dict[str, Transaction] = {}
        self.deadlines: dict[str, float] = {}  # by transaction, in Unix time
        self.outcomes: dict[str, Outcome] = {}  # of the latest transactions, oldest first
        self.holders: dict[str, int] = {}  # the peers that may hold our routes, and how long after we fall silent
        self.stale_routes: dict[str, dict[str, StaleRoutes]] = {}  # by peer, then headend

        self.owners: dict[Key, str] = {}  # the headend of each route
        self.pending: dict[str, str] = {}  # the transaction of each headend that has one
        self.reserved: dict[str, dict[Key, str]] = {}  # by transaction: the routes that a revert would bring back

    def routes(self, name: str) -> Routes:
        return self.headends.get(name, NO_ROUTES)

    def apply(self, edit: Edit) -> None:
        self.settings = edit.settings or self.settings
        self.trial = None if edit.ends_trial else edit.trial or self.trial
        self._replace_routes(edit.headends)
        for transaction_id, transaction in edit.transactions.items():
            self._replace_transaction(transaction_id, transaction)
        _update(self.deadlines, edit.deadlines)
        _update(self.outcomes, edit.outcomes)
        _update(self.holders, edit.holders)
        for (address, name), stale in edit.stale_routes.items():
            _update(self.stale_routes.setdefault(address, {}), {name: stale})

    def _replace_routes(self, headends: Mapping[str, Routes | None]) -> None:
        for name in headends:  # remove all before adding any, as a route may move between headends
            for key in self.routes(name).updates:
                del self.owners[key]
        _update(self.headends, headends)
        for name in headends:
            self.owners.update(dict.fromkeys(self.routes(name).updates, name))

    def _replace_transaction(self, transaction_id: str, transaction: Transaction | None) -> None:
        if transaction is None:
            del self.reserved[transaction_id]
            for name in self.transactions.pop(transaction_id).headends:
                del self.pending[name]
            return
        self.transactions[transaction_id] = transaction
        self.pending.update(dict.fromkeys(transaction.headends, transaction_id))
        earlier = ((name, each.updates) for name, each in transaction.fallback.items() if each)
        keys = ((nlri_of(update), name) for name, updates in earlier for update in updates)
        self.reserved[transaction_id] = {key: name for key, name in keys if key not in self.owners}


_Value = TypeVar("_Value")


def _update(table: dict[str, _Value], changes: Mapping[str, _Value | None]) -> None:
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value
