"""A lab headend's side of one BGP session: SR Policy routes in, and BGP-LS reports out."""

import asyncio
import logging
from collections.abc import Callable, Iterable, Iterator

from ..bgp.decode import Nlri, Update, Verdict, decode_update
from ..bgp.link_state.nlri import PathKey, key_of
from ..bgp.link_state.report import encode_report, withdraw_report
from ..bgp.session.connection import Connection
from ..bgp.session.session import Handler
from ..bgp.wire.layout import EncodeError
from ..bgp.wire.message import IPV4_SR_POLICY, IPV6_SR_POLICY, LINK_STATE, Family
from ..bgp.wire.rewrite import end_of_rib
from ..model.candidate import Originator, PolicyKey, is_usable, signalled
from ..model.network import CodePoints
from ..model.outcome import reports_of
from ..model.route import PathReport
from ..model.selection import PolicyOutcome
from .rib import Rib
from .router import Router

log = logging.getLogger("srte.lab")


class HeadendPeering(Handler):
    def __init__(self, router: Router, rib: Rib, code_points: Callable[[], CodePoints]) -> None:
        self._rib = rib
        self._router = router
        self._name, self._router_id = router.headend.name, router.headend.router_id
        self._code_points = code_points
        self._stale: dict[Family, set[Nlri]] = {}
        self._held: dict[Family, set[Nlri]] = {IPV4_SR_POLICY: set(), IPV6_SR_POLICY: set()}
        self._reported: dict[PolicyKey, dict[PathKey, PathReport]] = {}
        self._repeat = False  # all reports are due again
        self._news = asyncio.Event()

    def notify(self) -> None:
        self._news.set()

    def update(self, connection: Connection, message: bytes) -> None:
        update = decode_update(
            message, self._code_points(), external=connection.external, four_octet_as=connection.four_octet_as
        )
        if update.error and not (update.verdict is Verdict.DISABLE_FAMILY and update.spoils(LINK_STATE)):
            # A headend has no use for others' BGP-LS, so damage to that alone costs nothing.
            raise update.error
        for nlri in update.withdrawn:
            self._withdraw(nlri)
        usable = self._usable(update)
        originator = Originator(*update.originator(connection.local.asn, connection.remote.router_id))
        for route in update.routes:
            nlri = Nlri(route.distinguisher, route.color, route.endpoint)
            if usable:
                self._held[_family(nlri)].add(nlri)
                self._stale.get(_family(nlri), set()).discard(nlri)
                self._rib.announce(self, nlri, signalled(route, originator))
            else:  # it also takes the place of an earlier, usable one
                self._withdraw(nlri)

    def mark_stale(self, family: Family) -> None:
        self._stale[family] = set(self._held.get(family, ()))

    def drop_stale(self, family: Family) -> None:
        for nlri in self._stale.pop(family, ()):
            self._withdraw(nlri)

    def refresh(self, connection: Connection, family: Family) -> None:
        if family == LINK_STATE:
            self._repeat = True
            self._news.set()

    def up(self, connection: Connection) -> None:
        self._router.subscribe(self.notify)

    def down(self, connection: Connection) -> None:
        self._router.unsubscribe(self.notify)

    async def advertise(self, connection: Connection) -> None:
        self._reported, self._repeat = {}, True
        reporting = LINK_STATE in connection.families
        if reporting:
            await self._report(connection)
        await connection.send(b"".join(end_of_rib(*family) for family in sorted(connection.families)))
        while reporting:
            await self._news.wait()
            await self._report(connection)

    def _usable(self, update: Update) -> bool:
        """RFC 9830, section 4.2. A route for another headend is no cause for a warning."""
        if not update.routes or not is_usable(update.route_targets + update.as_route_targets, self._router_id):
            return False
        faults = [] if update.accepted else list(update.reasons)
        faults += (f"sub-TLV {tlv.type} of the {tlv.place} is unknown" for tlv in update.unknown)
        for route in update.routes if faults else ():
            log.warning("%s: color %d to %s is not used: %s", self._name, route.color, route.endpoint, faults[0])
        return not faults

    def _withdraw(self, nlri: Nlri) -> None:
        self._held[_family(nlri)].discard(nlri)
        self._rib.withdraw(self, nlri)

    async def _report(self, connection: Connection) -> None:
        self._news.clear()
        news = self._router.take_news(self.notify)
        repeat, self._repeat = self._repeat, False
        if repeat:
            news |= {(outcome.color, outcome.endpoint): outcome for outcome in self._router.outcomes()}
        await connection.send(b"".join(self._messages(news.items(), connection.local.asn, repeat)))

    def _messages(
        self, news: Iterable[tuple[PolicyKey, PolicyOutcome | None]], asn: int, repeat: bool
    ) -> Iterator[bytes]:
        code_points = self._code_points()
        for key, outcome in news:
            before = self._reported.pop(key, {})
            after = {key_of(report): report for report in reports_of(self._router_id, outcome)} if outcome else {}
            if after:
                self._reported[key] = after
            for path, report in after.items():
                if repeat or report != before.get(path):
                    yield self._encoded(report, asn, code_points)
            yield from (withdraw_report(report, asn) for path, report in before.items() if path not in after)

    def _encoded(self, report: PathReport, asn: int, code_points: CodePoints) -> bytes:
        """A path that BGP-LS cannot carry, such as a very long one, must not end the session or leave an old report."""
        try:
            return encode_report(report, asn, self._router_id, code_points)
        except EncodeError as error:
            log.warning("%s: color %d to %s is not reported: %s", self._name, report.color, report.endpoint, error)
            return withdraw_report(report, asn)


def _family(nlri: Nlri) -> Family:
    return IPV6_SR_POLICY if ":" in nlri.endpoint else IPV4_SR_POLICY
