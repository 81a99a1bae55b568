"""What is particular to VRP, offline. test_huawei_vrp_router.py has what needs a configuration that is there."""

import subprocess

import pytest

from plugins.plugin_utils.dialects.objects import Dependency
from tests.support.environment import program, shared
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.offline import check_gap, compiled, fitted, refusal, squeezed, templates_example
from tests.support.routers import dialect_of
from tests.support.vendors import example

HUAWEI = "huawei_vrp"
SIDS = ("2001:db8:a::1",)
IFIT = {"loss": True, "delay": True, "mode": "hop-by-hop", "interval": 10}
netconf, cli = dialect_of(HUAWEI, "netconf"), dialect_of(HUAWEI, "cli")


def vrp(*policies, templates=None, nrps=({"id": 1},), stated=True, **more):
    defined = {"templates": templates or [template(1, 20), template(2, 50)], "nrps": list(nrps)}
    code_points = {"code-points": {"template": 200}} if stated else {}
    return intent(headend(*policies, platform=HUAWEI, **more), **defined, **code_points)


def srv6(*templates, nrp=None, **more):
    """A policy with a path for each template, the primary first."""
    sliced = {"nrp": nrp} if nrp else {}
    paths = (path(200 - 50 * at, SIDS, template=number, **sliced) for at, number in enumerate(templates))
    return policy(*paths, **{"endpoint": "2001:db8::2", **more})


def with_template(named_by, **attributes):
    return vrp(named_by, templates=[{"id": 1, **attributes}])


@pytest.fixture
def shown(tmp_path):
    def both(data):
        held = fitted(tmp_path, data)
        return squeezed(netconf.render(netconf.from_model(held))), cli.render(cli.from_model(held))

    return both


def yanglint(folder, xml):
    (file := folder / "vrp.xml").write_text(xml)
    yang, workaround = shared("vendors/yang/huawei_vrp"), shared("vendors/yang/huawei_vrp_workaround")
    names = ("srpolicy", "srpolicy-deviations-NE8000", "net-slice", "bfd", "bgp-srpolicy", "bgp-ipv6-srpolicy")
    modules = [*workaround.glob("*.yang"), *(yang / f"huawei-{name}.yang" for name in names)]
    command = [program("yanglint", "libyang-tools"), "-i", "-e", "-t", "config", "-p", yang, *modules, file]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("breakage", "complaint"),
    [
        (("", ""), ""),
        (("<bfd-min-tx>20<", "<bfd-min-tx>2<"), '"2" is out of the allowed range'),
        (("<template-id>3<", "<template-id>9<"), 'leafref value "9"'),
        (("<network-slice-id>10<", "<network-slice-id>11<"), 'leafref value "11"'),
    ],
)
def test_the_example_passes_yanglint_until_it_is_broken(tmp_path, breakage, complaint):
    done = yanglint(tmp_path, netconf.render(netconf.from_model(example(HUAWEI))).replace(*breakage))
    assert (done.returncode == 0) == (not complaint), done.stderr
    assert complaint in done.stderr


def test_the_largest_values_that_we_accept_pass_yanglint(tmp_path):
    bfd = {"seamless": True, "min-tx-interval": 20000, "detect-multiplier": 50}
    ifit = {"loss": False, "delay": False, "mode": "hop-by-hop", "interval": 300}
    largest = {"id": 4294967269, "name": "n" * 40, "description": "d" * 110, "bfd": bfd, "ifit": ifit}
    longest = path(65535, SIDS * 10, template=4294967269, nrp=4294967294)
    longest["segment-lists"] = [{"segments": [f"2001:db8:{at}::1"] * 10} for at in range(1, 65)]
    data = vrp(
        static(longest, color=4294967295, endpoint="2001:db8::2", name="p" * 26),
        templates=[largest],
        nrps=[{"id": 4294967294, "name": "n" * 20, "description": "d" * 46}],
    )
    done = yanglint(tmp_path, netconf.render(netconf.from_model(fitted(tmp_path, data))))
    assert done.returncode == 0, done.stderr


def test_a_template_has_three_switches_of_three_states(shown):
    switches = {"hot-standby": True, "bfd": {"seamless": False}}
    xml, lines = shown(with_template(policy(path(200, template=1), path()), name="gold", **switches))
    assert xml == (
        "<srpolicy><attribute-templates><attribute-template><id>1</id><description>srte.policy gold</description>"
        "<bfd-enable>disable</bfd-enable><hsb-enable>enable</hsb-enable>"
        "</attribute-template></attribute-templates></srpolicy>"
    )
    assert lines.splitlines() == [
        "segment-routing policy-template 1",
        " description srte.policy gold",
        " bfd disable",
        " backup hot-standby enable",
        "quit",
    ]


def test_a_bgp_path_carries_its_template_and_its_slice_by_id(tmp_path):
    routes = compiled(tmp_path, vrp(srv6(1, 2, nrp=1))).headends["pe1"].routes
    assert [(route.path.template, route.path.nrp) for route in routes] == [(1, 1), (2, 1)]


def test_without_the_code_point_only_static_paths_name_templates(tmp_path):
    data = vrp(srv6(1), srv6(2, color=200, delivery="static"), stated=False, unsupported="warn")
    plan = compiled(tmp_path, data).headends["pe1"]
    assert [route.path.template for route in plan.routes] == [None]
    assert list(plan.headend.templates) == [2]


def test_bgp_srv6_timers_are_the_global_primary_and_backup_pairs(shown):
    xml, lines = shown(vrp(srv6(1, 2), srv6(1, 2, 2, color=200)))
    assert (
        "<bfd><min-tx>20</min-tx><backup-min-tx>50</backup-min-tx><backup-multi-num>3</backup-multi-num></bfd>" in xml
    )
    assert lines.splitlines()[-6:] == [
        "segment-routing ipv6",
        " srv6-te-policy bfd min-tx-interval 20 detect-multiplier 3",
        " srv6-te-policy bfd min-tx-interval 50 detect-multiplier 3 backup-path",
        " segment-list srte-bfd-timers",
        " quit",
        "quit",
    ]


def test_each_static_srv6_policy_has_timers_of_its_own(shown):
    xml, lines = shown(vrp(srv6(1, 2, delivery="static"), srv6(2, 1, color=200, delivery="static")))
    for primary, backup in ((20, 50), (50, 20)):
        assert (
            f"<bfd-min-tx>{primary}</bfd-min-tx><bfd-multi-num>3</bfd-multi-num>"
            f"<bfd-backup-min-tx>{backup}</bfd-backup-min-tx><bfd-backup-multi-num>3</bfd-backup-multi-num>"
        ) in xml
        assert (
            f"  bfd min-tx-interval {primary} detect-multiplier 3\n"
            f"  bfd min-tx-interval {backup} detect-multiplier 3 backup-path\n"
        ) in lines
    assert "srte-bfd-timers" not in xml + lines


def test_a_static_mpls_policy_holds_its_switches_in_place(shown):
    named = static(path(template=1, segments=[16001]), name="gold", binding_sid=15000)
    xml, lines = shown(vrp(named, templates=[template(1, 20, traffic_statistics=True)]))
    assert xml == (
        "<network-instance><instances><instance><name>_public_</name><segment-routing><enable>true</enable><srpolicy>"
        "<policy-attributes><bfd><min-tx>20</min-tx></bfd><segment-lists>"
        "<segment-list><name>srte-100-192.0.2.200-100-1</name>"
        "<segments><segment><index>10</index><sid-value-1>16001</sid-value-1></segment></segments></segment-list>"
        "<segment-list><name>srte-bfd-timers</name></segment-list></segment-lists></policy-attributes>"
        "<policys><policy><endpoint>192.0.2.200</endpoint><color>100</color><name>srte-gold</name>"
        "<binding-sid><dataplane>mpls</dataplane><value>15000</value></binding-sid>"
        "<bfd-enable>sbfd-enable</bfd-enable><traffic-statistics-enable>enable</traffic-statistics-enable>"
        "<candidate-paths><candidate-path><protocol-origin>configuration</protocol-origin>"
        "<originator>0,0.0.0.0</originator><discriminator>100</discriminator><preference>100</preference>"
        "<segment-lists><segment-list><name>srte-100-192.0.2.200-100-1</name></segment-list></segment-lists>"
        "</candidate-path></candidate-paths></policy></policys></srpolicy></segment-routing>"
        "</instance></instances></network-instance>"
    )
    assert lines.splitlines() == [
        "segment-routing",
        " sr-te-policy seamless-bfd min-tx-interval 20 detect-multiplier 3",
        " segment-list srte-100-192.0.2.200-100-1",
        "  index 10 sid label 16001",
        " quit",
        " segment-list srte-bfd-timers",
        " quit",
        " sr-te policy srte-gold endpoint 192.0.2.200 color 100",
        "  binding-sid 15000",
        "  seamless-bfd enable",
        "  traffic-statistics enable",
        "  candidate-path preference 100",
        "   segment-list srte-100-192.0.2.200-100-1",
        "  quit",
        " quit",
        "quit",
    ]


def test_a_static_srv6_policy_has_ifit_and_a_network_slice(shown):
    named = srv6(1, nrp=7, delivery="static", name="gold")
    xml, lines = shown(vrp(named, templates=[{"id": 1, "ifit": IFIT}], nrps=[{"id": 7, "name": "factory"}]))
    assert "<net-slice><instances><instance><id>7</id><description>srte.policy factory</description>" in xml
    assert "<template-id>1</template-id><network-slice-id>7</network-slice-id>" in xml
    assert (
        "<ifit-loss-rate-enable>enable</ifit-loss-rate-enable><ifit-delay-enable>enable</ifit-delay-enable>"
        "<ifit-measure-mode>trace</ifit-measure-mode><ifit-interval>10</ifit-interval>"
    ) in xml
    assert [line for line in lines.splitlines() if line.strip() != "quit"] == [
        "segment-routing policy-template 1",
        " description srte.policy(loss=true,delay=true,mode=hop-by-hop,period=10)",
        "network-slice instance 7",
        " description srte.policy factory",
        "segment-routing ipv6",
        " segment-list srte-100-5de3297d1875-200-1",
        "  index 10 sid ipv6 2001:db8:a::1",
        " srv6-te policy srte-gold endpoint 2001:db8::2 color 100",
        "  ifit loss-measure enable",
        "  ifit delay-measure enable",
        "  ifit measure-mode trace",
        "  ifit interval 10",
        "  candidate-path preference 200",
        "   template 1",
        "   network-slice 7 data-plane",
        "   segment-list srte-100-5de3297d1875-200-1",
    ]


@pytest.mark.parametrize("delivery", ["static", "bgp"])
def test_a_preloaded_template_is_on_the_router_whatever_becomes_of_its_paths(tmp_path, delivery):
    named = policy(path(template=1), delivery=delivery)
    data = vrp(named, templates=[{"id": 1, "bfd": {"seamless": True}}], stated=False, preload_templates=[1])
    data["headends"][0]["unsupported"] = "warn"
    for dialect in (netconf, cli):
        assert Dependency("template", 1) in {
            entry.provides for entry in dialect.from_model(fitted(tmp_path, data)).values()
        }


def test_a_change_types_only_the_difference_and_removes_from_the_inside_out(tmp_path):
    before = cli.from_model(fitted(tmp_path, vrp(srv6(1, 2, nrp=1, delivery="static", name="gold"))))
    after = cli.from_model(fitted(tmp_path, vrp(srv6(1, delivery="static", name="gold"))))
    assert cli.diff(before, after).splitlines() == [
        "segment-routing ipv6",
        " srv6-te policy srte-gold endpoint 2001:db8::2 color 100",
        "  undo candidate-path preference 150",
        "  undo bfd min-tx-interval detect-multiplier backup-path",
        "  candidate-path preference 200",
        "   undo network-slice 1 data-plane",
        "  quit",
        " quit",
        " undo segment-list srte-100-5de3297d1875-150-1",
        "quit",
        "undo network-slice instance 1",
        "undo segment-routing policy-template 2",
    ]


def test_the_drafts_example_is_refused_with_labels_and_holds_with_srv6(tmp_path, shown):
    text = "code-points: {template: 200}\n" + templates_example(HUAWEI)
    assert refusal(tmp_path, text).startswith(
        "15: pe1, template 2: huawei_vrp has one BFD transmit interval (ms) setting for all SR-MPLS paths, and the"
        " paths disagree: this template asks 50 for color 100 to 192.0.2.2, preference 100, but template 1 asks 10 for"
        " color 100 to 192.0.2.2, preference 200.\n"
        "  Make it 10 here too, or remove it. Only SRv6 has timers for backup paths."
    )
    xml, _ = shown(vrp(srv6(1, 2), templates=[template(1, 10, hot_standby=True), template(2, 50)]))
    assert "<bfd><backup-min-tx>50</backup-min-tx>" in xml  # 10 ms is the router's default


def test_with_warn_the_first_template_keeps_the_shared_timer(shown):
    _, lines = shown(vrp(policy(path(200, template=2), path(template=1)), unsupported="warn"))
    assert " sr-te-policy seamless-bfd min-tx-interval 50 detect-multiplier 3\n" in lines
    assert "policy-template 1\n description srte.policy(multiplier=3)\n bfd seamless enable\n" in lines


MPLS_PATH = policy(path(template=1))
HIGH = 4294967270
GAPS = {
    "code point": (vrp(MPLS_PATH, stated=False), "template: 1", "does not publish", "Set code-points.template"),
    "ID": (
        vrp(policy(path(template=HIGH)), templates=[{"id": HIGH}]),
        *(f"template: {HIGH}", "takes 1 to 4294967269 for template", "The nearest is 4294967269."),
    ),
    "preloaded ID": (
        vrp(static(path(template=0)), templates=[{"id": 0}], preload_templates=[0]),
        *("id: 0", "takes 1 to 4294967269 for template", "The nearest is 1."),
    ),
    "fast": (vrp(MPLS_PATH, templates=[template(1, 2)]), "min-tx-interval: 2", "takes 3 to 20000", "nearest is 3."),
    "slow": (vrp(MPLS_PATH, templates=[template(1, 20001)]), "min-tx-interval: 20001", "3 to 20000", "is 20000."),
    "multiplier": (
        with_template(MPLS_PATH, bfd={"seamless": True, "detect-multiplier": 2}),
        *("detect-multiplier: 2", "takes 3 to 50 for BFD multiplier", "The nearest is 3."),
    ),
    "receive interval": (
        with_template(MPLS_PATH, bfd={"seamless": True, "min-rx-interval": 20}),
        *("min-rx-interval: 20", "has no BFD receive interval", "min-tx-interval"),
    ),
    "MPLS timers": (
        vrp(MPLS_PATH, static(path(template=2), color=200)),
        *("min-tx-interval: 50", "for all SR-MPLS paths", "Make it 20 here too"),
    ),
    "primary timers": (
        vrp(srv6(1), srv6(2, color=200)),
        *("min-tx-interval: 50", "for all primary SRv6 paths from BGP", "A static SRv6 policy has timers of its own."),
    ),
    "backup timers": (vrp(srv6(1, 1, 2)), "min-tx-interval: 50", "for all backup SRv6 paths from BGP", "Make it 20"),
    "own backup timers": (
        vrp(srv6(1, 1, 2, delivery="static")),
        *("min-tx-interval: 50", "for the backup paths of color 100 to 2001:db8::2", "Make it 20"),
    ),
    "idle timers": (
        vrp(MPLS_PATH, preload_templates=[2]),
        *("min-tx-interval: 50", "no path names this one", "Name the template in a path"),
    ),
    "BFD on a backup": (
        vrp(srv6(1, 2), templates=[{"id": 1}, template(2)]),
        *("template: 2", "BFD switch from its primary path", "bfd seamless true too"),
    ),
    "switches in place": (
        vrp(
            static(path(200, template=1), path(template=2)),
            templates=[{"id": 1, "hot-standby": True}, {"id": 2, "hot-standby": False}],
        ),
        *("hot-standby: false", "one hot-standby setting for color 100", "Make it true here too"),
    ),
    "IFIT from BGP": (with_template(srv6(1), ifit={"loss": True}), "loss: true", "has no IFIT loss", "statically"),
    "IFIT on MPLS": (
        with_template(static(path(template=1)), ifit={"delay": True}),
        *("delay: true", "no IFIT delay measurement on static SR-MPLS paths", "an SRv6 policy"),
    ),
    "IFIT interval": (
        with_template(srv6(1, delivery="static"), ifit={"loss": True, "interval": 50}),
        *("interval: 50", "for IFIT interval (s)", "The nearest is 60."),
    ),
    "NRP on MPLS": (vrp(policy(path(nrp=1))), "nrp: 1", "has no NRP on BGP SR-MPLS paths", "use an SRv6 path"),
    "metric preference": (
        vrp(policy(), metric_preference={"default": "igp"}),
        *("default: igp", "has no default metric preference", "BGP policy"),
    ),
    "IPv6 endpoint": (vrp(policy(endpoint="2001:db8::2")), "endpoint: 2001:db8::2", "no IPv6 endpoint", "IPv4"),
    "IPv4 endpoint": (vrp(srv6(1, endpoint="192.0.2.2")), "endpoint: 192.0.2.2", "no IPv4 endpoint", "IPv6"),
    "preference": (vrp(policy(path(65536))), "preference: 65536", "takes 1 to 65535", "The nearest is 65535."),
    "paths": (vrp(static(*map(path, range(1, 66)))), "preference: 1", "1 to 64 for candidate paths", "is 64."),
    "lists": (
        vrp(static(path() | {"segment-lists": [{"segments": [16001 + at]} for at in range(65)]})),
        *("segments:", "1 to 64 for segment lists", "The nearest is 64."),
    ),
    "segments": (vrp(static(path(segments=range(16001, 16012)))), "segments:", "takes 1 to 10", "a binding SID"),
    "label": (vrp(static(path(segments=[16001, 0]))), "0", "takes 16 to 1048575", "Remove the reserved label."),
    "drop": (vrp(static(drop_upon_invalid=True)), "drop_upon_invalid: true", "no drop-upon-invalid", "Remove it."),
    "question mark": (with_template(MPLS_PATH, name="why?"), "name: why?", "cannot hold the template name", "'?'"),
    "accent": (with_template(MPLS_PATH, description="é"), 'description: "\\xE9"', "template description", "'é'"),
    "long name": (
        vrp(srv6(1, nrp=1), nrps=[{"id": 1, "name": "n" * 21}]),
        *(f"name: {'n' * 21}", "cannot hold the NRP name", "Shorten it from 21 to 20"),
    ),
}


@pytest.mark.parametrize("gap", GAPS)
def test_what_it_cannot_express_is_an_error_at_its_line_or_a_warning(tmp_path, gap):
    check_gap(tmp_path, *GAPS[gap])
