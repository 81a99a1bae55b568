"""Any Topology as BGP-LS, as an IS-IS router would feed it. It shares no code with the decoder.

with topology_feeder(topology) as feeder:      # before the controller knows of it
    client.publish(identity(feeder.peer()), ...)   # or put feeder.intent_peer() among an intent's peers
    feeder.connect(client)                     # returns once the controller holds it all
    feeder.change_to(other_topology, client)   # only the difference is sent
"""

import struct
from contextlib import contextmanager
from ipaddress import ip_address

from plugins.plugin_utils.bgp.wire.framing import Attribute, announcement, attribute, withdrawal
from plugins.plugin_utils.bgp.wire.message import LINK_STATE
from plugins.plugin_utils.bgp.wire.rewrite import end_of_rib
from tests.support.bgp_peer import ScriptedPeer
from tests.support.environment import eventually

END_OF_RIB = end_of_rib(*LINK_STATE)
ROUTER_ID = "192.0.2.250"
LEVEL_1, LEVEL_2, OSPF = 1, 2, 3


def tlv(code, *parts):
    """A part is octets, or hex text."""
    value = b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)
    return struct.pack("!HH", code, len(value)) + value


def packed(address):
    return ip_address(address).packed


def described(node, code=256):
    """`node` is the number in a system ID, or an IGP router ID as octets."""
    return tlv(code, tlv(512, (65000).to_bytes(4)), tlv(515, node.to_bytes(6) if isinstance(node, int) else node))


def nlri(kind, node, *descriptors, protocol=LEVEL_2, identifier=0):
    return tlv(kind, struct.pack("!BQ", protocol, identifier), described(node), *descriptors)


def node_nlri(node, **scope):
    return nlri(1, node, **scope)


def link_nlri(node, remote, *descriptors, **scope):
    return nlri(2, node, described(remote, 257), *descriptors, **scope)


def host_nlri(node, address, *descriptors, **scope):
    octets = packed(address)
    return nlri(3 if len(octets) == 4 else 4, node, *descriptors, tlv(265, bytes([8 * len(octets)]), octets), **scope)


def sid_nlri(node, sid, **scope):
    return nlri(6, node, tlv(518, packed(sid)), **scope)


def announce(nlris, *tlvs):
    return announcement(LINK_STATE, ROUTER_ID, nlris, attribute(Attribute.BGP_LS, b"".join(tlvs)) if tlvs else b"")


def withdraw(nlris):
    return withdrawal(LINK_STATE, nlris)


def routes_of(topology, numbers=None):
    """Each NLRI with its attribute. `numbers` keeps the system ID of each name from one call to the next.

    What no IGP says is lost: `drained`, the names of links, and those of affinities, which must have bits.
    """
    numbers = {} if numbers is None else numbers
    for node in topology.nodes:
        numbers.setdefault(node.name, len(numbers) + 1)
    routes = {}
    for node in topology.nodes:
        routes |= _node_routes(node, numbers[node.name])
    for link in topology.links:
        source, target = numbers[link.source], numbers[link.target]
        here, there = (numbers.setdefault((*link[:3], end), len(numbers) + 1) for end in (0, 1))
        for ends, identifiers, near, far in (
            ((source, target), (here, there), link.forward, link.reverse),
            ((target, source), (there, here), link.reverse, link.forward),
        ):
            addresses = sorted([*_addresses(near, 259), *_addresses(far, 260)])
            key = link_nlri(*ends, tlv(258, struct.pack("!II", *identifiers)), *addresses)
            routes[key] = b"".join(_link_tlvs(near, link.srlgs, topology.affinities))
    return routes


def updates_of(topology):
    return [announce(*route) for route in routes_of(topology).items()]


def _node_routes(node, number):
    tlvs = []
    if msds := [bytes([kind, most]) for kind, most in ((1, node.msd), (44, node.srv6_msd)) if most is not None]:
        tlvs.append(tlv(266, *msds))
    tlvs += [tlv(1024, "80" if node.overload else "00"), tlv(1026, node.name.encode())]
    tlvs += [tlv(code, packed(each)) for code, each in ((1028, node.router_id), (1029, node.ipv6_router_id)) if each]
    if node.srgb:
        ranges = ((last - first + 1).to_bytes(3) + tlv(1161, first.to_bytes(3)) for first, last in node.srgb)
        tlvs.append(tlv(1034, "8000", *ranges))
    routes = {node_nlri(number): b"".join(tlvs)}
    metric = tlv(1155, bytes(4))
    for address in node.addresses:
        routes[host_nlri(number, address)] = metric
    if node.sid_index is not None:
        loopback = node.router_id or node.ipv6_router_id or 0xC6120000 + number  # in 198.18.0.0/16
        routes[host_nlri(number, loopback)] = metric + tlv(1158, "40 00 0000", node.sid_index.to_bytes(4))
    for index in node.other_indexes:
        routes[host_nlri(number, 0xC6130000 + index)] = metric + tlv(1158, "00 00 0000", index.to_bytes(4))
    for sid in filter(None, (node.srv6_sid, *node.other_srv6_sids)):
        routes[sid_nlri(number, sid)] = tlv(1250, "0001 00 00")
    return routes


def _addresses(adjacency, ipv4_code):
    by_code = {ipv4_code + 2 * (":" in address): packed(address) for address in reversed(adjacency.addresses)}
    return [tlv(code, address) for code, address in by_code.items()]


def _link_tlvs(adjacency, srlgs, bits_by_name):
    bits = [each if isinstance(each, int) else bits_by_name[each] for each in adjacency.affinities]
    words = [sum(1 << bit % 32 for bit in bits if bit // 32 == word).to_bytes(4) for word in range(8)]
    if bits:
        yield tlv(1088, words[0])
    if adjacency.te is not None:
        yield tlv(1092, adjacency.te.to_bytes(4))
    yield tlv(1095, adjacency.igp.to_bytes(3))
    if srlgs:
        yield tlv(1096, *(each.to_bytes(4) for each in srlgs))
    for label in filter(None, (adjacency.label, *adjacency.other_labels)):
        yield tlv(1099, "34" if adjacency.persistent else "30", "00 0000", label.to_bytes(3))
    for sid in filter(None, (adjacency.srv6_sid, *adjacency.other_srv6_sids)):
        yield tlv(1106, "0005", "20" if adjacency.persistent else "00", "00 00 00", packed(sid))
    if adjacency.delay is not None:
        yield tlv(1115, adjacency.delay.to_bytes(4) * 2)
    if any(bit >= 32 for bit in bits):
        yield tlv(1173, *words)


class TopologyFeeder:
    """A peer that has BGP-LS alone, and no hold timer."""

    def __init__(self, router, topology):
        self.wire = None
        self._router = router
        self._numbers = {}
        self._routes = routes_of(topology, self._numbers)

    def peer(self, **settings):
        return self._router.peer(**{"headends": frozenset(), "reports_policies": False, **settings})

    def intent_peer(self):
        peer = self.peer()
        return {"address": peer.address, "asn": peer.asn, "port": peer.port, "headends": [], "reports-policies": False}

    def connect(self, client=None, *, end_of_rib=True):
        """Answers the controller's call, and sends the table. With a client, it waits until that has arrived."""
        self.wire = self._router.answer().establish(router_id=ROUTER_ID, hold_time=0, families=frozenset([LINK_STATE]))
        self.wire.send(*(announce(*route) for route in self._routes.items()), END_OF_RIB * end_of_rib)
        self._await(client, end_of_rib)

    def change_to(self, topology, client=None):
        old, new = self._routes, routes_of(topology, self._numbers)
        self._routes = new
        changed = (announce(key, value) for key, value in new.items() if old.get(key) != value)
        self.wire.send(*changed, *(withdraw(key) for key in old if key not in new))
        self._await(client, False)

    def _await(self, client, end_of_rib):
        def arrived():
            ours = (feed for feed in client.topology() if feed.peer == self._router.address)
            tables = (
                {each.nlri: each.attribute for each in feed.routes} for feed in ours if feed.end_of_rib >= end_of_rib
            )
            return self._routes in tables

        if client:
            eventually(arrived, "the topology to reach the controller")


@contextmanager
def topology_feeder(topology, address="127.0.0.250"):
    with ScriptedPeer(address) as router:
        yield TopologyFeeder(router, topology)
