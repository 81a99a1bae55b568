"""What is particular to SR OS. test_contract.py has what every platform owes."""

import subprocess

import pytest

from plugins.plugin_utils.dialects.objects import Dependency
from plugins.plugin_utils.model.policy import BindingSid, Segment
from plugins.plugin_utils.model.template import Bfd, Template
from plugins.plugin_utils.platforms.nokia_sros.from_model import import_entries
from plugins.plugin_utils.rollout.stages import stages_of
from tests.support.environment import program, shared
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.offline import compiled, refusal, templates_example
from tests.support.on_router import adopt
from tests.support.parsing import imported, missing_in
from tests.support.routers import dialect_of, router, sample
from tests.support.vendors import bodies, example

NOKIA = "nokia_sros"
CLASH = [(875195, "192.0.2.130"), (95276, "192.0.2.232")]  # of one CRC-32
SRV6 = ("2001:db8:a::1",)
both_ways = pytest.mark.parametrize("transport", ["netconf", "cli"])
netconf, cli = dialect_of(NOKIA, "netconf"), dialect_of(NOKIA, "cli")


def sros(*policies, templates=None, **more):
    templates = templates or [template(1, 10), template(2, 50), template(3, 10, name="twin")]
    return intent(headend(*policies, platform=NOKIA, **more), templates=templates)


@pytest.fixture
def wanted(tmp_path):
    return lambda *policies: netconf.from_model(compiled(tmp_path, sros(*policies)).headends["pe1"].headend)


def bound(config):
    """The maintenance policy that each color gets."""
    entries = (entry.body for entry in config.values() if entry.provides == Dependency("binding"))
    return {entry["from"]["color"]: entry["action"].get("sr-maintenance-policy") for entry in entries}


@pytest.mark.parametrize(
    ("breakage", "complaint"),
    [
        (("", ""), ""),
        ((">50</transmit", ">5</transmit"), "transmit-interval"),
        (("<bfd-template>srte-1<", "<bfd-template>srte-9<"), "srte-9"),
    ],
)
def test_the_example_passes_yanglint_until_it_is_broken(tmp_path, breakage, complaint):
    (file := tmp_path / "sros.xml").write_text(netconf.render(netconf.from_model(example(NOKIA))).replace(*breakage))
    yang, standin = shared("vendors/yang/nokia_sros"), shared("vendors/yang/nokia_sros_standin")
    command = ["-i", "-e", "-t", "config", "-p", yang, "-p", standin, yang / "nokia-conf.yang", file]
    done = subprocess.run([program("yanglint", "libyang-tools"), *command], capture_output=True, text=True)
    assert (done.returncode == 0) == (not complaint), done.stderr
    assert complaint in done.stderr


def test_an_edit_never_creates_the_operators_locator():
    assert "<locator>\n          <locator-name>main" in netconf.render(config := netconf.from_model(example(NOKIA)))
    assert netconf.diff({}, config).count("<locator-name>") == 2  # one in each SRv6 policy


def test_the_drafts_example_is_refused_naming_both_paths(tmp_path):
    assert refusal(tmp_path, templates_example(NOKIA)).startswith(
        "32: pe1, color 100 to 192.0.2.2, preference 100: nokia_sros needs the paths of a policy to agree on BFD and "
        "hot-standby, but preference 200 has template 1 (primary) and preference 100 has template 2 (backup).\n"
        "  The router would hold one of them back. The nearest is template 1 (primary) on both."
    )


def test_with_warn_the_whole_policy_takes_the_best_paths_template_and_no_id_is_sent(tmp_path):
    plan = compiled(tmp_path, templates_example(NOKIA, "unsupported: warn"))
    assert len(plan.warnings) == 1
    assert bound(netconf.from_model(plan.headends["pe1"].headend)) == {100: "srte-1"}
    assert [route.path.template for route in plan.headends["pe1"].routes] == [None, None]


def test_templates_that_differ_only_in_words_agree(wanted):
    assert bound(wanted(policy(path(200, template=3), path(100, template=1)))) == {100: "srte-3"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (sros(static(path(200), path(100, template=1))), "200 has no template and preference 100 has template 1"),
        (sros(policy(path(template=1), endpoint="0.0.0.0")), "no template on a policy with a null endpoint"),
        (sros(static(path(segments=SRV6))), "takes its binding SID from a locator"),
        (sros(static(path(segments=SRV6), binding_sid="2001:db8::b"), srv6_locator="a"), "no SRv6 binding SID"),
        (sros(policy(binding_sid=20)), "The nearest is 32."),
        (sros(policy(path(template=1)), templates=[template(1, 5)]), "The nearest is 10."),
        (sros(policy(path(template=1)), templates=[template(1, traffic_statistics=True)]), "egress-statistics"),
        (sros(policy(path(nrp=1))), "has no NRP"),
        (sros(static(path(segments=range(16001, 16026)))), "takes 1 to 24 for segments in a list"),
        (sros(static(path(segments=SRV6)), srv6_locator='a" b'), "cannot hold the SRv6 locator name"),
    ],
)
def test_what_it_cannot_express_is_refused_with_the_nearest_alternative(tmp_path, data, message):
    assert message in refusal(tmp_path, data)


@pytest.mark.parametrize(("old", "new"), [(1, 2), (1, None), (None, 1)])
def test_a_policy_changes_gains_or_loses_its_template_in_the_alterations_alone(wanted, old, new):
    def named(number):
        return {} if number is None else {"template": number}

    before, after = wanted(policy(path(**named(old)))), wanted(policy(path(200, **named(new)), path(**named(new))))
    stages = stages_of("pe1", before, after, adopt=False)
    assert bound(stages.added) == {100: old and f"srte-{old}"}
    assert bound(stages.altered) == {100: new and f"srte-{new}"}
    assert {before[ref].provides for ref in stages.surplus} == ({Dependency("template", old)} if old else set())


def test_a_binding_comes_before_its_route_goes_after_it_and_leaves_the_others_alone(wanted):
    stays = policy(path(template=1), color=200)
    before, after = wanted(policy(path(template=1)), stays), wanted(stays, policy(path(template=2), color=300))
    stages = stages_of("pe1", before, after, adopt=False)
    assert bound(stages.added) == {100: "srte-1", 200: "srte-1", 300: "srte-2"}
    assert stages.alterations == []
    assert bound({ref: before[ref] for ref in stages.surplus}) == {100: "srte-1"}


def test_entry_numbers_never_change_and_a_clash_takes_the_next(tmp_path):
    assert list(import_entries(example(NOKIA))) == [48515524, 4116065949]
    clashing = sros(*(policy(color=color, endpoint=endpoint) for color, endpoint in CLASH))
    first, second = import_entries(compiled(tmp_path, clashing).headends["pe1"].headend)
    assert second == first + 1


@both_ways
def test_hand_made_configuration_is_recovered_and_the_rest_is_listed(transport):
    recovered = imported(dialect_of(NOKIA, transport), sample(NOKIA, transport, "by_hand"))
    assert recovered.templates == (Template(1, "gold", bfd=Bfd(True, 10)),)
    ((found,),) = (each.paths for each in recovered.policies)
    assert (found.preference, found.name, found.template) == (100, "srte-to-pe7", 1)
    assert found.segment_lists[0].segments == (Segment("A", 16011), Segment("A", 16007))
    assert recovered.policies[0].binding_sid == BindingSid(24700)
    binding, remote, timer = recovered.skipped
    assert binding == "policy-statement from-controllers entry 10 binds BGP paths to gold"
    assert remote == "static-policy for pe8 is for another headend"
    assert timer.startswith("maintenance-policy slow-return has ") and "revert-timer" in timer


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('"srte-to-pe7" admin-state disable', "is disabled"),
        ('"srte-to-pe7" segment-list 2 segment 1 mpls-label 16007', "has segment-list 2 disabled"),
        ('"srte-to-pe7" maintenance-policy "slow-return"', "needs maintenance-policy slow-return"),
        ('"srte-to-pe7" prefer-transport-frr true', "prefer-transport-frr true"),
        ('"srte-to-pe7" type srv6', "locator"),
        ('"for pe8" head-end local', "static-policy for pe8 is disabled"),
    ],
)
def test_a_policy_that_adoption_would_change_is_skipped_whole(line, reason):
    added = f'/configure router "Base" segment-routing sr-policies static-policy {line}\n'
    recovered = imported(cli, sample(NOKIA, "cli", "by_hand") + added)
    assert recovered.policies == ()
    assert recovered.skipped[-1].startswith("color 700 to 192.0.2.7: ") and reason in recovered.skipped[-1]


@both_ways
def test_adopting_replaces_the_policy_and_keeps_all_else_of_the_operators(transport):
    with router(NOKIA, transport) as device:
        device.change(sample(NOKIA, transport, "by_hand"))
        before = device.objects()
        assert adopt(device, example(NOKIA)) == ["static-policy srte-to-pe7"]
        kept = {ref: entry for ref, entry in before.items() if ref.key != ("srte-to-pe7",)}
        assert bodies(kept).items() <= bodies(device.objects()).items()
        assert device.read().count("from-controllers") >= 2
        assert missing_in(device.dialect, device.read(), example(NOKIA)) == []


@both_ways
def test_a_bare_router_lacks_each_prerequisite(transport):
    assert missing_in(dialect_of(NOKIA, transport), "", example(NOKIA)) == [
        "segment-routing sr-policies admin-state enable",
        "a BGP neighbor with family sr-policy-ipv4",
        "a BGP neighbor with family sr-policy-ipv6",
        "an sr-policies reserved-label-block that holds binding SID 24000 of color 100 to 192.0.2.2",
        "an sr-policies reserved-label-block that holds binding SID 24001 of color 300 to 192.0.2.4",
        "an enabled SRv6 locator main",
        "an enabled SRv6 micro-segment-locator micro",
        *(
            f"a discriminator for bfd seamless-bfd peer {endpoint}"
            for endpoint in ("192.0.2.2", "192.0.2.4", "2001:db8::2", "2001:db8::4")
        ),
        "an enabled pcep pcc with an enabled peer",
    ]


@pytest.mark.parametrize(
    ("setting", "lack"),
    [
        ('import policy ["mine" "srte-import"]', "srte-import as the first import policy of BGP neighbor 192.0.2.100"),
        ("family sr-policy-ipv4 true", "a BGP neighbor with family sr-policy-ipv6"),
    ],
)
def test_a_neighbors_own_setting_replaces_its_groups(setting, lack):
    running = sample(NOKIA, "cli", "prerequisites") + f'/configure router "Base" bgp neighbor "192.0.2.100" {setting}'
    assert missing_in(cli, running, example(NOKIA)) == [lack]
