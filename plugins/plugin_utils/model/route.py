"""A candidate path on its way to a headend in BGP, and on its way back in BGP-LS."""

from collections.abc import Iterator
from socket import inet_aton
from typing import Literal, NamedTuple

from .network import Distinguishers, Headend
from .policy import BindingSid, CandidatePath, SegmentList

ProtocolOrigin = Literal["pcep", "bgp", "configuration"]


class Route(NamedTuple):
    """One SR Policy NLRI with its content. BGP repeats the policy's own attributes in each of its paths."""

    distinguisher: int
    color: int
    endpoint: str
    targets: tuple[str, ...]  # the router IDs in its route targets
    path: CandidatePath
    policy_name: str | None = None
    binding_sid: BindingSid | None = None
    priority: int | None = None
    enlp: int | None = None
    template_name: str | None = None


class ListReport(NamedTuple):
    segment_list: SegmentList
    valid: bool


class Producer(NamedTuple):
    """Who put a report into BGP-LS. Each has NLRIs of its own for the same path (RFC 9857, section 6)."""

    pce: bool = False  # else the headend itself
    identifier: int = 0  # the BGP-LS instance
    descriptors: str = ""  # how a PCE names the headend, in hex; it is all that tells two PCEs apart


class PathReport(NamedTuple):
    """What a headend says of one candidate path (RFC 9857). BGP-LS has no field for the template."""

    router_id: str
    color: int
    endpoint: str
    origin: ProtocolOrigin
    originator_asn: int
    originator: str
    discriminator: int
    preference: int
    valid: bool
    active: bool
    standby: bool = False
    lists: tuple[ListReport, ...] = ()
    nrp: int | None = None
    name: str | None = None
    policy_name: str | None = None
    binding_sid: int | str | None = None
    priority: int = 128
    evaluated: bool = True  # if not, `valid` is false and means nothing (RFC 9857, section 5.3)
    producer: Producer = Producer()

    @property
    def invalid(self) -> bool:
        return self.evaluated and not self.valid

    @property
    def up(self) -> bool:
        """Whether it carries its policy's traffic. An active path that is invalid drops it."""
        return self.active and not self.invalid


def distinguisher_of(router_id: str, path: CandidatePath, formula: Distinguishers) -> int:
    """The stated distinguisher, or else one that derives from the router ID and the preference.

    Routers and reflectors know a route by this number, so neither formula can ever change.
    """
    if path.distinguisher is not None:
        return path.distinguisher
    number = int.from_bytes(inet_aton(router_id))
    if formula == "hashed":
        return _fmix32(number) ^ path.preference
    return number ^ ((path.preference & 0xFFFF) << 16 | path.preference >> 16)


def _fmix32(number: int) -> int:
    """The finalizer of MurmurHash3. It scatters a regular plan of addresses, and never maps two to the same number."""
    number = (number ^ number >> 16) * 0x85EBCA6B & 0xFFFFFFFF
    number = (number ^ number >> 13) * 0xC2B2AE35 & 0xFFFFFFFF
    return number ^ number >> 16


def routes_of(headend: Headend) -> Iterator[Route]:
    targets = (headend.router_id,)
    names = {template.id: template.name for template in headend.templates.values() if template.advertise_name}
    for policy in headend.bgp_policies:
        for path in policy.paths:
            if path.compute or not headend.send_names:
                path = path._replace(compute=None, name=path.name if headend.send_names else None)
            yield Route(
                distinguisher_of(headend.router_id, path, headend.distinguishers),
                policy.color,
                policy.endpoint,
                targets,
                path,
                policy.name if headend.send_names else None,
                policy.binding_sid,
                policy.priority,
                policy.enlp,
                None if path.template is None else names.get(path.template),
            )
