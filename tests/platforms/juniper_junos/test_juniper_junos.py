"""What is particular to Junos. test_contract.py has what every platform owes."""

import re
import subprocess

import pytest

from plugins.plugin_utils.dialects.objects import Dependency
from plugins.plugin_utils.dialects.ownership import path_key_in, path_name
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.policy import Policy, Segment, SegmentList
from plugins.plugin_utils.model.template import Bfd, Template
from plugins.plugin_utils.platforms.juniper_junos.objects import is_our_list_name
from plugins.plugin_utils.rollout.stages import stages_of
from tests.support.environment import program
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.netconfd import vendor_modules
from tests.support.offline import compiled, refusal, templates_example
from tests.support.on_router import adopt
from tests.support.parsing import imported, missing_in
from tests.support.routers import dialect_of, router, sample
from tests.support.vendors import bodies, example, ours, push

JUNOS = "juniper_junos"
SPRING = "protocols source-packet-routing"
SRV6 = ("2001:db8:a::1",)
both_ways = pytest.mark.parametrize("transport", ["netconf", "cli"])
netconf, cli = dialect_of(JUNOS, "netconf"), dialect_of(JUNOS, "cli")


def junos(*policies, **more):
    return intent(headend(*policies, platform=JUNOS), **more)


@pytest.fixture
def wanted(tmp_path):
    return lambda *policies: netconf.from_model(compiled(tmp_path, junos(*policies)).headends["pe1"].headend)


def mapped(config):
    """The template that each distinguisher gets."""
    terms = (entry.body for ref, entry in config.items() if ref.kind == "mapping term")
    return {
        term["from"]["source-routing-path"]["route-distinguisher"]: term["then"].get("source-routing-path-template")
        for term in terms
    }


def shown(dialect):
    return dialect.render(dialect.from_model(example(JUNOS)))


@pytest.mark.parametrize(
    ("breakage", "complaint"),
    [(("", ""), ""), (("<label>16011", "<label>1601100"), "1601100"), (("sbfd", "bfd"), '"bfd"')],
)
def test_the_example_passes_yanglint_until_it_is_broken(tmp_path, breakage, complaint):
    (file := tmp_path / "junos.xml").write_text(shown(netconf).replace(*breakage))
    modules = vendor_modules(JUNOS)
    command = [program("yanglint", "libyang-tools"), "-i", "-t", "config", "-p", modules[0].parent, *modules, file]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode == 0) == (not complaint), done.stderr
    assert complaint in done.stderr


@pytest.mark.parametrize("namespace", ["", ' xmlns="http://xml.juniper.net/xnm/1.1/xnm"'])
def test_a_reply_without_the_namespaces_of_the_yang_reads_the_same(namespace):
    assert netconf.parse(re.sub(r' xmlns="[^"]*"', namespace, shown(netconf))).objects == netconf.from_model(
        example(JUNOS)
    )


def test_the_drafts_example_is_refused_only_for_its_hot_standby(tmp_path):
    message = refusal(tmp_path, templates_example(JUNOS))
    assert message.startswith("10: pe1, template 1: juniper_junos has no hot-standby")
    assert "sbfd-frr" in message and message.count("\n") == 1


def test_with_warn_each_route_is_mapped_to_its_own_template_and_no_id_is_sent(tmp_path):
    plan = compiled(tmp_path, templates_example(JUNOS, "unsupported: warn")).headends["pe1"]
    primary, backup = plan.routes
    assert mapped(netconf.from_model(plan.headend)) == {primary.distinguisher: "srte-1", backup.distinguisher: "srte-2"}
    assert (primary.path.template, backup.path.template) == (None, None)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            junos(
                policy(path(template=1)), templates=[{"id": 1, "bfd": {"min-tx-interval": 10, "min-rx-interval": 20}}]
            ),
            "one BFD interval for both directions, not 10 ms out and 20 ms in",
        ),
        (junos(policy(path(template=1)), templates=[template(1, 300000)]), "The nearest is 255000."),
        (junos(policy(path(template=1)), templates=[template(1, traffic_statistics=True)]), "telemetry statistics"),
        (junos(static(path(segments=SRV6), binding_sid="2001:db8::b")), "no SRv6 binding SID on static SRv6 paths"),
        (junos(static(path(segments=SRV6 * 7))), "takes 1 to 6 for segments in a list"),
        (junos(policy(path(nrp=1))), "has no NRP"),
    ],
)
def test_what_it_cannot_express_is_refused_with_the_nearest_alternative(tmp_path, data, message):
    assert message in refusal(tmp_path, data)


@pytest.mark.parametrize(("old", "new"), [(1, 2), (1, None), (None, 1)])
def test_a_path_changes_gains_or_loses_its_template_in_the_alterations_alone(wanted, old, new):
    before, after = (wanted(policy(path(distinguisher=7, **({"template": n} if n else {})))) for n in (old, new))
    stages = stages_of("pe1", before, after, adopt=False)
    assert mapped(stages.added) == {7: old and f"srte-{old}"}
    assert mapped(stages.altered) == {7: new and f"srte-{new}"}
    assert [before[ref].provides for ref in stages.surplus] == ([Dependency("template", old)] if old else [])


def test_a_term_comes_before_its_route_goes_after_it_and_leaves_the_others_alone(wanted):
    goes, stays, comes = (path(100 * number, distinguisher=number, template=number) for number in (1, 2, 3))
    before = wanted(policy(goes, stays))
    stages = stages_of("pe1", before, wanted(policy(stays, comes)), adopt=False)
    assert mapped(stages.added) == {1: "srte-1", 2: "srte-2", 3: "srte-3"}
    assert stages.alterations == []
    assert mapped({ref: before[ref] for ref in stages.surplus}) == {1: "srte-1"}


def test_an_srv6_route_is_mapped_to_the_templates_twin(wanted):
    config = wanted(policy(path(segments=SRV6, distinguisher=7, template=1)))
    assert mapped(config) == {7: "srte-1-srv6"}
    templates = [entry.body for entry in config.values() if entry.provides == Dependency("template", 1)]
    assert {body["name"]: "srv6" in body for body in templates} == {"srte-1": False, "srte-1-srv6": True}


@pytest.mark.parametrize(
    ("endpoint", "spelling"),
    [
        ("192.0.2.2", "192.0.2.2"),
        ("::", "__"),
        ("2001:db8:aaaa:bbbb:cccc:dddd:e:f", "2001_db8_aaaa_bbbb_cccc_dddd_e_f"),
        ("2001:db8:aaaa:bbbb:cccc:dddd:eeee:ffff", "20010db8aaaabbbbccccddddeeeeffff"),
    ],
)
def test_derived_names_never_change_and_leave_room_for_the_last_lists_number(endpoint, spelling):
    name = path_name(Policy(4294967295, endpoint, ()), 4294967295)
    assert name == f"srte-4294967295-{spelling}-4294967295"
    assert path_key_in(name) == (4294967295, endpoint, 4294967295)
    assert is_our_list_name(f"{name}-128") and len(f"{name}-128") <= 64


@both_ways
def test_hand_made_configuration_is_recovered_and_the_rest_is_listed(transport):
    recovered = imported(dialect_of(JUNOS, transport), sample(JUNOS, transport, "by_hand"))
    assert recovered.templates == (Template(1, "gold", bfd=Bfd(True, 20)),)
    ((best, backup),) = (each.paths for each in recovered.policies)
    assert (best.preference, best.template, backup.preference, backup.template) == (100, 1, 50, None)
    assert best.segment_lists == (SegmentList((Segment("A", 16011), Segment("A", 16007)), 2),)
    assert recovered.skipped == (
        "policy-statement from-pce maps paths to templates",
        "source-routing-path plain has no color",
    )


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("source-routing-path pe7-backup lsp-external-controller pccd", "delegates explicit segment lists"),
        ("source-routing-path pe7-backup sr-preference 100", "the same preference"),
        ("source-routing-path pe7-backup binding-sid 1000007", "different binding SIDs"),
        ("source-routing-path pe7-backup metric 5", "metric 5"),
        ("source-routing-path srte-to-pe7 primary shared", "differ in BFD"),
        ("source-routing-path pe7-backup primary computed", "computed, which is not a list of labels"),
        ("segment-list north third ip-address 198.51.100.1", "an address in place of a label, and no auto-translate"),
        ("segment-list north dynamic", "which has dynamic"),
    ],
)
def test_a_policy_that_adoption_would_change_is_skipped_whole(line, reason):
    recovered = imported(cli, sample(JUNOS, "cli", "by_hand") + f"set {SPRING} {line}\n")
    assert recovered.policies == ()
    assert recovered.skipped[-1].startswith("color 700 to 192.0.2.7: ") and reason in recovered.skipped[-1]


def test_a_discriminator_added_to_our_path_stays_and_is_imported():
    running = shown(netconf).replace("<sbfd/>", "<sbfd><remote-discriminator>9</remote-discriminator></sbfd>")
    assert netconf.diff(netconf.parse(running).objects, netconf.from_model(example(JUNOS))) == ""
    recovered = imported(netconf, running)
    assert (len(recovered.policies), recovered.skipped) == (4, ())
    assert recovered.templates[0].bfd.remote_discriminator == 9


@both_ways
def test_the_operators_mapping_policy_and_shared_list_outlive_adoption_and_removal(transport):
    with router(JUNOS, transport) as device:
        dialect = device.dialect
        device.change(sample(JUNOS, transport, "by_hand"))
        assert adopt(device, example(JUNOS)) == [
            "segment-list north",
            "source-routing-path pe7-backup",
            "source-routing-path srte-to-pe7",
        ]
        running, wanted = device.objects(), dialect.from_model(example(JUNOS))
        with device.session() as session:
            push(session, dialect, ours(running), wanted)
            lacking = missing_in(dialect, device.read(), example(JUNOS))
            push(session, dialect, wanted, {})
        assert lacking == ["srte-templates before from-pce in source-routing-path-template-map"]
        assert bodies(device.objects()) == bodies({ref: entry for ref, entry in running.items() if not entry.owned})
        assert "policy-statement from-pce maps paths to templates" in imported(dialect, device.read()).skipped


@both_ways
def test_a_deactivated_path_of_ours_is_not_taken_for_a_working_one(transport):
    dialect, place = dialect_of(JUNOS, transport), f"{SPRING} source-routing-path srte-400-2001_db8__4-100"
    if transport == "cli":
        running = f"{shown(cli)}deactivate {place}\n"
    else:
        running = re.sub(r"(?<=<source-routing-path)(?=>\s*<name>srte-400)", ' inactive="inactive"', shown(netconf))
    with pytest.raises(SrteError, match=f"has deactivated {place},"):
        dialect.parse(running)
    recovered = imported(dialect, running.replace("srte-400-2001_db8__4-100", "theirs"))
    assert [each.color for each in recovered.policies] == [300, 500, 600]
    assert f"{SPRING} source-routing-path theirs is deactivated" in recovered.skipped


@both_ways
def test_a_bare_router_lacks_each_prerequisite_and_a_prepared_one_none(transport):
    dialect = dialect_of(JUNOS, transport)
    assert missing_in(dialect, sample(JUNOS, transport, "prerequisites"), example(JUNOS)) == []
    assert missing_in(dialect, "", example(JUNOS)) == [
        "a BGP neighbor with family inet segment-routing-te",
        "a BGP neighbor with family inet6 segment-routing-te",
        "source-packet-routing srv6",
        "source-packet-routing lsp-external-controller pccd",
        "a PCE in protocols pcep",
        "satellite in protocols mpls admin-groups",
    ]


@pytest.mark.parametrize(
    ("line", "lack"),
    [
        (f"set {SPRING} maximum-segment-list-depth 2", "a maximum-segment-list-depth of at least 3"),
        ("set protocols bgp group controllers neighbor 192.0.2.100 family inet unicast", "family inet segment"),
        ("deactivate protocols bgp group controllers", "family inet segment"),
    ],
)
def test_a_setting_that_undoes_a_prerequisite_is_noticed(line, lack):
    assert lack in missing_in(cli, sample(JUNOS, "cli", "prerequisites") + line, example(JUNOS))[0]
