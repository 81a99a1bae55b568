"""Computed paths: plain cases, the messages, and the platforms. test_properties.py has the rest."""

import subprocess
import sys
from itertools import product

import pytest

from plugins.plugin_utils.compiler.outputs import configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.policy import Metric
from plugins.plugin_utils.platforms import platform_names
from plugins.plugin_utils.topology import disjoint
from tests.support.environment import EXAMPLES, ROOT
from tests.support.intents import path
from tests.support.topologies import LOWER, UPPER, computed, lists_of, on_ring, problems_of, ring

FAST = {"minimize": "min-delay"}


@pytest.mark.parametrize(
    ("compute", "segments"),
    [
        ({}, [16002]),
        (FAST, UPPER),
        (FAST | {"data-plane": "srv6"}, ["fc00:0:12:e2::"]),
        (FAST | {"margin": "900%"}, [16002]),
        (FAST | {"margin": 2699}, UPPER),
        (FAST | {"max-segments": 1}, [16002]),
        ({"minimize": "sid-list-length", "exclude-any": ["gold"]}, LOWER),
        ({"bounds": {"min-delay": "1ms"}}, UPPER),
        ({"via": ["192.0.2.14"]}, LOWER),
    ],
)
def test_the_objective_decides(compute, segments):
    assert lists_of(on_ring(computed(**compute))) == {100: [segments]}


def test_each_label_is_in_the_srgb_of_the_node_that_reads_it():
    topology = ring(pe1={"srgb": ["17000-17004", "18000-18999"]}, p1={"srgb": "20000-20999"})
    assert lists_of(on_ring(computed(**FAST), topology=topology)) == {100: [[18006, 20002]]}


def test_a_path_stays_in_its_nrp_and_apart_from_a_written_one():
    assert lists_of(on_ring(computed() | {"nrp": "video"})) == {100: [UPPER]}
    assert lists_of(on_ring(path(200, UPPER), computed(disjoint={"from": 200})))[100] == [LOWER]


@pytest.mark.parametrize("most_primaries", [disjoint.MOST_PRIMARIES, 1])
@pytest.mark.parametrize("kind", ["link", "node"])
def test_a_primary_that_would_block_every_backup_gives_way(monkeypatch, kind, most_primaries):
    monkeypatch.setattr(disjoint, "MOST_PRIMARIES", most_primaries)
    trap = ring(pe1_p1={"delay": 1}, p4_pe2={"delay": 1}, p1_p2={"delay": 500})
    trap["links"].append({"from": "p1", "to": "p4", "igp": 50, "delay": 1, "label": 24014})
    assert lists_of(on_ring(computed(**FAST), topology=trap)) == {100: [[16011, 24014, 16002]]}
    paths = computed(200, **FAST), computed(100, **FAST, disjoint={"from": 200, "type": kind})
    assert sorted(lists_of(on_ring(*paths, topology=trap)).values()) == [[UPPER], [LOWER]]


@pytest.mark.parametrize(
    ("compute", "changes", "told"),
    [
        (
            {"bounds": {"min-delay": 200}},
            {},
            "there is no path from pe1 to pe2: the min-delay bound of 200 is in the way. "
            "Without that, the best is 16002 (pe1 > p1|p3 > p2|p4 > pe2; igp 30, min-delay 3000).",
        ),
        ({"exclude-nodes": ["p1", "p4"]}, {}, "exclude-nodes p1, p4 is in the way. Without that, the best is 16002"),
        ({"include-any": ["gold"]}, {"pe1": {"msd": 1}}, "include-any gold is in the way"),
        ({}, {"p1": {"overload": True}, "p4": {"overload": True}}, "overload"),
        ({"minimize": "te"}, {}, "links without a te are in the way"),
        ({"minimize": "bandwidth"}, {}, "the path is to minimize bandwidth, which a topology does not have"),
        ({"algorithm": 128}, {}, "algorithm is not a key here, as a topology has no Flex-Algo"),
        ({"via": ["p9"]}, {}, "the topology has no node p9"),
        ({"include-any": ["glod"]}, {}, "the topology has no affinity glod. Did you mean gold?"),
        ({"disjoint": {"from": 7}}, {}, "the policy has no other path with preference 7"),
        ({"disjoint": {"group": 7}}, {}, "only a PCE keeps a group of paths apart"),
    ],
)
def test_no_path_names_what_is_in_the_way(compute, changes, told):
    (problem,) = problems_of(on_ring(computed(**compute), topology=ring(**changes)))
    assert problem.startswith("error: ")
    assert told in problem


@pytest.mark.parametrize(
    ("kind", "changes", "told"),
    [
        ("srlg", {"p1_p2": {"srlgs": [7]}, "p3_p4": {"srlgs": [7]}}, "from pe1 to pe2: none found. Without disjoint"),
        ("link", {"pe1": {"msd": 1}}, "none found, with the headend's MSD of 1 in the way"),
        ("link", {"p3_p4": {"from": "p4", "to": "p2", "label": 24900}}, "from pe1 to pe2: none exists"),
    ],
)
def test_no_pair_says_whether_that_is_certain(kind, changes, told):
    paths = computed(200), computed(100, disjoint={"from": 200, "type": kind})
    (problem,) = problems_of(on_ring(*paths, topology=ring(**changes)))
    assert told in problem


@pytest.mark.parametrize(
    ("platform", "delivery", "data_plane"),
    [*product(sorted({*platform_names()} - {"frr"}), ("static", "bgp"), ("mpls", "srv6")), ("frr", "static", "mpls")],
)
def test_a_platform_gets_a_computed_path_as_it_gets_the_written_one(platform, delivery, data_plane):
    options = {"platform": platform, "srv6_locator": "main", "policy": {"delivery": delivery}}
    intent = on_ring(computed(data_plane=data_plane), **options, metric_preference="min-delay")
    plan = compile_intent([intent])
    ((segments,),) = lists_of(intent).values()
    assert segments == (UPPER if data_plane == "mpls" else ["fc00:0:12:e2::"])
    takes_metric = platform == "reference" or (platform, delivery) == ("cisco_iosxr", "static")
    written = {
        "preference": 100,
        "segment-lists": [{"segments": segments, "metrics": {"min-delay": 300} if takes_metric else {}}],
    }
    preference = {"metric_preference": "min-delay"} if platform in ("reference", "cisco_iosxr") else {}
    by_hand = compile_intent([on_ring(written, **options, **preference)])
    assert configurations(plan) == configurations(by_hand)
    assert plan.headends["pe1"].advertisement == by_hand.headends["pe1"].advertisement


def test_the_minimized_and_the_preferred_metric_are_sent_unless_a_peer_blocks_them():
    intent = on_ring(computed(**FAST), metric_preference="igp")
    (route,) = compile_intent([intent]).headends["pe1"].routes
    assert route.path.segment_lists[0].metrics == (Metric(0, 30), Metric(1, 300))
    peers = {"controller": {"peers": [{"address": "192.0.2.200", "asn": 65000, "extensions": ["template"]}]}}
    plan = compile_intent([intent, peers])
    assert (plan.headends["pe1"].routes[0].path.segment_lists[0].metrics, plan.warnings) == ((), ())


def test_compute_needs_a_topology():
    intent = on_ring(computed(), router_id="192.0.2.1", policy={"endpoint": "192.0.2.2"}) | {"nrps": []}
    del intent["topology"]
    assert problems_of(intent)[0].startswith("error: compute needs a topology")


@pytest.mark.parametrize(("example", "loaded"), [("slices.yml", "False"), ("mesh.yml", "True")])
def test_numpy_is_imported_only_for_a_topology(example, loaded):
    script = (
        "import sys; from plugins.plugin_utils.cli.main import main; main(sys.argv[1:]); print('numpy' in sys.modules)"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", script, "validate", EXAMPLES / example], cwd=ROOT, text=True
    )
    assert output.split()[-1] == loaded
