"""A build's lists, held against a network that has moved away from the topology in the intent."""

import random
from dataclasses import replace

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.topology.alignment import aligned
from plugins.plugin_utils.topology.claims import broken_claims
from plugins.plugin_utils.topology.routing import Routing
from tests.support.topologies import LOWER, UPPER, computed, link, on_ring, ring


def written(labels, preference=100, **path):
    return {"preference": preference, "segment-lists": [{"segments": labels}], **path}


def as_advertised(topology):
    """With the IGP's names, which sort the other way round, and without names for links or affinities."""
    read = compile_intent([on_ring(written([16002]), topology=topology)]).network.topology
    names = {node.name: f"r{99 - number}" for number, node in enumerate(read.nodes)}
    links = [
        each._replace(source=names[each.target], target=names[each.source], forward=each.reverse, reverse=each.forward)
        for each in read.links
    ]
    return replace(
        read,
        nodes=tuple(sorted(node._replace(name=names[node.name], drained=False) for node in read.nodes)),
        links=tuple(each._replace(name=str(number), drained=False) for number, each in enumerate(links)),
        affinities={},
        nrps={},
    )


def compared(paths, live, stated=None, **headend):
    plan = compile_intent([on_ring(*paths, topology=stated, **headend)])
    now = aligned(as_advertised(live), plan.routing.graph.topology)
    broken = broken_claims(plan.network.headends["pe1"], plan.routing, Routing(plan.network, now.topology))
    return [f"{each.preference}: {each.aspect}: {each.expected}; {each.found}" for each in broken], now


def without(topology, one, other):
    return topology | {"links": [each for each in topology["links"] if (each["from"], each["to"]) != (one, other)]}


def plus(topology, *links):
    return topology | {"links": [*topology["links"], *links]}


PAIR = [computed(200, minimize="min-delay"), computed(100, minimize="min-delay", disjoint={"from": 200})]
SWAPPED = ring(pe1_p1={"label": 24013}, pe1_p3={"label": 24011})
SHORTCUT = link("p1", "pe2", igp=5, delay=5000)
RUNG = link("p3", "p2", igp=1, delay=1, affinities=["gold"])


def test_the_same_network_under_other_names_is_no_news():
    broken, now = compared([PAIR[0] | {"nrp": 1, "template": 1}, PAIR[1]], ring())
    assert (broken, now.differences, now.doubts) == ([], [], [])


@pytest.mark.parametrize(
    ("paths", "live", "said"),
    [
        ([written([24011, 16002])], SWAPPED, "100: segment 24011: link p1 - pe1; link p3 - pe1"),
        ([written(UPPER)], ring(p1={"index": 13}, p3={"index": 11}), "100: segment 16011: node p1; node p3"),
        ([written(UPPER)], ring(p1={"srgb": "30000-39999"}), "100: segment 16002: node pe2; that it cannot be"),
        ([written([24011, 16002])], without(ring(), "pe1", "p1"), "100: segment 24011: link p1 - pe1; that it cannot"),
        ([written(UPPER, nrp=1)], plus(ring(), SHORTCUT), "100: NRP 1: only its links; link p1 - pe2 (2, new)"),
        ([written(UPPER, nrp=1)], ring(p1_p2={"affinities": None}), "100: NRP 1: only its links; link p1 - p2"),
        ([written(UPPER)], ring(pe1={"msd": 1}), "100: MSD: at least 2; 1"),
        ([written(UPPER)], ring(pe2={"router-id": "192.0.2.99"}), "100: endpoint: a node with 192.0.2.2; pe2"),
        ([PAIR[0]], ring(p1_p2={"delay": 101}), "200: worst-case min-delay: at most 300; 301"),
        ([computed(bounds={"min-delay": 400})], ring(p1_p2={"delay": 201}), "bound of 400: that it holds; a worst"),
        ([computed(exclude_nodes=["p4"])], plus(ring(), link("p1", "p4")), "exclude-nodes p4: that it holds; link"),
        ([computed(include_any=["gold"])], ring(p1_p2={"affinities": None}), "include-any gold: that it holds"),
        (PAIR, plus(ring(), RUNG), "100: being link-disjoint from preference 200: nothing shared; link p2 - pe2"),
        (
            [written(UPPER, 200, template=1), written(LOWER)],
            ring(p1_p2={"srlgs": [7]}, p3_p4={"srlgs": [7]}),
            "100: being srlg-disjoint from preference 200: nothing shared; link p3 - p4",
        ),
        ([written(["fc00:0:11::", "fc00:0:2::"])], ring(p1={"srv6-sid": "fc00::9"}), "cannot be followed"),
    ],
)
def test_a_broken_claim_is_told_once(paths, live, said):
    stated = ring(p2={"index": None, "srv6-sid": None})  # so that computed lists lead through p1
    broken, _ = compared(paths, live, stated)
    assert len(broken) == 1, broken
    assert said in broken[0]


def test_a_waypoint_that_the_igp_now_goes_around():
    stated = ring(p3_p4={"igp": 50})
    broken, _ = compared([computed(via=["p1"])], ring(), stated)
    assert broken == ["100: via p1: that it holds; a way that does not pass p1"]


def test_a_drain_is_the_files_to_state():
    stated = ring(p4={"drained": True}, p3_p4={"igp": 50})
    assert compared([written([16002])], ring(), stated)[0] == ["100: drain: a way around; node p4"]


def test_a_change_that_breaks_nothing_is_only_named():
    broken, now = compared([PAIR[0]], ring(p3_p4={"delay": 2000}, p1_p2={"delay": 50}))
    assert (broken, now.differences) == ([], ["link p1 - p2", "link p3 - p4"])


def test_what_was_already_a_warning_is_no_drift():
    assert (
        compared([written(UPPER, 200, template=1), written([16011, 999, 16002]), written([16012], 50)], ring())[0] == []
    )


def test_the_file_keeps_what_the_network_does_not_advertise():
    stated = ring(p1_p2={"srlgs": [7]}, pe1={"msd": 4})
    bare = ring()
    for each in bare["links"]:
        each.pop("delay"), each.pop("affinities", None)
    broken, now = compared([PAIR[0] | {"nrp": 1}], bare, stated)
    assert (broken, now.differences) == ([], [])
    assert now.doubts == ["It has no delays, so the topology's are taken on trust."]


def test_a_feed_without_srv6_confirms_no_srv6_sid():
    bare = ring()
    for each in (*bare["nodes"], *bare["links"], *(each["reverse"] for each in bare["links"])):
        del each["srv6-sid"]
    broken, now = compared([computed(data_plane="srv6")], bare)
    assert (broken, now.doubts) == ([], ["It has no SRv6 SIDs, so the topology's are taken on trust."])


def test_a_node_that_is_gone():
    live = without(without(ring(), "pe1", "p1"), "p1", "p2")
    live["nodes"] = [each for each in live["nodes"] if each["name"] != "p1"]
    broken, now = compared([written(UPPER)], live)
    assert broken == ["100: segment 16011: node p1; that it cannot be followed: the IGP has no path from pe1 to p1"]
    assert now.differences[0] == "node p1"


def parallel(labels, mark):
    """Links a and b from pe1 to pe2."""
    marks = {"addresses": [{"addresses": [f"10.0.0.{n}"]} for n in (1, 2)], "delay": [{"delay": 1}, {"delay": 2}]}
    both = zip("ab", labels, marks.get(mark, [{}, {}]), strict=True)
    ends = {"from": "pe1", "to": "pe2"}
    return plus(ring(), *(ends | {"name": name, "label": label} | more for name, label, more in both))


@pytest.mark.parametrize("mark", ["addresses", "delay"])
def test_labels_that_changed_places_on_parallel_links(mark):
    stated = parallel([15000, 15002], mark)
    assert compared([written([15000])], stated, stated)[0] == []
    broken, _ = compared([written([15000])], parallel([15002, 15000], mark), stated)
    assert broken == ["100: segment 15000: link pe1 - pe2 (a); link pe1 - pe2 (b)"]


def test_parallel_links_that_only_their_labels_tell_apart_are_a_doubt():
    stated = parallel([15000, 15002], None)
    broken, now = compared([written([15000])], stated, stated)
    assert broken == []
    assert "Only their SIDs tell link pe1 - pe2 (a), pe1 - pe2 (b)" in now.doubts[0]


@pytest.mark.parametrize("seed", range(20))
def test_a_build_on_the_network_as_it_is_breaks_no_claim(seed):
    rng = random.Random(seed)
    topology = plus(ring(), RUNG, SHORTCUT)
    topology["links"] = [each | {"igp": rng.randint(1, 4), "delay": rng.randint(1, 9)} for each in topology["links"]]
    paths = [PAIR[0] | {"template": 1}, PAIR[1], computed(50, via=[rng.choice(["p1", "p2", "p3", "p4"])])]
    broken, now = compared(paths, topology, topology)
    assert (broken, now.differences) == ([], [])
