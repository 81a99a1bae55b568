"""RFC 9256: validity, selection and binding SIDs."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.plugin_utils.model.candidate import Candidate, Originator, is_usable
from plugins.plugin_utils.model.network import Headend
from plugins.plugin_utils.model.outcome import outcomes_of
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from plugins.plugin_utils.model.selection import select

PE1 = Headend("pe1", "192.0.2.1")


def labels(*values, **rest):
    return SegmentList(tuple(Segment("A", label=value) for value in values), **rest)


def candidate(preference=100, lists=None, origin="bgp", originator=(65000, "192.0.2.100"), discriminator=1, **rest):
    path = CandidatePath(preference, (labels(16000 + preference),) if lists is None else tuple(lists))
    return Candidate(100, "192.0.2.2", origin, Originator(*originator), discriminator, path, **rest)


@pytest.mark.parametrize(
    ("targets", "usable"), [((), True), (("192.0.2.9", "192.0.2.1"), True), (("192.0.2.9",), False)]
)
def test_a_route_is_usable_unless_its_targets_name_only_others(targets, usable):
    assert is_usable(targets, "192.0.2.1") is usable


@pytest.mark.parametrize(
    ("winner", "loser", "criterion"),
    [
        (candidate(200, origin="pcep"), candidate(100, origin="configuration"), "preference"),
        (candidate(origin="configuration", originator=(65001, "::9")), candidate(), "protocol origin"),
        (candidate(), candidate(origin="pcep", originator=(0, "0.0.0.0")), "protocol origin"),
        (candidate(originator=(1, "ffff::")), candidate(originator=(2, "1.1.1.1"), discriminator=9), "originator"),
        (candidate(originator=(1, "9.0.0.1")), candidate(originator=(1, "10.0.0.1"), discriminator=9), "originator"),
        (candidate(originator=(1, "255.0.0.1")), candidate(originator=(1, "1::"), discriminator=9), "originator"),
        (candidate(discriminator=10), candidate(discriminator=9), "discriminator"),
    ],
)
def test_ties_are_broken_in_the_order_of_the_rfc(winner, loser, criterion):
    for arrival in ([winner, loser], [loser, winner]):
        first, second = select(arrival, PE1).paths
        assert (first.candidate, first.role, second.role) == (winner, "active", "inactive")
        assert second.why.endswith(f"wins on {criterion}")


@pytest.mark.parametrize(
    ("broken", "fault"),
    [
        (labels(), "it is empty"),
        (labels(1, weight=0), "its weight is 0"),
        (SegmentList((Segment("A", label=16), Segment("I", node="2::2"))), "it mixes SR-MPLS and SRv6"),
        (labels(1, 2, bli=(5,)), "it has 1 BLI values for 2 segments"),
        (labels(1, bli=(5,), shared_bli=5), "it has both a BLI list and a shared BLI"),
        (labels(1, 666), "666 has failed"),
        (SegmentList((Segment("C", node="192.0.2.66"),)), "192.0.2.66 has failed"),
    ],
)
def test_a_path_without_a_valid_list_gives_way(broken, fault):
    outcome = select([candidate(200, [broken]), candidate(100)], PE1, {666, "192.0.2.66"})
    assert [path.role for path in outcome.paths] == ["invalid", "active"]
    assert outcome.paths[0].why == f"no segment list is valid: {fault}"


def test_one_valid_list_keeps_a_path_active_and_the_valid_ones_share_its_traffic():
    lists = [labels(1), labels(2, weight=3), labels(3, weight=4)]
    assert select([candidate(200, lists), candidate(100)], PE1, {3}).active.shares() == (0.25, 0.75, 0)


def test_a_policy_with_no_valid_path_is_down_and_binds_nothing():
    outcome = select([candidate(lists=[], binding_sid=BindingSid(24000))], PE1)
    assert (outcome.state, outcome.active, outcome.binding_sid) == ("down", None, None)


def test_the_best_path_with_drop_upon_invalid_drops_only_when_none_is_valid():
    drop = BindingSid(24000, drop_upon_invalid=True)
    paths = [candidate(300), candidate(200, binding_sid=drop), candidate(100, binding_sid=drop)]
    assert select(paths, PE1, {16300, 16200}).state == "up"
    outcome = select(paths, PE1, {16300, 16200, 16100})
    assert (outcome.state, outcome.active.preference, outcome.binding_sid) == ("dropping", 200, 24000)


def test_a_binding_sid_is_the_active_paths():
    paths = [candidate(200, binding_sid=BindingSid(24000)), candidate(100, binding_sid=BindingSid(24001))]
    assert (select(paths, PE1).binding_sid, select(paths, PE1, {16200}).binding_sid) == (24000, 24001)


@pytest.mark.parametrize(("specified_only", "state"), [(False, "up"), (True, "down")])
def test_a_binding_sid_that_is_taken_invalidates_only_a_path_that_insists_on_it(specified_only, state):
    paths = (candidate().path,)
    policies = (
        Policy(1, "192.0.2.2", paths, binding_sid=BindingSid(24000)),
        Policy(2, "192.0.2.2", paths, binding_sid=BindingSid(24000, specified_only)),
    )
    first, second = outcomes_of(Headend("pe1", "192.0.2.1", policies=policies), None)
    assert (first.binding_sid, second.binding_sid, second.state) == (24000, None, state)


def test_specified_bsid_only_without_a_binding_sid_is_invalid():
    outcome = select([candidate(200, binding_sid=BindingSid(None, specified_only=True)), candidate(100)], PE1)
    assert outcome.active.preference == 100


def test_priority_is_the_configured_one_or_the_lowest_signalled_that_is_not_the_default():
    signalled = [candidate(300, priority=128), candidate(200, priority=200), candidate(100, priority=150)]
    assert select(signalled[:1], PE1).priority == 128
    assert select(signalled, PE1).priority == 150
    assert select([*signalled, candidate(origin="configuration", priority=250)], PE1).priority == 250


@given(st.data(), st.sets(st.tuples(st.integers(1, 4), st.integers(1, 3)), min_size=1), st.sets(st.integers(1, 4)))
def test_the_highest_valid_preference_is_active_in_any_order_of_arrival(data, keys, down):
    paths = [candidate(preference, discriminator=discriminator) for preference, discriminator in keys]
    failed = {16000 + preference for preference in down}
    outcome = select(paths, PE1, failed)
    assert outcome == select(data.draw(st.permutations(paths)), PE1, failed)
    active = [(path.preference, path.candidate.discriminator) for path in outcome.paths if path.role == "active"]
    assert active == sorted(key for key in keys if key[0] not in down)[-1:]
