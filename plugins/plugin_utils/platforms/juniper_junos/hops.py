"""The segments of a list as the hops of a Junos segment-list, and back."""

from collections.abc import Iterator, Sequence

from ...dialects.to_model import ModelBuilder
from ...model.policy import DataPlane, Segment
from ...schema.node import EMPTY_VALUE, Tree


def address_of(segment: Segment) -> str | None:
    """Junos names a link by its far end."""
    return segment.node or segment.remote_address


def needs_translation(segments: Sequence[Segment]) -> bool:
    """Whether the router must look up a label for an address. A first link needs none, as it is only the next hop."""
    looked_up = segments[1:] if segments and segments[0].type == "F" else segments
    return any(address_of(each) and each.label is None for each in looked_up)


def hop_tree(position: int, segment: Segment) -> Tree:
    return {
        "name": f"hop{position}",
        "label": segment.label,
        "ip-address": address_of(segment),
        "srv6-sid": None if segment.micro_sid else segment.sid,
        "micro-srv6-sid": {"micro-sid": segment.sid if segment.micro_sid else None},
        "label-type": {"node": EMPTY_VALUE if segment.type == "C" else None},
    }


def segments_in(body: Tree, plane: DataPlane, builder: ModelBuilder) -> tuple[Segment, ...]:
    """Refuses a list that would act otherwise once we had written it."""
    hops = body.get("hop-list", [])
    found = [_srv6_segment(hop) if plane == "srv6" else _mpls_segment(hop) for hop in hops]
    segments = tuple(filter(None, found))
    if reasons := list(_obstacles(body, found, plane)):
        builder.refuse(f"uses segment-list {body['name']}, which {' and '.join(reasons)}")
    return segments


def _obstacles(body: Tree, found: list[Segment | None], plane: DataPlane) -> Iterator[str]:
    hops, segments = body.get("hop-list", []), list(filter(None, found))
    if not found or None in found:
        yield f"is not a list of {'SRv6 SIDs' if plane == 'srv6' else 'labels or IPv4 addresses'}"
    options: list[str] = [name for name in ("compute", "dynamic") if name in body]
    options += (name for name in ("strict", "loose") if any(name in hop for hop in hops))
    if any("strict-adjacency" in hop.get("micro-srv6-sid", {}) for hop in hops):
        options.append("strict-adjacency")
    if "inherit-label-nexthops" in body and hops and "ip-address" in hops[0]:  # it acts on no other hop
        options.append("inherit-label-nexthops")
    if options:
        yield f"has {', '.join(options)}"
    if "auto-translate" in body and not all(map(address_of, segments)):
        yield "has auto-translate and a hop without an address"
    if needs_translation(segments) and not body.keys() & {"auto-translate", "compute", "dynamic"}:
        yield "has an address in place of a label, and no auto-translate"


def _srv6_segment(hop: Tree) -> Segment | None:
    micro, whole = hop.get("micro-srv6-sid", {}).get("micro-sid"), hop.get("srv6-sid")
    if bool(micro) == bool(whole) or hop.keys() & {"label", "ip-address", "label-type"}:
        return None
    return Segment("B", sid=micro or whole, micro_sid=bool(micro))


def _mpls_segment(hop: Tree) -> Segment | None:
    label, address = hop.get("label"), hop.get("ip-address")
    if hop.keys() & {"srv6-sid", "micro-srv6-sid"} or ":" in (address or ""):
        return None
    if address is None:
        return None if label is None else Segment("A", label)
    return Segment("C", label, node=address) if "label-type" in hop else Segment("F", label, remote_address=address)
