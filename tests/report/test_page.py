"""srte report, read in a real browser."""

import json
from pathlib import Path

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.environment import EXAMPLES, eventually

TEMPLATES, METRIC, SLICES = (EXAMPLES / f"{name}.yml" for name in ("templates", "metric", "slices"))


@pytest.fixture
def report(tmp_path, browser):
    def open_report(*words):
        assert main(["report", *map(str, words), "-o", str(tmp_path / "review.html")]) == 0
        browser.open(tmp_path / "review.html")
        return browser

    return open_report


def edited(source, folder, old, new):
    assert old in source.read_text()
    (folder / "edited.yml").write_text(source.read_text().replace(old, new))
    return folder / "edited.yml"


def opened_update(page):
    page.click(".update summary")
    return bytes.fromhex("".join(eventually(lambda: page.texts(".octets"), "the UPDATE")))


def test_paths_are_chains_with_active_and_standby_marked_and_nothing_is_fetched(report, tmp_path):
    page = report(TEMPLATES)
    assert page.texts(".path.active .sid") == [str(label) for label in range(16001, 16007)]
    assert page.texts(".path.standby .named > *") == ["template 2 (backup)", "seamless BFD 50 ms x 3"]
    assert page.texts("h2") == ["Headends", "Templates"]
    assert page.requests() == [(tmp_path / "review.html").as_uri()]


def test_the_metric_that_wins_is_marked(report):
    page = report(METRIC)
    assert page.texts(".policy:has(.wins) h3 > :first-child") == ["color 2 to 2::2"]
    assert page.texts(".list:has(.metric) li:first-child") == ["fc00:0:12::1", "fc00:0:13::1"]


def test_each_definition_of_a_template_and_each_nrp_lists_its_paths(report):
    page = report(SLICES)
    assert page.texts("#templates summary strong") == ["template 10 (measured)", "template 10", "template 11"]
    assert page.texts("#templates .card:nth-child(2) a") == ["pe2, color 400 to 192.0.2.1, preference 200"]
    page.click("#nrps .card:nth-child(2) a:last-child")
    eventually(lambda: page.texts(".policy h3 > :first-child") == ["color 500 to 192.0.2.1"], "the static policy")
    assert page.texts(".update") == []


def test_an_update_shows_the_very_octets_that_are_sent_with_their_labels(report, tmp_path):
    intent = edited(SLICES, tmp_path, "bli: [100, 100, 250]", f"bli: [100, 100, {2**64 - 1}]")
    page = report(intent)
    assert opened_update(page) == compile_intent([intent]).headends["pe1"].advertisement.updates[0]
    rows = page.texts(".fields tr")
    assert any(row.endswith("00 00 00 64NRP ID100") for row in rows)
    assert any(row.endswith(f"{2**64 - 1}") for row in rows)
    assert f"BLI {2**64 - 1}" in page.texts(".chain small")


@pytest.mark.parametrize(
    ("query", "colors"),
    [
        ("FC00:0:13", ["300"]),
        ("video", ["400", "500"]),
        ("pe2 template 10", ["400"]),
        ("nrp:200 static", ["500"]),
        ("color:30", []),
        ("100%", []),
    ],
)
def test_a_search_narrows_the_page(report, query, colors):
    page = report(SLICES)
    page.search(query)
    assert [title.split()[1] for title in page.texts(".policy h3")] == colors


def test_against_an_old_intent_it_leads_with_the_changes(report, tmp_path):
    page = report(edited(TEMPLATES, tmp_path, "interval: 50", "interval: 30"), "--against", TEMPLATES)
    assert page.texts("section:first-child .change summary strong") == ["template 2 (backup)"]
    assert page.texts("del, ins") == ["50", "30"]
    assert page.texts(".change a") == ["pe1, color 100 to 192.0.2.2, preference 100"]


def test_against_the_same_intent_it_says_that_nothing_changes(report):
    assert "Nothing changes" in report(TEMPLATES, "--against", TEMPLATES).texts("#changes")[0]


def test_warnings_are_on_the_page(report, tmp_path):
    page = report(edited(METRIC, tmp_path, "igp: 20, ", ""))
    assert any("igp" in warning for warning in page.texts(".warning"))


def test_users_text_stays_text(report, tmp_path):
    name = """</script><!-- <b id="x">R&D</b> $style {{ 1 }} '"""
    intent = tmp_path / "<i>é.yml"
    text = TEMPLATES.read_text()
    for word in ("to-pe2", "primary"):
        text = text.replace(f"name: {word}", f"name: {json.dumps(name)}")
    intent.write_text(text)
    page = report(intent, "--against", TEMPLATES)
    opened_update(page)
    assert page.texts("h3 .name") == [name]
    assert page.texts("ins") == [name, name]
    assert "<i>é.yml" in page.texts("#sources")[0]
    assert page.texts("b, i") == []


def test_a_thousand_headends_are_drawn_on_demand_and_any_can_be_found(report, tmp_path):
    def headend(number):
        path = {"preference": 100, "template": 1, "segment-lists": [{"segments": [100000 + number]}]}
        policy = {"color": 1, "endpoint": "192.0.2.2", "candidate-paths": [path]}
        router_id = f"10.0.{number // 200}.{number % 200 + 1}"
        return {"name": f"pe{number:03}", "router-id": router_id, "platform": "reference", "policies": [policy]}

    network = {"controller": {"asn": 1, "router-id": "192.0.2.100"}, "templates": [{"id": 1}]}
    intent = tmp_path / "many.json"
    intent.write_text(json.dumps(network | {"headends": list(map(headend, range(1000)))}))
    page = report(intent)
    assert (len(page.texts(".headend")), page.texts(".policy")) == (20, [])
    page.click("#headends .more")
    assert len(page.texts(".headend")) == 60
    page.search("100999")
    assert page.texts(".headend summary strong") == ["pe999"]
    assert page.texts("#templates .aside") == ["1 of 1,000 paths on 1,000 headends"]
    assert opened_update(page) == compile_intent([intent]).headends["pe999"].advertisement.updates[0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["bad.yml", "-o", "review.html"], "template 7"),
        (["good.yml", "--against", "bad.yml", "-o", "review.html"], "bad.yml:"),
        (["good.yml", "-o", "good.yml"], "would overwrite"),
        (["good.yml", "-o", "."], "is not a file"),
        (["good.yml", "-o", "review.html/inside.html"], "cannot be written"),
    ],
)
def test_a_failure_leaves_every_file_as_it_was(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    good = TEMPLATES.read_text()
    files = {"good.yml": good, "bad.yml": good.replace("template: 2", "template: 7"), "review.html": "earlier"}
    for name, text in files.items():
        Path(name).write_text(text)
    assert main(["report", *words]) == 1
    assert message in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
