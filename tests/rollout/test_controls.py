"""Ownership, removal, review and partial runs."""

import stat

import pytest

from plugins.plugin_utils.bgp.wire.message import split
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.headend_xml import policy as policy_by_hand
from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import fleet, headend, intent, path, policy, static, template
from tests.support.rollouts import outcomes

ONE, TWO = fleet(policy(path(template=1))), fleet(policy(path(template=2)))


def test_an_unmarked_object_in_the_way_is_an_error_unless_adopted(real):
    real.by_hand(template_by_hand(1, "<hot-standby>true</hot-standby>"))
    result = real.deploy(ONE)
    assert "pe1: configuration that is not ours is in the way: template 1" in result.error
    assert outcomes(result) == {"pe1": "unchanged", "pe2": "unchanged"}
    assert real.running("pe2") == []
    real.converge(ONE, adopt=True)
    assert real.running("pe1") == real.running("pe2")


def test_an_unmarked_object_elsewhere_stays_even_with_adopt(real):
    real.by_hand(template_by_hand(9))
    real.converge(ONE, adopt=True, remove_unverified=True)
    assert real.templates() == [1, 9]


def test_without_a_witness_a_template_is_kept_and_that_is_said(real):
    real.converge(ONE)
    result = real.converge(TWO).headends["pe1"]
    assert (real.templates(), result.kept) == ([1, 2], ["template 1"])
    assert "neither a controller nor the router can tell" in result.warnings[0]
    assert outcomes(real.converge(TWO))["pe1"] == "unchanged"
    real.converge(TWO, remove_unverified=True)
    assert real.templates() == [2]


def test_the_controller_alone_is_witness_enough(lab, real):
    real.servers, real.routes_to = {"pe1": real.servers["pe1"]}, lab.client
    lab["pe1"].load(template_by_hand(1).replace("</template>", "</template><template><id>2</id></template>"))
    real.converge(ONE)
    real.converge(TWO)
    assert real.templates() == [2]


def test_the_routers_own_state_keeps_a_template_that_a_route_still_names(lab, live, tmp_path):
    live.converge(ONE)
    live.routes_to = tmp_path  # the routes now go to a file, so the old one stays on the headend
    result = live.converge(TWO, remove_unverified=True).headends["pe1"]
    assert (live.templates(), result.kept) == ([1, 2], ["template 1"])
    assert "a route may still use it" in result.warnings[0]


def test_a_template_that_a_policy_made_by_hand_names_is_kept(live):
    live.converge(ONE)
    live.by_hand(policy_by_hand("192.0.2.77", "<template>1</template>"))
    assert live.converge(TWO, wait_timeout=2).headends["pe1"].kept == ["template 1"]
    assert (live.templates("pe1"), live.templates("pe2")) == ([1, 2], [2])


def test_the_whole_intent_is_validated_under_a_limit(faulty):
    with pytest.raises(InvalidIntent, match=r"pe2, .* template 7 is not defined"):
        faulty.deploy(intent(headend(policy()), headend(policy(path(template=7)), number=2)), limit=["pe1"])
    assert not faulty.servers["pe1"].rpcs


def test_a_limit_leaves_the_other_routers_and_their_routes_alone(lab, live):
    live.converge(ONE)
    lab["pe2"].server.rpcs.clear()
    live.converge(TWO, limit=["pe1"])
    assert not lab["pe2"].server.rpcs
    assert [lab[name].routes()[0].path.template for name in ("pe1", "pe2")] == [2, 1]


def test_the_updates_file_holds_only_the_routes_of_configured_headends(faulty, tmp_path):
    for name, expected in (("pe2", 1), ("pe1", 2)):
        faulty.converge(ONE, limit=[name])
        assert len(list(split((tmp_path / "bgp/updates.bin").read_bytes()))) == expected


def test_an_unreachable_router_stops_the_run_unless_it_may_be_skipped(lab, live):
    live.converge(ONE)
    lab.call(lab["pe2"].server.stop)
    stopped = live.deploy(TWO)
    assert stopped.headends["pe2"].unreachable
    assert live.templates() == [1]
    result = live.deploy(TWO, skip_unreachable=True)
    assert (result.error, outcomes(result)) == (None, {"pe1": "changed", "pe2": "unchanged"})
    assert result.headends["pe2"].unreachable
    assert [lab[name].routes()[0].path.template for name in ("pe1", "pe2")] == [2, 1]


def test_a_reviewed_plan_goes_through(live):
    live.converge(ONE)
    digest = live.converge(TWO, check=True).digest
    assert outcomes(live.converge(TWO, digests=("other", digest))) == {"pe1": "changed", "pe2": "changed"}


@pytest.mark.parametrize("what", ["intent", "router", "routes"])
def test_a_plan_that_changed_since_its_review_is_refused(lab, live, what):
    live.converge(ONE)
    digest = live.converge(TWO, check=True).digest
    if what == "router":
        live.by_hand(template_by_hand(9), "pe2")
    elif what == "routes":
        live.converge(fleet(policy(path(template=1, name="renamed"))))
    wanted = fleet(policy(path(template=2)), templates=[template(2, 20)]) if what == "intent" else TWO
    assert "not the one that was reviewed" in live.deploy(wanted, digests=(digest,)).error
    assert live.templates() == [1]


@pytest.mark.parametrize("make", [policy, static])
def test_removing_more_than_the_share_stops_and_names_the_option(live, make):
    policies = [make(color=color) for color in (1, 2, 3)]
    live.converge(fleet(*policies))
    result = live.deploy(fleet(policies[0]), max_removal=50)
    assert "would remove 4 of 6 candidate paths (67%)" in result.error
    assert "max_removal" in result.error
    assert outcomes(result) == {"pe1": "unchanged", "pe2": "unchanged"}
    assert outcomes(live.converge(fleet(policies[0]), max_removal=67)) == {"pe1": "changed", "pe2": "changed"}


def test_a_headend_that_left_the_intent_is_reported_until_it_is_decommissioned(lab, live):
    live.converge(fleet(policy(path(template=1)), static(color=7)))
    live.by_hand(template_by_hand(9), "pe2")
    smaller = fleet(policy(path(template=1)), static(color=7), size=1)
    assert "holds routes of pe2, which the intent no longer names" in live.converge(smaller).warnings[0]
    assert (live.templates("pe2"), len(lab["pe2"].routes())) == ([1, 9], 1)
    with pytest.raises(SrteError, match="pe2: its platform is not known"):
        live.deploy(smaller, decommission=["pe2"])
    live.converge(smaller, decommission=["pe2"], variables={"srte_platform": "reference"}, max_removal=0)
    assert (live.running("pe2"), lab["pe2"].routes()) == (["templates/template[9]/id=9"], [])
    assert list(lab.client.holdings()) == ["pe1"]


def test_an_intent_that_loses_its_controller_does_not_strand_routes(live):
    live.converge(ONE)
    without = {key: value for key, value in fleet(static()).items() if key != "controller"}
    assert "but the intent has no controller" in live.deploy(without).error


def test_the_earlier_configuration_is_saved_for_its_owner_alone(real, tmp_path):
    real.converge(fleet(static(path(segments=[17001]))))
    changed = intent(headend(static(path(segments=[18001]))), headend(static(path(segments=[17001])), number=2))
    result = real.converge(changed, backups=tmp_path / "backups")
    saved = result.headends["pe1"].backup
    assert "17001" in saved.read_text()
    assert stat.S_IMODE(saved.stat().st_mode) == 0o600
    assert result.headends["pe2"].backup is None


def test_a_backup_that_cannot_be_written_stops_the_run_before_any_commit(faulty, tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be written" in faulty.deploy(ONE, backups=tmp_path / "file").error
    assert faulty.servers["pe1"].commits == 0


def test_one_changed_path_is_one_update_and_no_commit(lab, live):
    policies = [policy(path(template=1), color=color) for color in range(1, 21)]
    live.converge(fleet(*policies))

    def counters():
        updates = sum(peer.updates_sent for peer in lab.client.status().peers)
        return updates, [each.server.rpcs["commit"] for each in lab.headends.values()]

    updates, commits = counters()
    other = policy(path(segments=[17], template=1), color=1)
    live.converge(intent(headend(other, *policies[1:]), headend(*policies, number=2)))
    assert counters() == (updates + 1, commits)
