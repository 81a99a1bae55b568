"""What a policy inherits from Junos's groups, in each saved form."""

import re

import pytest

from .test_saved_forms import GOLD, LIST, PATH, SPRING, notes, paths, read


def preference(*lines):
    return paths(GOLD + "".join(f"set {line}\n" for line in lines))[1][0][0]


ONE, TWO = f"groups ONE {PATH} <*> sr-preference 1", f"groups TWO {PATH} <G[A-Z]L?> sr-preference 2"


@pytest.mark.parametrize(
    ("lines", "wins"),
    [
        ([], 100),
        (["apply-groups [ ONE TWO ]"], 1),
        (["apply-groups TWO", "apply-groups ONE"], 2),
        (["apply-groups ONE", "protocols apply-groups TWO"], 2),
        (["apply-groups ONE", f"{PATH} GOLD apply-groups TWO"], 2),
        (["apply-groups ONE", f"{PATH} GOLD sr-preference 3"], 3),
        (["apply-groups [ ONE TWO ]", f"{PATH} GOLD apply-groups-except ONE"], 2),
        (["protocols bgp apply-groups ONE"], 100),
        ([f"groups ONE {PATH} <GO*> sr-preference 4", "apply-groups ONE"], 1),
        ([f"groups TIN {PATH} <TIN*> sr-preference 4", "apply-groups TIN"], 100),
        (["apply-groups [ ONE TWO ]\ndeactivate groups ONE"], 2),
        (["apply-groups ONE\ndeactivate apply-groups"], 100),
    ],
)
def test_groups_rank_as_on_junos(lines, wins):
    assert preference(ONE, TWO, *lines) == wins


def test_a_default_outside_the_group_wins_too():
    bfd = "primary A bfd-liveness-detection"
    text = f"{GOLD}set {PATH} GOLD {bfd} multiplier 3\nset apply-groups G\n"
    (template,) = read(f"{text}set groups G {PATH} <*> {bfd} multiplier 5 minimum-interval 50\n").recovered.templates
    assert (template.bfd.min_tx_interval, template.bfd.detect_multiplier) == (50, None)


GROUP_FORMS = {
    "set": f"{LIST}set {PATH} GOLD color 1\nset apply-groups [ G W ]\nset groups G {PATH} GOLD to 192.0.2.2\n"
    f"set groups G {PATH} GOLD color 9\nset groups W {PATH} <*> primary A\n"
    f"set groups G {SPRING} segment-list A h3 label 7",
    "braces": """groups {
        G { protocols { source-packet-routing {
            source-routing-path GOLD { to 192.0.2.2; color 9; } segment-list A { h3 label 7; } } } }
        W { protocols { source-packet-routing { source-routing-path "<*>" { primary { A; } } } } } }
        apply-groups [ G W ];
        protocols { source-packet-routing {
            segment-list A { h1 label 16011; h2 label 16002; } source-routing-path GOLD { color 1; } } }""",
    "xml": """<configuration>
        <groups><name>G</name><protocols><source-packet-routing>
          <source-routing-path><name>GOLD</name><to>192.0.2.2</to><color>9</color></source-routing-path>
          <segment-list><name>A</name><hop-list><name>h3</name><label>7</label></hop-list></segment-list>
        </source-packet-routing></protocols></groups>
        <groups><name>W</name><protocols><source-packet-routing>
          <source-routing-path><name>&lt;*&gt;</name><primary><name>A</name></primary></source-routing-path>
        </source-packet-routing></protocols></groups>
        <apply-groups>G</apply-groups><apply-groups>W</apply-groups>
        <protocols><source-packet-routing>
          <segment-list><name>A</name><hop-list><name>h1</name><label>16011</label></hop-list>
            <hop-list><name>h2</name><label>16002</label></hop-list></segment-list>
          <source-routing-path><name>GOLD</name><color>1</color></source-routing-path>
        </source-packet-routing></protocols></configuration>""",
}


@pytest.mark.parametrize("form", GROUP_FORMS)
def test_groups_are_applied_in_each_form_and_named(form):
    assert paths(GROUP_FORMS[form]) == {1: [(100, [16011, 16002, 7])]}
    assert "group W is written out in source-routing-path GOLD. A deploy neither" in notes(GROUP_FORMS[form])


@pytest.mark.parametrize(
    "lines",
    [
        f"set {ONE}\nset groups ONE when model mx480\nset apply-groups ONE",
        f"set {ONE.replace('ONE', 're0')}\nset apply-groups re0",
        f"set {PATH} GOLD apply-groups ABSENT",
    ],
)
def test_a_policy_is_left_out_if_what_it_inherits_is_not_known(lines):
    assert paths(GOLD + lines) == {}
    assert re.search("GOLD.*apply-groups", notes(GOLD + lines))


def test_a_group_that_is_not_applied_or_not_there_is_named():
    found = notes(f"{GOLD}set {ONE}\nset apply-groups ABSENT")
    assert "group ONE has source-packet-routing statements, which are not imported: nothing inherits them" in found
    assert "group ABSENT is applied, but the file does not have it" in found
