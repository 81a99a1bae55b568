"""The NLRI of an SR Policy route (RFC 9830, section 2.1)."""

from typing import NamedTuple

from ...model.route import Route
from ..wire.layout import IPV4, IPV6, U32, Layout, address_text, pack_address
from ..wire.message import IPV4_SR_POLICY, IPV6_SR_POLICY, Family
from ..wire.reader import Reader, UpdateFault, Verdict

_LAYOUTS = {
    IPV4_SR_POLICY: Layout(distinguisher=U32, color=U32, endpoint=IPV4),
    IPV6_SR_POLICY: Layout(distinguisher=U32, color=U32, endpoint=IPV6),
}


class Nlri(NamedTuple):
    """A route's key, which is also the first three fields of a Route."""

    distinguisher: int
    color: int
    endpoint: str


def encode_nlri(route: Route) -> tuple[Family, bytes]:
    family = IPV6_SR_POLICY if ":" in route.endpoint else IPV4_SR_POLICY
    layout = _LAYOUTS[family]
    return family, bytes([8 * layout.size]) + layout.pack(
        route.distinguisher, route.color, pack_address(route.endpoint)
    )


def read_nlri(reader: Reader, family: Family) -> Nlri | None:
    """None for one of the wrong length, which can still be stepped over (RFC 9830, section 5)."""
    layout, bits = _LAYOUTS[family], reader.peek()
    value = reader.part(1, "SR Policy NLRI", unit=8)
    if bits != 8 * layout.size:
        reason = f"an NLRI of {family} has {bits} bits, not {8 * layout.size}"
        reader.notes.faults.append(UpdateFault(Verdict.TREAT_AS_WITHDRAW, reason, family=family))
        return None
    distinguisher, color, endpoint = value.read(layout)
    if not color:
        reader.notes.warnings.append("color 0 names no policy")
    return Nlri(distinguisher, color, address_text(endpoint))
