"""However people type and save an intent, it means the same."""

import json
import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.environment import EXAMPLES
from tests.support.intents import headend, intent, path, policy

CLEAN = """\
controller: {asn: 65546, router-id: 192.0.2.100}
templates:
  - {id: 1, description: café, hot-standby: false, bfd: {seamless: true, min-tx-interval: 1000}}
  - {id: 2, hot-standby: false, bfd: {seamless: true, min-tx-interval: 10}, ifit: {mode: end-to-end, interval: 60}}
headends:
  - name: pe1
    router-id: 192.0.2.1
    platform: reference
    metric-preference: {default: min-delay, by-color: [{color: 7, type: te}]}
    preload-templates: [2]
    policies:
      - color: 100
        endpoint: 2001::1
        name: 'no'
        candidate-paths:
          - {preference: 200, template: 1, segment-lists: [{segments: [16001], metrics: {min-delay: 5}}]}
"""
RESPELLINGS = {
    "leading zeros": ("color: 100", "color: 0100"),
    "quoted number": ("color: 100", 'color: " 100"'),
    "hexadecimal": ("16001", "0x3E81"),
    "a spreadsheet's number": ("16001", "16001.0"),
    "dotted AS": ("65546", "1.10"),
    "padded IPv4": ("192.0.2.100", "192.000.002.100"),
    "IPv6 that looks like base 60": ("2001::1", "2001:0:0:0:0:0:0:1"),
    "a name that looks like a boolean": ("'no'", "no"),
    "yes": ("true", "Yes"),
    "off": ("false", "OFF"),
    "milliseconds": ("interval: 10}", "interval: 10ms}"),
    "seconds": ("1000", "1 s"),
    "minutes": ("interval: 60", "interval: 1min"),
    "letter case": ("end-to-end", "End_To_End"),
    "platform's case": (": reference", ": Reference"),
    "underscores": ("min-tx-interval", "min_tx_interval"),
    "a lone value for a list": ("[2]", "2"),
    "a map for a keyed list": ("[{color: 7, type: te}]", "{7: TE}"),
    "a list for a map": ("{min-delay: 5}", "[{type: min-delay, value: 5}]"),
    "a segment as a map": ("[16001]", "[{type: a, label: 16001}]"),
    "CRLF": ("\n", "\r\n"),
    "several documents": ("headends:", "---\n---\nheadends:"),
    "anchors and merge keys": (
        "templates:\n  - {id: 1, description: café, hot-standby: false,",
        "x-common: &common {hot_standby: false, id: 9}\ntemplates:\n  - {<<: *common, id: 1, description: café,",
    ),
}


def network_of(folder, content, name="intent.yml"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return compile_intent([folder / name]).network


@pytest.fixture
def clean(tmp_path):
    network = network_of(tmp_path, CLEAN)
    assert (network.controller.asn, network.headends["pe1"].policies[0].name) == (65546, "no")
    return network


@pytest.mark.parametrize("name", RESPELLINGS)
def test_another_spelling_means_the_same(name, clean, tmp_path):
    old, new = RESPELLINGS[name]
    assert old in CLEAN
    assert network_of(tmp_path, CLEAN.replace(old, new)) == clean


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_another_encoding_means_the_same(encoding, clean, tmp_path):
    assert network_of(tmp_path, CLEAN.encode(encoding)) == clean


def test_a_guessed_code_page_is_said_only_where_it_matters(tmp_path):
    (tmp_path / "a.yml").write_bytes(CLEAN.encode("cp1252"))
    assert [(each.line, each.severity) for each in compile_intent([tmp_path]).warnings] == [(3, "warning")]
    (tmp_path / "a.yml").write_bytes(f"# привет\n{CLEAN.replace('é', 'e')}".encode("cp1251"))
    assert compile_intent([tmp_path]).warnings == ()


def test_json_with_tabs_and_escapes_is_read(tmp_path):
    data = intent(headend(policy(description="é 🚀 /")))
    assert network_of(tmp_path, json.dumps(data, indent="\t"), "a.json") == compile_intent([data]).network


@pytest.mark.parametrize("example", ["templates.yml", "slices.yml", "metric.yml", "table", "augment"])
def test_an_export_reads_back_as_the_same_intent(example, tmp_path):
    assert main(["export", str(EXAMPLES / example), "-o", str(tmp_path / "a.json")]) == 0
    modules = list((EXAMPLES / example).glob("*.yang"))
    assert compile_intent([tmp_path, *modules]).network == compile_intent([EXAMPLES / example]).network


def test_files_in_folders_merge_by_list_key(tmp_path):
    (tmp_path / "pe1").mkdir()
    (tmp_path / ".hidden.yml").write_text("not: an intent")
    (tmp_path / "README.md").write_text("Not an intent either.")
    (tmp_path / "a.yaml").write_text(yaml.dump(intent(headend(policy(path(200))))))
    (tmp_path / "pe1/b.json").write_text(json.dumps({"headends": [{"name": "pe1", "policies": [policy(path(100))]}]}))
    inline = {"headends": [{"name": "pe1", "policies": [policy(color=5)]}]}
    whole = intent(headend(policy(path(200), path(100)), policy(color=5)))
    assert compile_intent([tmp_path, tmp_path / "a.yaml", inline]).network == compile_intent([whole]).network


TABLES = {
    "as it is": lambda text: text,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "a title and empty rows": lambda text: f"sep=,\nPolicies, Q3\n\n{text}".replace("\npe2", "\n,,,,\n\npe2"),
    "a header for people": lambda text: text.replace("policy-name", "Policy Name").replace("color", "Colour"),
    "commas in a cell": lambda text: text.replace("16012 16002", '"16012,16002"'),
    "rows in another order": lambda text: "\n".join([text.splitlines()[0], *reversed(text.splitlines()[1:])]),
    "a column of notes": lambda text: text.replace("\n", ",notes\n"),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_means_the_same_as_yaml(form, tmp_path):
    shared = EXAMPLES / "table/network.yml"
    (tmp_path / "a.csv").write_text(TABLES[form]((EXAMPLES / "table/policies.csv").read_text()), "utf-8-sig")
    weighted = [{"weight": 1, "segments": [16011, 16002]}, {"weight": 2, "segments": [16012, 16002]}]
    primary = {"preference": 200, "template": 1, "segment-lists": weighted}
    written = [
        headend(policy(primary, path(100, [16013, 16014, 16002]), endpoint="192.0.2.2", name="to-pe2")),
        headend(policy(path(200, [16011, 16001], template=1), endpoint="192.0.2.1", name="to-pe1"), number=2),
    ]
    assert compile_intent([shared, tmp_path]).network == compile_intent([shared, {"headends": written}]).network


JUNK = [
    "",
    "~",
    "[]",
    "{}",
    "[[]]",
    "{a: b}",
    "[{}]",
    "[~]",
    "-1",
    "0",
    "x",
    "'::'",
    "9" * 50,
    "*a",
    "{index: 1}",
    '"\\0"',
]
SLICES = re.sub(r"#.*", "", (EXAMPLES / "slices.yml").read_text())
SPANS = [match.span() for match in re.finditer(r'"[^"]*"|[\w.:-]*\w|\[[^][]*\]|\{[^{}]*\}', SLICES)]


@settings(max_examples=400)
@given(st.lists(st.tuples(st.sampled_from(SPANS), st.sampled_from(JUNK)), min_size=1, max_size=2))
def test_any_damage_gives_a_plan_or_errors_with_their_lines(tmp_path_factory, damage):
    text = SLICES
    for (start, end), junk in sorted(damage, reverse=True):
        text = text[:start] + junk + text[end:]
    file = tmp_path_factory.getbasetemp() / "damaged.yml"
    file.write_text(text)
    try:
        problems = compile_intent([file]).warnings
    except InvalidIntent as invalid:
        problems = invalid.problems
    assert all(problem.file == str(file) and problem.line and problem.remedy for problem in problems)
