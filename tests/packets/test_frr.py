"""ansible-playbook on the host deploys to FRR in the guest, and the guest's kernel forwards by the result."""

import pytest
import yaml

from tests.packets.frr_network import BINDING_SID, BY_BINDING_SID, BY_COLOR, BY_IPV6_COLOR, frr_network, wait_for
from tests.packets.traffic import capture, pings
from tests.support.ansible import Workplace
from tests.support.environment import EXAMPLES
from tools.guest import GuestError

EXAMPLE = EXAMPLES / "vendors/frr.yml"
GOLD = (BY_COLOR, BY_BINDING_SID)  # the two ways into the policy of color 100

# How packets leave frr1. Where a list's first label names a neighbor, frr1 pops it as the penultimate hop.
ZIGZAG = ("north", [16012, 16002])  # the example's 16011, 16012, 16002
NORTH = ("north", [16002])  # 16011, 16002
SHORTEST = ("south", [16002])  # no policy


@pytest.fixture(scope="module")
def network(guest):
    return frr_network(guest)


@pytest.fixture(scope="module")
def deploy(network, tmp_path_factory):
    """Runs the playbook, unless this intent was the last to be deployed."""
    here, deployed = Workplace(tmp_path_factory.mktemp("frr")), []
    here.inventory({"frr1": network.ssh})

    def run(intent):
        if deployed != [intent]:
            deployed.clear()
            done = here.play("srte.policy.deploy", intent=here.write("intent.yml", intent))
            assert done.recap == {"frr1": "changed"}, done.output
            deployed.append(intent)

    return run


@pytest.fixture
def example(network, deploy):
    deploy(EXAMPLE.read_text())
    wait_until_steered(network)


def wait_until_steered(network):
    for route in ("route", "show", BY_COLOR), ("-M", "route", "show", str(BINDING_SID)):
        wait_for(lambda route=route: "16012/16002" in network.ip("frr1", *route), "the example's labels in the kernel")


def with_gold_paths(*paths):
    """The example, with other candidate paths for color 100. Each is a preference, a name and labels."""
    intent = yaml.safe_load(EXAMPLE.read_text())
    intent["headends"][0]["policies"][0]["candidate-paths"] = [
        {"preference": preference, "name": name, "segment-lists": [{"segments": labels}]}
        for preference, name, labels in paths
    ]
    return intent


def test_the_example_takes_traffic_off_the_shortest_path_and_loses_none(guest, network, deploy):
    if network.policy_states():  # another test came first
        without_gold = yaml.safe_load(EXAMPLE.read_text())
        del without_gold["headends"][0]["policies"][0]
        deploy(without_gold)
        wait_for(lambda: "16012" not in network.ip("frr1", "route", "show", BY_COLOR), "the shortest path")
    with capture(guest, "frr1") as wire, pings(guest, "client", [BY_COLOR]) as flows:
        deploy(EXAMPLE.read_text())
        wire.wait_for(BY_COLOR, ZIGZAG)
    assert wire.exits(BY_COLOR) == [SHORTEST, ZIGZAG]
    assert flows[BY_COLOR].lost == []


def test_each_hop_sends_the_examples_label_stack(guest, network, example):
    assert network.policy_states() == {100: "Active", 200: "Active"}
    with (
        capture(guest, "frr1") as frr1,
        capture(guest, "north") as north,
        capture(guest, "south") as south,
        pings(guest, "client", [*GOLD, BY_IPV6_COLOR], interval=0.1),
    ):
        pass
    for destination in GOLD:
        hops = [node.exits(destination) for node in (frr1, north, south)]
        assert hops == [[ZIGZAG], [("south", [16002])], [("pe2", [])]]
    assert [node.exits(BY_IPV6_COLOR) for node in (frr1, north, south)] == [[("south", [16102])], [], [("pe2", [])]]


def test_new_segments_move_traffic_in_one_step_without_loss(guest, example, deploy):
    with capture(guest, "frr1") as wire, pings(guest, "client", GOLD) as flows:
        deploy(with_gold_paths((200, "north", [16011, 16002])))
        for destination in GOLD:
            wire.wait_for(destination, NORTH)
    for destination in GOLD:
        assert (wire.exits(destination), flows[destination].lost) == ([ZIGZAG, NORTH], [])


@pytest.mark.parametrize(
    ("preference", "labels", "exits"),
    [(300, [16011, 16012, 16002], [ZIGZAG]), (100, [16011, 16002], [ZIGZAG, NORTH])],
    ids=["higher", "lower and with new segments"],
)
def test_a_new_preference_loses_no_packet(preference, labels, exits, guest, network, example, deploy):
    with capture(guest, "frr1") as wire, pings(guest, "client", GOLD) as flows:
        deploy(with_gold_paths((preference, "north", labels)))
        for destination in GOLD:
            wire.wait_for(destination, exits[-1])
    assert f"* Preference: {preference}  Name: north " in network.vtysh("show sr-te policy detail")
    for destination in GOLD:
        assert (wire.exits(destination), flows[destination].lost) == (exits, [])


def test_a_list_of_16_labels_is_sent_whole(guest, network, deploy):
    labels = [16011, 16012] * 7 + [16011, 16002]
    deploy(with_gold_paths((200, "north", labels)))
    with capture(guest, "frr1") as wire, pings(guest, "client", [BY_COLOR], interval=0.1):
        wire.wait_for(BY_COLOR, ("north", labels[1:]))


def test_a_change_that_leaves_a_policy_inactive_is_undone(network, example, tmp_path):
    here = Workplace(tmp_path)
    here.inventory({"frr1": network.ssh})
    nowhere = here.write("nowhere.yml", with_gold_paths((200, "nowhere", [16099, 16002])))
    done = here.play("srte.policy.deploy", intent=nowhere, wait_timeout=2)
    assert done.recap == {"frr1": "failed"} and "was up before this change, and now is down" in done.output
    wait_until_steered(network)
    assert here.play("srte.policy.verify", intent=EXAMPLE).recap == {"frr1": "ok"}


# The rest shows that our warnings are true of FRR.


def test_a_lower_preference_does_not_take_over(guest, network, deploy):
    deploy(with_gold_paths((200, "north", [16011, 16002]), (100, "south", [16012, 16002])))
    isis, sid = ("configure terminal", "router isis core"), "segment-routing prefix 192.0.2.11/32"
    with capture(guest, "frr1") as wire, pings(guest, "client", [BY_COLOR], interval=0.1):
        wire.wait_for(BY_COLOR, NORTH)
        network.vtysh(*isis, f"no {sid}", router="north")
        try:
            wire.wait_for(BY_COLOR, SHORTEST)
            wait_for(lambda: str(BINDING_SID) not in network.labels("frr1"), "the binding SID to go")
            assert network.policy_states()[100] == "Inactive"
        finally:
            network.vtysh(*isis, f"{sid} index 11", router="north")
            network.wait_for_igp()


def test_a_binding_sid_in_a_default_block_is_refused_and_a_first_label_has_one_family(network):
    inside = "configure terminal", "segment-routing", "traffic-eng"
    ipv4, ipv6 = "policy color 4 endpoint 192.0.2.2", "policy color 6 endpoint 2001:db8::2"
    path = "candidate-path preference 1 name only explicit segment-list shared"
    network.vtysh(*inside, "segment-list shared", "index 1 mpls label 16002", "exit", ipv6, path, "exit", ipv4, path)
    try:
        wait_for(lambda: network.policy_states()[4] == "Active", "the IPv4 policy")
        assert network.policy_states()[6] == "Inactive"
        for label in 15000, 23999:
            with pytest.raises(GuestError, match="failed to allocate resource"):
                network.vtysh(*inside, ipv4, f"binding-sid {label}")
        network.vtysh(*inside, ipv4, "binding-sid 24000")
    finally:
        network.vtysh(*inside, f"no {ipv4}", f"no {ipv6}", "no segment-list shared")
