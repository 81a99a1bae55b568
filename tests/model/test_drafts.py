"""The four drafts' rules for a headend, with their worked examples."""

from dataclasses import replace

import pytest

from plugins.plugin_utils.model.network import Controller, Headend, MetricPreference
from plugins.plugin_utils.model.next_hop import choose_next_hop
from plugins.plugin_utils.model.outcome import outcomes_of, reports_of
from plugins.plugin_utils.model.policy import CandidatePath, Metric, Policy, Segment, SegmentList
from plugins.plugin_utils.model.template import Bfd, Nrp, Template

CONTROLLER = Controller(65000, "192.0.2.100")
IGP, TE = 0, 2


def labels(*values, **rest):
    return SegmentList(tuple(Segment("A", label=value) for value in values), **rest)


def costing(label, igp, te=None):
    return labels(label, metrics=(Metric(IGP, igp),) if te is None else (Metric(IGP, igp), Metric(TE, te)))


def headend(*policies, **rest):
    return Headend("pe1", "192.0.2.1", policies=policies, **rest)


# draft-zhang-idr-sr-policy-template-07, section 3
TEMPLATES = headend(
    Policy(
        1,
        "192.0.2.2",
        (
            CandidatePath(200, (labels(1, 2, 3), labels(4, 5, 6)), template=1),
            CandidatePath(100, (labels(7, 8, 9), labels(10, 11, 12)), template=2),
        ),
    ),
    templates={
        1: Template(1, hot_standby=True, bfd=Bfd(True, 10, detect_multiplier=3)),
        2: Template(2, bfd=Bfd(True, 50, detect_multiplier=3)),
    },
)

# draft-ietf-idr-sr-policy-metric-05: the worked example, and the second policy of its scenario
METRICS = headend(
    Policy(
        2,
        "2::2",
        (
            CandidatePath(200, (costing(1, 20, te=90), costing(2, 30))),
            CandidatePath(100, (costing(3, 40), costing(4, 30))),
        ),
    ),
    Policy(2, "3::3", (CandidatePath(200, (costing(5, 40, te=10),)),)),
    metric_preference=MetricPreference(IGP),
)


def test_the_template_example_watches_the_primary_at_10_ms_and_a_ready_backup_at_50():
    (outcome,) = outcomes_of(TEMPLATES, CONTROLLER)
    assert (outcome.active.preference, outcome.active.template.bfd.min_tx_interval) == (200, 10)
    assert (outcome.standby.preference, outcome.standby.template.bfd.min_tx_interval) == (100, 50)
    assert [each.bfd_session for path in outcome.paths for each in path.lists] == [True] * 4


def test_the_backup_takes_over_with_its_own_template():
    (outcome,) = outcomes_of(TEMPLATES, CONTROLLER, {2, 6})
    assert (outcome.active.preference, outcome.active.template.id, outcome.standby) == (100, 2, None)


def test_an_invalid_backup_is_no_standby():
    assert outcomes_of(TEMPLATES, CONTROLLER, {7, 10})[0].standby is None


def test_an_unknown_template_is_ignored_and_the_path_runs_unprotected():
    (outcome,) = outcomes_of(replace(TEMPLATES, templates={2: TEMPLATES.templates[2]}), CONTROLLER)
    assert (outcome.active.preference, outcome.active.template, outcome.standby) == (200, None, None)
    assert not any(each.bfd_session for each in outcome.active.lists)


@pytest.mark.parametrize(("failed", "metric"), [(set(), 30), ({2}, 20), ({1, 2}, 40), ({1, 2, 3, 4}, None)])
def test_the_metric_is_the_largest_over_the_active_paths_valid_lists(failed, metric):
    assert outcomes_of(METRICS, CONTROLLER, failed)[0].metric == metric


@pytest.mark.parametrize(
    ("preference", "failed", "best", "why"),
    [
        (MetricPreference(IGP), set(), "2::2", "30 is lower than 40"),
        (MetricPreference(IGP, {2: TE}), set(), "3::3", "10 is lower than 90"),
        (MetricPreference(IGP), {1, 2}, "2::2", "tie at 40"),
        (MetricPreference(TE), {1}, "3::3", "no other is known"),
        (MetricPreference(IGP), {1, 2, 3, 4}, "3::3", "the only one"),
        (MetricPreference(IGP), {1, 2, 3, 4, 5}, None, "no policy of this color is up"),
        (MetricPreference(), set(), None, "no policy's metric is known"),
    ],
)
def test_the_lower_metric_breaks_the_tie_between_next_hops(preference, failed, best, why):
    outcomes = outcomes_of(replace(METRICS, metric_preference=preference), CONTROLLER, failed)
    choice = choose_next_hop(outcomes, 2, ["3::3", "2::2", "1::9"])
    assert choice.best == best
    assert why in choice.why


@pytest.mark.parametrize(
    ("delivery", "identity"),
    [("bgp", ("bgp", 65000, "192.0.2.100", 0xC0640201)), ("static", ("configuration", 0, "0.0.0.0", 100))],
)
def test_the_nrp_is_reported_however_the_path_arrived(delivery, identity):
    policy = Policy(1, "192.0.2.2", (CandidatePath(100, (labels(1),), nrp=7),), delivery=delivery)
    (outcome,) = outcomes_of(headend(policy, nrps={7: Nrp(7)}), CONTROLLER)
    (report,) = reports_of("192.0.2.1", outcome)
    assert (report.nrp, report.active, report.valid) == (7, True, True)
    assert (report.origin, report.originator_asn, report.originator, report.discriminator) == identity


def test_a_path_whose_nrp_is_missing_is_invalid():
    (outcome,) = outcomes_of(headend(Policy(1, "::", (CandidatePath(100, (labels(1),), nrp=7),))), CONTROLLER)
    assert (outcome.state, outcome.paths[0].why) == ("down", "no segment list is valid: NRP 7 is not configured")


def test_each_segment_gets_its_bli():
    lists = (labels(1, 2, bli=(10, 20)), labels(3, 4, shared_bli=0), labels(5))
    (outcome,) = outcomes_of(headend(Policy(1, "::", (CandidatePath(100, lists),))), None)
    assert [each.bli for each in outcome.active.lists] == [(10, 20), (0, 0), (None,)]
