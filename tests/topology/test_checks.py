"""Hand-written lists, held against the topology."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.policy import Metric
from tests.support.intents import path
from tests.support.topologies import LOWER, UPPER, computed, lists_of, on_ring, problems_of, ring


def only_problem(*paths, **more):
    (problem,) = problems_of(on_ring(*paths, **more))
    return problem


def metrics_of(intent):
    return compile_intent([intent]).headends["pe1"].headend.policies[0].paths[0].segment_lists[0].metrics


@pytest.mark.parametrize(
    "segments",
    [
        UPPER,
        [24011, 24012, 24002],
        [16011, 16002, {"label": 0}],
        ["fc00:0:11::", "fc00:0:2::"],
        ["fc00:0:12:e2::"],
        [
            {"type": "C", "node": "192.0.2.11"},
            {"type": "F", "local-address": "10.0.0.0", "remote-address": "10.0.0.1"},
            16002,
        ],
    ],
)
def test_a_list_that_is_what_it_claims_has_no_problem(segments):
    topology = ring(p1_p2={"addresses": ["10.0.0.0"]})
    intent = on_ring(path(segments=segments, nrp=1), topology=topology, metric_preference="min-delay")
    assert (problems_of(intent), metrics_of(intent)) == ([], (Metric(1, 300),))


@pytest.mark.parametrize("segment", [16002, "fc00:0:2::"])
def test_a_node_segment_leaves_its_nrp_if_one_of_its_equal_cost_paths_does(segment):
    problem = only_problem(path(segments=[segment], nrp=1))
    assert problem.startswith(
        f"error: the list leaves NRP 1: from segment {segment} on, packets may cross link p3 - p4"
    )


def test_a_list_that_is_deeper_than_the_msd_is_an_error_even_if_it_cannot_be_followed():
    found = problems_of(on_ring(path(segments=[99, 98, 97]), topology=ring(pe1={"msd": 2})))
    assert found[0].startswith("error: the list has 3 segments, and the MSD of pe1 is 2")


def test_srv6_has_its_own_msd():
    sids, topology = ["fc00:0:11::", "fc00:0:2::"], ring(pe1={"msd": 6, "srv6-msd": 1})
    assert "the MSD of pe1 is 1" in only_problem(path(segments=sids), topology=topology)


@pytest.mark.parametrize(
    ("segments", "changes", "why"),
    [
        ([24002], {}, "segment 24002 cannot be followed: pe1 reads it, and it is neither in its SRGB nor"),
        ([16099], {}, "pe1 reads it as index 99, which no node has"),
        (UPPER, {"p1": {"srgb": "20000-20999"}}, "segment 16002 cannot be followed: p1 reads it"),
        ([16002], {"p3": {"sr-mpls": False, "index": None}}, "it crosses p3, which has no label for index 2"),
        (["fc00:9::"], {}, "no node or link has this SID"),
        ([{"type": "C", "node": "192.0.2.2", "algorithm": 128}], {}, "it is of Flex-Algo 128"),
        ([16011], {}, "the list ends at p1, and not at the endpoint pe2"),
        ([24011, 16002], {"pe1_p1": {"persistent": False}}, "adjacency SID 24011 of link p1 - pe1 is not persistent"),
    ],
)
def test_what_is_doubtful_is_a_warning(segments, changes, why):
    problem = only_problem(path(segments=segments), topology=ring(**changes))
    assert problem.startswith("warning: ")
    assert why in problem


def test_anycast_leads_to_all_the_nearest_owners():
    anycast = {"other-indexes": [50]}
    intent = on_ring(
        path(segments=[16050, 16002]), topology=ring(p1=anycast, p3=anycast), metric_preference="min-delay"
    )
    assert metrics_of(intent) == (Metric(1, 3000),)
    assert metrics_of(intent | {"topology": ring(p1=anycast, p4=anycast)}) == (Metric(1, 300),)


def test_a_stated_metric_stays_and_is_held_against_the_worst_case():
    stated = {"preference": 1, "segment-lists": [{"segments": [16002], "metrics": {"min-delay": 300, "igp": 30}}]}
    assert "warning: the list states min-delay 300, but its worst case in the topology is 3000" in only_problem(stated)
    assert Metric(1, 300) in metrics_of(on_ring(stated, metric_preference="min-delay"))


def test_a_missing_delay_is_never_0():
    intent = on_ring(path(segments=UPPER), topology=ring(p1_p2={"delay": None}), metric_preference="min-delay")
    assert metrics_of(intent) == ()
    assert "no min-delay metric, which this headend prefers: link p1 - p2 has no delay" in problems_of(intent)[0]


def test_a_standby_that_shares_a_link_or_an_srlg_is_a_warning():
    primary, risky = path(200, UPPER, template=1), ring(p1_p2={"srlgs": [7]}, p4_pe2={"srlgs": [7]})
    assert problems_of(on_ring(primary, path(100, LOWER))) == []
    assert "the standby shares link p1 - p2, p1 - pe1, p2 - pe2 with" in only_problem(primary, path(100, [16002]))
    assert "the standby shares SRLG 7 with its primary" in only_problem(primary, path(100, LOWER), topology=risky)


@pytest.mark.parametrize(
    "drain",
    [{"nodes": [{"name": "p2", "drained": True}]}, {"links": [{"from": "p2", "to": "p1", "drained": True}]}],
)
def test_a_drain_in_a_file_of_its_own_moves_computed_paths_and_takes_out_written_lists(drain):
    both = {"preference": 100, "segment-lists": [{"segments": UPPER}, {"segments": LOWER}]}
    intent = on_ring(computed(300, minimize="min-delay"), path(200, [16002]), both)
    assert lists_of(intent) == {300: [UPPER], 200: [[16002]], 100: [UPPER, LOWER]}
    assert lists_of(intent, {"topology": drain}) == {300: [LOWER], 100: [LOWER]}
    found = problems_of(intent, {"topology": drain})
    assert [each.startswith("warning: taken out: the list crosses drained") for each in found] == [True, True]
    (error,) = problems_of(on_ring(path(segments=UPPER)), {"topology": drain})
    assert error.startswith("error: the list crosses drained")
    assert "no other path left" in error


def test_the_ends_of_a_path_may_be_drained():
    topology = ring(pe1={"drained": True}, pe2={"drained": True})
    intent = on_ring(computed(200, minimize="min-delay"), path(100, LOWER), topology=topology)
    assert (lists_of(intent), problems_of(intent)) == ({200: [UPPER], 100: [LOWER]}, [])


def test_a_backup_that_a_drain_makes_impossible_is_taken_out():
    paths = computed(200, minimize="min-delay"), computed(100, disjoint={"from": 200})
    intent = on_ring(*paths, topology=ring(p1={"drained": True}))
    assert lists_of(intent) == {200: [LOWER]}
    assert problems_of(intent)[0].startswith("warning: taken out: no link-disjoint pair with preference 200")
    closed = on_ring(*paths, topology=ring(p1={"drained": True}, p3={"drained": True}))
    assert all(each.startswith("error: ") and "what is drained" in each for each in problems_of(closed))


def test_a_headend_outside_the_topology_is_not_passed_over():
    outside = {"name": "pe9", "router_id": "192.0.2.9"}
    assert only_problem(path(), **outside).startswith("warning: the topology has no node with this headend's name")
    assert only_problem(computed(), **outside).startswith("error: the topology has no node with this headend's name")
    assert problems_of(on_ring(path(segments=UPPER), name="edge", router_id="192.0.2.1")) == []
