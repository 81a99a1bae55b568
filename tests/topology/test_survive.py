"""srte survive, and srte explain with a topology, on a ring whose answers can be seen by eye."""

import json
import re
import subprocess
import sys

import pytest

from plugins.plugin_utils.cli.main import main
from tests.support.environment import EXAMPLES, ROOT
from tests.support.intents import headend, path, policy
from tests.support.topologies import LOWER, UPPER, computed, on_ring, ring

PINNED_UPPER, PINNED_LOWER = [24011, 24012, 24002], [24013, 24014, 24002]
HOT_STANDBY, BFD, EXTERNAL = 1, 2, 3
MIDDLE = {"link p1,p2", "link p2,pe2", "node p2"}  # of the upper way, beyond the first SID
FIRST_HOP = {"link p1,pe1", "node p1"}


@pytest.fixture
def srte(tmp_path, capsys):
    def run(command, intent, *words):
        intent["templates"][1:] = [{"id": BFD, "bfd": {"seamless": True}}, {"id": EXTERNAL, "external": True}]
        (file := tmp_path / "intent.json").write_text(json.dumps(intent))
        status = main([command, str(file), *words])
        out, err = capsys.readouterr()
        return status, (json.loads(out) if "--json" in words else out) if out else err

    return run


@pytest.fixture
def survive(srte):
    def run(intent, *words):
        status, document = srte("survive", intent, "--json", *words)
        effects = {}
        for failure in document["failures"]:
            for each in failure["policies"]:
                effects.setdefault(each["effect"], set()).add(f"{failure['kind']} {failure['name']}")
        return status, effects, document

    return run


@pytest.fixture
def explain(srte):
    def run(intent, *words):
        status, document = srte("explain", intent, "--json", *words)
        assert status == 0, document
        found = document["headends"][0]["policies"][0]
        return found, [each for one in found["candidate-paths"] for each in one["segment-lists"]]

    return run


def pair(primary=PINNED_UPPER, template=BFD, **more):
    return on_ring(path(200, primary, template=template), path(100, PINNED_LOWER, template=BFD), **more)


def test_a_disjoint_pair_with_bfd_survives_and_its_own_ends_are_not_held_against_it(survive):
    status, effects, document = survive(pair())
    assert (status, effects, document["not-tried"]) == (0, {}, [])
    assert document["tried"] == {"links": 6, "nodes": 6, "srlgs": 0}
    assert document["protected"] == {"survive": 1, "do-not-survive": 0, "not-fully-tried": 0}


def test_a_shared_srlg_takes_both_paths_down(survive):
    topology = ring(p1_p2={"srlgs": [7]}, p3_p4={"srlgs": [7, 8]})
    assert survive(pair(topology=topology))[:2] == (1, {"down": {"srlg 7"}})


def test_without_bfd_only_a_broken_first_sid_is_noticed(survive, explain):
    assert survive(pair(template=HOT_STANDBY))[:2] == (1, {"blackholed": MIDDLE})
    assert survive(pair(template=HOT_STANDBY), "--assume-bfd")[:2] == (0, {})
    found, (primary, _) = explain(pair(template=HOT_STANDBY), "--fail-link", "p1,p2")
    assert (found["state"], found["active-preference"], found["effects"][0]["effect"]) == ("up", 200, "blackholed")
    assert (primary["valid"], primary["works"], primary["nodes"]) == (True, False, [["pe1"], ["p1"]])


@pytest.mark.parametrize(
    ("segments", "unnoticed"),
    [
        ([24011, {"label": 24012, "verify": True}, 24002], {"link p2,pe2"}),
        ([24011, 24012, {"label": 24002, "verify": True}], {"link p1,p2"}),
        ([24011, 16012, 16002], {"node p2"}),
        ([24011, {"type": "C", "node": "192.0.2.12"}, 16002], set()),
        (["fc00:0:1:e11::", "fc00:0:11:e12::", "fc00:0:12:e2::"], MIDDLE),
        (["fc00:0:11:e12::", "fc00:0:2::"], {"link p1,p2", "node p2"}),  # p1's locator still has a route
    ],
)
def test_a_headend_also_notices_the_sids_that_it_looks_up(survive, segments, unnoticed):
    assert survive(pair(segments, HOT_STANDBY))[1].get("blackholed", set()) == unnoticed


def test_what_rests_on_an_external_template_is_not_called_survived(survive):
    status, effects, document = survive(pair(template=EXTERNAL))
    (untried,) = document["not-tried"]
    assert (status, effects, document["protected"]["survive"]) == (0, {}, 0)
    assert {f"{each['kind']} {each['name']}" for each in untried["failures"]} == MIDDLE


def test_a_primary_that_is_rerouted_out_of_its_nrp_stays_active_and_does_not_survive(survive, explain):
    intent = on_ring(path(200, UPPER, nrp=1, template=BFD), path(100, LOWER))
    assert survive(intent)[:2] == (1, {"outside-nrp": MIDDLE | {"link p1,pe1"}})
    assert survive(intent, "--accept", "outside-nrp")[:2] == (0, {"outside-nrp": MIDDLE | {"link p1,pe1"}})
    assert survive(intent, "--accept", "over-bounds")[0] == 1
    found, (primary, backup) = explain(intent, "--fail-link", "p2,p1")
    assert (found["active-preference"], primary["rerouted"], backup["rerouted"]) == (200, True, False)
    assert primary["nodes"] == [["pe1"], ["p1"], ["pe1"], ["p3"], ["p4"], ["pe2"]]


def test_an_unprotected_policy_is_reported_and_leaves_the_status_alone(survive):
    status, effects, document = survive(on_ring(path(100, PINNED_UPPER, template=BFD)))
    assert (status, effects, document["unprotected"]["do-not-survive"]) == (0, {"down": MIDDLE | FIRST_HOP}, 1)
    assert survive(on_ring(path(100, PINNED_UPPER, template=HOT_STANDBY)))[0] == 1


def test_a_bound_is_exceeded_or_else_unknown_where_a_link_lacks_the_metric(survive):
    bounded, dear = computed(bounds={"min-delay": 2999}), {"igp": 20}
    assert survive(on_ring(bounded, topology=ring(p3_p4=dear)))[1] == {"over-bounds": MIDDLE | FIRST_HOP}
    assert survive(on_ring(computed(bounds={"min-delay": 3000}), topology=ring(p3_p4=dear)))[1] == {}
    _, effects, document = survive(on_ring(bounded, topology=ring(p3_p4=dear | {"delay": None})))
    assert (effects, len(document["not-tried"][0]["failures"])) == ({}, 5)


def test_weighted_lists_lose_their_share_unless_the_headend_notices(survive, explain):
    lists = [{"segments": PINNED_UPPER, "weight": 1}, {"segments": PINNED_LOWER, "weight": 3}]
    found, _ = explain(on_ring({"preference": 1, "segment-lists": lists}), "--fail-node", "p2")
    assert "loses 25% of the traffic" in found["effects"][0]["why"]
    watched = on_ring({"preference": 1, "segment-lists": lists, "template": BFD})
    assert [each["share"] for each in explain(watched, "--fail-node", "p2")[1]] == [0, 1]
    assert survive(watched)[1] == {}


def test_anycast_moves_to_the_next_owner_which_may_read_the_next_label_differently(explain):
    anycast = {"other-indexes": [50]}
    _, (moved, _) = explain(pair([16050, 16002], topology=ring(p1=anycast, p4=anycast)), "--fail-node", "p1")
    assert moved["nodes"] == [["pe1"], ["p3"], ["p4"], ["pe2"]]
    shifted = ring(p1=anycast, p4=anycast | {"srgb": "15989-23999"})
    found, (astray, _) = explain(pair([16050, 16002], topology=shifted), "--fail-node", "p1")
    assert (found["active-preference"], astray["why"]) == (100, "it now ends at p3")


def test_a_policy_whose_backup_is_drained_is_still_protected(survive):
    status, effects, _ = survive(pair(topology=ring(p3={"drained": True})))
    assert (status, effects) == (1, {"down": MIDDLE | FIRST_HOP})


def test_the_end_of_a_color_only_policy_is_its_endpoint(survive):
    assert survive(pair(policy={"endpoint": "0.0.0.0"}))[:2] == (0, {})


def test_a_policy_that_drops_upon_invalid_is_down(survive, explain):
    intent = on_ring(path(100, PINNED_UPPER, template=BFD), policy={"binding-sid": 30000, "drop-upon-invalid": True})
    assert survive(intent)[1] == {"down": MIDDLE | FIRST_HOP}
    assert explain(intent, "--fail-node", "p1")[0]["state"] == "dropping"


def test_a_list_is_tried_as_far_as_it_can_be_followed(survive):
    status, effects, document = survive(on_ring(path(100, [24011, 99999], template=BFD)))
    (untried,) = document["not-tried"]
    assert (status, effects, untried["failures"]) == (0, {"down": FIRST_HOP}, None)
    assert "segment 99999 cannot be followed" in untried["why"]


def test_dynamic_paths_on_demand_colors_and_unknown_headends_are_named_as_not_tried(survive, srte):
    intent = on_ring(
        path(200, PINNED_UPPER, template=BFD),
        {"preference": 100, "dynamic": {}},
        policy={"delivery": "static"},
        on_demand_colors=[{"color": 7, "dynamic": {}}],
    )
    intent["headends"].append(headend(policy(), number=9))
    _, effects, document = survive(intent)
    untried = [(each["headend"], each["color"], len(each["failures"] or ())) for each in document["not-tried"]]
    assert (effects, sorted(untried)) == ({}, [("pe1", 7, 0), ("pe1", 100, 5), ("pe9", 100, 0)])
    assert document["protected"]["survive"] == document["unprotected"]["survive"] == 0
    assert "its headend is not in the topology: 1 policy\n    pe9, color 100" in srte("survive", intent)[1]


def test_parallel_links_fail_together_or_by_name(survive, explain):
    topology = ring(p1_p2={"name": "a"})
    topology["links"].append({"from": "p1", "to": "p2", "name": "b"})
    intent = pair(topology=topology)
    cuts = ("p1,p2", "p2,p1,a", "p1,p2,b")
    assert [explain(intent, "--fail-link", each)[0]["active-preference"] for each in cuts] == [100, 100, 200]
    assert "link p1,p2,a" in survive(on_ring(path(100, PINNED_UPPER), topology=topology))[1]["blackholed"]


def test_failures_add_up_with_each_other_and_with_a_failed_sid(explain):
    intent = pair(topology=ring(p3_p4={"srlgs": [7]}))
    assert explain(intent, "--fail-node", "192.0.2.11")[0]["active-preference"] == 100
    assert explain(intent, "--fail-node", "p1", "--fail-srlg", "7")[0]["state"] == "down"
    assert explain(intent, "--fail-node", "p1", "--fail", "24014")[0]["state"] == "down"
    assert explain(pair([16001, 16002], HOT_STANDBY), "--fail-node", "pe1")[0]["state"] == "down"


def test_explain_shows_equal_cost_branches_the_objective_and_the_worst_case(srte, explain):
    intent = on_ring(computed(bounds={"min-delay": 5000}))
    found, (only,) = explain(intent)
    assert only["nodes"] == [["pe1"], ["p1", "p3"], ["p2", "p4"], ["pe2"]]
    assert only["worst-case"] == {"igp": 30, "min-delay": 3000}
    assert found["candidate-paths"][0]["compute"]["minimize"] == "igp"
    text = srte("explain", intent)[1]
    assert "computed: least igp, min-delay at most 5000 us\n" in text
    assert "crosses pe1 > p1|p3 > p2|p4 > pe2; worst case igp 30, min-delay 3000 us\n" in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--fail-node", "pe22"], "The topology has no node pe22.\n  Did you mean pe2?"),
        (["--fail-link", "p1"], "'p1' is not a link."),
        (["--fail-link", "p1,p4"], "no link between p1 and p4.\n  Neighbors of p1: p2, pe1."),
        (["--fail-link", "p1,p2,x"], "No link between p1 and p2 is named 'x'."),
        (["--fail-srlg", "9"], "No link is in SRLG 9."),
    ],
)
def test_an_unknown_name_is_an_error(srte, words, message):
    status, error = srte("explain", pair(), *words)
    assert status == 1
    assert message in error


@pytest.mark.parametrize("words", [["survive"], ["explain", "--fail-srlg", "0"], ["explain", "--fail-link", "a,b"]])
def test_failures_need_a_topology(capsys, words):
    assert main([*words, str(EXAMPLES / "templates.yml")]) == 1
    assert "needs a topology, and the intent has none" in capsys.readouterr().err


def test_without_a_topology_numpy_stays_unloaded():
    script = (
        "import sys; from plugins.plugin_utils.cli.main import main\n"
        "for command in 'explain', 'survive': main([command, 'examples/templates.yml'])\n"
        "sys.exit('numpy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True)


def test_the_text_shows_the_worst_and_all_shows_every_finding(srte):
    intent = on_ring()
    lists = [{"segments": PINNED_UPPER}, {"segments": PINNED_LOWER}]
    paths = [{"preference": 1, "template": HOT_STANDBY, "segment-lists": lists}]
    intent["headends"][0]["policies"] = [policy(*paths, color=color, endpoint="pe2") for color in range(1, 51)]
    status, text = srte("survive", intent)
    assert (status, text.count("pe1, color"), "and 1 more failure;" in text) == (1, 10, True)
    assert text.startswith("Blackholed: 50 protected policies, by 6 failures\n")
    assert text.endswith("Protected policies: 0 of 50 survive them all.\n")
    assert srte("survive", intent, "--all")[1].count("pe1, color") == 300
    assert srte("survive", intent, "--color", "7")[1].endswith("0 of 1 survive them all.\n")


def test_the_manual_shows_what_the_example_prints_and_its_remedy_works(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    shown = re.findall(r"\$ srte (\w+ examples/mesh.yml.*?)\n(.*?)```", (ROOT / "docs/review.md").read_text(), re.S)
    assert len(shown) == 2
    for command, output in shown:
        main(command.split())
        assert re.fullmatch(".*".join(map(re.escape, output.split("...\n"))), capsys.readouterr().out, re.S), command
    lines = (EXAMPLES / "mesh.yml").read_text().splitlines(keepends=True)
    dear = (line if "gold" in line else line.replace("igp: 10", "igp: 200") for line in lines)
    (file := tmp_path / "mesh.yml").write_text("".join(dear))
    assert main(["survive", str(file)]) == 0


def test_text_tells_a_broken_list_that_is_noticed_from_one_that_is_not(srte):
    noticed, unnoticed = (
        srte("explain", pair(template=each), "--fail-link", "p1,p2")[1] for each in (BFD, HOT_STANDBY)
    )
    assert "invalid: segment 24012 leads nowhere, as link p1 - p2 is down, BFD session down\n" in noticed
    assert "gets as far as pe1 > p1\n" in noticed
    assert "blackholed, unnoticed without BFD: preference 200 stays active and loses all traffic" in unnoticed
    assert "gets as far as pe1 > p1; broken, and the headend does not notice" in unnoticed


def test_a_next_hop_is_chosen_among_the_policies_that_the_failure_leaves(srte):
    intent = on_ring(path(100, PINNED_UPPER, template=BFD), on_demand_colors=[{"color": 100, "dynamic": {}}])
    words = "--json", "--headend", "pe1", "--color", "100", "--next-hop", "192.0.2.2", "--next-hop", "192.0.2.14"
    assert srte("explain", intent, *words, "--fail-node", "p2")[1]["best-next-hop"] == "192.0.2.14"


def test_a_policy_that_its_platform_leaves_out_is_named(survive):
    segments = [{"type": "D", "node": "2001:db8::2"}]
    intent = on_ring(path(100, segments), platform="frr", unsupported="warn", policy={"delivery": "bgp"})
    (untried,) = survive(intent)[2]["not-tried"]
    assert "left out" in untried["why"]
