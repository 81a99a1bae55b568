"""Templates and NRPs that the router's operator defines: named by paths, and never written."""

import json

import pytest
import yaml

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.outputs import check_against_schemas
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.dialects.objects import Dependency, provided_by
from plugins.plugin_utils.intent.load import as_rfc7951
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.report.changes import changes_between
from plugins.plugin_utils.resources.options import node_at, typed
from tests.support.environment import EXAMPLES, shared
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.offline import check_gap, compiled, fitted, refusal

# No VRP description could hold these words, and none has to.
TEMPLATE = {"id": 7, "external": True, "name": "gold", "description": "Whose? The operator's."}
NRP = {"id": 9, "external": True, "description": "Whose? The operator's."}
NEEDS = {Dependency("template", 7), Dependency("nrp", 9)}
DIALECTS = [("reference", "netconf"), ("huawei_vrp", "netconf"), ("huawei_vrp", "cli")]
BY_HAND = {
    ("reference", "netconf"): """<config><sr-policy xmlns="urn:srte:policy:headend">
        <templates><template><id>7</id></template></templates><nrps><nrp><id>9</id></nrp></nrps>
        </sr-policy></config>""",
    ("huawei_vrp", "netconf"): """<config><srpolicy xmlns="urn:huawei:yang:huawei-srpolicy"><attribute-templates>
        <attribute-template><id>7</id></attribute-template></attribute-templates></srpolicy>
        <net-slice xmlns="urn:huawei:yang:huawei-net-slice"><instances><instance><id>9</id></instance></instances>
        </net-slice></config>""",
    ("huawei_vrp", "cli"): "#\nnetwork-slice instance 9\n#\nsegment-routing policy-template 7\n#\nreturn\n",
}


def network(*policies, platform="reference", **more):
    common = {"templates": [template(1), TEMPLATE], "nrps": [{"id": 1}, NRP], "code-points": {"template": 126}}
    return intent(headend(*policies, platform=platform, **more), **common)


def srv6(delivery, color=100, **named):
    return policy(path(segments=["2001:db8:a::1"], **named), color=color, endpoint="2001:db8::2", delivery=delivery)


def both_ways(platform):
    named = [srv6("bgp", 1, template=7, nrp=9), srv6("static", 2, template=7, nrp=9), srv6("bgp", 3, template=1, nrp=1)]
    return network(*named, platform=platform)


@pytest.mark.parametrize(("platform", "transport"), DIALECTS)
def test_paths_name_them_and_nothing_writes_them(tmp_path, platform, transport):
    plan = compiled(tmp_path, both_ways(platform))
    planned, dialect = plan.headends["pe1"], plan.dialect("pe1", transport)
    wanted = dialect.from_model(planned.headend)
    assert provided_by(wanted) == {Dependency("template", 1), Dependency("nrp", 1)}
    assert NEEDS in [entry.uses for entry in wanted.values()]
    assert "external" not in dialect.render(wanted)
    assert (planned.routes[0].path.template, planned.routes[0].path.nrp) == (7, 9)
    assert (planned.advertisement.templates, planned.advertisement.nrps) == ({1, 7}, {1, 9})
    assert planned.headend.templates[7].external and planned.headend.nrps[9].external
    assert plan.warnings == ()


@pytest.mark.parametrize(("platform", "transport"), DIALECTS)
def test_the_operators_own_are_read_as_present_and_not_ours(tmp_path, platform, transport):
    held = compiled(tmp_path, both_ways(platform)).dialect("pe1", transport).parse(BY_HAND[platform, transport]).objects
    assert {entry.provides: entry.owned for entry in held.values()} == dict.fromkeys(NEEDS, False)


@pytest.mark.parametrize(("platform", "transport"), DIALECTS)
def test_preloading_lists_them_and_writes_nothing(tmp_path, platform, transport):
    plan = compiled(tmp_path, network(platform=platform, **{"preload-templates": [7], "preload-nrps": [9]}))
    held = plan.headends["pe1"].headend
    assert (list(held.templates), list(held.nrps)) == ([7], [9])
    assert plan.dialect("pe1", transport).from_model(held) == {}


def test_huaweis_yang_accepts_paths_that_name_what_only_the_router_has(tmp_path):
    warnings = check_against_schemas(compiled(tmp_path, both_ways("huawei_vrp")), [shared("vendors/yang/huawei_vrp")])
    assert all("too large for libyang" in each.message for each in warnings)


def test_a_users_jinja_template_cannot_write_them(tmp_path):
    (tmp_path / "huawei_vrp").mkdir()
    lines = "{% for id in headend.nrps %}\nnetwork-slice instance {{ id }}\n description srte.policy\n{% endfor %}\n"
    (tmp_path / "huawei_vrp/slices.j2").write_text(lines)
    plan = compile_intent([both_ways("huawei_vrp")], jinja=tmp_path)
    assert not provided_by(plan.dialect("pe1", "cli").from_model(plan.headends["pe1"].headend)) & NEEDS


@pytest.mark.parametrize(
    ("platform", "delivery", "remedy"),
    [
        ("huawei_vrp", "static", "deliver the policy by bgp"),
        ("nokia_sros", "bgp", "state its attributes"),
        ("nokia_sros", "static", "state its attributes"),
        ("juniper_junos", "bgp", "state its attributes"),
        ("juniper_junos", "static", "state its attributes"),
        ("cisco_iosxr", "bgp", "delivery: static"),
        ("cisco_iosxr", "static", "state its attributes"),
        ("frr", "static", "Remove it."),
    ],
)
def test_a_path_that_cannot_name_a_template_by_id_is_a_gap(tmp_path, platform, delivery, remedy):
    written = network(policy(path(template=7), delivery=delivery, **{"binding-sid": 1000001}), platform=platform)
    check_gap(tmp_path, written, "template: 7", f"{platform} has no external template", remedy)
    plan = compiled(tmp_path, network(*written["headends"][0]["policies"], platform=platform, unsupported="warn"))
    planned = plan.headends["pe1"]
    assert len(plan.warnings) == 1
    assert planned.headend.policies[0].paths[0].template is None
    assert planned.headend.templates == {}


@pytest.mark.parametrize("platform", ["nokia_sros", "juniper_junos", "cisco_iosxr", "frr"])
def test_preloading_is_a_gap_there_too(tmp_path, platform):
    written = network(platform=platform, **{"preload-templates": [7], "preload-nrps": [9]})
    said = refusal(tmp_path, written)
    assert f"template 7: {platform} has no external template" in said and f"NRP 9: {platform} has no NRP" in said
    written["headends"][0]["unsupported"] = "warn"
    assert (fitted(tmp_path, written).templates, fitted(tmp_path, written).nrps) == ({}, {})


def test_a_headend_may_define_what_is_external_elsewhere(tmp_path):
    written = network(static(path(template=7)), platform="nokia_sros", templates=[template(7)])
    assert not fitted(tmp_path, written).templates[7].external


@pytest.mark.parametrize(
    "attribute",
    [{"hot-standby": False}, {"traffic-statistics": True}, {"bfd": {"seamless": True}}, {"ifit": {"loss": True}}],
)
@pytest.mark.parametrize("own", [False, True])
def test_attributes_are_refused_once_at_their_line(tmp_path, attribute, own):
    holder = {"templates": [TEMPLATE | attribute]}
    users = [headend(policy(path(200, template=7), path()), number=number) for number in (1, 2)]
    written = intent(users[0] | holder) if own else intent(*users, **holder)
    number, _, error = refusal(tmp_path, written).partition(": ")
    (name,) = attribute
    assert error.splitlines()[0] == f"{'pe1, ' * own}template 7: an external template cannot have {name}."
    assert len(error.splitlines()) == 2
    assert name in (tmp_path / "intent.yml").read_text().splitlines()[int(number) - 1]


def test_an_augment_is_an_attribute_too():
    modules = list((EXAMPLES / "augment").glob("*.yang"))
    assert compile_intent([*modules, network()])
    with pytest.raises(InvalidIntent, match="an external template cannot have probe-dscp"):
        compile_intent([*modules, intent(templates=[TEMPLATE | {"probe-dscp": 3}])])


def test_the_name_may_still_be_advertised(tmp_path):
    written = network(policy(path(template=7))) | {"templates": [TEMPLATE | {"advertise-name": True}]}
    assert compiled(tmp_path, written).headends["pe1"].routes[0].template_name == "gold"


def test_explain_and_the_page_claim_no_attributes(tmp_path, capsys):
    file = tmp_path / "a.yml"
    file.write_text(yaml.safe_dump(network(policy(path(200, template=7, nrp=9), path(100)))))
    assert main(["explain", str(file)]) == 0
    text = capsys.readouterr().out
    assert "template 7 (gold): external (defined on the router)" in text
    assert "NRP 9: external (defined on the router)" in text
    assert "external template 7 (gold) may keep it ready as the standby" in text
    assert main(["explain", str(file), "--json"]) == 0
    best = json.loads(capsys.readouterr().out)["headends"][0]["policies"][0]["candidate-paths"][0]
    assert best["attributes"]["external"] is True
    assert best["segment-lists"][0]["bfd-session"] is None
    assert main(["report", str(file), "-o", str(tmp_path / "page.html")]) == 0


def test_a_review_shows_what_becomes_external(tmp_path):
    new = network(policy(path(template=7, nrp=9)))
    old = new | {"templates": [TEMPLATE | {"external": False}], "nrps": [NRP | {"external": False}]}
    changes = changes_between(compiled(tmp_path, old).network, compiled(tmp_path, new).network)
    assert {each.subject: each.details for each in changes} == dict.fromkeys(
        ("template 7 (gold)", "NRP 9"), (("external", (), ("true",)),)
    )


def test_an_export_keeps_the_key():
    written = both_ways("reference")
    assert compile_intent([as_rfc7951([written])]).network == compile_intent([written]).network


@pytest.mark.parametrize("resource", ["headends/headend/templates", "nrps"])
def test_a_resource_module_refuses_the_key(resource):
    with pytest.raises(InvalidIntent, match=r"pe1, (template|NRP) 7: external belongs to an intent"):
        typed("pe1", node_at(resource), [{"id": 7, "external": True}])
