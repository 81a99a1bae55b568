"""How explain and the review page show dynamic paths and on-demand colors."""

import json

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.policy import Segment
from plugins.plugin_utils.report import wording
from plugins.plugin_utils.report.changes import changes_between
from tests.support.environment import EXAMPLES

DYNAMIC = EXAMPLES / "dynamic.yml"
BY_THE_PCE = "computed elsewhere, by the PCE: least te, min-delay at most 20000 us, exclude-any leased"


def explain(capsys, *words):
    assert main(["explain", str(DYNAMIC), *words]) == 0
    return capsys.readouterr().out


def edited(tmp_path, old, new):
    assert old in DYNAMIC.read_text()
    (tmp_path / "new.yml").write_text(DYNAMIC.read_text().replace(old, new))
    return tmp_path / "new.yml"


def test_a_dynamic_path_is_computed_elsewhere_and_never_invalid(capsys):
    text = explain(capsys, "--fail", "16011")
    assert "color 100 to 192.0.2.2: up; static; source address 192.0.2.1" in text
    assert "preference 200: active" in text
    assert BY_THE_PCE in text
    assert "on-demand color 7: a policy for each next hop" in text
    assert "by the headend: least min-delay" in text
    assert "by the headend: its default metric, algorithm 128" in text


def test_json_has_the_objective_with_the_preferred_metric_filled_in(capsys):
    (headend,) = json.loads(explain(capsys, "--json"))["headends"]
    (policy,), (seven, _) = headend["policies"], headend["on-demand-colors"]
    assert (policy["source-address"], policy["candidate-paths"][0]["computed-by"]) == ("192.0.2.1", "pce")
    (path,) = seven["candidate-paths"]
    assert (path["dynamic"], path["attributes"]["name"]) == ({"minimize": "min-delay"}, "watched")


def test_a_next_hop_of_an_on_demand_color_gets_a_policy(capsys):
    text = explain(capsys, "--headend", "pe1", "--color", "7", "--next-hop", "192.0.2.9")
    assert "Best next hop: 192.0.2.9" in text
    assert "192.0.2.9: min-delay metric unknown, as the path is computed elsewhere" in text


def test_a_micro_sid_is_named():
    assert wording.segment_details(Segment("B", sid="fc00:0:2::", micro_sid=True)) == "micro sid"


def test_changes_name_the_constraint_and_the_color(tmp_path):
    def changes(old, new):
        return changes_between(*(compile_intent([each]).network for each in (DYNAMIC, edited(tmp_path, old, new))))

    (constraint,) = changes("[leased]", "[leased, slow]")
    assert constraint.details == (("preference 200, exclude-any", (), ("slow",)),)
    (color,) = changes("algorithm: 128", "algorithm: 129")
    assert (color.subject, color.details) == ("on-demand color 8", (("preference 100, algorithm", ("128",), ("129",)),))
    (template,) = changes("50ms", "10ms")
    assert template.touches == (("pe1", 7, "", 100),)


def test_the_page_shows_them(browser, tmp_path):
    new, page = edited(tmp_path, "algorithm: 128", "algorithm: 129"), tmp_path / "page.html"
    assert main(["report", str(new), "--against", str(DYNAMIC), "-o", str(page)]) == 0
    browser.open(page)
    titles = ["color 100 to 192.0.2.2", "on-demand color 7", "on-demand color 8"]
    assert browser.texts("h3 > span:first-child") == titles
    assert BY_THE_PCE in browser.texts(".note")
    assert browser.texts("#totals > *")[1:3] == ["1policy", "2paths"]
    browser.search("color:8 on-demand")
    assert browser.texts("h3 > span:first-child") == titles[2:]
