"""Segments as pathd words them: a label, or a node or adjacency identifier (NAI) that it looks up in its TED."""

import re
from ipaddress import IPv4Address

from ...dialects.ownership import number_in
from ...model.policy import Segment
from ...schema.node import Tree

LABELS = range(16, 1 << 20)
ALGORITHMS = (0, 1)


def hop_of(segment: Segment) -> Tree:
    """The segment's leaves in frr-pathd, without its index."""
    match segment.type:
        case "C":
            return {"nai": f"prefix {segment.node}/32 algorithm {segment.algorithm or 0}"}
        case "E":
            return {"nai": f"prefix {segment.node}/32 iface {segment.local_interface_id}"}
        case "F":
            return {"nai": f"adjacency {segment.local_address} {segment.remote_address}"}
    return {"sid-value": segment.label}


def segment_in(hop: Tree) -> Segment | None:
    """The segment for which `hop_of` gives these leaves, if there is one."""
    if "nai" not in hop:
        label = hop.get("sid-value")
        return Segment("A", label) if isinstance(label, int) and label in LABELS else None
    if "sid-value" in hop:
        return None
    try:
        match re.split(r"/32 +| +", hop["nai"]):
            case ["prefix", node, "algorithm", word] if (algorithm := number_in(word)) in ALGORITHMS:
                return Segment("C", node=str(IPv4Address(node)), algorithm=algorithm or None)
            case ["prefix", node, "iface", word] if (interface := number_in(word)) is not None:
                return Segment("E", node=str(IPv4Address(node)), local_interface_id=interface)
            case ["adjacency", local, remote]:
                return Segment("F", local_address=str(IPv4Address(local)), remote_address=str(IPv4Address(remote)))
    except ValueError:
        pass
    return None


def words_of(hop: Tree) -> str:
    """What follows the index on the segment's line."""
    parts = (("mpls label", hop.get("sid-value")), ("nai", hop.get("nai")))
    return " ".join(f"{keyword} {value}" for keyword, value in parts if value is not None)
