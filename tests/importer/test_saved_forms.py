"""One configuration gives one intent, in whichever form it was saved."""

import random
import re
from pathlib import Path

import pytest

from plugins.plugin_utils.importer.saved.recognition import recognise
from plugins.plugin_utils.importer.sources import Hints

SAVED = Path(__file__).with_name("saved")
XR = """\
segment-routing
 traffic-eng
  segment-list A
   index 10 mpls label 16011
   index 20 mpls label 16002
  !
  policy GOLD
   binding-sid mpls 15001
   color 1 end-point ipv4 192.0.2.2
   candidate-paths
    preference 100
     explicit segment-list A
      weight 2
     !
    !
    preference 50
     explicit segment-list A
     !
    !
   !
  !
  policy TIN
   color 2 end-point ipv4 192.0.2.2
   candidate-paths
    preference 100
     explicit segment-list A
     !
    !
   !
  !
 !
!
"""
SPRING = "protocols source-packet-routing"
PATH = f"{SPRING} source-routing-path"
LIST = f"set {SPRING} segment-list A h1 label 16011\nset {SPRING} segment-list A h2 label 16002\n"
GOLD = f"{LIST}set {PATH} GOLD to 192.0.2.2\nset {PATH} GOLD color 1\nset {PATH} GOLD primary A\n"
JUNOS_BRACES = (SAVED / "05-junos-braces.conf").read_text()
SROS_BRACES = (SAVED / "06-sros-braces.cfg").read_text()


def read(text):
    return recognise("pe1", text, Hints())


def meaning(text):
    found = read(text)
    assert found.recovered.policies
    return found.platform.name, found.recovered


def paths(text):
    """By color: each path's preference, and its lists' labels."""
    return {
        policy.color: [
            (path.preference, *([hop.label for hop in each.segments] for each in path.segment_lists))
            for path in policy.paths
        ]
        for policy in read(text).recovered.policies
    }


def notes(text):
    return "\n".join(read(text).recovered.skipped)


def inner(text, levels):
    return "\n".join(text.splitlines()[levels:-levels])


def formal(text):
    above, lines = [], []
    for line in (line for line in text.splitlines() if line.strip() != "!"):
        above[len(line) - len(line.lstrip()) :] = [line.strip()]
        lines.append(" ".join(above))
    return lines


@pytest.mark.parametrize(
    ("name", "platform", "labels"),
    [
        ("04-junos-groups.set", "juniper_junos", [16011, 16002]),
        ("05-junos-braces.conf", "juniper_junos", [16011, 16002]),
        ("06-sros-braces.cfg", "nokia_sros", [16002]),
        ("19-xr-loose-indent.cfg", "cisco_iosxr", [16011, 16002]),
    ],
)
def test_each_form_gives_its_policy(shell, name, platform, labels):
    (headend,) = shell.imported(SAVED / name).intent["headends"]
    policy = headend["policies"][0]
    assert (headend["platform"], policy["color"], policy["endpoint"]) == (platform, 1, "192.0.2.2")
    assert [each["segments"] for each in policy["candidate-paths"][0]["segment-lists"]] == [labels]


@pytest.mark.parametrize(("name", "platform"), [("02-xr", "cisco_iosxr"), ("03-huawei", "huawei_vrp")])
def test_on_demand_colors_alone_show_the_platform(name, platform):
    text = (SAVED / f"{name}-odn-only.cfg").read_text()
    found = read(text[text.index("segment-routing") :])
    assert (found.platform.name, [each.color for each in found.recovered.on_demand_colors]) == (platform, [7])


XR_FORMS = {
    "formal": "\n".join([*formal(XR), "bfd", "router isis 1 is-type level-2-only"]),
    "formal, only the ends": "\n".join(a for a in formal(XR) if not any(b.startswith(f"{a} ") for b in formal(XR))),
    "no indentation": re.sub(r"(?m)^ +", "", XR) + "router isis 1\nis-type level-2-only\n!\n",
    "no indentation and no ends": re.sub(r"(?m)^ +|!", "", XR),
    "tabs": re.sub(r"(?m)^ +", lambda found: "\t" * len(found[0]), XR),
    "from a web page": re.sub(r"(?m)^ +", lambda found: "\xa0" * len(found[0]), XR),
    "in a code block": "```\n" + re.sub(r"(?m)^", "    ", XR) + "\n```\n",
    "two views on a line": XR.replace("\n traffic-eng", " traffic-eng"),
    "traffic-eng at the margin": XR.replace(" traffic-eng", "traffic-eng") + "router isis 1\n",
    "from traffic-eng": inner(XR, 1),
    "only the objects": inner(XR, 2),
    "ends at the margin": re.sub(r"(?m)^ +!", "!", XR),
    "a view too far left": XR.replace("   candidate-paths", "  candidate-paths"),
    "typed": "RP/0/RP0/CPU0:pe1#conf t\n"
    + re.sub(r"(?m)^ *(?=.)", "RP/0/RP0/CPU0:pe1(config-sr-te)#", XR.replace("!", "exit") + "commit\nend"),
}


@pytest.mark.parametrize("form", XR_FORMS)
def test_ios_xr_goes_by_the_commands(form):
    assert meaning(XR_FORMS[form]) == meaning(XR)


@pytest.mark.parametrize("seed", range(20))
def test_any_indentation_inside_traffic_eng_means_the_same(seed):
    chance = random.Random(seed)
    lines = (" " * chance.randint(2, 9) + line.strip() for line in inner(XR, 2).splitlines() if "!" not in line)
    assert meaning("\n".join(["segment-routing", " traffic-eng", *lines])) == meaning(XR)


@pytest.mark.parametrize("form", [str, lambda text: "\n".join(formal(text)), lambda text: re.sub(r"(?m)^ +", "", text)])
def test_a_command_under_an_unknown_one_is_not_taken_for_the_policys(form):
    text = form(XR.replace("   color 2", "   novelty\n    shutdown\n   !\n   color 2"))
    assert list(paths(text)) == [1]
    assert re.search("TIN.*novelty", notes(text))


def test_a_printed_configuration_keeps_its_commands_where_they_are():
    text = XR.replace("      weight 2\n", "      shutdown\n") + "bfd\n multiplier 9\n!\n"
    assert list(paths(text)) == [2]
    assert not read(text).recovered.templates


def test_a_group_of_ios_xr_is_named_and_is_not_a_policy():
    group = "group G\n segment-routing\n  traffic-eng\n   policy '.*'\n    shutdown\nend-group\n"
    assert paths(group + XR) == paths(XR)
    assert "group G" in notes(group + XR)


@pytest.mark.parametrize("platform", ["frr", "huawei_vrp"])
def test_the_other_indented_platforms_are_read_in_a_log(by_hand, platform):
    before, after = {"frr": ("pe1# show run", "pe1# "), "huawei_vrp": ("<pe1>dis cu", "<pe1>")}[platform]
    text = by_hand(platform, "cli")
    assert paths(f"{before}\n{text}{after}") == paths(text) != {}


@pytest.mark.parametrize(
    "pager",
    [
        " --More--         " + "\b" * 10,
        " --More-- " + "\b" * 10 + " " * 10 + "\b" * 10,
        "\x1b[7m --More-- \x1b[m\r\x1b[K",
        " --More-- ",
        " --More-- \n",
        "---(more 45%)---\r" + " " * 40 + "\r",
        "  ---- More ----\x1b[42D" + " " * 42 + "\x1b[42D",
        "Press any key to continue (Q to quit)\r\0      \r\0",
        "Press Q to quit, Enter to print next line or any other key to print next page.\r   \r",
        "RP/0/RP0/CPU0:Dec  3 13:32:38.356 UTC: ifmgr[213]: %PKT_INFRA-LINK-3-UPDOWN : Down\n",
    ],
)
def test_a_pager_before_any_line_costs_nothing(pager):
    for text in (XR, JUNOS_BRACES, GOLD):
        assert meaning("".join(pager.replace("\0", "") + line for line in text.splitlines(True))) == meaning(text)


XR_LOG = f"""\
RP/0/RP0/CPU0:pe1#terminal length 0
RP/0/RP0/CPU0:pe1#show runx\b \b segment-routing
Thu Jul 24 03:49:20.855 UTC
{XR}
RP/0/RP0/CPU0:pe1#show configuration commit changes 1000000001
{XR.replace("16011", "99")}
RP/0/RP0/CPU0:pe1#
"""


@pytest.mark.parametrize("stamp", ["", "[2025-07-24 03:49:20.855] ", "03:49:20 ", "[Thu Jul 24 03:49:20.855 2025] "])
def test_a_log_gives_only_what_shows_the_configuration(stamp):
    log = "".join(f"{stamp}{line}\r\n" for line in XR_LOG.split("\n"))
    assert read(log).recovered.policies == read(XR).recovered.policies
    assert notes(log).startswith("the output of show configuration commit changes 1000000001 is passed over")


def test_the_later_of_two_outputs_counts():
    log = f"pe1#show run\n{XR.replace('TIN', 'OLD').replace('color 2', 'color 3')}pe1#show run\n{XR}"
    assert paths(log) == paths(XR)
    assert "the output of show run is passed over" in notes(log)


def test_a_log_of_two_routers_is_refused(shell):
    assert "configurations of p1, p2" in shell.refused(shell.write("a.log", f"p1#show run\n{XR}p2#show run\n{XR}"))


def test_xml_is_read_in_a_log(by_hand):
    xml = by_hand("juniper_junos", "netconf")
    log = f"me@pe1> show configuration | display xml\n<rpc-reply>\n{xml}<cli/>\n</rpc-reply>\n\n{{master}}\nme@pe1> "
    assert paths(log) == paths(xml) != {}


JUNOS_FORMS = {
    "comments": "## Last commit: never\n/* a {\n b; */\n" + JUNOS_BRACES.replace("color 1;", "color 1; ## c }"),
    "one line": " ".join(JUNOS_BRACES.split()),
    "tags": JUNOS_BRACES.replace("source-routing-path", "protect: source-routing-path").replace(
        "proto", "replace: proto"
    ),
    "quotes": JUNOS_BRACES.replace("VIA-A;", '"VIA-A";').replace("GOLD", '"GOLD"'),
    "a text with braces": 'system { login { message "a } \\" ; {\n# b"; } }\n' + JUNOS_BRACES,
    "a list over lines": "policy-options { community c members [ 1:1\n 1:2 ]; }\n" + JUNOS_BRACES,
    "below protocols": inner(JUNOS_BRACES, 1),
    "only the objects": inner(JUNOS_BRACES, 2),
    "shown": f"me@pe1> show configuration {SPRING}\n{inner(JUNOS_BRACES, 2)}\n\n{{master}}\nme@pe1> exit",
    "edited": f"{{master}}[edit protocols]\nme@pe1# show\n{inner(JUNOS_BRACES, 1)}\n[edit protocols]\nme@pe1# ",
    "relative": f"[edit {SPRING}]\n" + GOLD.replace(f"{SPRING} ", "").replace(" A", " VIA-A"),
    "deleted": f"set {PATH} GOLD primary X\ndelete {PATH} GOLD\n" + GOLD.replace(" A", " VIA-A"),
    "activated": f"{JUNOS_BRACES}deactivate {PATH} GOLD\nactivate {PATH} GOLD\n",
}


@pytest.mark.parametrize("form", JUNOS_FORMS)
def test_junos_means_the_same_in_each_form(form):
    assert meaning(JUNOS_FORMS[form]) == meaning(GOLD.replace(" A", " VIA-A"))


def test_what_is_inactive_is_listed_and_what_holds_it_stays():
    text = JUNOS_BRACES.replace("h1", "inactive: h1").replace("VIA-A;", "VIA-A { inactive: weight 5; }")
    assert paths(text) == {1: [(100, [16002])]}
    assert read(text).recovered.policies[0].paths[0].segment_lists[0].weight is None
    assert "segment-list VIA-A h1 label 16011 is deactivated" in notes(text)
    assert paths(JUNOS_BRACES.replace("source-routing-path", "inactive: source-routing-path")) == {}


def test_a_primary_stays_if_its_only_line_is_a_deactivated_weight():
    assert paths(f"{GOLD.rstrip()} weight 5\ndeactivate {PATH} GOLD primary A weight") == paths(GOLD)


def test_a_file_that_is_cut_off_says_so():
    assert "the brace of line 1 is never closed" in notes(JUNOS_BRACES.rstrip("}\n "))


SROS_FORMS = {
    "saved": f"# TiMOS-C-23.10.R1\n# Generated\n\n{SROS_BRACES}\npersistent-indices {{\n}}\n# Finished\n",
    "info": f'*[ex:/configure router "Base"]\nA:admin@pe1# info\n{inner(SROS_BRACES, 2)}\n\n[/]\nA:admin@pe1# logout',
    "from the router": inner(SROS_BRACES, 1),
    "from sr-policies": inner(SROS_BRACES, 3),
    "comments": SROS_BRACES.replace("color 1", "# comment: a }\ncolor 1"),
    "deleted": SROS_BRACES.replace("color 1", "color 1\nbinding-sid 5\ndelete binding-sid"),
}


@pytest.mark.parametrize("form", SROS_FORMS)
def test_sros_means_the_same_in_each_form(form):
    assert meaning(SROS_FORMS[form]) == meaning(SROS_BRACES)


@pytest.mark.parametrize(
    ("text", "system", "remedy"),
    [
        ((SAVED / "07-sros-classic.cfg").read_text(), "SR OS in its classic CLI", "model-driven mode"),
        ((SAVED / "08-eos.cfg").read_text(), "Arista EOS", "Leave this file out"),
        ("segment-routing traffic-eng\n policy A\n  color 1 end-point 192.0.2.2\n", "Cisco IOS XE", "Leave this"),
    ],
    ids=["sros", "eos", "xe"],
)
@pytest.mark.parametrize("options", [[], ["--platform", "nokia_sros"]])
def test_another_system_is_refused_by_name(shell, text, system, remedy, options):
    message = shell.refused(shell.write("pe1.cfg", text), *options)
    assert f"pe1.cfg: it is a configuration of {system}" in message
    assert remedy in message
