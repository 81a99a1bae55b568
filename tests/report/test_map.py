"""The map of srte report, read in a real browser."""

import json
import random
import subprocess
import sys
from itertools import combinations, pairwise

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.topology.graph import members
from tests.support.environment import EXAMPLES, eventually
from tests.support.intents import path

MESH = EXAMPLES / "mesh.yml"


def network(links, *paths, nodes=None, endpoint="z", **more):
    """A policy from node a. `links` are such as "a-b", or dictionaries. Node a has the label 16001, and z 16026."""
    links = [
        dict(zip(("from", "to"), each.split("-"), strict=True)) if isinstance(each, str) else each for each in links
    ]
    names = sorted({link[end] for link in links for end in ("from", "to")})
    numbers = {name: ord(name) - 96 if len(name) == 1 else 30 + at for at, name in enumerate(names)}
    nodes = [
        {"name": name, "router-id": f"10.0.{number // 256}.{number % 256}", "index": number}
        | (nodes or {}).get(name, {})
        for name, number in numbers.items()
    ]
    policy = {"color": 1, "endpoint": endpoint, "candidate-paths": list(paths)}
    return {
        "controller": {"asn": 65000, "router-id": "192.0.2.100"},
        "headends": [{"name": "a", "platform": "reference", "policies": [policy]}],
        "topology": {"nodes": nodes, "links": links},
        **more,
    }


@pytest.fixture
def report(tmp_path, browser):
    def written(name, intent):
        if isinstance(intent, dict):
            (tmp_path / name).write_text(json.dumps(intent))
            return str(tmp_path / name)
        return str(intent)

    def open_report(*new, against=None, width=1400):
        words = [written(f"new{at}.json", each) for at, each in enumerate(new)]
        words += ["--against", written("old.json", against)] if against else []
        assert main(["report", *words, "-o", str(tmp_path / "review.html")]) == 0
        browser.resize(width, 900)
        browser.open(tmp_path / "review.html")
        return browser

    yield open_report
    browser.call("Emulation.clearDeviceMetricsOverride")


def drawn(page, route):
    return sorted(page.texts(f".route{route} title"))


def settle(page):
    page.run("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def press(page, *keys):
    for key in keys:
        text = {"text": "\r", "windowsVirtualKeyCode": 13} if key == "Enter" else {}
        page.call("Input.dispatchKeyEvent", type="keyDown", key=key, **text)
        page.call("Input.dispatchKeyEvent", type="keyUp", key=key)
    settle(page)


def boxes(page, selector):
    return page.run(f"[...document.querySelectorAll('{selector}')].map(each => each.getBoundingClientRect().toJSON())")


def middle(box):
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def mouse(page, start, end=None):
    for kind, (x, y) in (("mousePressed", start), ("mouseMoved", end or start), ("mouseReleased", end or start)):
        page.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)
    settle(page)


def facts(page):
    return dict(zip(page.texts(".facts dt"), page.texts(".facts dd"), strict=True))


def test_without_a_topology_there_is_no_map(report):
    assert report(EXAMPLES / "templates.yml", against=MESH).texts("#map, .show") == []


def test_without_a_topology_numpy_is_not_loaded(tmp_path):
    script = (
        "import sys; from plugins.plugin_utils.cli.main import main; main(sys.argv[1:]); print('numpy' in sys.modules)"
    )
    words = ["report", EXAMPLES / "slices.yml", "--against", EXAMPLES / "metric.yml", "-o", tmp_path / "review.html"]
    done = subprocess.run(
        [sys.executable, "-c", script, *words], capture_output=True, text=True, check=True, cwd=EXAMPLES.parent
    )
    assert done.stdout.endswith("headends.\nFalse\n")


def test_dynamic_paths_and_headends_outside_the_topology_are_named_but_not_drawn(report):
    intent = network(["a-z"], {"preference": 1, "dynamic": {}})
    outsider = {"color": 1, "endpoint": "10.9.9.9", "candidate-paths": [path(1, [16026])]}
    intent["headends"].append({"name": "x", "router-id": "10.9.9.1", "platform": "reference", "policies": [outsider]})
    intent["headends"][0]["policies"][0]["delivery"] = "static"
    intent["headends"][0]["on-demand-colors"] = [{"color": 7, "dynamic": {}}]
    page = report(intent)
    assert (drawn(page, ""), "headend" in page.texts(".way")[0]) == ([], True)
    page.search("headend:x")
    assert "The topology lacks its headend." in page.texts(".way")[0]


def test_a_policy_chosen_in_the_list_is_drawn_and_nothing_is_fetched(report, tmp_path):
    page = report(MESH)
    page.search("headend:pe2 color:100")
    page.click(".policy:nth-child(2) .show")
    assert page.texts(".paths h3") == ["pe2, color 100 to 192.0.2.3 (pe3)"]
    assert drawn(page, ".active") == ["p2 > p3", "p3 > pe3", "pe2 > p2"]
    assert drawn(page, ".standby") == ["p3 > p4", "p4 > pe3", "pe2 > p3"]
    assert page.texts(".sharing") == ["Preferences 200 and 100 share no link."]
    assert len(page.texts(".show[aria-pressed=true]")) == 1
    assert page.requests() == [(tmp_path / "review.html").as_uri()]


def test_a_list_is_drawn_with_all_its_equal_cost_paths_its_waypoints_and_what_it_shares(report):
    page = report(network(["a-b", "a-c", "b-d", "c-d", "d-z"], path(200, [16026]), path(100, [16003, 16026])))
    assert drawn(page, ".active") == ["a > b", "a > c", "b > d", "c > d", "d > z"]
    assert page.texts(".way.inactive .hop") == [" 1c", " 2z"]
    assert page.texts(".waypoint.inactive") == ["1", "2"]
    assert page.texts(".sharing .place") == ["a - c", "c - d", "d - z"]
    assert page.texts(".link-name") == ["shared"] * 3


def test_a_list_is_drawn_through_anycast_and_as_far_as_it_can_be_followed(report):
    anycast = {name: {"other-indexes": [99]} for name in "bc"}
    page = report(network(["a-b", "a-c", "b-d", "c-d", "d-z"], path(1, [16099, 16004, 900, 16026]), nodes=anycast))
    assert drawn(page, ".active") == ["a > b", "a > c", "b > d", "c > d"]
    assert page.texts(".hop") == [" 1b or c", " 2d"]
    assert "Segment 3 cannot be followed: d reads it" in page.texts(".obstacle")[0]


@pytest.mark.parametrize("seed", range(3))
def test_the_page_draws_the_footprint_that_the_checks_use(report, seed):
    chance, names = random.Random(seed), "abcdefghijkz"
    pairs = [*pairwise(names), *chance.choices(list(combinations(names, 2)), k=14)]
    links = [
        {
            "from": one,
            "to": other,
            "name": f"n{at}",
            "igp": chance.randint(1, 2),
            "reverse": {"igp": chance.randint(1, 2)},
        }
        for at, (one, other) in enumerate(pairs)
    ]
    paths = [path(preference, [16000 + chance.randint(1, 11), 16026]) for preference in range(1, 9)]
    intent = network(links, *paths, nodes={"e": {"overload": True}})
    plan, page = compile_intent([intent]), report(intent)
    graph, follow = plan.routing.graph, plan.routing.tracer.follow
    (policy,) = plan.headends["a"].headend.policies
    expected = [
        sorted(f"{graph.name(graph.tail[link])} > {graph.name(graph.head[link])}" for link in members(footprint))
        for footprint in (follow(0, each.segment_lists[0].segments).footprint for each in policy.paths)
    ]
    titles = "[...route.querySelectorAll('title')].map(each => each.textContent).sort()"
    assert page.run(f"[...document.querySelectorAll('.route')].map(route => {titles})") == expected


def test_an_nrp_shows_its_links(report):
    page = report(MESH)
    page.click("#nrps .show")
    strokes = "['in-nrp', 'outside'].map(name => document.querySelector('.surface .' + name).getAttribute('d'))"
    assert [each.count("M") for each in page.run(strokes)] == [19, 2]


def test_a_click_tells_parallel_links_apart_and_names_stay_text(report):
    name = "<b>&</script>"
    links = [
        {"from": "a", "to": "z", "name": name, "delay": 5, "reverse": {"delay": 7}},
        {"from": "a", "to": "z", "name": "two"},
    ]
    page = report(network(links, path(1, [16026])))
    assert page.texts(".link-name") == [name, "two"]
    first, second = map(middle, boxes(page, ".strand:has(title)"))
    mouse(page, first)
    assert facts(page) == {"igp": "10", "delay": "5us from a, 7us from z"}
    assert name in page.texts(".facts h3")[0]
    mouse(page, second)
    assert facts(page) == {"igp": "10"}
    assert page.texts("b") == []


def test_drained_and_overloaded_nodes_say_so_in_words(report):
    states = {"b": {"drained": True}, "c": {"overload": True}}
    page = report(network(["a-b", "a-c", "a-z"], path(1, [16026]), nodes=states))
    assert sorted(page.texts(".node-name")) == ["a", "b (drained)", "c (overloaded)", "z"]


def test_a_drain_shows_the_way_before_and_after(report):
    page = report(MESH, {"topology": {"links": [{"from": "p1", "to": "p2", "drained": True}]}}, against=MESH)
    old = ["p1 > p2", "p2 > pe2", "pe1 > p1"]
    assert page.texts(".paths h3") == ["pe1, color 100 to 192.0.2.2 (pe2)changed"]
    assert drawn(page, ".earlier.active") == ["p1 > p2", "pe1 > p1"]
    new = drawn(page, ".active:not(.earlier)")
    page.click(".modes [value=before]")
    assert (drawn(page, ".active"), page.texts(".surface .cross")) == (old, [])
    page.click(".modes [value=after]")
    assert drawn(page, ".active") == new == ["p2 > pe2", "pe1 > p2"]
    page.click(".change .show")
    assert facts(page)["drained"] == "true"
    page.search("moved")
    assert len(page.texts(".change")) == len(page.texts(".change .moved")) > 0


def test_added_and_removed_nodes_keep_their_places_on_both_sides(report):
    old, new = (network([f"a-{each}", f"{each}-z", "a-d"], path(1, [16026])) for each in "bc")
    page = report(new, against=old)
    assert sorted(page.texts(".node-name")) == ["+ c", "a", "d", "z", "\u2212 b"]
    ends = boxes(page, ".surface .dot.end")
    page.click(".modes [value=before]")
    assert sorted(page.texts(".node-name")) == ["a", "d", "z", "\u2212 b"]
    assert drawn(page, ".active") == ["a > b", "b > z"]
    settle(page)
    assert middle(boxes(page, ".surface .dot.end")[0]) == pytest.approx(middle(ends[0]), abs=12)


def test_a_removed_policy_shows_the_way_that_it_had(report):
    old, new = (network(["a-b", "a-z"], path(1, [label]), endpoint=end) for end, label in (("b", 16002), ("z", 16026)))
    page = report(new, against=old)
    page.click(".change:has(.removed) .show")
    assert (drawn(page, ".earlier"), drawn(page, ":not(.earlier)")) == (["a > b"], [])


def test_an_earlier_intent_without_a_topology_has_no_side_on_the_map(report):
    page = report(MESH, against=EXAMPLES / "templates.yml")
    assert (page.texts(".modes"), len(drawn(page, ".active"))) == ([], 3)


def test_it_works_by_keyboard(report):
    page = report(MESH, width=900)
    page.search("headend:pe3 color:200")
    page.run("document.querySelector('.policy:last-child .show').focus()")
    press(page, "Enter")
    (start,) = boxes(page, ".route")
    press(page, "ArrowLeft")
    assert boxes(page, ".route")[0]["x"] == pytest.approx(start["x"] + 80, abs=1)
    press(page, "-")
    assert boxes(page, ".route")[0]["width"] < start["width"]
    press(page, "0")
    assert boxes(page, ".route") == [start]
    press(page, "Escape")
    assert page.run("document.activeElement.matches('.policy:last-child .show')")
    page.run("document.querySelector('.way .place').focus()")
    press(page, "Enter")
    assert facts(page)["router-id"] == "192.0.2.3"
    press(page, "Enter")  # on the node's first link
    assert facts(page)["delay"] == "350us"


def test_at_a_thousand_nodes_labels_keep_apart_and_any_node_can_be_found(report):
    def name(row, column):
        return {(0, 0): "a", (5, 5): "z"}.get((row, column), f"r{row}c{column}")

    cells = [(row, column) for row in range(25) for column in range(40)]
    links = [f"{name(*cell)}-{name(cell[0] + 1, cell[1])}" for cell in cells if cell[0] < 24]
    links += [f"{name(*cell)}-{name(cell[0], cell[1] + 1)}" for cell in cells if cell[1] < 39]
    page = report(network(links, path(1, [16026])))

    def overlapping():
        labels = boxes(page, ".surface text")
        assert len(labels) > 10
        sides = ("left", "right"), ("top", "bottom")
        return [
            (one, other)
            for one, other in combinations(labels, 2)
            if all(max(one[low], other[low]) + 1 < min(one[high], other[high]) for low, high in sides)
        ]

    assert overlapping() == []
    (far,) = boxes(page, ".route")
    page.click(".policy .show")
    settle(page)
    (near,) = boxes(page, ".route")
    assert (len(drawn(page, ".active")), overlapping()) == (60, [])
    assert len(page.texts(".node-name.crossed")) > 5
    assert near["width"] > 3 * far["width"]
    x, y = middle(near)
    mouse(page, (x, y), (x + 15, y))
    assert boxes(page, ".route")[0]["x"] == pytest.approx(near["x"] + 15, abs=1)
    page.run("document.querySelector('.toolbar input').focus()")
    page.call("Input.insertText", text="r20c33")
    press(page, "Enter")
    eventually(lambda: "r20c33" in page.texts(".node-name"), "the node's label")
