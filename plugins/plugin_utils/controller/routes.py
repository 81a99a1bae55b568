"""One headend's routes, indexed by NLRI. They are never decoded, so a new sub-TLV needs no new controller."""

from dataclasses import dataclass
from typing import Self

from ..bgp.wire.layout import address_text
from ..bgp.wire.message import MessageType, read_header
from ..bgp.wire.rewrite import nlri_of
from ..model.advertisement import Advertisement
from ..model.errors import SrteError
from .errors import ControllerError
from .replies import RouteChanges, digest_of

Key = tuple[int, bytes]  # AFI and NLRI

_NLRI_SIZES = {1: 13, 2: 25}  # by AFI (RFC 9830, section 2.1)


@dataclass(frozen=True, eq=False)
class Routes:
    """Never changed once made, so every peer's view can share it."""

    advertisement: Advertisement
    updates: dict[Key, bytes]
    afis: frozenset[int]
    digest: str

    @classmethod
    def of(cls, name: str, advertisement: Advertisement) -> Self:
        updates: dict[Key, bytes] = {}
        for update in advertisement.updates:
            key = _key_of(name, update)
            if key in updates:
                raise ControllerError(f"{name} has two routes for {describe(key)}. Give each its own distinguisher.")
            updates[key] = update
        return cls(advertisement, updates, frozenset(afi for afi, _ in updates), digest_of(advertisement))

    def changes_to(self, new: "Routes") -> RouteChanges:
        if new.digest == self.digest:
            return RouteChanges(unchanged=len(new.updates))
        added = [key for key in new.updates if key not in self.updates]
        replaced = [key for key, update in new.updates.items() if self.updates.get(key, update) != update]
        removed = [key for key in self.updates if key not in new.updates]
        return RouteChanges(
            added=tuple(map(describe, added)),
            replaced=tuple(map(describe, replaced)),
            removed=tuple(map(describe, removed)),
            unchanged=len(new.updates) - len(added) - len(replaced),
        )


NO_ROUTES = Routes(Advertisement(""), {}, frozenset(), "")


def describe(key: Key) -> str:
    _, nlri = key
    return f"color {int.from_bytes(nlri[5:9])} to {address_text(nlri[9:])}, distinguisher {int.from_bytes(nlri[1:5])}"


def _key_of(name: str, update: bytes) -> Key:
    """The route's NLRI. Refuses a broken UPDATE, which would reset every session that carries it, again and again."""
    try:
        framed = read_header(update) == (MessageType.UPDATE, len(update))
        afi, nlri = nlri_of(update)
    except SrteError:
        framed = False
    if not framed or len(nlri) != _NLRI_SIZES.get(afi):
        raise ControllerError(f"{name}: a route is not one UPDATE with one SR Policy NLRI. Build the routes again.")
    return afi, nlri
