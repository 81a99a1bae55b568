"""VRP with configuration that is already there: the operator's objects, import, prerequisites and state."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.dialects.objects import Dependency
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from plugins.plugin_utils.model.template import Bfd, Nrp, Template
from tests.platforms.huawei_vrp.test_huawei_vrp import HUAWEI, cli, netconf, srv6, vrp
from tests.support.intents import path, policy, static, template
from tests.support.offline import fitted
from tests.support.on_router import adopt, check_trial, deploy, lacking
from tests.support.parsing import imported, missing_in
from tests.support.routers import dialect_of, router, sample
from tests.support.vendors import bodies, example, ours

both_ways = pytest.mark.parametrize("transport", ["netconf", "cli"])


@pytest.fixture(scope="module", params=["netconf", "cli"])
def device(request):
    with router(HUAWEI, request.param) as started:
        yield started


@both_ways
def test_hand_made_configuration_is_recovered_and_the_rest_is_listed(transport):
    dialect = dialect_of(HUAWEI, transport)
    text = sample(HUAWEI, transport, "by_hand")
    recovered = imported(dialect, text)
    assert ours(dialect.parse(text).objects) == {}
    assert recovered.templates == (
        Template(1, bfd=Bfd(True, 50)),
        Template(7, description="Gold lines", hot_standby=True, bfd=Bfd(True, 20)),
    )
    assert recovered.nrps == (Nrp(10),)
    north = SegmentList((Segment("A", 16011), Segment("A", 16002)), 2)
    east = SegmentList((Segment("B", sid="2001:db8:a::1"),))
    assert recovered.policies == (
        Policy(100, "192.0.2.2", (CandidatePath(200, (north,), template=1),), "P1", None, "static", BindingSid(15100)),
        Policy(
            *(200, "2001:db8::2", (CandidatePath(100, (east,), template=7, nrp=10),)),
            *("P2", None, "static", BindingSid("2001:db8:1::b200")),
        ),
    )
    jumbo, spare = recovered.skipped
    assert jumbo.startswith("SR-MPLS policy srte-jumbo is left out: it has diffserv-mode")
    assert spare == "SR-MPLS segment list spare is left out: no policy uses it"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("  bfd min-tx-interval 20\n", "  shutdown\n", "is shut down"),
        ("  bfd min-tx-interval 20\n", "  bfd min-tx-interval 20 backup-path\n", "has backup timers, but no backup"),
        (" bfd seamless enable\n", " bfd unaffiliated enable\n", "names template 7, which is missing or left out"),
        ("   segment-list east\n", "   segment-list east weight 0\n", "uses segment list east, which has weight 0"),
        ("   segment-list east\n", "", "has no segment list at preference 100"),
        ("2001:DB8:A::1\n", "2001:DB8:A::1 compress block 48\n", "uses segment list east, which has index 5"),
    ],
)
def test_a_policy_that_adoption_would_change_is_skipped_whole(old, new, reason):
    recovered = imported(cli, sample(HUAWEI, "cli", "by_hand").replace(old, new))
    assert [each.name for each in recovered.policies] == ["P1"]
    assert any(each.startswith(f"SRv6 policy P2 is left out: it {reason}") for each in recovered.skipped)


@pytest.mark.parametrize(("seamless", "templates"), [({"seamless": True}, [1, None]), ({}, [1, 1])])
def test_a_plain_mpls_policy_comes_back_plain_if_another_carries_the_global_timers(tmp_path, seamless, templates):
    timed = {"id": 1, "bfd": {"min-tx-interval": 20, **seamless}}
    held = fitted(tmp_path, vrp(static(path(template=1)), static(color=200), templates=[timed]))
    recovered = imported(netconf, netconf.render(netconf.from_model(held)))
    assert [each.paths[0].template for each in recovered.policies] == templates
    assert [each.bfd.min_tx_interval for each in recovered.templates] == [20]


@both_ways
def test_the_operators_objects_stay_through_a_deploy_and_adoption_replaces_only_what_was_recovered(tmp_path, transport):
    with router(HUAWEI, transport) as device:
        device.change(sample(HUAWEI, transport, "by_hand"))
        before = bodies(device.objects())
        deploy(device, beside := fitted(tmp_path, vrp(srv6(1, 2), srv6(2, nrp=1, color=300, delivery="static"))))
        assert before.items() < bodies(device.objects()).items()
        deploy(device, replace(beside, policies=(), templates={}, nrps={}))
        assert bodies(device.objects()) == before

        assert adopt(device, example(HUAWEI)) == ["SR-MPLS segment list north", "SRv6 segment list east"]
        assert sorted(str(ref) for ref, entry in device.objects().items() if not entry.owned) == [
            "SR-MPLS policy 192.0.2.3 100",
            "SR-MPLS segment list south",
            "SR-MPLS segment list spare",
        ]
        assert lacking(device, example(HUAWEI)) == []


def test_the_operators_bfd_switch_outlives_our_timers_and_is_only_listed(device):
    deploy(device, example(HUAWEI))
    skipped = imported(device.dialect, device.read()).skipped
    assert sum("global switch" in each for each in skipped) == 2
    assert all(each.endswith("stays the operator's") for each in skipped)
    deploy(device, replace(example(HUAWEI), policies=(), templates={}, nrps={}))
    assert device.objects() == {}
    assert lacking(device, example(HUAWEI)) == []


@pytest.mark.parametrize(
    "text", ['R&D <gold> "a" \\n', "a; quit # !", "{{ 7*7 }} {% x %}", "Error: undo bgp", "[Y/N]:"]
)
def test_users_text_stays_text(tmp_path, device, text):
    named = srv6(1, nrp=1, delivery="static", name=text)
    words = {"id": 1, "name": "gold", "description": text}
    deploy(device, fitted(tmp_path, vrp(named, templates=[words], nrps=[words])))
    recovered = imported(device.dialect, device.read())
    assert (recovered.templates, recovered.nrps) == ((Template(1, "gold", text),), (Nrp(1, "gold", text),))
    assert [each.name for each in recovered.policies] == [None]  # no router name can hold it


@both_ways
def test_a_bare_router_lacks_each_prerequisite(transport):
    assert missing_in(dialect_of(HUAWEI, transport), "", example(HUAWEI)) == [
        "a BGP peer that is enabled in ipv4-family sr-policy",
        "a BGP peer that is enabled in ipv6-family sr-policy",
        "segment-routing",
        "segment-routing ipv6",
        "bfd and sbfd, enabled globally",
        "an S-BFD remote discriminator for 2001:db8::2",
        "an S-BFD remote discriminator for 2001:db8::3",
        "sr-te-policy seamless-bfd enable, without which the global SR-MPLS BFD timers take no effect",
        "srv6-te-policy bfd seamless enable, without which the global SRv6 BFD timers take no effect",
        "srv6-te-policy locator main",
    ]


@pytest.mark.parametrize(("interval", "needed"), [(10, False), (20, True)])
def test_the_global_switch_is_needed_only_for_timers_that_are_not_the_defaults(tmp_path, interval, needed):
    held = fitted(tmp_path, vrp(policy(path(template=1)), templates=[template(1, interval)]))
    running = sample(HUAWEI, "netconf", "prerequisites").replace("sbfd-enable", "disable")
    assert len(missing_in(netconf, running, held)) == needed


def test_prerequisites_are_found_among_the_other_lines_of_a_router():
    running = (
        sample(HUAWEI, "cli", "prerequisites")
        .replace("100000003", "192.0.2.3")
        .replace("quit", "#")
        .replace("bgp 65000\n", "bgp 65000\n group controllers internal\n peer 192.0.2.100 group controllers\n")
        .replace("  peer 192", "  undo bestroute nexthop-resolved ip\n  peer controllers enable\n  peer 192")
    )
    assert missing_in(cli, running, example(HUAWEI)) == []
    assert missing_in(cli, running.replace("locator main", "locator other"), example(HUAWEI)) == [
        "srv6-te-policy locator main"
    ]


def test_the_routers_state_says_which_templates_and_slices_are_in_use():
    templates = "".join(
        f"<attribute-template-info><id>{number}</id><bgp-path-refcnt>{bgp}</bgp-path-refcnt>"
        f"<configuratin-path-refcnt>{configured}</configuratin-path-refcnt></attribute-template-info>"
        for number, bgp, configured in ((1, 2, 0), (2, 0, 1), (3, 0, 0))
    )
    state = (
        f"<srpolicy><attribute-template-infos>{templates}</attribute-template-infos></srpolicy>"
        "<network-instance><instances><instance><name>_public_</name><srv6><srpolicy><policy-infos><policy-info>"
        "<endpoint>2001:db8::2</endpoint><color>100</color><candidate-paths><candidate-path>"
        "<preference>100</preference><network-slice-id>10</network-slice-id></candidate-path></candidate-paths>"
        "</policy-info></policy-infos></srpolicy></srv6></instance></instances></network-instance>"
    )
    assert netconf.in_use(state) == {Dependency("template", 1), Dependency("template", 2), Dependency("nrp", 10)}
    assert netconf.in_use("") is None


def test_the_cli_cancels_and_confirms_a_commit_with_a_timer():
    with router(HUAWEI, "cli") as device:
        check_trial(device, example(HUAWEI))
