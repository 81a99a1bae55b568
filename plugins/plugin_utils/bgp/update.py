"""What a received UPDATE says, and what its receiver must do with it."""

from typing import NamedTuple

from ..model.policy import BindingSid
from ..model.route import PathReport, Route
from .link_state.nlri import NLRI_PLACE, PathKey
from .link_state.topology.table import TopologyChange
from .sr_policy.nlri import Nlri
from .wire.message import BgpError, ErrorCode, Family
from .wire.reader import RawTlv, UpdateFault, Verdict


class Update(NamedTuple):
    """The content is there whatever the verdict. Use `routes` and `reports` only if `accepted`."""

    faults: tuple[UpdateFault, ...] = ()  # strongest first
    warnings: tuple[str, ...] = ()  # oddities that cost nothing
    family: Family | None = None  # of what is announced, or else of what is withdrawn
    end_of_rib: Family | None = None
    next_hop: str | None = None

    routes: tuple[Route, ...] = ()
    withdrawn: tuple[Nlri, ...] = ()
    other_binding_sids: tuple[BindingSid, ...] = ()  # a Route holds one, and BGP may carry more

    reports: tuple[PathReport, ...] = ()
    stateless_reports: tuple[PathKey, ...] = ()  # the path exists, but what was known of it no longer holds
    withdrawn_reports: tuple[PathKey, ...] = ()
    topology: TopologyChange = TopologyChange()

    route_targets: tuple[str, ...] = ()  # the router IDs in those of IPv4 format
    as_route_targets: tuple[str, ...] = ()
    no_advertise: bool = False
    route_origin: str | None = None
    originator_id: str | None = None
    origin: str | None = None
    as_path: tuple[int, ...] = ()
    local_pref: int | None = None

    unknown: tuple[RawTlv, ...] = ()  # in an SR Policy route, these make it unusable (RFC 9830, section 4.2.2)
    ignored: tuple[RawTlv, ...] = ()  # repeats, damaged TLVs, and what has no bearing on SR Policy

    @property
    def verdict(self) -> Verdict:
        return self.faults[0].verdict if self.faults else Verdict.ACCEPT

    @property
    def accepted(self) -> bool:
        return self.verdict < Verdict.TREAT_AS_WITHDRAW

    @property
    def reasons(self) -> tuple[str, ...]:
        return tuple(fault.reason for fault in self.faults)

    @property
    def error(self) -> BgpError | None:
        """What ends the session, for a receiver that does not disable single families."""
        if self.verdict < Verdict.DISABLE_FAMILY:
            return None
        return BgpError(self.faults[0].reason, ErrorCode.UPDATE, self.faults[0].subcode)

    @property
    def has_topology(self) -> bool:
        """Whether it has BGP-LS NLRIs of nodes, links or anything else that is no candidate path."""
        return any(self.topology) or any(tlv.place == NLRI_PLACE for tlv in self.unknown)

    def spoils(self, family: Family) -> bool:
        """Whether its damage hides NLRIs of this family, so that nothing more of the family can be trusted."""
        return any(fault.verdict is Verdict.DISABLE_FAMILY and fault.family == family for fault in self.faults)

    def originator(self, local_asn: int, peer_router_id: str) -> tuple[int, str]:
        """The AS and the address by which a headend knows who made the path (RFC 9830, section 2.1)."""
        asn = self.as_path[-1] if self.as_path else local_asn
        return asn, self.route_origin or self.originator_id or peer_router_id
