"""A value that an intent cannot hold costs only the policies that have it."""

import re
from itertools import pairwise

import pytest

from tests.support.routers import EVERY_WAY, dialect_of
from tests.support.vendors import example

TOO_LARGE = "99999999999"
XR = """\
segment-routing
 traffic-eng
  segment-list A
   index 10 mpls label 16011
  segment-list B
   index 10 mpls label 16012
  on-demand color 7
   dynamic
    metric
     type te
  policy GOLD
   color 1 end-point ipv4 192.0.2.2
   bfd
    multiplier 3
   candidate-paths
    preference 100
     explicit segment-list A
  policy TIN
   color 2 end-point ipv4 192.0.2.2
   bfd
    multiplier 5
   candidate-paths
    preference 100
     explicit segment-list B
  policy LEAD
   color 3 end-point ipv6 2001:db8::2
   srv6
    locator MAIN binding-sid dynamic behavior ub6-insert-reduced
   candidate-paths
    preference 100
     dynamic
      pcep
"""
VRP = """\
segment-routing
 segment-list A
  index 1 sid label 16011
 sr-te policy A endpoint 192.0.2.2 color 1
  candidate-path preference 1
   segment-list A
"""


def colors(result):
    (headend,) = result.intent["headends"]
    return {each["color"] for each in headend.get("policies", []) + headend.get("on-demand-colors", [])}


@pytest.mark.parametrize(
    ("good", "bad", "lost", "note"),
    [
        ("color 7", "color 0", 7, "on-demand color 0: .*color 0 is out of range"),
        ("color 1", f"color {TOO_LARGE}", 1, f"color {TOO_LARGE} is out of range"),
        ("multiplier 3", "multiplier 0", 1, "color 1 to 192.0.2.2: .*detect-multiplier 0 is out of range"),
        ("label 16011", "label 1048576", 1, "color 1 to 192.0.2.2: .*1048576"),
        ("MAIN", "M" * 300, 3, "color 3 to 2001:db8::2: .*srv6-locator"),
    ],
    ids=["on-demand color", "color", "template", "label", "locator"],
)
def test_the_other_policies_are_imported(shell, good, bad, lost, note):
    result = shell.imported(shell.write("pe1.cfg", XR.replace(good, bad)))
    assert colors(result) == {1, 2, 3, 7} - {lost}
    (listed,) = result.left_out
    assert re.search(note, listed)


def test_a_template_with_a_bad_value_takes_no_id_and_spares_other_headends(shell):
    result = shell.imported(shell.write("a.cfg", XR.replace("plier 3", "plier 0")), shell.write("b.cfg", XR))
    assert [each["id"] for each in result.intent["templates"]] == [1, 2]
    assert [len(each["policies"]) for each in result.intent["headends"]] == [2, 3]


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_a_number_out_of_range_is_listed_on_every_platform(shell, platform, transport):
    dialect = dialect_of(platform, transport)
    text = dialect.render(dialect.from_model(example(platform)))
    numbers = re.finditer(r"(color|multiplier|policy-template|instance|<id)[ >](\d+)(?=[\s<])", text)
    places = {found[1]: found.span(2) for found in numbers}
    assert places
    for start, end in places.values():
        file = shell.write("pe1.cfg", text[:start] + TOO_LARGE + text[end:])
        assert TOO_LARGE in " ".join(shell.imported(file).left_out)


@pytest.mark.parametrize("platform", ["juniper_junos", "nokia_sros"])
@pytest.mark.parametrize("leaf", ["color", "preference"])
def test_a_word_in_place_of_a_number_costs_only_its_policy(shell, platform, leaf):
    dialect = dialect_of(platform, "cli")
    text = dialect.render(dialect.from_model(example(platform)))
    whole = colors(shell.imported(shell.write("pe1.cfg", text)))
    text = re.sub(rf"((?:source-routing-path|static-policy) \S+ (?:sr-)?{leaf}) \d+", r"\1 high", text, count=1)
    result = shell.imported(shell.write("pe1.cfg", text))
    assert f"{leaf} high, which is no number" in " ".join(result.left_out)
    assert len(whole - colors(result)) <= 1 <= len(colors(result))


@pytest.mark.parametrize(("platform", "name"), [("cisco_iosxr", "GOLD"), ("cisco_iosxr", "LEAD"), ("huawei_vrp", "A")])
def test_a_name_that_is_not_ascii_is_listed_and_its_policy_stays(shell, platform, name):
    text = XR if platform == "cisco_iosxr" else VRP
    result = shell.imported(shell.write("pe1.cfg", text.replace(f"policy {name}", "policy café")))
    assert 1 in colors(result)
    (listed,) = result.left_out
    assert "the name 'café' is left out" in listed


@pytest.mark.parametrize("platform", [name for name, transport in EVERY_WAY if transport == "netconf"])
def test_an_xml_entry_without_its_key_is_refused_with_its_line(shell, platform):
    dialect = dialect_of(platform, "netconf")
    lines = ["", "", *dialect.render(dialect.from_model(example(platform))).splitlines()]
    nodes = [node for _, node in dialect.model.schema.walk()]
    containers = {(node.name, member) for node in nodes if node.kind == "container" for member in node.children}
    keys = {(node.name, node.keys[0]) for node in nodes if node.keys} - containers
    names = [re.match(r"\s*(?:</?([\w-]+))?", line)[1] for line in lines]
    places = {pair: at for at, pair in enumerate(pairwise(names), 1) if pair in keys}
    places = {pair: at for pair, at in places.items() if "</" not in lines[at - 1]}
    assert len(places) > 2
    for (entry, key), at in places.items():
        file = shell.write("pe1.xml", "\n".join(lines[:at] + lines[at + 1 :]))
        assert re.search(f"line {at}: .*{entry} has no {key}", shell.refused(file))
