"""Every statement of a platform's SR Policy configuration is imported or listed."""

import re
from contextlib import closing
from pathlib import Path
from random import Random

import pytest
from lxml import etree

from plugins.plugin_utils.device.session import open_session, read_for_import
from plugins.plugin_utils.importer.saved.read import source_in
from plugins.plugin_utils.importer.sources import Hints
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.schema.xml import local_name, parse_xml
from tests.support.environment import shared
from tests.support.routers import EVERY_WAY, dialect_of, router
from tests.support.vendors import example

FILES = Path(__file__).with_name("unlisted")
UNKNOWN = "frobnicate"
# Stated here again, so that a mistake in a platform's scope.py shows.
INDENTED = {"cisco_iosxr": "traffic-eng", "frr": "traffic-eng", "huawei_vrp": "segment-routing"}
FLAT = {"juniper_junos": "source-packet-routing", "nokia_sros": "segment-routing"}
XML = {
    "cisco_iosxr": {"traffic-engineering"},
    "huawei_vrp": {"srpolicy", "segment-routing", "srv6"},
    "juniper_junos": {"source-packet-routing"},
    "nokia_sros": {"segment-routing"},
}


def notes(platform, transport, text):
    dialect = dialect_of(platform, transport)
    return dialect.model.to_model(dialect.parse(text)).skipped


def in_xml(platform, text, random, tries):
    top = parse_xml(text)
    roots = (
        list(top) if platform == "reference" else [each for each in top.iter("*") if local_name(each) in XML[platform]]
    )
    parents = [each for root in roots for each in root.iter("*") if len(each)]
    for parent in random.sample(parents, min(tries, len(parents))):
        element = etree.Element(UNKNOWN)
        if random.random() < 0.5:
            etree.SubElement(element, "level").text = "7"
        parent.insert(random.randint(0, len(parent)), element)
        yield etree.tostring(top, encoding="unicode"), list(map(local_name, element.iterancestors()))
        parent.remove(element)


def in_lines(platform, text, random, tries):
    lines = text.split("\n")
    places = list(
        flat_places(FLAT[platform], lines) if platform in FLAT else indented_places(INDENTED[platform], lines)
    )
    for number, start in random.sample(places, min(tries, len(places))):
        changed = [*lines[: number + 1], f"{start}{UNKNOWN} {UNKNOWN}-7", *lines[number + 1 :]]
        yield "\n".join(changed), [] if platform in FLAT else list(views_around(len(start), lines[: number + 1]))


def views_around(depth, lines):
    for line in reversed(lines):
        if line.strip() and (own := len(line) - len(line.lstrip())) < depth:
            depth = own
            yield line.strip()


def flat_places(keyword, lines):
    """After any word of a line, where the unknown word may also be taken for a name or a value."""
    for number, line in enumerate(lines):
        words = re.findall(r'"[^"]*"|\S+', line)
        if keyword in words and words[0] in ("set", "/configure"):
            yield from (
                (number, " ".join(words[:end]) + " ") for end in range(words.index(keyword) + 1, len(words) + 1)
            )


def indented_places(keyword, lines):
    """Under any line, and beside one that opens no view."""
    top = None
    depths = [len(line) - len(line.lstrip()) for line in lines] + [0]
    for number, (line, depth) in enumerate(zip(lines, depths, strict=False)):
        if line.strip() in ("", "exit", "quit") or line.strip()[0] in "!#":
            continue
        if top is None or depth <= top:
            top = depth if line.split()[0] == keyword else None
        if top is not None:
            yield number, " " * max(depth + 1, depths[number + 1])
            if depth > top and depths[number + 1] <= depth:
                yield number, " " * depth


def notes_on_a_file(platform, _, text):
    """As `srte import` reads it, which first rewrites the forms that people save."""
    return source_in(Path("pe1.cfg"), text.encode(), Hints(platforms={"pe1": platform})).recovered.skipped


def check_insertions(platform, transport, text, notes=notes, tries=60):
    """A note must name the statement, or name a block around it as something that its object has."""
    changed = list((in_xml if transport == "netconf" else in_lines)(platform, text, Random(13), tries))
    for each, around in changed:
        blocks = (rf"\bhas (.*[ /])?{re.escape(block)}([,;]| \(line|$)" for block in around)
        listed = re.compile("|".join([UNKNOWN, *blocks]))
        at = each.index(UNKNOWN)
        try:
            said = notes(platform, transport, each)
        except SrteError as refusal:  # the word stood in the place of a number
            said = [str(refusal)]
        assert any(map(listed.search, said)), each[max(0, at - 300) : at + 30]
    return len(changed)


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_an_unknown_statement_anywhere_is_listed(by_hand, platform, transport):
    dialect = dialect_of(platform, transport)
    ours = dialect.render(dialect.from_model(example("cisco_iosxr" if platform == "reference" else platform)))
    for text in (ours, by_hand(platform, transport)):
        assert check_insertions(platform, transport, text) > 5
    assert check_insertions(platform, transport, text, notes_on_a_file, 20) > 5


@pytest.mark.parametrize(("platform", "number"), [("juniper_junos", "05"), ("nokia_sros", "06")])
def test_an_unknown_statement_in_any_braces_is_listed(platform, number):
    text = next(FILES.glob(f"{number}-*")).read_text()
    places = [found.end() for found in re.finditer(r"\{\n", text) if FLAT[platform] in text[: found.end()]]
    assert len(places) > 2
    for at in places:
        statement = f"{UNKNOWN} 7{';' if platform == 'juniper_junos' else ''}\n"
        assert UNKNOWN in " ".join(notes_on_a_file(platform, "cli", text[:at] + statement + text[at:])), text[:at]


@pytest.mark.parametrize("words", [f"2001:db8:6:: {UNKNOWN}", f"2001:db8:6:: {UNKNOWN} 2001:db8:7::"])
def test_an_unknown_word_after_a_micro_sid_leaves_its_policy_out(shell, words):
    lines = ["segment-list A srv6", f"segment-list A h1 micro-srv6-sid {words}"]
    lines += [f"source-routing-path P {each}" for each in ("srv6", "to 2001:db8::6", "color 1", "primary A")]
    result = shell.imported(
        shell.write("pe1.set", "".join(f"set protocols source-packet-routing {x}\n" for x in lines))
    )
    assert not result.intent["headends"][0].get("policies")
    assert UNKNOWN in " ".join(result.left_out)


def test_a_second_word_after_compute_does_not_replace_the_first():
    lines = ["compute-profile FAST metric-type te"]
    lines += [f"source-routing-path P {x}" for x in ("to 192.0.2.2", "color 1", f"primary A compute {UNKNOWN} FAST")]
    text = "".join(f"set protocols source-packet-routing {x}\n" for x in lines)
    assert UNKNOWN in " ".join(notes("juniper_junos", "cli", text))


def test_a_note_has_the_line_numbers_of_the_file():
    text = "!\n!\nsegment-routing\n!\n traffic-eng\n  !\n  logging\n   !\n   policy status\n  policy P\n"
    assert "logging (line 7 to line 9: policy) stays the operator's" in notes_on_a_file("cisco_iosxr", "cli", text)


def test_a_huawei_fragment_is_taken_for_sr_mpls():
    lines = next(FILES.glob("16-*")).read_text().splitlines(keepends=True)[4:]
    source = source_in(Path("pe1.cfg"), "".join(lines).encode(), Hints(platforms={"pe1": "huawei_vrp"}))
    assert (len(source.recovered.policies), source.recovered.skipped) == (1, ())


@pytest.mark.parametrize("platform", ["cisco_iosxr", "frr", "juniper_junos"])
def test_an_unknown_statement_anywhere_in_a_real_configuration_is_listed(platform):
    files = sorted(shared(f"real-configs/{platform}").iterdir())
    assert sum(check_insertions(platform, "cli", file.read_text(), notes_on_a_file, 8) for file in files) > 15


def imported(shell, number):
    return shell.imported(*FILES.glob(f"{number}-*"))


def test_an_on_demand_color_beside_a_policy_is_imported_or_listed(shell):
    result = imported(shell, "01")
    assert re.search(r"color:? 7\b", result.text)


def test_a_logical_system_is_listed_and_the_main_instance_is_imported(shell):
    result = imported(shell, "23")
    assert [policy["color"] for policy in result.intent["headends"][0]["policies"]] == [2]
    assert any("logical-systems LS1 source-routing-path" in each and "GOLD" in each for each in result.left_out)


def test_a_path_without_a_color_is_listed(shell):
    result = imported(shell, "14")
    assert any("GOLD has no color" in each for each in result.left_out)


def test_huaweis_global_switches_are_listed(shell):
    listed = " ".join(imported(shell, "16").left_out)
    assert "hot-standby" in listed
    assert "seamless-bfd" in listed


@pytest.mark.parametrize(
    "context", ["logical-systems LS1", "routing-instances RED", "logical-systems A routing-instances B"]
)
def test_junos_contexts_are_listed_in_both_syntaxes(context):
    line = f"set {context} protocols source-packet-routing source-routing-path GOLD color 1"
    xml = "<source-routing-path><name>GOLD</name><color>1</color></source-routing-path>"
    xml = f"<protocols><source-packet-routing>{xml}</source-packet-routing></protocols>"
    for kind, name in reversed(re.findall(r"(\S+) (\S+)", context)):
        xml = f"<name>{name}</name>{xml}"
        xml = (
            f"<{kind}><instance>{xml}</instance></{kind}>" if kind == "routing-instances" else f"<{kind}>{xml}</{kind}>"
        )
    for transport, text in (("cli", line), ("netconf", f"<configuration>{xml}</configuration>")):
        (note,) = notes("juniper_junos", transport, text)
        assert re.search(f" {context.split()[-1]} .*source-routing-path .*GOLD", note)


def test_the_operators_blocks_take_a_line_each_and_show_no_secret():
    lines = ["pcc", " pce address ipv4 192.0.2.9", "  password clear hunter2", "odd", " md5-key hunter2", "key hunter2"]
    lines += [f"interface GigabitEthernet0/0/0/{number}" for number in range(2)]
    text = "hostname pe1\nsegment-routing\n global-block 16000 23999\n traffic-eng\n" + "".join(
        f"  {x}\n" for x in lines
    )
    assert notes("cisco_iosxr", "cli", text) == (
        "pcc (line 7: password) stays the operator's",
        "odd (line 8 to line 9: md5-key ...) is left out, as an intent cannot say it",
        "key ... (line 10) is left out, as an intent cannot say it",
        "interface (line 11 to line 12: GigabitEthernet0/0/0/0, GigabitEthernet0/0/0/1) stays the operator's",
    )


@pytest.mark.parametrize(
    ("platform", "text", "note"),
    [
        ("cisco_iosxr", "segment-routing\n traffic-eng\n  pcc\n   pce address ipv4 192.0.2.9", "pcc (192.0.2.9)"),
        (
            "cisco_iosxr",
            "segment-routing\n traffic-eng\n  affinity-map\n   name RED bit-position 1",
            "affinity-maps (RED, 1)",
        ),
        (
            "juniper_junos",
            "set protocols source-packet-routing lsp-external-controller pccd",
            "lsp-external-controller (pccd)",
        ),
    ],
)
def test_a_prerequisite_that_the_schema_describes_is_listed_too(platform, text, note):
    assert notes(platform, "cli", text) == (f"{note} stays the operator's",)


@pytest.mark.parametrize(("platform", "transport"), [way for way in EVERY_WAY if way[1] == "cli"])
def test_no_note_shows_a_secret(by_hand, platform, transport):
    said = []
    for text, _ in in_lines(platform, by_hand(platform, transport), Random(13), 40):
        if platform not in FLAT or re.search(rf'(path|policy|list) "?[\w-]+"? {UNKNOWN}', text):
            said += notes(platform, transport, text.replace(f"{UNKNOWN}-7", "password hunter2"))
    assert any("password ..." in note for note in said)
    assert not [note for note in said if "hunter2" in note]


def test_an_empty_container_of_huaweis_yang_is_no_statement(by_hand):
    text = by_hand("huawei_vrp", "netconf")
    padded = text.replace("<candidate-paths>", "<diffserv-mode/><candidate-paths>")
    assert padded != text
    assert notes("huawei_vrp", "netconf", padded) == notes("huawei_vrp", "netconf", text)


def test_a_group_of_ios_xr_is_listed_once(shell):
    group = "group G\n segment-routing\n  traffic-eng\n   policy '.*'\n    shutdown\nend-group\napply-group G\n"
    (note,) = shell.imported(shell.write("pe1.cfg", group + next(FILES.glob("01-*")).read_text())).left_out
    assert "group G" in note


def test_segment_routing_in_an_igp_is_no_sr_policy():
    assert not notes("juniper_junos", "cli", "set protocols isis source-packet-routing node-segment ipv4-index 1\n")
    assert not notes("huawei_vrp", "cli", "isis 1\n segment-routing mpls\n")


LIVE = {
    "cisco_iosxr": (
        '<sr xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-segment-routing-ms-cfg">'
        '<traffic-engineering xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-infra-xtc-agent-cfg">'
        "<logging><policy-status/></logging></traffic-engineering></sr>",
        "logging",
    ),
    "juniper_junos": (
        '<configuration xmlns="http://yang.juniper.net/junos/conf/root">'
        '<protocols xmlns="http://yang.juniper.net/junos/conf/protocols">'
        "<source-packet-routing><tunnel-tracking/></source-packet-routing></protocols></configuration>",
        "tunnel-tracking",
    ),
    "huawei_vrp": (
        '<srpolicy xmlns="urn:huawei:yang:huawei-srpolicy">'
        "<global><cpu-overload-control>false</cpu-overload-control></global></srpolicy>",
        "cpu-overload-control",
    ),
    "nokia_sros": (
        '<configure xmlns="urn:nokia.com:sros:ns:yang:sr:conf"><router><router-name>Base</router-name>'
        "<segment-routing><sr-policies><ecmp>4</ecmp></sr-policies></segment-routing></router></configure>",
        "ecmp",
    ),
}


@pytest.mark.parametrize("platform", LIVE)
def test_a_live_router_is_asked_for_what_our_schema_lacks(platform):
    change, word = LIVE[platform]
    with router(platform, "netconf") as pe1:
        pe1.change(change)
        with closing(open_session(pe1.target, pe1.dialect)) as session:
            text = read_for_import(session, pe1.dialect)
    assert any(word in note for note in notes(platform, "netconf", text))
