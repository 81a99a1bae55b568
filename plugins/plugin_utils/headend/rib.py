"""A lab headend's SR Policy routes from all its peers, and the best of them for each NLRI."""

from collections import defaultdict
from collections.abc import Hashable
from socket import inet_aton

from ..bgp.sr_policy.nlri import Nlri
from ..model.candidate import Candidate
from .router import Router


class Rib:
    def __init__(self, router: Router) -> None:
        self._router = router
        self._routes: defaultdict[Nlri, dict[Hashable, Candidate]] = defaultdict(dict)  # by session

    def announce(self, session: Hashable, nlri: Nlri, route: Candidate) -> None:
        self._routes[nlri][session] = route
        self._choose(nlri)

    def withdraw(self, session: Hashable, nlri: Nlri) -> None:
        if self._routes.get(nlri, {}).pop(session, None):
            self._choose(nlri)

    def _choose(self, nlri: Nlri) -> None:
        """Our routes differ in nothing that BGP weighs, so the lowest originator wins (RFC 4456, section 9)."""
        if routes := self._routes[nlri].values():
            self._router.receive(min(routes, key=lambda route: inet_aton(route.originator.address)))
        else:
            del self._routes[nlri]
            self._router.withdraw(nlri)
