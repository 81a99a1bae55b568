"""Real IS-IS: from each router's database, our IGP must find the next hops, metrics and labels that the router has.

1 ===== 2 ----- 4 ----- 6        1 and 2 have two links. 2, 3 and 5 share a LAN. Each direction has its own metric.
|       |       |                3 and 5 have other SRGBs, and 4 and 5 an anycast SID. The host names of 4 and 5
3 ---- LAN ---- 5                are the same as far as an LSP's heading shows them.

Traffic engineering is off, because with it a LAN can crash the isisd of FRR 8.4. The saved databases have it.
"""

import random
import time
from itertools import combinations

import pytest

from plugins.plugin_utils.importer.topology.router_output import read_router_output
from plugins.plugin_utils.lsdb.convert import to_topology
from plugins.plugin_utils.model.errors import SrteError
from tests.support.isis import isis_network, routes_of_frr, routes_of_ours

NAMES = {1: "zurich", 2: "basel", 3: "geneva", 4: "core-router-lugano-a", 5: "core-router-lugano-b", 6: "bern"}
SRGBS = {3: 20000, 5: 30000}
LAN = (2, 3, 5)
SUBNETS = {1: (1, 2), 2: (1, 2), 3: (1, 3), 4: (2, 4), 5: (4, 5), 6: (4, 6), 7: LAN}  # interface eN is in subnet N
ANYCAST = (4, 5)


def subnets_of(router):
    return [subnet for subnet, routers in SUBNETS.items() if router in routers]


def configurations(router):
    base = SRGBS.get(router, 16000)
    zebra = isisd = f"hostname {NAMES[router]}\n"
    isisd += f"""router isis core
 lsp-gen-interval 1
 spf-interval 1
 is-type level-2-only
 net 49.0001.0000.0000.000{router}.00
 segment-routing on
 segment-routing global-block {base} {base + 7999}
 segment-routing prefix 192.0.2.{router}/32 index {router}
{" segment-routing prefix 192.0.2.99/32 index 99 n-flag-clear" * (router in ANYCAST)}
interface lo
 ip router isis core
 isis passive
"""
    for subnet in subnets_of(router):
        isisd += f"interface e{subnet}\n ip router isis core\n isis hello-interval 1\n isis hello-multiplier 60\n"
        isisd += " isis csnp-interval 1\n" if SUBNETS[subnet] == LAN else " isis network point-to-point\n"
    return {"zebra": zebra, "isisd": isisd}


@pytest.fixture(scope="module")
def network():
    with isis_network() as network:
        for name in (*NAMES, "switch"):
            network.add_namespace(name)
        network.ip("switch", "link add name lan up type bridge")
        for router in LAN:
            network.cable(router, "e7", "switch", f"port{router}")
            network.ip("switch", f"link set dev port{router} master lan")
        for subnet, routers in SUBNETS.items():
            if routers != LAN:
                network.cable(routers[0], f"e{subnet}", routers[1], f"e{subnet}")
            for router in routers:
                network.ip(router, f"address add 198.51.100.{8 * subnet + router}/29 dev e{subnet}")
        for router in NAMES:
            for host in (router, 99)[: 1 + (router in ANYCAST)]:
                network.ip(router, f"address add 192.0.2.{host}/32 dev lo")
            network.start(router, **configurations(router))
        yield network


def converted(network, router, *more):
    output = network.run(router, "show isis database detail", *more)
    return to_topology(read_router_output([("output", output.encode())]))


def owner_of(address):
    return NAMES[int(address.split(".")[3]) % 8]


def assert_same(ours, theirs):
    """FRR decides on PHP once for a route, and not for each next hop. Where that matters, its labels are no witness."""
    mixed = {index for index, (_, hops) in ours.items() if len({label.partition("(")[0] for _, label in hops}) > 1}

    def comparable(routes):
        return {
            index: (metric, sorted(hop for hop, _ in hops.elements()) if index in mixed else hops)
            for index, (metric, hops) in routes.items()
        }

    assert comparable(ours) == comparable(theirs)


def agrees(network, has_arrived, *more, routers=NAMES):
    """Waits until each router's database shows the change, and then until its routes are ours."""
    deadline = time.monotonic() + 120
    for router in routers:
        while True:
            try:
                topology = converted(network, router, *more).topology
                assert has_arrived(topology)
                theirs = routes_of_frr(network.run(router, "show isis route prefix-sid"), owner_of)
                if router in ANYCAST:  # IS-IS finds the other owner, but the router's own address wins
                    theirs.pop(99, None)
                assert len(theirs) >= len(routers) - 1
                assert_same(routes_of_ours(topology, NAMES[router]), theirs)
                break
            except (AssertionError, SrteError):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.3)


def is_whole(topology):
    return len(topology.links) == 9 and all(link.forward.label and link.reverse.label for link in topology.links)


def metrics_in(topology):
    forward = [(link.source, link.target, link.forward.igp) for link in topology.links]
    return sorted(forward + [(link.target, link.source, link.reverse.igp) for link in topology.links])


def test_every_router_gives_the_same_topology(network):
    agrees(network, is_whole)
    (topology,) = {converted(network, router).topology for router in NAMES}
    assert {node.name: node.sid_index for node in topology.nodes} == {name: index for index, name in NAMES.items()}
    assert [node.name for node in topology.nodes if node.other_indexes == (99,)] == [NAMES[4], NAMES[5]]
    on_lan = [link for link in topology.links if link.srlgs]
    assert [link[:2] for link in on_lan] == list(combinations(sorted(NAMES[each] for each in LAN), 2))
    assert len({link.srlgs for link in on_lan}) == 1


@pytest.mark.parametrize("seed", range(3))
def test_one_way_metrics(network, seed):
    rng, expected = random.Random(seed), []
    for router in NAMES:
        lines = ["configure terminal"]
        for subnet in subnets_of(router):
            metric = rng.choice([10, 20, 30])
            lines += [f"interface e{subnet}", f"isis metric {metric}"]
            expected += [(NAMES[router], NAMES[other], metric) for other in SUBNETS[subnet] if other != router]
        network.run(router, *lines)
    agrees(network, lambda topology: metrics_in(topology) == sorted(expected))


def test_overload(network):
    network.run(2, "configure terminal", "router isis core", "set-overload-bit")
    agrees(network, lambda topology: [node.name for node in topology.nodes if node.overload] == [NAMES[2]])


def test_a_router_whose_lsp_outlives_its_last_link(network):
    agrees(network, is_whole)
    network.ip(6, "link set dev e6 down")
    agrees(network, lambda topology: len(topology.nodes) == 5, "show isis hostname", routers=range(1, 6))
    left_out = converted(network, 1, "show isis hostname").left_out
    assert "A router that no link joins to the others is left out: bern." in map(str, left_out)
