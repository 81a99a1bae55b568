"""The flags whose places depend on the IGP: BGP-LS copies them as they are (RFC 9085, section 2)."""

from collections.abc import Mapping

from .nlri import ISIS, Protocol

Names = tuple[str, ...]  # from the top bit down. An empty one is undefined.


def _by_protocol(isis: str, ospfv2: str, ospfv3: str) -> dict[int, Names]:
    texts = {**dict.fromkeys(ISIS, isis), Protocol.OSPFV2: ospfv2, Protocol.OSPFV3: ospfv3}
    return {protocol: tuple(text.split(",")) for protocol, text in texts.items()}


def _everywhere(text: str) -> dict[int, Names]:
    return dict.fromkeys(Protocol, tuple(text.split(",")))


_OSPF_ADJACENCY, _OSPF_PREFIX = "backup,value,local,set,persistent", ",no-php,mapping-server,explicit-null,value,local"

NODE = _everywhere("overload,attached,external,abr,router,v6")
# RFC 8667, RFC 8665 and RFC 8666
ADJACENCY_SID = _by_protocol("ipv6,backup,value,local,set,persistent", _OSPF_ADJACENCY, _OSPF_ADJACENCY)
PREFIX_SID = _by_protocol("readvertised,node,no-php,explicit-null,value,local", _OSPF_PREFIX, _OSPF_PREFIX)
# RFC 7794 with RFC 9352, RFC 7684, and RFC 8362 with RFC 9513
PREFIX = _by_protocol("external,readvertised,node,,anycast", "attach,node", "anycast,,node")
IGP = _everywhere("down,no-unicast,local-address,propagate")
END_X_SID = _everywhere("backup,set,persistent")
PEER_SID = _everywhere("value,local,backup,persistent")


def flag_names(table: Mapping[int, Names], protocol: int, bits: int | None) -> list[str]:
    """Of those that are set. One that has no name is given as its mask, such as 0x02."""
    names = dict(enumerate(table.get(protocol, ())))
    return [names.get(place) or f"{0x80 >> place:#04x}" for place in range(8) if (bits or 0) & 0x80 >> place]
