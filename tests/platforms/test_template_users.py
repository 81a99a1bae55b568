"""A template or an NRP of ours is not pruned while something that an operator made names it."""

import re
from contextlib import closing

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.device.session import open_session
from plugins.plugin_utils.dialects.netconf import XmlDialect
from plugins.plugin_utils.dialects.objects import Dependency, Ref
from plugins.plugin_utils.rollout.pruning import Usage, reasons_to_keep
from plugins.plugin_utils.rollout.stages import only, stages_of, without
from tests.support.intents import headend, intent, path, policy, static
from tests.support.routers import EVERY_WAY, dialect_of, router

NO_ROUTE_NEEDS_ANY = Usage(frozenset(), frozenset())
TEMPLATE, NRP = Dependency("template", 1), Dependency("nrp", 1)
# The kind of object that names them, how our mark on it reads, and what it names.
USERS = [
    ("reference", "policy", r"srte\.policy", {TEMPLATE, NRP}),
    ("huawei_vrp", "SRv6 policy", r"srte-100-[\w-]+", {TEMPLATE, NRP}),
    ("nokia_sros", "static-policy", r"srte-100-[\w-]+", {TEMPLATE}),
    ("nokia_sros", "import entry", r"(?<=entry )\d+|(?<=<entry-id>)\d+", {TEMPLATE}),
    ("nokia_sros", "maintenance-policy", r'(?<=maintenance-policy ")srte-1|(?<=<policy-name>)srte-1', {TEMPLATE}),
    ("juniper_junos", "mapping term", r"srte-200-[\w-]+", {TEMPLATE}),
]


def objects_of(platform, transport):
    """Template 1 and NRP 1 are named by the policies of color 100 and 200, and template 2 by that of color 300."""
    sliced = {"nrp": 1} if platform in ("reference", "huawei_vrp") else {}
    named, other = (path(segments=["2001:db8:a::1"], template=number) for number in (1, 2))
    policies = [static(named | sliced, endpoint="2001:db8::2"), static(other, color=300, endpoint="2001:db8::2")]
    policies += [] if sliced else [policy(named, color=200, endpoint="2001:db8::2")]
    locator = {"srv6-locator": "main"} if platform == "nokia_sros" else {}
    plan = compile_intent([intent(headend(*policies, platform=platform, **locator))])
    return dialect_of(platform, transport).from_model(plan.headends["pe1"].headend)


@pytest.mark.parametrize(
    ("platform", "transport", "kind", "mark", "needs"),
    [(name, transport, *rest) for name, *rest in USERS for each, transport in EVERY_WAY if each == name],
)
def test_what_an_operators_object_names_is_kept_and_the_rest_goes(platform, transport, kind, mark, needs):
    dialect, ours = dialect_of(platform, transport), objects_of(platform, transport)
    model = next(ref for ref in ours if ref.kind == kind)
    ((user, entry),) = dialect.parse(re.sub(mark, "10", dialect.render(only(ours, [model])))).objects.items()
    assert not entry.owned
    stages = stages_of("pe1", ours | {user: entry}, {}, adopt=False)
    kept = reasons_to_keep(stages.altered, stages.surplus, NO_ROUTE_NEEDS_ANY, unverified=True)
    assert kept == {ref: f"{user} uses it" for ref in ours if ours[ref].provides in needs}
    assert Dependency("template", 2) in {ours[ref].provides for ref in stages.surplus}


@pytest.mark.parametrize(
    ("platform", "line"),
    [
        ("juniper_junos", "mine term all then source-routing-path-template srte-1"),
        ("juniper_junos", "mine then source-routing-path-template srte-1-srv6"),
        ("juniper_junos", "srte-templates then source-routing-path-template srte-1"),
        ("nokia_sros", 'mine entry 10 action sr-maintenance-policy "srte-1"'),
        ("nokia_sros", 'mine named-entry "gold" action sr-maintenance-policy "srte-1"'),
        ("nokia_sros", 'srte-import default-action sr-maintenance-policy "srte-1"'),
    ],
)
def test_a_policy_statement_may_name_a_template_in_any_action(platform, line):
    dialect = dialect_of(platform, "cli")
    config = dialect.parse(f"{dialect.grammar.prefix} policy-options policy-statement {line}").objects
    assert [(entry.owned, entry.uses) for entry in config.values()] == [(False, {TEMPLATE})]
    assert dialect.diff(config, {}) == XmlDialect(dialect.model).diff(config, {}) == ""


@pytest.mark.parametrize("transport", ["netconf", "cli"])
@pytest.mark.parametrize(
    ("platform", "statement"), [("juniper_junos", "srte-templates"), ("nokia_sros", "srte-import")]
)
def test_an_operators_policy_statement_is_read_from_the_router_and_keeps_its_template(platform, statement, transport):
    dialect, ours = dialect_of(platform, transport), objects_of(platform, transport)
    binding = only(ours, [ref for ref, entry in ours.items() if entry.provides == Dependency("binding") and entry.uses])
    templates = {ref: entry for ref, entry in ours.items() if entry.resource == "templates"}
    with router(platform, transport) as device, closing(open_session(device.target, dialect)) as session:
        device.change(dialect.diff({}, templates | binding).replace(statement, "mine"))
        stages = stages_of("pe1", running := dialect.parse(session.read()).objects, {}, adopt=False)
        kept = reasons_to_keep(stages.altered, stages.surplus, NO_ROUTE_NEEDS_ANY, unverified=True)
        assert kept == {ref: "policy-statement mine uses it" for ref in ours if ours[ref].provides == TEMPLATE}
        session.edit(dialect.diff(running, without(running, set(stages.surplus) - kept.keys())))
        session.commit()
        assert dialect.parse(session.read()).objects.keys() == {*kept, Ref("policy-statement", ("mine",))}
