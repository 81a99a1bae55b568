"""What counts as evidence in BGP-LS, for a rollout and for verify."""

from plugins.plugin_utils.bgp.link_state.report import encode_report
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import Metric
from tests.bgp.wire import LINK_UPDATE
from tests.support.environment import eventually
from tests.support.intents import headend, path, policy, static
from tests.support.rollouts import outcomes

PE1 = "192.0.2.1"
QUICK = {"wait_timeout": 1}


def reflector(backbone, number=1, serving=("pe1",), **more):
    return backbone.peer(*serving, router_id=f"192.0.2.5{number}", **more)


def settled(backbone, wanted):
    backbone.converge(wanted)
    eventually(lambda: backbone.verdict(wanted).status == "ok", "verify to say ok")
    return wanted


def drift(backbone, wanted, text):
    return eventually(lambda: any(text in str(each) for each in backbone.verdict(wanted).drift), text, seconds=20)


def test_a_static_policy_that_goes_down_is_undone_although_its_report_is_late(backbone):
    peer = backbone.peer("pe1")
    settled(backbone, backbone.intent(headend(static(path(segments=[17]))), peers=[peer.entry()]))
    backbone.lab["pe1"].fail(18)
    peer.quirk.delay = 0.5
    result = backbone.deploy(
        backbone.intent(headend(static(path(segments=[18]))), peers=[peer.entry()]), wait_timeout=3
    )
    assert "was up before this change" in result.error
    assert (outcomes(result), backbone.lab["pe1"].policies()[0].state) == ({"pe1": "rolled back"}, "up")


def test_a_policy_of_a_headend_outside_the_play_must_stay_up_too(backbone):
    peers = [reflector(backbone, serving=("pe1", "pe2")).entry()]
    pe2 = headend(policy(path(segments=[18])), number=2)
    settled(backbone, backbone.intent(headend(policy()), pe2, peers=peers))
    eventually(lambda: backbone.client.reports(["192.0.2.2"]).get("192.0.2.2"), "pe2's report")
    router = backbone.lab["pe2"]._router
    backbone.lab["pe1"].server.intercept = lambda rpc: router.fail([18]) if rpc.name == "commit" else None
    second = backbone.intent(headend(policy(path(template=1))), pe2, peers=peers)
    error = backbone.deploy(second, limit=["pe1"], settle_time=1, **QUICK).error
    assert "pe2: color 100 to 192.0.2.200 was up before this change" in error


def test_a_new_path_that_is_invalid_is_not_green_but_an_old_one_blocks_nothing(backbone):
    peers = [backbone.peer("pe1").entry()]
    settled(backbone, backbone.intent(headend(policy(path(segments=[17]))), peers=peers))
    backbone.lab["pe1"].fail(17, 18)
    eventually(lambda: not backbone.client.reports([PE1])[PE1][0].valid, "the report")
    broken = policy(path(segments=[17], template=1))
    backbone.converge(backbone.intent(headend(broken), peers=peers))
    dead = backbone.intent(headend(broken, policy(path(segments=[18]), color=7)), peers=peers)
    assert "color 7 to 192.0.2.200, preference 100 is installed, but" in backbone.deploy(dead, **QUICK).error


def test_a_change_that_bgp_ls_cannot_show_is_looked_at_again_after_the_settle_time(backbone):
    peer = backbone.peer("pe1")
    settled(backbone, backbone.intent(headend(policy()), peers=[peer.entry()]))
    peer.quirk.delay, peer.quirk.drops = 0.3, lambda route: route.path.template is not None
    second = backbone.intent(headend(policy(path(template=1))), peers=[peer.entry()])
    assert "has not installed it" in backbone.deploy(second, settle_time=3, **QUICK).error
    assert [route.path.template for route in backbone.lab["pe1"].routes()] == [None]


def test_a_report_from_before_the_publish_does_not_confirm_a_new_route(backbone):
    peer = reflector(backbone)
    both = settled(backbone, backbone.intent(headend(policy(), policy(color=7)), peers=[peer.entry()]))
    stale = next(each for each in backbone.client.reports([PE1])[PE1] if each.color == 7)
    settled(backbone, backbone.intent(headend(policy()), peers=[peer.entry()]))
    peer.send(encode_report(stale, 65000, PE1, CodePoints()))
    eventually(lambda: stale in backbone.client.reports([PE1])[PE1], "the stale report")
    assert drift(backbone, backbone.intent(headend(policy()), peers=[peer.entry()]), "expected absent, found installed")
    peer.quirk.drops = lambda route: route.color == 7
    assert "the only report of it is from before" in backbone.deploy(both, **QUICK).error
    peer.quirk.reset()
    backbone.converge(both)


def test_one_reflector_with_news_confirms_and_verify_is_not_ok_while_they_disagree(backbone):
    frozen, live = reflector(backbone, 1), reflector(backbone, 2)
    peers = [frozen.entry(), live.entry()]
    settled(backbone, backbone.intent(headend(policy(path(200), path(100))), peers=peers))
    frozen.quirk.frozen = True
    second = backbone.intent(headend(policy(path(300, [17]))), peers=peers)
    assert backbone.converge(second).headends["pe1"].routes["installed"] == "yes"
    assert drift(backbone, second, f"peer {frozen.address} and peer {live.address} disagree")
    backbone.converge(backbone.intent(headend(policy(path(300, [17], template=1))), peers=peers))


def test_a_reflector_without_news_does_not_outvote_one_that_has_bad_news(backbone):
    frozen, live = reflector(backbone, 1), reflector(backbone, 2)
    peers = [frozen.entry(), live.entry()]
    settled(backbone, backbone.intent(headend(policy()), peers=peers))
    eventually(lambda: all(each.reports for each in backbone.client.status().peers), "both reports")
    frozen.quirk.frozen = True
    frozen.quirk.drops = live.quirk.drops = lambda route: route.path.template is not None
    second = backbone.intent(headend(policy(path(template=1))), peers=peers)
    assert "has not installed it" in backbone.deploy(second, settle_time=2, **QUICK).error


def test_a_peer_that_has_only_sent_topology_is_not_observed_unless_the_intent_says_so(backbone):
    peer = backbone.peer("pe1", reports=False)
    backbone.converge(backbone.intent(headend(), peers=[peer.entry()]), wait_timeout=10)
    peer.send(LINK_UPDATE)
    eventually(lambda: not backbone.client.feeds([PE1]).headends, "the topology")
    wanted = backbone.intent(headend(policy()), peers=[peer.entry()])
    assert backbone.converge(wanted).headends["pe1"].routes["installed"] == "not observed"
    assert backbone.verdict(wanted).status == "not observed"
    insisting = backbone.intent(headend(policy(), policy(color=7)), peers=[peer.entry(reports_policies=True)])
    assert "has not installed it" in backbone.deploy(insisting, **QUICK).error


def test_reports_policies_false_ignores_a_peers_reports(backbone):
    peer = backbone.peer("pe1")
    peer.quirk.frozen = True
    wanted = backbone.intent(headend(policy()), peers=[peer.entry(reports_policies=False)])
    assert backbone.converge(wanted).headends["pe1"].routes["installed"] == "not observed"


def test_with_reports_policies_the_first_rollout_behind_a_reflector_waits_too(backbone):
    peer = reflector(backbone)
    peer.quirk.drops = lambda route: True
    wanted = backbone.intent(headend(policy()), peers=[peer.entry(reports_policies=True)])
    assert "has not installed it" in backbone.deploy(wanted, **QUICK).error


def test_a_run_during_which_bgp_ls_breaks_is_undone(backbone):
    peer = backbone.peer("pe1")
    settled(backbone, backbone.intent(headend(policy()), peers=[peer.entry()]))
    broken = LINK_UPDATE.replace(bytes.fromhex("0002 0009"), bytes.fromhex("0002 00ff"))
    backbone.lab["pe1"].server.intercept = lambda rpc: (
        peer.session().connection.write(broken) if rpc.confirmed else None
    )
    second = backbone.intent(headend(policy(path(template=1))), peers=[peer.entry()])
    assert "now nothing is reported" in backbone.deploy(second, settle_time=1, **QUICK).error


def lists(change):
    return lambda report: report._replace(lists=tuple(map(change, report.lists)))


def in_lists(**changes):
    return lists(lambda each: each._replace(segment_list=each.segment_list._replace(**changes)))


def test_verify_compares_all_that_is_reported(backbone):
    peer = backbone.peer("pe1")
    two = [{"weight": 9, "segments": [17], "metrics": {"igp": 5}}, {"segments": [18], "metrics": {"igp": 6}}]
    primary = {"preference": 200, "name": "north", "template": 1, "segment-lists": two}
    full = policy(primary, path(), name="gold", priority=5, **{"binding-sid": 24000})
    wanted = backbone.intent(headend(full), peers=[peer.entry()], templates=[{"id": 1, "hot-standby": True}])
    settled(backbone, wanted)
    refresh = lambda: peer.session().handler.refresh(peer.session().connection, (16388, 71))  # noqa: E731
    for expected, rewrite in {
        "weights: expected 9:1, found 1:1": in_lists(weight=1),
        "igp metric of 17: expected 5, found 7": in_lists(metrics=(Metric(0, 7),)),
        "segment list 18: expected valid, found invalid": lists(
            lambda each: each._replace(valid=each.segment_list.weight == 9)
        ),
        "binding SID: expected 24000, found none": lambda report: report._replace(binding_sid=None),
        "binding SID: expected 24000, found 24001": lambda report: report._replace(binding_sid=24001),
        "priority: expected 5, found 128": lambda report: report._replace(priority=128),
        "policy name: expected gold, found lead": lambda report: report._replace(policy_name="lead"),
        "name: expected north, found south": lambda report: report._replace(name="south"),
        "role: expected standby, found not protecting": lambda report: report._replace(standby=False),
    }.items():
        peer.quirk.rewrite = rewrite
        backbone.lab.call(refresh)
        assert drift(backbone, wanted, expected)


def test_a_backup_that_the_headend_has_not_evaluated_is_no_drift(backbone):
    peer = backbone.peer("pe1")
    unevaluated = lists(lambda each: each._replace(valid=False))
    peer.quirk.rewrite = lambda each: each if each.active else unevaluated(each)._replace(evaluated=False, valid=False)
    settled(backbone, backbone.intent(headend(policy(path(200), path(100))), peers=[peer.entry()]))
    assert sorted(each.evaluated for each in backbone.client.reports([PE1])[PE1]) == [False, True]


def test_other_weights_than_were_sent_fail_a_rollout(backbone):
    peer = backbone.peer("pe1")
    peer.quirk.rewrite = in_lists(weight=1)
    unequal = {"preference": 100, "segment-lists": [{"weight": 9, "segments": [17]}, {"segments": [18]}]}
    error = backbone.deploy(backbone.intent(headend(policy(unequal)), peers=[peer.entry()]), **QUICK).error
    assert "was sent with weights 9:1, but the headend reports 1:1" in error
