"""`srte topology` on captures of BGP-LS, and on a controller that has it directly or through GoBGP."""

import random
import socket
from dataclasses import replace

import pytest

from plugins.plugin_utils.bgp.capture.traffic import write_capture
from plugins.plugin_utils.bgp.wire.message import LINK_STATE, SHUTDOWN
from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.topology import Adjacency, Link, Node, Topology
from tests.bgp.wire import ethernet, ip, pcap
from tests.support.bgp_peer import PATIENCE, Wire, opening
from tests.support.controller import identity, running_controller
from tests.support.environment import eventually, shared
from tests.support.gobgp import running_reflector
from tests.support.link_state_feed import (
    END_OF_RIB,
    LEVEL_1,
    announce,
    link_nlri,
    node_nlri,
    routes_of,
    tlv,
    topology_feeder,
    updates_of,
    withdraw,
)

OPEN, OTHER_OPEN = opening().encode(), opening(router_id="192.0.2.100").encode()


def random_topology(seed, size=6):
    """A ring with chords, and with all that BGP-LS can say of it."""
    chance = random.Random(seed)
    nodes = [
        Node(
            f"r{number}",
            f"192.0.2.{number}",
            sid_index=number,
            srgb=chance.choice([((16000, 23999),), ((20000, 20002), (17000, 17999))]),
            msd=chance.choice([None, 4, 10]),
            srv6_sid=f"fc00:0:{number}::",
            srv6_msd=3,
            overload=chance.random() < 0.2,
        )
        for number in range(1, size + 1)
    ]

    def adjacency(start, end):
        te, delay = (chance.choice([None, chance.randint(1, 9999)]) for _ in range(2))
        bits = tuple(sorted(chance.sample([0, 5, 31, 32, 200], chance.randint(0, 2))))
        sids = {"label": 24000 + end, "srv6_sid": f"fc00:0:{start + 1}:e{end}::"}
        return Adjacency(chance.randint(1, 99), te, delay, bits, chance.random() < 0.5, **sids)

    pairs = {tuple(sorted((at, (at + step) % size))) for at in range(size) for step in (1, chance.randint(1, 3))}
    links = (
        Link(nodes[a].name, nodes[b].name, "", adjacency(a, b), adjacency(b, a), chance.choice([(), (7, 9)]))
        for a, b in sorted(pairs)
    )
    return Topology(tuple(nodes), tuple(links))


NETWORK = random_topology(0)
SMALLER = replace(NETWORK, links=NETWORK.links[:-1])


@pytest.fixture
def read(tmp_path, capsys, monkeypatch):
    """An argument is an option, or the content of a file. Gives the topology that was written, or None, and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        names = [each if isinstance(each, str) else f"file{place}" for place, each in enumerate(arguments)]
        for name, content in zip(names, arguments, strict=True):
            if name is not content:
                (tmp_path / name).write_bytes(content)
        failed = main(["topology", *names, "-o", "topology.yml"])
        return None if failed else compile_intent([tmp_path / "topology.yml"]).network.topology, capsys.readouterr().err

    return run


def table(topology):
    return b"".join([*updates_of(topology), END_OF_RIB])


def same(found, expected):
    return (found.nodes, found.links) == (expected.nodes, expected.links)


@pytest.mark.parametrize("seed", range(8))
def test_a_topology_comes_back_from_its_updates_in_any_order(read, seed):
    updates = updates_of(topology := random_topology(seed))
    random.Random(seed).shuffle(updates)
    found, _ = read(b"".join([*updates, END_OF_RIB]))
    assert (found.nodes, found.links) == (topology.nodes, topology.links)


@pytest.mark.parametrize(
    "form",
    [
        lambda data: write_capture(updates_of(NETWORK)),
        lambda data: f"# a comment\n{data.hex()}".encode(),
        lambda data: data.hex(":").upper().encode("utf-16"),
        lambda data: ", ".join(map(hex, data)).encode(),
        lambda data: "".join(
            f"{at:08x}: {data[at : at + 16].hex(' ', -2)}\n" for at in range(0, len(data), 16)
        ).encode(),
    ],
)
def test_every_form_of_capture_is_read(read, form):
    assert same(read(form(table(NETWORK)))[0], NETWORK)


def test_later_files_withdraw_and_replace(read):
    first, *others = SMALLER.links
    wanted = replace(NETWORK, links=(first._replace(forward=Adjacency(77)), *others))
    old, new = routes_of(NETWORK), routes_of(wanted)
    changes = [withdraw(key) for key in old.keys() - new.keys()]
    changes += [announce(key, value) for key, value in new.items() if old[key] != value]
    assert same(read(table(NETWORK), b"".join(changes))[0], wanted)


def connection(port, *messages):
    sent = ip(1, b"".join([OPEN, *messages]), ports=(port, 179))
    return [ethernet(ip(1, OTHER_OPEN, ports=(port, 179), reply=True)), ethernet(sent)]


def test_a_new_session_starts_afresh_and_the_end_of_the_last_loses_nothing(read):
    farewell = SHUTDOWN.encode()
    assert same(read(pcap(connection(5001, table(NETWORK)) + connection(5002, table(SMALLER), farewell)))[0], SMALLER)
    assert same(read(OPEN + table(NETWORK) + OPEN + table(SMALLER) + farewell)[0], SMALLER)


def test_a_session_that_ended_gives_way_to_one_that_goes_on(read):
    assert same(read(OPEN + table(NETWORK) + OTHER_OPEN + table(SMALLER))[0], NETWORK)
    assert same(read(OPEN + table(NETWORK) + SHUTDOWN.encode() + OTHER_OPEN + table(SMALLER))[0], SMALLER)


def test_a_capture_without_end_of_rib_gets_a_warning(read):
    assert "End-of-RIB" not in read(table(NETWORK))[1]
    assert "warning: The capture has no End-of-RIB" in read(b"".join(updates_of(NETWORK)))[1]


@pytest.mark.parametrize("damage", [announce(node_nlri(9))[:-5], announce(node_nlri(9)[:-1])])
def test_a_damaged_capture_is_read_only_with_partial(read, damage):
    found, errors = read(table(NETWORK) + damage)
    assert (found, "cannot be read" in errors, "--partial" in errors) == (None, True, True)
    assert same(read(table(NETWORK) + damage, "--partial")[0], NETWORK)


def test_a_capture_without_a_topology_is_refused(read):
    found, errors = read(OPEN + announce(node_nlri(1)) + withdraw(node_nlri(1)))
    assert (found, "file0: no BGP-LS node, link or prefix is announced and still there" in errors) == (None, True)


def test_a_second_level_asks_for_a_choice(read):
    both = table(NETWORK) + announce(link_nlri(1, 2, protocol=LEVEL_1), tlv(1095, "0a"))
    assert "--level 2" in read(both)[1]
    assert same(read(both, "--level", "2")[0], NETWORK)


def test_a_lan_becomes_a_link_between_each_two_of_its_routers(read):
    lan, routers = bytes.fromhex("00000000000103"), (1, 2, 3)
    updates = updates_of(replace(NETWORK, nodes=NETWORK.nodes[:3], links=()))
    for own in routers:
        sids = (tlv(1100, "30000000", to.to_bytes(6), (24000 + to).to_bytes(3)) for to in routers if to != own)
        updates += [announce(link_nlri(own, lan), tlv(1095, bytes([own])), *sids), announce(link_nlri(lan, own))]
    found, _ = read(b"".join(updates))
    assert [(*x[:2], x.forward.igp, x.forward.label, x.reverse.igp, x.reverse.label) for x in found.links] == [
        ("r1", "r2", 1, 24002, 2, 24001),
        ("r1", "r3", 1, 24003, 3, 24001),
        ("r2", "r3", 2, 24003, 3, 24002),
    ]


def test_parallel_links_are_paired_by_their_identifiers(read):
    labels = [(24001, 24012), (24002, 24011)]
    links = (Link("r1", "r2", str(one), Adjacency(label=one), Adjacency(label=other)) for one, other in labels)
    found, _ = read(table(Topology(NETWORK.nodes[:2], tuple(links))))
    assert [(link.forward.label, link.reverse.label) for link in found.links] == labels


def test_third_party_updates_of_many_networks_ask_for_a_choice(read):
    found, errors = read(str(shared("topology/bgp-ls/vectors.pcap")))
    assert (found, "--protocol ospf" in errors, "--instance 700" in errors) == (None, True, True)


def test_a_running_controller_gives_its_topology_or_says_why_not(read, tmp_path):
    assert "no controller runs in state" in read("--state", "state")[1]
    with running_controller(tmp_path / "state") as controller, topology_feeder(NETWORK) as feeder:
        assert "state: the controller has no established peer with BGP-LS" in read("--state", "state")[1]
        controller.client.publish(identity(feeder.peer()), CodePoints(), {})
        feeder.connect(controller.client)
        assert same(read("--state", "state")[0], NETWORK)
        feeder.change_to(SMALLER, controller.client)
        assert same(read("--state", "state")[0], SMALLER)


def as_gobgp_passes_it(topology):
    """GoBGP 3.10 drops the TLVs that it does not know: MSDs, delays, extended admin groups and SRv6's."""

    def passed(adjacency):
        return adjacency._replace(
            delay=None, srv6_sid=None, affinities=tuple(x for x in adjacency.affinities if x < 32)
        )

    return Topology(
        tuple(node._replace(msd=None, srv6_sid=None, srv6_msd=None) for node in topology.nodes),
        tuple(link._replace(forward=passed(link.forward), reverse=passed(link.reverse)) for link in topology.links),
    )


def test_a_topology_crosses_gobgp_less_the_tlvs_that_it_does_not_know(read, tmp_path):
    # An SRv6 SID NLRI would make it turn the sender's BGP-LS off.
    sent = replace(NETWORK, nodes=tuple(node._replace(srv6_sid=None) for node in NETWORK.nodes))
    routes = routes_of(sent)
    with (
        running_reflector(tmp_path / "gobgp", families=("ls",)) as reflector,
        running_controller(tmp_path / "state") as controller,
        socket.create_connection((reflector.address, reflector.port), PATIENCE, ("127.0.0.3", 0)) as sock,
    ):
        sender = Wire(sock).establish(families=frozenset([LINK_STATE]), graceful_restart=None)
        sender.send(table(sent))
        eventually(lambda: reflector.routes_from("127.0.0.3") == len(routes), "the routes to reach GoBGP")
        controller.client.publish(identity(reflector.peer("127.0.0.2", headends=frozenset())), CodePoints(), {})

        def holds(number):
            eventually(lambda: controller.client.status().peers[0].topology == number, f"{number} NLRIs")

        holds(len(routes))
        found, _ = read("--state", "state")
        assert (found.nodes, found.links) == (as_gobgp_passes_it(sent).nodes, as_gobgp_passes_it(sent).links)

        sender.send(*map(withdraw, list(routes)[-2:]))
        holds(len(routes) - 2)
        assert same(read("--state", "state")[0], as_gobgp_passes_it(SMALLER))
        sender.close()
        holds(0)
        assert "no topology has come in BGP-LS from 127.0.0.1" in read("--state", "state")[1]
