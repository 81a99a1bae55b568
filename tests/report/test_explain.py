"""srte explain, run as a user runs it."""

import json
from io import StringIO

import pytest
from rich.console import Console

from plugins.plugin_utils.cli import explain_command
from plugins.plugin_utils.cli.main import main
from tests.support.environment import EXAMPLES, ROOT

TEMPLATES, METRIC, SLICES = (str(EXAMPLES / f"{name}.yml") for name in ("templates", "metric", "slices"))
TIE = [METRIC, "--headend", "pe1", "--color", "2", "--next-hop", "3::3", "--next-hop", "2:0::0:2"]


@pytest.fixture
def explain(capsys):
    def run(*words):
        assert main(["explain", *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def first_policy(document):
    return document["headends"][0]["policies"][0]


def test_the_template_example_has_an_active_and_a_standby_path_with_their_attributes(explain):
    policy = first_policy(explain(TEMPLATES))
    assert (policy["color"], policy["endpoint"], policy["metric"]) == (100, "192.0.2.2", None)
    assert (policy["active-preference"], policy["standby-preference"], policy["binding-sid"]) == (200, 100, 24000)
    assert policy["candidate-paths"][1]["attributes"] == {
        "id": 2,
        "name": "backup",
        "bfd": {"seamless": True, "min-tx-interval": 50, "detect-multiplier": 3},
    }


@pytest.mark.parametrize("label", ["16001", "016001", "0x3E81", " 16001"])
def test_a_failed_label_may_be_spelled_in_any_way(explain, label):
    assert first_policy(explain(TEMPLATES, "--fail", label, "--fail", "16006"))["active-preference"] == 100


@pytest.mark.parametrize("sid", ["fc00:0:12::1", "FC00:0000:0012:0:0:0:0:0001", "[fc00:0:12::1]", "fc00:0:12::1/128"])
def test_a_failed_sid_may_be_spelled_in_any_way(explain, sid):
    assert first_policy(explain(METRIC, "--fail", sid))["metric"] == 20


def test_a_policy_without_a_valid_path_is_down(explain):
    policy = first_policy(explain(METRIC, "--fail", "fc00:0:2::1"))
    assert (policy["state"], policy["active-preference"], policy["metric"]) == ("down", None, None)


def test_a_failure_that_no_list_uses_is_said_aloud(capsys):
    assert main(["explain", TEMPLATES, "--json", "--fail", "16001", "--fail", "99"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["unused-failures"] == [99]
    assert printed.err == "warning: --fail 99 changes nothing, as no segment list shown here uses it.\n"


def test_the_metric_example_picks_the_next_hop_that_the_draft_does(explain):
    document = explain(*TIE)
    assert document["best-next-hop"] == "2::2"
    assert [policy["metric"] for policy in document["headends"][0]["policies"]] == [30, 40]
    assert explain(*TIE, "--fail", "fc00:0:2::1")["best-next-hop"] == "3::3"
    assert "best-next-hop" not in explain(METRIC)


def test_nrps_and_each_segments_bli_are_shown(explain):
    paths = first_policy(explain(SLICES))["candidate-paths"]
    assert [(path["nrp"], path["segment-lists"][0]["bli"]) for path in paths] == [
        (100, [100, 100, 250]),
        (100, [400, 400]),
    ]


def test_a_color_shows_only_the_headends_and_policies_that_have_it(explain):
    (headend,) = explain(SLICES, "--color", "500")["headends"]
    assert (headend["name"], [policy["nrp"] for policy in headend["policies"]]) == ("pe2", [200])


@pytest.mark.parametrize(
    ("words", "message"),
    [(["--headend", "pe11"], "Did you mean pe1?"), (["--headend", "pe1", "--color", "400"], "Its colors: 300.")],
)
def test_a_headend_or_color_that_the_intent_lacks_is_an_error(capsys, words, message):
    assert main(["explain", SLICES, *words]) == 1
    printed = capsys.readouterr()
    assert (printed.out, message in printed.err) == ("", True)


@pytest.mark.parametrize("words", [["--fail", "1048576"], ["--fail", "pe1"], ["--next-hop", "2::2"]])
def test_bad_options_are_usage_errors(words):
    with pytest.raises(SystemExit, match="2"):
        main(["explain", METRIC, *words])


def test_a_pipe_gets_whole_plain_lines(capsys):
    assert main(["explain", *TIE]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "  color 2 to 2::2: up; igp metric 30, the largest of 20, 30" in lines
    assert "      fc00:0:12::1 > fc00:0:2::1: weight 1 (50%), igp 30, te 70" in lines
    assert "Best next hop: 2::2: its metric of 30 is lower than 40." in lines


def test_a_terminal_gets_coloured_tables_in_which_names_are_not_markup(monkeypatch, tmp_path):
    intent = tmp_path / "intent.yml"
    intent.write_text((EXAMPLES / "templates.yml").read_text().replace("name: primary", "name: '[/bold]'"))
    screen = Console(file=StringIO(), force_terminal=True, color_system="standard", no_color=False, width=100)
    monkeypatch.setattr(explain_command, "console", lambda: screen)
    assert main(["explain", str(intent)]) == 0
    for text in ("│", "\x1b[1;32m200 active", "template 1 ([/bold])", "seamless BFD 10 ms x 3"):
        assert text in screen.file.getvalue()


def test_the_manuals_example_is_what_it_prints(capsys, monkeypatch):
    command, _, rest = (ROOT / "docs/review.md").read_text().partition("$ srte ")[2].partition("\n")
    monkeypatch.chdir(ROOT)
    assert main(command.split()) == 0
    assert capsys.readouterr().out == rest.partition("```")[0]
