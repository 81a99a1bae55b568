"""Saved configurations."""

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.environment import EXAMPLES
from tests.support.routers import EVERY_WAY, dialect_of
from tests.support.vendors import bodies, example

BOTH_FORMS = sorted({name for name, way in EVERY_WAY if way == "cli"} - {"frr"})
TIDY = """\
# Imported by srte.policy. Deploy it with adopt to take over what the routers already hold.
# It has only static policies. To get those that BGP delivers, add a capture.
#
# Not represented:
#   - pe1: policy P3 is left out: it has autoroute.

templates:
  - id: 1
    bfd: {seamless: true, min-tx-interval: 100}

headends:
  - name: pe1
    router-id: 192.0.2.1  # The only router-id in its configuration.
    platform: cisco_iosxr
    policies:
      - color: 1
        endpoint: 192.0.2.2
        name: P1
        delivery: static
        candidate-paths:
          - preference: 200
            template: 1
            segment-lists:
              - {segments: [16011, 16002]}
"""


def iosxr_policy(color, interval, *more):
    lines = [f"color {color} end-point ipv4 192.0.2.2", *more, "bfd", f" minimum-interval {interval}", "!"]
    lines += ["candidate-paths", " preference 200", "  explicit segment-list north", "  !", " !", "!"]
    return f"  policy P{color}\n" + "".join(f"   {line}\n" for line in lines) + "  !\n"


def iosxr(*policies):
    north = "  segment-list north\n   index 10 mpls label 16011\n   index 20 mpls label 16002\n  !\n"
    return f"hostname pe\nsegment-routing\n traffic-eng\n{north}{''.join(policies)} !\n!\nend\n"


def templates_of(imported):
    return {
        headend["name"]: [policy["candidate-paths"][0].get("template") for policy in headend.get("policies", [])]
        for headend in imported.intent["headends"]
    }


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_a_file_shows_its_platform_and_its_name_is_the_headends(shell, by_hand, platform, transport):
    (headend,) = shell.imported(shell.write("core-1.txt", by_hand(platform, transport))).intent["headends"]
    assert (headend["name"], headend["platform"]) == ("core-1", platform)
    assert {policy["delivery"] for policy in headend["policies"]} == {"static"}
    assert "unsupported" not in headend


@pytest.mark.parametrize("platform", BOTH_FORMS)
def test_xml_and_command_lines_give_the_same_intent(shell, by_hand, platform):
    xml = by_hand(platform, "netconf")
    reply = f'<?xml version="1.0"?>\n<rpc-reply><data>{xml}</data></rpc-reply>'
    forms = [xml, reply, by_hand(platform, "cli")]
    first, *others = (shell.imported(shell.write("pe1.saved", each)).intent for each in forms)
    assert others == [first, first]


def test_the_intent_is_tidy_and_lists_what_it_lacks(shell):
    config = iosxr(iosxr_policy(1, 100), iosxr_policy(3, 100, "autoroute", " include all", "!"))
    shell.write("pe1.cfg", f"router bgp 65000\n bgp router-id 192.0.2.1\n!\n{config}")
    assert shell.run("import", "pe1.cfg") == (
        0,
        TIDY,
        "warning: not represented: pe1: policy P3 is left out: it has autoroute.\n",
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_alike(shell, encoding):
    config = iosxr(iosxr_policy(1, 100))
    clean = shell.imported(shell.write("pe1.cfg", config)).text
    assert shell.imported(shell.write("pe1.cfg", config.replace("\n", "\r\n").encode(encoding))).text == clean


def test_attributes_that_repeat_become_one_template_across_policies_routers_and_vendors(shell, by_hand):
    shell.write("saved/a.cfg", iosxr(iosxr_policy(1, 100), iosxr_policy(2, 50), iosxr_policy(3, 100)))
    shell.write("saved/b.cfg", iosxr(iosxr_policy(1, 50), iosxr_policy(2, 300)))
    shell.write("saved/c.cfg", by_hand("juniper_junos", "cli").replace("minimum-interval 20", "minimum-interval 300"))
    imported = shell.imported("saved")
    intervals = {each["id"]: each["bfd"]["min-tx-interval"] for each in imported.intent["templates"]}
    assert intervals == {1: 100, 2: 50, 3: 300}
    assert templates_of(imported) == {"a": [1, 2, 1], "b": [2, 3], "c": [3]}
    assert not any("templates" in headend for headend in imported.intent["headends"])


def test_an_id_that_routers_hold_stays_and_the_odd_router_shadows_it(shell, by_hand):
    usual = by_hand("reference", "netconf")
    for name, text in {"a": usual.replace("<hot-standby>true", "<hot-standby>false"), "b": usual, "c": usual}.items():
        shell.write(f"saved/{name}.xml", text)
    intent = shell.imported("saved").intent
    assert [(each["id"], each.get("hot-standby")) for each in intent["templates"]] == [(3, True), (9, None)]
    own = [[(each["id"], each["hot-standby"]) for each in one.get("templates", [])] for one in intent["headends"]]
    assert own == [[(3, False)], [], []]
    assert {(*each["preload-templates"], *each["preload-nrps"]) for each in intent["headends"]} == {(9, 5)}


def test_a_policy_that_could_only_be_adopted_with_other_values_is_left_out_whole(shell):
    imported = shell.imported(shell.write("pe1.cfg", iosxr(iosxr_policy(1, 20), iosxr_policy(2, 100))))
    (loss,) = imported.left_out
    assert loss.startswith("pe1, color 1 to 192.0.2.2: the policy is left out: cisco_iosxr takes 50 to ")
    assert [each["bfd"]["min-tx-interval"] for each in imported.intent["templates"]] == [100]
    assert "unsupported" not in imported.text


def test_a_name_that_cannot_be_kept_costs_only_the_name(shell, by_hand):
    imported = shell.imported(shell.write("pe1.cfg", by_hand("frr", "cli").replace("name P1", f"name {'n' * 62}")))
    assert "cannot hold the policy name" in imported.left_out[-1]
    assert imported.plan.headends["pe1"].headend.policies[0].binding_sid.value == 15100


def test_words_that_yaml_would_mangle_stay_words(shell, by_hand):
    headend = shell.imported(shell.write("0100.xml", by_hand("reference", "netconf"))).plan.headends["0100"].headend
    assert (headend.policies[0].name, headend.templates[3].description) == ("no", 'R&D <gold> "é"')


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_what_we_built_imports_as_an_intent_that_builds_the_same(shell, platform, transport):
    source = EXAMPLES / ("slices.yml" if platform == "reference" else f"vendors/{platform}.yml")
    assert main(["build", str(source), "-o", "built"]) == 0
    plan, dialect = compile_intent([source]), dialect_of(platform, transport)
    files = [f"built/headends/{name}.{'cfg' if transport == 'cli' else 'xml'}" for name in plan.headends]
    ids = [f"--router-id={name}={each.headend.router_id}" for name, each in plan.headends.items()]
    imported = shell.imported(*files, *(["built/bgp/updates.bin"] if plan.network.controller else []), *ids)
    assert imported.left_out == []
    for name, each in imported.plan.headends.items():
        assert bodies(dialect.from_model(each.headend)) == bodies(dialect.from_model(plan.headends[name].headend))
        assert each.advertisement.updates == plan.headends[name].advertisement.updates


@pytest.mark.parametrize("platform", ["huawei_vrp", "juniper_junos", "nokia_sros"])
def test_without_the_routes_it_says_what_a_deploy_would_take_from_them(shell, platform):
    dialect = dialect_of(platform, "netconf")
    held = dialect.from_model(example(platform))
    imported = shell.imported(shell.write("pe1.xml", dialect.render(held)))
    lost = held.keys() - dialect.from_model(imported.plan.headends["pe1"].headend).keys()
    assert lost
    assert all(f"a deploy would remove {ref}, which " in imported.warnings for ref in lost)


def test_what_no_source_tells_is_marked(shell):
    imported = shell.imported(shell.write("pe1.cfg", "hostname pe1\n"), "--platform", "frr")
    assert "router-id: 0.0.0.1  # UNKNOWN: a placeholder" in imported.text
    assert "platform: frr  # UNKNOWN: its file shows no SR Policy" in imported.text
    assert imported.warnings.count("warning: to check: pe1: ") == 2


def test_an_intent_that_differs_is_replaced_only_by_force(shell):
    imported = shell.imported(shell.write("pe1.cfg", iosxr(iosxr_policy(1, 100))))
    assert shell.run("import", "pe1.cfg", "-o", "intent.yml")[:2] == (0, "Wrote 1 headend to intent.yml.\n")
    imported.path.write_text("# edited\n")
    assert "may hold your edits" in shell.refused("pe1.cfg")
    assert imported.text == "# edited\n"
    assert "P1" in shell.imported("pe1.cfg").text


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", [], "pe1.txt: it holds neither a configuration nor a whole BGP message"),
        (b"\xff" * 16 + b"\x00\x40\x02", [], "pe1.txt: it holds neither a configuration nor a whole BGP message"),
        ("Dear colleague", [], "state its platform (--platform pe1=PLATFORM"),
        ("<config><a></config>", [], "pe1.txt: This is not well-formed XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', [], "leave out any DTD"),
        (iosxr(), ["--platform", "pe1=reference"], "reference has no command lines"),
        (iosxr(iosxr_policy(1, 50)), ["--platform", "pe1=nokia_sros"], "for cisco_iosxr, and none for nokia_sros"),
        (iosxr(), [], "it reads alike as cisco_iosxr"),
        (iosxr(iosxr_policy(1, 50)), ["--router-id", "pe2=192.0.2.2"], "No source has a headend pe2"),
        (iosxr(iosxr_policy(1, 50)), ["pe1.txt"], "pe1: two sources hold its configuration"),
        (iosxr(iosxr_policy(1, 50)), ["absent.cfg"], "absent.cfg: cannot be read"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_bad_input_is_refused_and_nothing_is_written(shell, content, options, message):
    assert message in shell.refused(shell.write("pe1.txt", content), *options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "name a FILE or a --router"),
        (["f", "--platform", "cisco"], "Did you mean cisco_iosxr?"),
        (["f", "--router-id", "pe1"], "pe1 is not a name, = and a value"),
        (["f", "--router-id", "pe1=1.2.3"], "'1.2.3' is not a router ID"),
        (["f", "--router-id", "a=192.0.2.1", "--router-id", "b=192.0.2.1"], "is also that of a"),
        (["f", "--asn", "many"], "asn 'many' is not a number"),
        (["f", "--code-point", "templat=125"], "Did you mean template?"),
        (["--router", "::1"], "an IPv6 address goes in brackets"),
        (["--router", "pe1=127.0.0.1"], "state the platform of pe1"),
    ],
)
def test_a_wrong_option_is_a_usage_error(shell, options, message):
    assert message in shell.refused(*options, status=2)
