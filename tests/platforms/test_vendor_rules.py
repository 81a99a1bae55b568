"""What a vendor's YANG accepts and its manual says will not work."""

import pytest

from plugins.plugin_utils.compiler.outputs import configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.importer.assemble import import_intent
from plugins.plugin_utils.importer.sources import Configuration, Hints
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.resources.base import Task
from plugins.plugin_utils.resources.states import run
from tests.support.environment import EXAMPLES
from tests.support.on_router import lacking
from tests.support.parsing import missing_in
from tests.support.routers import dialect_of, router, sample

JUNOS, SROS = "juniper_junos", "nokia_sros"
WATCHED = {"bfd": {"seamless": True}}
SRV6 = {"endpoint": "2001:db8::9", "segments": ["2001:db8:9::"]}
both_deliveries = pytest.mark.parametrize("delivery", ["static", "bgp"])


def policy(delivery="static", endpoint="192.0.2.9", segments=(16009,), paths=1, template=None, **keys):
    path = {"segment-lists": [{"segments": list(segments)}], **({"template": 1} if template else {})}
    candidates = [{"preference": 100 * (number + 1), **path} for number in range(paths)]
    return {"color": 1, "endpoint": endpoint, "delivery": delivery, "candidate-paths": candidates, **keys}


def plan(platform, *arguments, template=None, **keys):
    headend = {"name": "pe1", "router-id": "192.0.2.1", "platform": platform}
    headend |= {"srv6-locator": "main"} if platform == SROS else {}
    headend["policies"] = [policy(*arguments, template=template, **keys)]
    controller, templates = {"asn": 65000, "router-id": "192.0.2.100"}, [{"id": 1, **template}] if template else []
    return compile_intent([{"controller": controller, "templates": templates, "headends": [headend]}])


def warned(*arguments, **keys):
    return "".join(each.message for each in plan(*arguments, **keys).warnings)


def junos_lacks(lines, *arguments, **keys):
    text = sample(JUNOS, "cli", "prerequisites") + lines
    return missing_in(dialect_of(JUNOS, "cli"), text, plan(JUNOS, *arguments, **keys).headends["pe1"].headend)


@pytest.mark.parametrize("platform", [JUNOS, SROS])
def test_our_examples_keep_the_rules(platform):
    assert compile_intent([EXAMPLES / f"vendors/{platform}.yml"]).warnings == ()


@both_deliveries
def test_junos_takes_five_labels_unless_it_is_set_to_more(delivery):
    six = range(16001, 16007)
    assert junos_lacks("", delivery, segments=six) == ["a maximum-segment-list-depth of at least 6"]
    assert junos_lacks("", delivery, segments=six[:5]) == []
    assert junos_lacks("set protocols source-packet-routing maximum-segment-list-depth 6", delivery, segments=six) == []


@both_deliveries
def test_a_junos_binding_label_must_be_in_the_default_static_range(delivery):
    assert junos_lacks("", delivery, binding_sid=1000000) == []
    assert "static-label-range that holds binding SID 999999" in junos_lacks("", delivery, binding_sid=999999)[0]


@pytest.mark.parametrize("transport", ["netconf", "cli"])
def test_a_junos_static_range_that_is_set_is_read_and_replaces_the_default(transport):
    xml = """<configuration xmlns="http://yang.juniper.net/junos/conf/root">
      <protocols xmlns="http://yang.juniper.net/junos/conf/protocols"><mpls><label-range><static-label-range>
      <name>15000</name><range-end>15999</range-end></static-label-range></label-range></mpls></protocols></configuration>"""
    with router(JUNOS, transport) as device:
        device.change(
            xml if transport == "netconf" else "set protocols mpls label-range static-label-range 15000 15999"
        )
        headends = (plan(JUNOS, binding_sid=label).headends["pe1"].headend for label in (15999, 16000, 1000000))
        assert [len(lacking(device, each)) for each in headends] == [0, 1, 1]


@both_deliveries
def test_junos_needs_a_remote_discriminator_beyond_ipv4(delivery):
    assert "remote discriminator" in warned(JUNOS, delivery, template=WATCHED, **SRV6)
    assert "remote discriminator" in warned(JUNOS, delivery, "2001:db8::9", template=WATCHED)
    assert warned(JUNOS, delivery, template=WATCHED) == warned(JUNOS, delivery, **SRV6) == ""


@both_deliveries
def test_an_sros_mpls_policy_needs_a_binding_sid(delivery):
    assert "without a binding SID" in warned(SROS, delivery)
    assert warned(SROS, delivery, binding_sid=24000) == warned(SROS, delivery, **SRV6) == ""


def test_a_flag_of_the_binding_sid_is_no_binding_sid():
    assert "without a binding SID" in warned(SROS, "bgp", drop_upon_invalid=True)


@both_deliveries
def test_sros_hot_standby_programs_two_paths(delivery):
    def with_paths(paths, template):
        return warned(SROS, delivery, paths=paths, template=template, binding_sid=24000)

    assert "only two paths" in with_paths(3, WATCHED | {"hot-standby": True})
    assert with_paths(2, WATCHED | {"hot-standby": True}) == with_paths(3, WATCHED) == ""


def test_a_resource_module_warns_and_writes_the_policy_as_stated():
    outcome = run(Task("pe1", "policies", platform_named(SROS), "rendered", [policy()]), {})
    assert outcome.values["rendered"] == [configurations(plan(SROS))["headends/pe1.xml"]]
    assert ["without a binding SID" in each for each in outcome.warnings] == [True]


def test_a_caution_does_not_make_a_resource_module_rewrite_a_policy_that_is_not_ours():
    """The attributes stand in place, so the template's ID makes no difference."""
    with router(JUNOS, "cli") as device:
        device.change(
            configurations(plan(JUNOS, template=WATCHED, **SRV6))["headends/pe1.cfg"].replace("srte-", "own-")
        )
        (held,) = run(Task("pe1", "policies", platform_named(JUNOS), "gathered"), device.variables).values["gathered"]
        held["candidate_paths"][0]["template"] = 9
        task = Task("pe1", "policies", platform_named(JUNOS), "replaced", [held], templates=[{"id": 9, **WATCHED}])
        assert run(task, device.variables).values["changed"] is False


def test_an_import_keeps_a_policy_that_gets_a_caution():
    text = configurations(plan(SROS))["headends/pe1.xml"]
    source = Configuration("pe1", platform_named(SROS), dialect_of(SROS, "netconf"), text, "192.0.2.1")
    imported = import_intent([source], Hints())
    assert "16009" in imported.text and "unsupported" not in imported.text and imported.left_out == []
