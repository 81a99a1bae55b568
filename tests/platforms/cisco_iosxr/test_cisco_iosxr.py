"""What is particular to IOS XR. test_contract.py has what every platform owes."""

import subprocess
from dataclasses import replace

import pytest

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.network import MetricPreference
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Metric, Segment, SegmentList, metric_code
from plugins.plugin_utils.model.template import Bfd, Template
from plugins.plugin_utils.rollout.stages import stages_of
from tests.support.environment import program
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.netconfd import vendor_modules
from tests.support.offline import check_gap, compiled, fitted, refusal, squeezed, templates_example
from tests.support.on_router import adopt, check_trial, deploy, lacking
from tests.support.parsing import imported, missing_in
from tests.support.routers import dialect_of, router, sample
from tests.support.vendors import bodies, example, ours

CISCO = "cisco_iosxr"
SRV6 = {"endpoint": "2001:db8::2", "candidate-paths": [path(segments=["2001:db8:a::"])]}
NAMED = static(path(template=1))
both_ways = pytest.mark.parametrize("transport", ["netconf", "cli"])
netconf, cli = dialect_of(CISCO, "netconf"), dialect_of(CISCO, "cli")


def xr(*policies, templates=None, **more):
    templates = templates or [template(1, 50), template(2, 100)]
    return intent(headend(*policies, platform=CISCO, **more), templates=templates)


def with_template(**attributes):
    return xr(NAMED, templates=[{"id": 1, **attributes}])


def measured(*metrics):
    """A path with a list for each."""
    lists = [{"metrics": each, "segments": [16001 + at]} for at, each in enumerate(metrics)]
    return path() | {"segment-lists": lists}


@pytest.fixture
def shown(tmp_path):
    def both(data):
        held = fitted(tmp_path, data)
        lines = cli.render(cli.from_model(held)).splitlines()
        return squeezed(netconf.render(netconf.from_model(held))), [line for line in lines if line.strip() != "exit"]

    return both


@pytest.fixture(scope="module", params=["netconf", "cli"])
def device(request):
    with router(CISCO, request.param) as started:
        yield started


@pytest.mark.parametrize(
    ("breakage", "complaint"),
    [
        (("", ""), ""),
        (("<minimum-interval>50<", "<minimum-interval>10<"), '"10" is out of the allowed range'),
        (("<metric-type>latency<", "<metric-type>min-delay<"), '"min-delay"'),
        (("<color>200</color>", ""), 'Mandatory node "color"'),
    ],
)
def test_the_example_passes_yanglint_until_it_is_broken(tmp_path, breakage, complaint):
    ranked = replace(example(CISCO).metric_preference, default=metric_code("hop-count"))
    xml = netconf.render(netconf.from_model(replace(example(CISCO), metric_preference=ranked)))
    (file := tmp_path / "xr.xml").write_text(xml.replace(*breakage))
    modules = vendor_modules(CISCO)
    command = ["-i", "-e", "-t", "config", "-p", modules[0].parent, *modules, file]
    done = subprocess.run([program("yanglint", "libyang-tools"), *command], capture_output=True, text=True)
    assert (done.returncode == 0) == (not complaint), done.stderr
    assert complaint in done.stderr


def test_a_static_policy_holds_its_templates_attributes_in_place(shown):
    gold = static(path(template=1, segments=[16001]), name="gold", binding_sid=15000, drop_upon_invalid=True)
    xml, lines = shown(xr(gold, templates=[template(1, 50, hot_standby=True)]))
    assert xml == (
        "<sr><traffic-engineering><segments><segment><path-name>srte-100-192.0.2.200-100-1</path-name><segments>"
        "<segment><segment-index>10</segment-index><segment-type>mpls-label</segment-type>"
        "<mpls-label>16001</mpls-label></segment></segments></segment></segments>"
        "<policies><policy><policy-name>srte-gold</policy-name><policy-color-endpoint><color>100</color>"
        "<end-point-type>end-point-type-ipv4</end-point-type><end-point-address>192.0.2.200</end-point-address>"
        "</policy-color-endpoint>"
        "<binding-sid><binding-sid-type>mpls-label-specified</binding-sid-type><mpls-label>15000</mpls-label>"
        "</binding-sid><steering><invalidation-drop/></steering><protection/>"
        "<bfd><enable/><minimum-interval>50</minimum-interval><multiplier>3</multiplier></bfd>"
        "<candidate-paths><preferences><preference><path-index>100</path-index><path-infos><path-info>"
        "<type>explicit</type><hop-type>mpls</hop-type>"
        "<segment-list-name>srte-100-192.0.2.200-100-1</segment-list-name></path-info></path-infos></preference>"
        "</preferences></candidate-paths></policy></policies></traffic-engineering></sr>"
    )
    assert lines == [
        "segment-routing",
        " traffic-eng",
        "  segment-list srte-100-192.0.2.200-100-1",
        "   index 10 mpls label 16001",
        "  policy srte-gold",
        "   color 100 end-point ipv4 192.0.2.200",
        "   binding-sid mpls 15000",
        "   steering",
        "    path-invalidation drop",
        "   path-protection",
        "   bfd",
        "    minimum-interval 50",
        "    multiplier 3",
        "   candidate-paths",
        "    preference 100",
        "     explicit segment-list srte-100-192.0.2.200-100-1",
    ]


def test_a_static_srv6_policy_takes_its_binding_sid_from_the_locator(shown):
    xml, lines = shown(xr(static(name="gold") | SRV6, srv6_locator="main"))
    assert (
        "<srv6-segment><index>10</index><address>2001:db8:a::</address><hop-type>srv6sid</hop-type></srv6-segment>"
    ) in xml
    assert (
        "<srv6-options><locator><locator-name>main</locator-name><binding-sid-type>srv6-dynamic</binding-sid-type>"
        "<behavior>ub6-insert-reduced</behavior></locator></srv6-options>"
    ) in xml
    assert lines[2:] == [
        "  segment-lists",
        "   segment-list srte-100-5de3297d1875-100-1",
        "    srv6",
        "     index 10 sid 2001:db8:a::",
        "  policy srte-gold",
        "   color 100 end-point ipv6 2001:db8::2",
        "   srv6",
        "    locator main binding-sid dynamic behavior ub6-insert-reduced",
        "   candidate-paths",
        "    preference 100",
        "     explicit segment-list srte-100-5de3297d1875-100-1",
    ]


def test_bfd_that_is_off_is_written_and_a_silent_template_agrees_with_it(shown):
    templates = [{"id": 1, "bfd": {"seamless": False}}, {"id": 2, "hot-standby": False}]
    xml, lines = shown(xr(static(path(200, template=1), path(template=2)), templates=templates))
    assert "</policy-color-endpoint><bfd><enable/><disable/></bfd>" in xml
    assert lines[lines.index("   bfd") + 1] == "    disable"


def test_the_default_metric_type_ranks_first_and_a_path_costs_what_its_dearest_list_does(shown):
    data = xr(static(measured({"min-delay": 900}, {"min-delay": 700})), metric_preference={"default": "min-delay"})
    xml, lines = shown(data)
    assert "<metric-type>latency</metric-type><admin-distance>1</admin-distance>" in xml
    assert "<metric-value-type><metric-value>900</metric-value><metric-type>latency</metric-type>" in xml
    assert lines[2:5] == ["  effective-metric", "   admin-distance", "    metric-type latency admin-distance 1"]
    assert lines[-2:] == ["     effective-metric", "      value 900 type latency"]


def test_a_color_picks_the_metric_of_its_policies_and_ranks_nothing(shown):
    xml, lines = shown(xr(static(measured({"te": 5})), metric_preference={"by-color": [{"color": 100, "type": "te"}]}))
    assert lines[-1] == "      value 5 type te"
    assert "admin-distance" not in xml


def test_a_ranking_that_the_operator_set_is_in_the_way_even_if_it_is_equal(tmp_path):
    wanted = cli.from_model(fitted(tmp_path, xr(metric_preference={"default": "te"})))
    running = cli.parse(cli.render(wanted).replace("srte-metric-preference", "other")).objects
    with pytest.raises(SrteError, match="in the way: metric ranking"):
        stages_of("pe1", running, wanted, adopt=False)


def test_a_change_types_only_the_difference_and_removes_a_list_after_its_path(tmp_path):
    before = xr(static(path(200, template=1), path(), name="gold"), templates=[template(1, 50, hot_standby=True)])
    after = xr(static(path(200, template=2), name="gold"))
    assert cli.diff(*(cli.from_model(fitted(tmp_path, each)) for each in (before, after))).splitlines()[2:-2] == [
        "  policy srte-gold",
        "   no path-protection",
        "   bfd",
        "    minimum-interval 100",
        "   exit",
        "   candidate-paths",
        "    no preference 100",
        "   exit",
        "  exit",
        "  no segment-list srte-100-192.0.2.200-100-1",
    ]


def test_the_drafts_example_is_refused_and_with_warn_its_routes_go_bare(tmp_path):
    assert refusal(tmp_path, templates_example(CISCO)).startswith(
        "27: pe1, color 100 to 192.0.2.2, preference 200: cisco_iosxr has no template on BGP SR-MPLS paths.\n"
        "  Remove it, or set delivery: static, which writes the attributes into the policy."
    )
    plan = compiled(tmp_path, templates_example(CISCO, "unsupported: warn"))
    assert len(plan.warnings) == 2
    assert [route.path.template for route in plan.headends["pe1"].routes] == [None, None]
    assert netconf.from_model(plan.headends["pe1"].headend) == {}


def test_the_drafts_example_holds_when_it_is_static_at_50_ms(shown):
    text = templates_example(CISCO).replace("interval: 10", "interval: 50")
    xml, _ = shown(text.replace("name: to-pe2", "delivery: static"))
    assert "<protection/><bfd><enable/><minimum-interval>50</minimum-interval>" in xml


def test_with_warn_an_interval_below_50_ms_is_left_out_and_not_rounded(shown):
    xml, _ = shown(xr(NAMED, templates=[template(1, 10)], unsupported="warn"))
    assert "<bfd><enable/><multiplier>3</multiplier></bfd>" in xml


GAPS = {
    "template from BGP": (xr(policy(path(template=1))), "template: 1", "has no template", "delivery: static"),
    "fast": (xr(NAMED, templates=[template(1, 49)]), "min-tx-interval: 49", "takes 50 to 30000", "nearest is 50."),
    "slow": (xr(NAMED, templates=[template(1, 30001)]), "min-tx-interval: 30001", "50 to 30000", "is 30000."),
    "multiplier": (
        with_template(bfd={"seamless": True, "detect-multiplier": 11}),
        *("detect-multiplier: 11", "takes 1 to 10 for BFD multiplier", "The nearest is 10."),
    ),
    "receive interval": (
        with_template(bfd={"seamless": True, "min-rx-interval": 50}),
        *("min-rx-interval: 50", "has no BFD receive interval", "min-tx-interval"),
    ),
    "timer alone": (
        with_template(bfd={"min-tx-interval": 50}),
        *("min-tx-interval: 50", "without turning BFD on", "Add seamless: true"),
    ),
    "paths disagree": (
        xr(static(path(200, template=1), path(template=2))),
        *("min-tx-interval: 100", "preference 100, but template 1 asks 50 for color 100", "Make it 50 here too"),
    ),
    "statistics": (with_template(traffic_statistics=False), "traffic_statistics: false", "no traffic", "no switch"),
    "IFIT": (with_template(ifit={"loss": True}), "loss: true", "has no IFIT loss measurement", "Remove it."),
    "NRP": (xr(policy(path(nrp=1))), "nrp: 1", "has no NRP", "Remove it."),
    "metric type": (xr(metric_preference={"default": "loss"}), "default: loss", "not loss", "or min-delay"),
    "metric for a BGP color": (
        xr(policy(), metric_preference={"by-color": [{"color": 100, "type": "te"}]}),
        *("color: 100", "only if that color has static policies and no others", "Make this type the default"),
    ),
    "metric from BGP": (xr(policy(measured({"igp": 1}))), "metrics:", "has no segment list metric", "Remove it."),
    "second metric": (
        xr(static(measured({"igp": 1, "te": 2})), metric_preference={"default": "igp"}),
        *("metrics:", "holds one metric for a path", "make te the headend's metric-preference"),
    ),
    "preference": (xr(static(path(65536))), "preference: 65536", "takes 1 to 65535", "The nearest is 65535."),
    "no locator": (xr(static() | SRV6), "candidate-paths:", "must name a locator", "Set srv6-locator"),
    "locator name": (xr(srv6_locator="a;b"), "srv6_locator: a;b", "cannot hold the SRv6 locator name", "without ';'"),
    "SRv6 binding SID": (
        xr(static(binding_sid="2001:db8::b") | SRV6, srv6_locator="main"),
        *("binding_sid: 2001:db8::b", "has no SRv6 binding SID", "the router picks one"),
    ),
    "IPv4 endpoint": (xr(policy(path(segments=["2001:db8:a::"]))), "endpoint: 192.0.2.200", "no IPv4", "IPv6"),
}


@pytest.mark.parametrize("gap", GAPS)
def test_what_it_cannot_express_is_an_error_at_its_line_or_a_warning(tmp_path, gap):
    check_gap(tmp_path, *GAPS[gap])


@both_ways
def test_hand_made_configuration_is_recovered_and_the_rest_is_listed(transport):
    dialect, text = dialect_of(CISCO, transport), sample(CISCO, transport, "by_hand")
    recovered, delay = imported(dialect, text), metric_code("min-delay")
    assert ours(dialect.parse(text).objects) == {}
    assert recovered.templates == (Template(1, hot_standby=True, bfd=Bfd(True, 100)),)
    assert (recovered.metric_preference, recovered.srv6_locator) == (MetricPreference(None, {200: delay}), "main")
    first, second = recovered.policies
    assert (first.color, first.endpoint, first.name, first.binding_sid) == (100, "192.0.2.2", "P1", BindingSid(15100))
    assert first.paths == (
        CandidatePath(200, (SegmentList((Segment("A", 16011), Segment("A", 16002)), 2),), template=1),
        CandidatePath(100, (SegmentList((Segment("A", 16012),)),), template=1),
    )
    east = SegmentList((Segment("B", sid="2001:db8:a::"),), None, (Metric(delay, 900),))
    assert second.paths == (CandidatePath(100, (east,)),)
    (skipped,) = recovered.skipped
    assert skipped.startswith("policy srte-auto is left out: it has auto")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("  policy P2\n", "  policy P2\n   shutdown\n", "is shut down"),
        ("  policy P2\n", "  policy P2\n   bandwidth 100\n", "has bandwidth 100"),
        ("    locator main binding-sid dynamic behavior ub6-insert-reduced\n", "", "has srv6 without a locator"),
        ("     explicit segment-list east\n", "     per-flow\n", "has per-flow"),
        ("     explicit segment-list east\n", "     explicit segment-list west\n", "uses SRv6 segment list west"),
        ("type latency", "type default", "has an effective metric without a type"),
    ],
)
def test_a_policy_that_adoption_would_change_is_skipped_whole(old, new, reason):
    recovered = imported(cli, sample(CISCO, "cli", "by_hand").replace(old, new))
    assert [each.name for each in recovered.policies] == ["P1"]
    assert any(each.startswith(f"policy P2 is left out: it {reason}") for each in recovered.skipped)


@both_ways
def test_the_operators_objects_stay_through_a_deploy_and_adoption_replaces_only_what_was_recovered(transport):
    with router(CISCO, transport) as device:
        device.change(sample(CISCO, transport, "by_hand"))
        before = bodies(device.objects())
        deploy(device, example(CISCO))
        assert before.items() < bodies(device.objects()).items()
        deploy(device, example(CISCO).with_policies(()))
        assert bodies(device.objects()) == before

        removed = adopt(device, example(CISCO))
        assert removed == ["SR-MPLS segment list north", "SRv6 segment list east", "policy P1", "policy P2"]
        others = sorted(str(ref) for ref, entry in device.objects().items() if not entry.owned)
        assert others == ["SR-MPLS segment list south", "policy srte-auto"]
        # netconfd is not given the module that holds the locators.
        unread = ["the locator main, under segment-routing srv6 locators"] if transport == "netconf" else []
        assert lacking(device, example(CISCO)) == unread


def test_users_text_never_reaches_the_router_unless_it_is_a_plain_name(tmp_path, device):
    names = ["gold", 'R&D <a> "b"', "a; no router bgp", "{{ 7*7 }}", "why?", "n" * 55]
    policies = (static(color=color, name=name, description="é; end") for color, name in enumerate(names, 1))
    deploy(device, fitted(tmp_path, xr(*policies)))
    assert {ref.key[0] for ref in device.objects() if ref.kind == "policy"} == {
        "srte-gold",
        *(f"srte-{color}-192.0.2.200" for color in range(2, 7)),
    }


@both_ways
def test_a_bare_router_lacks_each_prerequisite(transport):
    assert missing_in(dialect_of(CISCO, transport), "", example(CISCO)) == [
        "a BGP neighbor with address-family ipv4 sr-policy",
        "bgp bestpath igp-metric sr-policy, under router bgp",
        "an sbfd remote-target for 192.0.2.3",
        "sid-format usid-f3216, under segment-routing traffic-eng segment-lists srv6",
        "the locator main, under segment-routing srv6 locators",
        "a pce address, under segment-routing traffic-eng pcc",
        "the name satellite, under segment-routing traffic-eng affinity-map",
    ]


@pytest.mark.parametrize(
    ("peer", "lacks"),
    [
        (" neighbor-group controllers\n", []),
        (" vrf blue\n", ["a BGP neighbor with address-family ipv4 sr-policy"]),
    ],
)
def test_the_family_counts_on_a_neighbor_or_its_group_only(peer, lacks):
    running = sample(CISCO, "cli", "prerequisites").replace(" neighbor 192.0.2.100\n", peer)
    assert missing_in(cli, running, example(CISCO)) == lacks


def test_the_cli_cancels_and_confirms_a_commit_with_a_timer():
    with router(CISCO, "cli") as device:
        check_trial(device, example(CISCO))
