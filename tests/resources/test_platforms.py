"""The resources on every platform, beside what a deploy has written."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.policy import Segment
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.resources.base import Task
from plugins.plugin_utils.resources.numbered import naming
from plugins.plugin_utils.resources.states import HANDLERS
from plugins.plugin_utils.rollout.stages import differing
from tests.support.environment import shared
from tests.support.intents import headend, intent, path, policy
from tests.support.parsing import imported
from tests.support.routers import EVERY_WAY, dialect_of, router, sample
from tests.support.vendors import bodies, example, ours

HAS = {
    "reference": {"templates", "nrps", "metric-preference", "policies"},
    "huawei_vrp": {"templates", "nrps", "policies"},
    "nokia_sros": {"templates", "policies"},
    "juniper_junos": {"templates", "policies"},
    "cisco_iosxr": {"metric-preference", "policies"},
    "frr": {"policies"},
}
CONFIGS = {
    "templates": [{"id": 77, "bfd": {"seamless": True}}],
    "nrps": [{"id": 77, "name": "video"}],
    "metric-preference": {"default": "hop-count"},
    "policies": [
        {
            "color": 77,
            "endpoint": "192.0.2.9",
            "candidate_paths": [{"preference": 100, "segment_lists": [{"segments": [16077, 16009]}]}],
        }
    ],
}


def headend_of(platform):
    """The platform's example. That of the reference gets the static policy that it lacks."""
    headend = example(platform)
    extra = () if headend.static_policies else (naming(10, Segment("A", 16001)),)
    return replace(headend, policies=headend.policies + extra)


def deployed(platform, transport="netconf"):
    return dialect_of(platform, transport).from_model(headend_of(platform))


def held(platform, resource, state, config=None, running=None, transport="netconf", **options):
    """A resource in `running`, or else in the platform's example, with no router."""
    dialect = dialect_of(platform, transport)
    parsed = dialect.parse(dialect.render(deployed(platform, transport) if running is None else running))
    return HANDLERS[resource](
        Task("pe1", resource, platform_named(platform), state, config, **options), dialect, parsed
    )


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_items_come_and_go_and_what_was_deployed_stays_exactly(tasks_on, platform, transport):
    with router(platform, transport) as started:
        started.change(started.dialect.diff({}, deployed(platform, transport)))
        task, before = tasks_on(started.variables, platform), bodies(started.objects())
        for resource in sorted(HAS[platform] - {"metric-preference"}):
            (item,) = CONFIGS[resource]
            result = task.converge(resource, "merged", [item])
            (new,) = (each for each in result["after"] if each not in result["before"])
            if (platform, resource) == ("huawei_vrp", "policies"):  # global BFD timers would show as its template
                new["candidate_paths"][0].pop("template", None)
            assert new == item
            assert before.items() <= bodies(started.objects()).items()
            assert task(resource, "deleted", [item])["after"] == result["before"]
            reports_routes = transport == "netconf" and platform in ("reference", "huawei_vrp")
            assert any("nothing shows" in each for each in task.warnings) == (
                resource != "policies" and not reports_routes
            )
            assert bodies(started.objects()) == before
        if "templates" in HAS[platform]:
            assert "this is in use: " in task.refusal("templates", "deleted")
            assert bodies(started.objects()) == before


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_what_is_gathered_feeds_back_without_a_change(platform, transport):
    for resource in HAS[platform]:
        found = held(platform, resource, "gathered", transport=transport)
        config = found.shown(found.items)
        assert config
        for state in ("merged", "replaced", "overridden"):
            holding = held(platform, resource, state, config, transport=transport, **found.context())
            assert bodies(holding.wanted()) == bodies(holding.running)


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
@pytest.mark.parametrize("resource", CONFIGS)
def test_rendered_text_parses_back_or_the_platform_says_that_it_has_none(tasks_on, platform, transport, resource):
    task = tasks_on({"srte_transport": transport}, platform)
    if resource not in HAS[platform]:
        with pytest.raises(SrteError, match=f"pe1: {platform} has no "):
            task(resource, "rendered", CONFIGS[resource])
        return
    text = "\n".join(task(resource, "rendered", CONFIGS[resource])["rendered"])
    assert task(resource, "parsed", running_config=text)["parsed"] == CONFIGS[resource]


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_removing_all_policies_leaves_what_bgp_routes_rely_on(platform, transport):
    dialect, headend = dialect_of(platform, transport), headend_of(platform)
    left = held(platform, "policies", "deleted", transport=transport).wanted()
    assert not imported(dialect, dialect.render(left)).policies
    needed = dialect.from_model(replace(headend, policies=headend.bgp_policies))
    assert (
        bodies(left).items()
        >= {ref: body for ref, body in bodies(needed).items() if ref in deployed(platform, transport)}.items()
    )
    assert not [ref for ref, entry in ours(left).items() if "segment" in ref.kind and "segment" in str(entry.body)]


@pytest.mark.parametrize(("platform", "transport"), [each for each in EVERY_WAY if each[0] != "reference"])
def test_a_vendors_hand_made_policies_change_only_with_adopt(platform, transport):
    dialect = dialect_of(platform, transport)
    theirs = dialect.parse(sample(platform, transport, "by_hand")).objects
    found = held(platform, "policies", "gathered", running=theirs, transport=transport)
    first = found.shown(found.items)[0]

    def wanted(state, config, **options):
        return held(platform, "policies", state, config, theirs, transport, **found.context(), **options).wanted()

    assert wanted("overridden", [first]) == wanted("deleted", None) == theirs
    key = {"color": first["color"], "endpoint": first["endpoint"]}
    with pytest.raises(SrteError, match="not ours"):
        wanted("deleted", [key])
    left = held(platform, "policies", "gathered", running=wanted("deleted", [key], adopt=True), transport=transport)
    assert left.items.keys() == found.items.keys() - {tuple(key.values())}


def test_ios_xr_points_to_the_policies_module_which_writes_attributes_in_place(tasks_on):
    task = tasks_on({}, "cisco_iosxr")
    with pytest.raises(SrteError, match=r"Give them to srte\.policy\.policies"):
        task("templates", "merged", CONFIGS["templates"])
    config = [task.policy(1, 16001, template=7)]
    with pytest.raises(SrteError, match="template 7 is not defined"):
        task("policies", "rendered", config)
    with pytest.raises(SrteError, match="50"):
        task("policies", "rendered", config, templates=[{"id": 7, "bfd": {"seamless": True, "min_tx_interval": 10}}])
    templates = [{"id": 7, "bfd": {"seamless": True, "min_tx_interval": 70}}]
    first = held("cisco_iosxr", "policies", "merged", config, {}, templates=templates).wanted()
    assert "<minimum-interval>70<" in dialect_of("cisco_iosxr", "netconf").render(first)
    assert held("cisco_iosxr", "policies", "merged", config, first, templates=templates).wanted() == first


def test_an_id_that_is_only_for_show_is_not_taken_for_one_in_templates(tasks_on):
    def with_interval(milliseconds):
        return [{"id": 1, "bfd": {"seamless": True, "min_tx_interval": milliseconds}}]

    one, two = (tasks_on.policy(color, 16001, template=1) for color in (1, 2))
    first = held("cisco_iosxr", "policies", "merged", [one], {}, templates=with_interval(70)).wanted()
    config = [{"color": 1, "endpoint": "192.0.2.9", "binding_sid": 15001}, two]
    both = held("cisco_iosxr", "policies", "merged", config, first, templates=with_interval(90)).wanted()
    assert [entry.body["bfd"]["minimum-interval"] for ref, entry in both.items() if ref.kind == "policy"] == [70, 90]


def test_a_gap_is_refused_unless_it_may_be_left_out(tasks_on):
    task, config = tasks_on({}, "juniper_junos"), [{"id": 1, "hot_standby": True}]
    with pytest.raises(SrteError, match=r"pe1, template 1: .*hot-standby"):
        task("templates", "rendered", config)
    assert "srte-1" in task("templates", "rendered", config, unsupported="warn")["rendered"][0]
    assert "left out" in task.warnings[0]


def test_a_junos_template_changes_with_its_srv6_copy():
    on_srv6 = policy(path(segments=["2001:db8::1"], template=1), endpoint="2001:db8::2")
    plan = compile_intent([intent(headend(on_srv6, platform="juniper_junos"))])
    running = dialect_of("juniper_junos", "netconf").from_model(plan.headends["pe1"].headend)
    config = [{"id": 1, "bfd": {"detect_multiplier": 9}}]
    wanted = held("juniper_junos", "templates", "merged", config, running).wanted()
    copies = [each.body for each in wanted.values() if each.provides == ("template", 1)]
    assert [body["bfd-liveness-detection"]["multiplier"] for body in copies] == [9, 9]


def test_a_junos_policy_keeps_its_copy_of_a_template_until_it_is_given_again(tasks_on):
    def template(multiplier):
        return [{"id": 1, "bfd": {"seamless": True, "detect_multiplier": multiplier}}]

    config = [tasks_on.policy(1, 16001, template=1)]
    running = held("juniper_junos", "templates", "merged", template(4), {}).wanted()
    running = held("juniper_junos", "policies", "merged", config, running).wanted()
    holding = held("juniper_junos", "templates", "merged", template(5), running)
    running = holding.wanted()
    assert "color 1 to 192.0.2.9 holds its own copy" in holding.warnings[0]
    renewed = held("juniper_junos", "policies", "merged", config, running).wanted()
    assert dialect_of("juniper_junos", "netconf").render(renewed).count("<multiplier>5<") == 2


def test_huawei_timers_that_a_deploy_wrote_cannot_be_changed_from_the_side(tasks_on):
    found = held("huawei_vrp", "templates", "gathered")
    timed = next(each for each in found.shown(found.items) if "min_tx_interval" in each.get("bfd", {}))
    holding = held("huawei_vrp", "templates", "merged", [{"id": timed["id"], "name": "renamed"}])
    assert [str(ref) for ref in differing(holding.running, holding.wanted())] == [f"template {timed['id']}"]
    with pytest.raises(SrteError, match="with paths, not templates"):
        held("huawei_vrp", "templates", "merged", [{"id": timed["id"], "bfd": {"min_tx_interval": 777}}]).wanted()
    without_policies = held("huawei_vrp", "policies", "deleted").wanted()
    config, slow = [tasks_on.policy(1, 16001, template=99)], [{"id": 99, "bfd": {"min_tx_interval": 777}}]
    with pytest.raises(SrteError, match="SR-MPLS BFD timers, on which the router's other paths rely"):
        held("huawei_vrp", "policies", "merged", config, without_policies, templates=slow).wanted()


def test_a_policy_that_was_shut_down_by_hand_can_still_be_deleted(tasks_on):
    config = [tasks_on.policy(1, 16001)]
    running = held("cisco_iosxr", "policies", "merged", config, {}).wanted()
    shut = {
        ref: replace(each, body=each.body | {"shutdown": [None]}) if ref.kind == "policy" else each
        for ref, each in running.items()
    }
    assert not held("cisco_iosxr", "policies", "gathered", running=shut).items
    assert held("cisco_iosxr", "policies", "deleted", config, shut).wanted() == {}


def test_xml_is_checked_against_the_vendors_yang(tasks_on, tmp_path):
    task, folder = tasks_on({}, "cisco_iosxr"), shared("vendors/yang/cisco_iosxr")
    config = [task.policy(60000, 16001, preference=60000)]
    assert task("policies", "rendered", config, schemas=[folder])["rendered"]
    name = "Cisco-IOS-XR-infra-xtc-agent-cfg.yang"
    (tmp_path / name).write_text((folder / name).read_text().replace('"1..65535"', '"1..255"'))
    with pytest.raises(SrteError, match="the vendor's YANG refuses"):
        task("policies", "rendered", config, schemas=[tmp_path, folder])
