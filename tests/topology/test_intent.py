"""Meshes, names, and the topology as people write it."""

import json

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.intent.load import as_rfc7951, load_intent
from plugins.plugin_utils.intent.write import as_written
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.schema.compile import NETWORK, network_schema
from plugins.plugin_utils.schema.node import canonical
from plugins.plugin_utils.schema.topology_binding import topology_tree
from tests.support.environment import EXAMPLES
from tests.support.intents import intent, path
from tests.support.topologies import computed, on_ring, problems_of, ring

MESH = EXAMPLES / "mesh.yml"


def meshed(*meshes, **more):
    headends = [{"name": name, "platform": "reference"} for name in ("pe1", "pe2", "p1")]
    meshes = [{"color": 100, "candidate-paths": [computed()], **each} for each in meshes]
    return intent(*headends, topology=ring(), meshes=meshes, **more)


def endpoints(*sources):
    return {
        name: [each.endpoint for each in one.headend.policies] for name, one in compile_intent(sources).headends.items()
    }


def topology_of(*sources):
    loaded = load_intent([{"topology": each} for each in sources])
    assert loaded.problems == ()
    return loaded.network.topology


def test_a_mesh_of_60_policies_takes_under_20_lines_beside_its_topology():
    plan = compile_intent([MESH])
    lines = [line for line in MESH.read_text().partition("\ntopology:")[0].splitlines() if not line.startswith("#")]
    assert (sum(len(each.headend.policies) for each in plan.headends.values()), plan.warnings) == (60, ())
    assert len(lines) < 20


def test_meshes_of_one_color_add_up_across_files():
    hub, spokes = {"headends": ["p1"], "endpoints": ["pe1", "192.0.2.2"]}, {"headends": ["pe1"], "endpoints": ["p1"]}
    expected = {"p1": ["192.0.2.1", "192.0.2.2"], "pe1": ["192.0.2.11"], "pe2": []}
    assert endpoints(meshed(hub, spokes)) == endpoints(meshed(hub), meshed(spokes, hub)) == expected


def test_an_srv6_mesh_leads_to_ipv6_addresses():
    own = {"topology": {"nodes": [{"name": "pe2", "ipv6-router-id": "2001:db8::2"}]}}
    assert endpoints(meshed({"data-plane": "srv6"}), own)["pe1"] == ["2001:db8::2", "fc00:0:11::"]


def test_a_headends_own_policy_replaces_the_meshs():
    own = {"name": "pe1", "policies": [{"color": 100, "endpoint": "pe2", "candidate-paths": [path(7, [16002])]}]}
    policies = compile_intent([meshed({}), {"headends": [own]}]).headends["pe1"].headend.policies
    assert [each.paths[0].preference for each in policies] == [7, 100]


def test_a_mesh_may_exclude_its_own_routers_from_transit():
    plan = compile_intent([meshed({"candidate-paths": [computed(exclude_nodes=["pe1", "pe2", "p1"])]})])
    assert [route.path.segment_lists[0].segments[0].label for route in plan.headends["pe1"].routes] == [16013, 16011]


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (
            "200, template: protected",
            "200, template: 9",
            "template 9 is not defined (in pe1's color 100 to 192.0.2.2, and in 29 more",
        ),
        ("200, template: protected", "200, template: protectd", "no template has the name protectd"),
        (
            "compute: {minimize: igp}",
            "compute: {bounds: {hop-count: 1}}",
            "there is no path from pe1 to pe2: the hop-count",
        ),
        ("{color: 200,", "{color: 200, headends: [pe1, pe7],", "there is no headend pe7"),
        (
            "{color: 200,",
            "{color: 200, endpoints: [pe1, q7],",
            "q7 is no address, and no node or headend has that name",
        ),
        ("{color: 200,", "{color: 200, mtu: 1400,", "BGP has no field for mtu"),
        ("{color: 200,", "{color: 100,", "another mesh also gives pe1 a policy to 192.0.2.2 (likewise 29 more"),
        ("{color: 200,", "{", "color is missing"),
    ],
)
def test_an_error_in_a_mesh_points_to_its_line_once(tmp_path, old, new, told):
    text = MESH.read_text()
    (tmp_path / "mesh.yml").write_text(text.replace(old, new))
    with pytest.raises(InvalidIntent) as refusal:
        compile_intent([tmp_path / "mesh.yml"])
    (problem,) = refusal.value.problems
    assert problem.line == text[: text.index(old)].count("\n") + 1
    assert told in problem.message


def test_a_name_is_the_headends_own_and_must_be_unambiguous():
    named = computed() | {"template": "protected", "nrp": "video"}
    (route,) = compile_intent([on_ring(named)]).headends["pe1"].routes
    assert (route.endpoint, route.path.template, route.path.nrp) == ("192.0.2.2", 1, 1)
    (problem,) = problems_of(on_ring(named, templates=[{"id": 5, "name": "protected"}]))
    assert problem == "error: templates 1, 5 all have the name protected. Write the ID."


def test_a_headend_can_be_an_endpoint_without_a_topology():
    policy = {"color": 1, "endpoint": "pe2", "candidate-paths": [path()]}
    headends = [{"name": f"pe{each}", "router-id": f"192.0.2.{each}", "platform": "reference"} for each in (1, 2)]
    assert endpoints(intent(headends[0] | {"policies": [policy]}, headends[1]))["pe1"] == ["192.0.2.2"]
    twice = headends[0] | {"policies": [policy, policy | {"endpoint": "192.0.2.2"}]}
    assert "pe2 is 192.0.2.2, and there is already a policy" in problems_of(intent(twice, headends[1]))[0]


def test_an_export_reads_back_as_the_same_intent(tmp_path):
    (tmp_path / "all.json").write_text(json.dumps(as_rfc7951([MESH])))
    assert compile_intent([tmp_path / "all.json"]).headends == compile_intent([MESH]).headends


def test_a_link_may_be_written_from_either_end_or_from_both():
    nodes = [{"name": "a"}, {"name": "b"}]
    there, back = {"from": "a", "to": "b", "igp": 5, "label": 24001}, {"from": "b", "to": "a", "igp": 7, "label": 24000}
    spellings = [
        [there | {"delay": "2ms", "reverse": {"igp": 7, "label": 24000}}],
        [back | {"delay": 2000, "reverse": {"igp": 5, "label": 24001}}],
        [there | {"delay": 2000}, back],
    ]
    first, *others = (topology_of({"nodes": nodes, "links": links}) for links in spellings)
    assert others == [first, first]
    assert first.links[0].reverse[:3] == (7, None, 2000)


def test_a_topology_is_written_as_it_is_read():
    odd = ring(p1={"srgb": ["20000-20999"], "overload": True}, p2={"sr-mpls": False, "index": None})
    odd["links"][0]["reverse"] |= {"lacks": ["delay", "affinities"], "te": 3, "persistent": False}
    odd["links"][1] |= {"persistent": False, "name": "x", "srlgs": [7], "reverse": {"persistent": True}}
    topology, node = topology_of(odd), network_schema().at(f"{NETWORK}/topology")
    assert topology_of(as_written(node, canonical(node, topology_tree(topology)))) == topology


@pytest.mark.parametrize(
    ("more", "told"),
    [
        ({"links": [{"from": "p1", "to": "p9"}]}, "the topology has no node p9"),
        ({"links": [{"from": "p1", "to": "p1"}]}, "the link ends where it starts"),
        ({"links": [{"from": "p1", "to": "p2", "igp": 7}]}, "link p1 - p2 is already there, with another igp"),
        ({"links": [{"from": "p1", "to": "p4", "drained": True}]}, "there is no link p1 - p4 to drain"),
        ({"nodes": [{"name": "p22", "drained": True}]}, "no link leads to this drained node. Did you mean p2?"),
        ({"links": [{"from": "p1", "to": "p4", "label": 24012}]}, "label 24012 of link p1 - p4 at p1 is also that of"),
        ({"links": [{"from": "p1", "to": "p4", "label": 16500}]}, "lies in the SRGB of p1"),
        ({"links": [{"from": "p1", "to": "p4", "affinities": ["glod"]}]}, "no affinity glod. Did you mean gold?"),
        ({"links": [{"from": "p1", "to": "p4", "bandwidth": 10}]}, "a topology has no bandwidth"),
        ({"nodes": [{"name": "x", "index": 11}]}, "index 11 is also that of p1"),
        ({"nodes": [{"name": "x", "srgb": "17000-16000"}]}, "17000-16000 is not a range of labels"),
        ({"nodes": [{"name": "x", "area": 1}]}, "a topology has no second area or level"),
    ],
)
def test_a_wrong_topology_is_one_error(more, told):
    (problem,) = problems_of(on_ring(computed()), {"topology": more})
    assert problem.startswith("error: ")
    assert told in problem
