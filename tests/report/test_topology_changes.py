"""What a review is told of a topology's changes, and of the paths that they move."""

import json
import re
from itertools import pairwise

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.report.page import render_page
from tests.report.test_map import MESH, network
from tests.support.intents import path


def changes(old, new):
    page = render_page(compile_intent([new]), [], compile_intent([old]))
    found = json.loads(re.search('id="data-review">(.*?)</script>', page)[1])["changes"]
    return {
        f"{each['action']} {each['subject']}": {what: (before, after) for what, before, after in each["details"]}
        for each in found
    }


def computed(**objective):
    return {"preference": 1, "compute": objective}


def test_the_same_topology_has_no_changes():
    assert changes(MESH, MESH) == {}


def test_nodes_and_links_are_listed_with_what_differs_in_each_direction():
    old = network(["a-z", "a-b", {"from": "z", "to": "b", "delay": 5}], path(1, [16026]))
    links = ["a-z", "a-c", {"from": "b", "to": "z", "delay": 5, "reverse": {"delay": 9}}]
    assert changes(old, network(links, path(1, [16026]), nodes={"b": {"drained": True}})) == {
        "changed node b": {"drained": ([], ["true"])},
        "added node c": {"router-id": ([], ["10.0.0.3"]), "index": ([], ["3"]), "srgb": ([], ["16000-23999"])},
        "added link a - c": {"igp": ([], ["10"])},
        "changed link b - z": {"delay": (["5us"], ["5us from b", "9us from z"])},
        "removed link a - b": {"igp": (["10"], [])},
    }


@pytest.mark.parametrize("candidate", [path(1, [16026]), computed()], ids=["hand-written", "computed"])
def test_a_path_moves_with_the_igp_though_its_segments_stay(candidate):
    old, new = (network(["a-b", "b-z", {"from": "a", "to": "z", "igp": igp}], candidate) for igp in (10, 30))
    assert changes(old, new)["changed color 1 to 10.0.0.26"]["preference 1, moved"] == (["a > z"], ["a > b > z"])


def test_a_long_way_is_shown_only_where_it_moves():
    line = [f"{one}-{other}" for one, other in pairwise("abcdefghijz")] + ["e-x", "x-f"]
    old, new = (network(line, computed(**objective)) for objective in ({}, {"via": ["x"]}))
    moved = changes(old, new)["changed color 1 to 10.0.0.26"]["preference 1, moved"]
    assert moved == (["... > e > f > ..."], ["... > e > x > f > ..."])


def test_a_move_between_parallel_links_names_them():
    old, new = (
        network([{"from": "a", "to": "z", "name": "x", "igp": igp}, "a-z"], path(1, [16026])) for igp in (5, 30)
    )
    moved = changes(old, new)["changed color 1 to 10.0.0.26"]
    assert moved == {"preference 1, moved": (["a > z, over a - z (x)"], ["a > z"])}


def test_an_edit_of_compute_is_listed_also_if_it_moves_nothing():
    old, new = (network(["a-z"], each) for each in (computed(), computed(bounds={"igp": 50})))
    assert changes(old, new) == {"changed color 1 to 10.0.0.26": {"preference 1, compute bounds igp": ([], ["50"])}}


def test_an_edit_of_an_nrps_links_is_listed():
    links = [{"from": "a", "to": "z", "affinities": ["gold"]}]
    old, new = (network(links, computed(), nrps=[{"id": 7, rule: ["gold"]}]) for rule in ("include-any", "include-all"))
    assert changes(old, new) == {
        "changed links of NRP 7": {"include-all": ([], ["gold"]), "include-any": (["gold"], [])}
    }


def test_a_first_topology_is_one_change():
    new = network(["a-z"], path(1, [16026]), endpoint="10.0.0.26")
    new["headends"][0]["router-id"] = "10.0.0.1"
    old = {key: value for key, value in new.items() if key != "topology"}
    assert changes(old, new) == {"added topology": {"nodes": ([], ["2"]), "links": ([], ["1"])}}
