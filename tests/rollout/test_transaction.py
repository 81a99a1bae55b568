"""All or nothing, and in the right order."""

import pytest

from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.netconf_server.operations import ServerCapabilities
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.environment import eventually
from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import fleet, path, policy, static, template
from tests.support.lab_server import lab_servers
from tests.support.netconfd import netconfd
from tests.support.rollouts import Network, outcomes

FIRST = fleet(policy(path(template=1)), static(path(segments=[17]), color=7))
# It adds template 2, alters the static policy, replaces the route, and leaves template 1 to be removed.
SECOND = fleet(policy(path(template=2)), static(path(segments=[18]), color=7))
COMMITS = ["add", "confirm the addition", "alter", "confirm the alteration", "prune"]


def meet(server, operation, fault, skip=0):
    faults = iter([*[None] * skip, fault])
    server.intercept = lambda rpc: next(faults, None) if rpc.name == operation else None


def test_the_steps_come_in_order(lab, live):
    live.converge(FIRST)
    pe1, seen = lab["pe1"], []

    def watch(rpc):
        if rpc.name == "commit":
            routes = [route.path.template for route in pe1._router.routes()]
            seen.append(("timed" if rpc.confirmed else "plain", list(pe1.configured.templates), routes))

    pe1.server.intercept = watch
    live.converge(SECOND)
    assert [each[:2] for each in seen] == [
        ("timed", [1]),
        *[(kind, [1, 2]) for kind in ("plain", "timed", "plain", "plain")],
    ]
    assert [each[2] for each in seen[:3]] == [[1]] * 3
    assert seen[-1][2] == [2]
    assert live.templates() == [2]


@pytest.mark.parametrize("datastore", ["candidate", "running"])
def test_another_sessions_lock_is_named_and_nothing_changes(real, datastore):
    with NetconfSession(real.servers["pe2"].target) as other:
        other.lock(datastore)
        result = real.deploy(FIRST)
        assert f"session {other.session_id} holds the lock" in result.headends["pe2"].error
    assert outcomes(result) == {"pe1": "unchanged", "pe2": "unchanged"}
    assert real.running("pe1") == real.running("pe1", "candidate") == real.running("pe2") == []


def test_somebody_elses_pending_edits_are_neither_committed_nor_discarded(real):
    with real.editing(template_by_hand(9)):
        assert "uncommitted edits" in real.deploy(FIRST).error
        assert real.running() == []
        assert real.running(datastore="candidate") == ["templates/template[9]/id=9"]


def test_netconfd_rolls_back_when_its_neighbour_refuses(real):
    with lab_servers(1) as (pe2,):
        real.servers["pe2"] = pe2
        real.converge(FIRST)
        before = real.running()
        meet(pe2, "commit", Fault(refuse="no"), skip=2)
        assert outcomes(real.deploy(SECOND)) == {"pe1": "rolled back", "pe2": "rolled back"}
        assert real.running() == real.running(datastore="candidate") == before


@pytest.mark.parametrize("operation", ["lock", "get-config", "edit-config", "validate"])
def test_a_failure_before_the_first_commit_changes_nothing_anywhere(lab, live, operation):
    meet(lab["pe2"].server, operation, Fault(refuse="out of memory", tag="lock-denied" if operation == "lock" else "x"))
    result = live.deploy(FIRST)
    assert "out of memory" in result.error
    assert outcomes(result) == {"pe1": "unchanged", "pe2": "unchanged"}
    assert "commit" not in lab["pe1"].server.rpcs
    assert lab.client.holdings() == {}
    assert lab["pe1"].left_behind == lab["pe2"].left_behind == []


@pytest.mark.parametrize("step", COMMITS[:4])
def test_a_refused_commit_is_undone_everywhere(lab, live, step):
    live.converge(FIRST)
    before, routes = live.running(), lab["pe1"].routes()
    meet(lab["pe2"].server, "commit", Fault(refuse="disk full"), skip=COMMITS.index(step))
    result = live.deploy(SECOND)
    assert "disk full" in result.headends["pe2"].error
    assert "because of pe2" in result.headends["pe1"].error
    assert outcomes(result) == {"pe1": "rolled back", "pe2": "rolled back"}
    assert (live.running("pe1"), live.running("pe2"), lab["pe1"].routes()) == (before, before, routes)
    assert lab["pe1"].left_behind == lab["pe2"].left_behind == []


def test_a_refused_removal_fails_only_its_router_and_a_rerun_finishes_it(lab, live):
    live.converge(FIRST)
    meet(lab["pe2"].server, "commit", Fault(refuse="disk full"), skip=COMMITS.index("prune"))
    result = live.deploy(SECOND)
    assert (result.error, result.headends["pe1"].error) == (None, None)
    assert "disk full" in result.headends["pe2"].error
    assert (live.templates("pe1"), live.templates("pe2")) == ([2], [1, 2])
    assert outcomes(live.converge(SECOND)) == {"pe1": "unchanged", "pe2": "changed"}


def test_one_session_runs_from_lock_to_confirm(lab, live):
    live.converge(FIRST)
    sessions = set()
    lab["pe1"].server.intercept = lambda rpc: sessions.add(rpc.session)
    live.converge(SECOND)
    assert len(sessions) == 1


@pytest.mark.parametrize("step", ["confirm the addition", "confirm the alteration", "prune"])
def test_a_commit_whose_reply_is_lost_is_found_by_reading_again(lab, live, step):
    live.converge(FIRST)
    meet(lab["pe2"].server, "commit", Fault(cut="after"), skip=COMMITS.index(step))
    assert outcomes(live.converge(SECOND)) == {"pe1": "changed", "pe2": "changed"}
    assert live.running("pe2") == live.running("pe1")


def test_a_late_reply_is_treated_as_a_lost_one(faulty):
    meet(faulty.servers["pe2"], "commit", Fault(stall=600), skip=1)
    result = faulty.converge(fleet(policy(path(template=1))), variables={"ansible_command_timeout": 5})
    assert outcomes(result) == {"pe1": "changed", "pe2": "changed"}


def test_a_router_that_cannot_be_read_again_has_an_unknown_outcome(faulty):
    pe2 = faulty.servers["pe2"]
    pe2.intercept = lambda rpc: (
        Fault(cut="after" if rpc.name == "commit" else "before") if pe2.rpcs["commit"] > 1 else None
    )
    result = faulty.deploy(fleet(policy(path(template=1))), wait_timeout=0)
    assert outcomes(result) == {"pe1": "rolled back", "pe2": "unknown"}
    pe2.intercept = lambda _: None
    faulty.converge(fleet(policy(path(template=1))))
    assert faulty.templates("pe1") == faulty.templates("pe2") == [1]


def test_a_confirm_timer_outlasts_the_wait_for_a_slow_router(real):
    """netconfd gets a six-second timer, and the other router takes eight seconds to answer."""
    with lab_servers(1) as (slow,):
        real.servers["pe2"] = slow
        slow.intercept = lambda rpc: Fault(stall=8) if rpc.name == "validate" and slow.rpcs["validate"] == 2 else None
        assert outcomes(real.converge(FIRST, confirm_timeout=6)) == {"pe1": "changed", "pe2": "changed"}
        assert real.running("pe1") == real.running("pe2") != []


def test_a_timer_that_ran_out_is_not_taken_for_a_confirmation(faulty):
    pe1, pe2 = faulty.servers.values()
    pe1.intercept = lambda rpc: Fault(refuse="no") if rpc.confirmed and pe1.rpcs["commit"] > 1 else None
    pe2.intercept = lambda rpc: Fault(stall=3) if rpc.name == "get-config" and pe2.rpcs["get-config"] == 2 else None
    result = faulty.deploy(fleet(policy(path(template=1))), confirm_timeout=2)
    assert "the confirm timer ran out" in result.headends["pe1"].error
    assert faulty.running("pe1") == faulty.running("pe2") == []


def test_a_warning_is_passed_on_and_stands_beside_an_error(faulty):
    meet(faulty.servers["pe1"], "edit-config", Fault(warn="licence expires"))
    assert "licence expires" in faulty.converge(FIRST).headends["pe1"].warnings[0]
    meet(faulty.servers["pe1"], "edit-config", Fault(warn="licence expires", refuse="no room"))
    error = faulty.deploy(SECOND).error
    assert "licence expires" in error
    assert "no room" in error


def test_a_route_that_the_headend_does_not_install_rolls_everything_back(lab, live):
    live.converge(FIRST)
    before = live.running()
    lab["pe2"].reject((200, "192.0.2.200"))
    result = live.deploy(fleet(policy(path(template=1)), policy(path(template=2), color=200)), wait_timeout=3)
    assert (
        "pe2: color 200 to 192.0.2.200, preference 100 was sent, but the headend has not installed it" in result.error
    )
    assert outcomes(result) == {"pe1": "rolled back", "pe2": "rolled back"}
    assert live.running() == before
    assert len(lab["pe1"].routes()) == 1


def test_a_change_that_takes_a_policy_down_is_rolled_back(lab, live):
    live.converge(fleet(policy(path(segments=[17]))))
    lab["pe1"].fail(18)
    assert "was up before this change" in live.deploy(fleet(policy(path(segments=[18]))), wait_timeout=3).error
    eventually(lambda: lab["pe1"].policies()[0].state == "up", "the old path to come back")


def test_without_a_candidate_the_weaker_guarantee_is_told_and_the_reverse_change_undoes(tmp_path):
    with netconfd(target="running") as pe1, lab_servers(1) as (pe2,):
        network = Network({"pe1": pe1, "pe2": pe2}, tmp_path)
        network.converge(FIRST)
        assert "weaker on pe1:" in network.warned[-1]
        before = network.running()
        meet(pe2, "commit", Fault(refuse="no"), skip=2)
        changed = fleet(
            policy(path(template=1, nrp=1)), static(path(segments=[18]), color=7), templates=[template(1, 9)]
        )
        assert outcomes(network.deploy(changed)) == {"pe1": "rolled back", "pe2": "rolled back"}
        assert network.running() == before


def test_two_runs_at_once_cannot_interleave(lab, live):
    second = []

    def second_run_in_the_middle(_warning):
        second.append(live.deploy(SECOND))

    with lab_servers(1, capabilities=ServerCapabilities(confirmed_commit=False)) as (
        weak,
    ):  # its warning comes while the locks are held
        first = Network({"pe1": lab["pe1"], "pe2": weak}, lab.client)
        first.warn = second_run_in_the_middle
        first.converge(fleet(static(path(template=1))))
    assert "holds the lock" in second[0].headends["pe1"].error
    assert (live.templates("pe1"), live.templates("pe2")) == ([1], [])
