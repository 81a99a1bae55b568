"""No field of the model, and no leaf of the YANG, can be dropped in silence."""

from dataclasses import field, fields, is_dataclass, make_dataclass, replace

import pytest

from plugins.plugin_utils.capabilities.features import DEFAULTS, TEXT_FEATURES, Feature
from plugins.plugin_utils.capabilities.leaves import LEAVES, Leaf, features_of, intent_name, optional_fields
from plugins.plugin_utils.capabilities.rules import No
from plugins.plugin_utils.compiler.delivery import check_policy
from plugins.plugin_utils.model.network import CodePoints, Headend, MetricPreference
from plugins.plugin_utils.model.objective import Objective
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from plugins.plugin_utils.model.problem import Where
from plugins.plugin_utils.model.route import Route
from plugins.plugin_utils.model.template import Bfd, Ifit, Template
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.schema.compile import NETWORK, network_schema
from tests.support.vendors import example

TEMPLATE = "templates/template"
PATH = "policies/policy/candidate-paths/candidate-path"
LIST = f"{PATH}/segment-lists/segment-list"
RECORDS_AT = {
    "": [Headend],
    "metric-preference": [MetricPreference],
    TEMPLATE: [Template],
    f"{TEMPLATE}/bfd": [Bfd],
    f"{TEMPLATE}/ifit": [Ifit],
    "policies/policy": [Policy, BindingSid],
    PATH: [CandidatePath],
    f"{PATH}/dynamic": [Objective],
    LIST: [SegmentList],
    f"{LIST}/segments/segment": [Segment],
}


@pytest.mark.parametrize("record", LEAVES)
def test_the_table_has_every_field(record):
    assert LEAVES[record].keys() == (
        {each.name for each in fields(record)} if is_dataclass(record) else {*record._fields}
    )


@pytest.mark.parametrize("path", RECORDS_AT)
def test_the_table_has_every_leaf_of_the_yang(path):
    node = network_schema().children[NETWORK].at(f"headends/headend/{path}".rstrip("/"))
    known = {intent_name(*each) for record in RECORDS_AT[path] for each in LEAVES[record].items()}
    assert node.children.keys() - known <= {"index"}  # which is the order of a tuple


def test_every_feature_belongs_to_a_field():
    assert features_of(*LEAVES) == set(Feature)


def test_a_platform_lacks_each_leaf_that_it_does_not_mention():
    leaves = (each for table in LEAVES.values() for each in table.values() if isinstance(each, Leaf))
    assert all(isinstance(DEFAULTS[each.feature], No) for each in leaves if each.feature not in TEXT_FEATURES)


@pytest.mark.parametrize("each", optional_fields(Policy), ids=lambda each: each.name)
def test_a_route_carries_a_leaf_of_its_policy_or_else_the_leaf_is_refused(each):
    policy = Policy(1, "192.0.2.2", ())._replace(**{each.field: "stated"})
    refused = [problem.message for problem in check_policy(policy, Where())]
    carried = each.field in Route._fields or each.leaf.feature in TEXT_FEATURES
    assert refused == ([] if carried else [f"BGP has no field for {each.name}"])


@pytest.mark.parametrize("platform", ["cisco_iosxr", "huawei_vrp", "juniper_junos", "nokia_sros"])
def test_a_new_attribute_is_a_gap_even_before_it_is_in_the_table(platform, monkeypatch):
    extended = make_dataclass("Template", [("revert_time", int, field(default=None))], bases=(Template,), frozen=True)
    monkeypatch.setitem(LEAVES, extended, LEAVES[Template])
    headend = example(platform)
    templates = {number: extended(**vars(each), revert_time=5) for number, each in headend.templates.items()}
    fitted, gaps = platform_named(platform).fit(replace(headend, templates=templates), CodePoints())
    assert f"{platform} has no revert-time" in {gap.message for gap in gaps}
    assert {each.revert_time for each in fitted.templates.values()} == {None}
