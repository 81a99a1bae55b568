"""What a review is told has changed."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.network import Headend, Network
from plugins.plugin_utils.model.policy import CandidatePath, Metric, Policy, Segment, SegmentList, SidStructure
from plugins.plugin_utils.model.template import Template
from plugins.plugin_utils.report.changes import changes_between
from tests.support.environment import EXAMPLES


@pytest.fixture
def changes(tmp_path):
    def between(example, old, new):
        source = EXAMPLES / f"{example}.yml"
        assert old in source.read_text()
        (tmp_path / "new.yml").write_text(source.read_text().replace(old, new))
        return changes_between(*(compile_intent([path]).network for path in (source, tmp_path / "new.yml")))

    return between


def network(*paths, names=("pe1",), **held):
    policies = (Policy(1, "::", paths),) if paths else ()
    return Network(headends={name: Headend(name, "192.0.2.1", policies=policies, **held) for name in names})


def test_a_respelled_intent_has_no_changes(changes):
    assert changes("metric", "fc00:0:2::1", "FC00:0:2:0::1") == []


def test_a_template_edit_touches_its_paths_but_not_those_under_a_shadowing_template(changes):
    (change,) = changes("slices", "interval: 30", "interval: 60")
    assert (change.action, change.subject, change.headends) == ("changed", "template 10 (measured)", ("pe1",))
    assert change.details == (("ifit interval", ("30",), ("60",)),)
    assert change.touches == (("pe1", 300, "2001:db8::2", 200),)


def test_the_same_edit_on_many_headends_is_one_change():
    path = CandidatePath(100, (SegmentList((Segment("A", 16),)),), template=1)
    sides = (network(path, names="abc", templates={1: Template(1, traffic_statistics=on)}) for on in (None, False))
    (change,) = changes_between(*sides)
    assert (change.headends, len(change.touches)) == (("a", "b", "c"), 3)
    assert change.details == (("traffic-statistics", (), ("false",)),)


def test_what_an_edit_does_to_a_policy_that_was_not_edited_is_shown(changes):
    _, policy = changes("templates", "hot-standby: true", "hot-standby: false")
    assert policy.details == (("resulting standby path", ("preference 100",), ()),)
    headend, first, _ = changes("metric", "metric-preference: igp", "metric-preference: te")
    assert headend.details == (("metric-preference default", ("igp",), ("te",)),)
    assert first.details == (("resulting metric", ("30",), ("90",)),)


def test_only_the_segment_list_that_differs_is_shown(changes):
    (change,) = changes("templates", "16004, 16005", "16004")
    before, after = ("16004 > 16005 > 16006, weight 2",), ("16004 > 16006, weight 2",)
    assert change.details == (("preference 200, segment lists", before, after),)


def test_peers_policies_and_headends_come_and_go(changes):
    def summary(found):
        return [f"{change.action} {change.subject}" for change in found]

    assert summary(changes("slices", "192.0.2.250", "192.0.2.251")) == [
        "removed peer 192.0.2.250",
        "added peer 192.0.2.251",
    ]
    assert summary(changes("metric", "3::3\n", "4::4\n")) == ["removed color 2 to 3::3", "added color 2 to 4::4"]
    assert summary(changes_between(network(), Network())) == ["removed headend pe1"]


SEGMENT = Segment("J", sid="fc00::1", local_address="1::1", local_interface_id=1)
OTHER_VALUES = {"type": "K", "verify": True, "structure": SidStructure(1, 32, 16, 16, 0), "sid": "fc00::2"}


@pytest.mark.parametrize(
    "other",
    [
        *(SegmentList((SEGMENT._replace(**{field: OTHER_VALUES.get(field, 2)}),)) for field in Segment._fields),
        SegmentList((SEGMENT,), weight=1),
        SegmentList((SEGMENT,), metrics=(Metric(200, 0),)),
        SegmentList((SEGMENT,), bli=(0,)),
        SegmentList((SEGMENT,), shared_bli=0),
    ],
)
def test_no_difference_in_a_segment_list_goes_unmentioned(other):
    (change,) = changes_between(*(network(CandidatePath(100, (each,))) for each in (SegmentList((SEGMENT,)), other)))
    assert change.details[0].what == "preference 100, segment lists"
