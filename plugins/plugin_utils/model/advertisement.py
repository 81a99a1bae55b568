"""One headend's share of the controller's routes, encoded and ready to publish."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Advertisement:
    router_id: str
    updates: tuple[bytes, ...] = ()  # whole UPDATE messages as an internal peer gets them, one route each
    templates: frozenset[int] = frozenset()  # the IDs that those routes rely on
    nrps: frozenset[int] = frozenset()
