"""Our own ordering never takes down a policy that the intent keeps. The campaign also kills the run at every step."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.dialects.base import Overrides
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.rollout.stages import adding_first, differing, policies_in, stages_of, without
from tests.support.backbone import WITHOUT_LINK_STATE, running_backbone
from tests.support.environment import eventually
from tests.support.intents import fleet, headend, intent, path, policy, static
from tests.support.lab_server import lab_server, vendor_schema
from tests.support.rollouts import outcomes

KEY = 100, "192.0.2.200"
MOVES = {
    "static to bgp": (static(path(template=1)), policy(path(template=2))),
    "bgp to static": (policy(path(template=1)), static(path(template=2))),
    "another preference": (policy(path(200, template=1)), policy(path(100, template=2))),
}


@pytest.mark.parametrize("move", MOVES)
def test_a_policy_stays_up_while_it_moves(backbone, move):
    peers = [backbone.peer("pe1").entry()]
    before, after = (backbone.intent(headend(each), peers=peers) for each in MOVES[move])
    backbone.converge(before)
    down = backbone.watch("pe1", 100)
    assert outcomes(backbone.converge(after)) == {"pe1": "changed"}
    assert (down, backbone.templates(), backbone.verdict(after).status) == ([], [2], "ok")


@pytest.mark.parametrize("move", MOVES)
def test_it_also_stays_up_if_its_successor_is_no_good(backbone, move):
    peers, (old, new) = [backbone.peer("pe1").entry()], MOVES[move]
    before = backbone.intent(headend(old), peers=peers)
    backbone.converge(before)
    backbone.lab["pe1"].fail(18)
    down = backbone.watch("pe1", 100)
    dead = new | {"candidate-paths": [path(100, [18])]}
    result = backbone.deploy(backbone.intent(headend(dead), peers=peers), wait_timeout=2)
    assert "has no valid path to take over" in result.error
    assert (down, outcomes(result)) == ([], {"pe1": "rolled back"})
    eventually(lambda: backbone.verdict(before).status == "ok", "the earlier state")


def test_a_peer_loses_a_headend_only_once_its_successor_has_the_routes(backbone):
    old, new = backbone.peer("pe1", router_id="192.0.2.51"), backbone.peer("pe1", router_id="192.0.2.52")
    backbone.converge(backbone.intent(headend(policy()), peers=[old.entry()]))
    eventually(backbone.lab["pe1"].routes, "the route")
    down, moved = backbone.watch("pe1", 100), backbone.intent(headend(policy()), peers=[new.entry()])
    new.shut()
    assert "have not been sent" in backbone.deploy(moved, wait_timeout=1).error
    new.open()
    backbone.converge(moved, settle_time=1)
    assert (down, list(backbone.client.settings().peers)) == ([], [new.address])


def test_without_a_controller_the_static_policy_stays_until_the_user_vouches_for_the_routes(faulty):
    faulty.converge(fleet(static(path(template=1))))
    by_bgp = fleet(policy(path(template=2)))
    for options in ({"check": True}, {}):
        result = faulty.converge(by_bgp, **options).headends["pe1"]
        assert sorted(result.kept) == ["policy 100 192.0.2.200", "template 1"]
    assert "go only to" in faulty.warned[-1]
    faulty.converge(by_bgp, remove_unverified=True)
    assert not any("policy[" in line for line in faulty.running())


def configuration(platform, transport, *policies):
    plan = compile_intent([intent(headend(*policies, platform=platform))])
    dialect = plan.headends["pe1"].platform.dialect(transport, Overrides())
    return dialect.parse(dialect.render(dialect.from_model(plan.headends["pe1"].headend))).objects


VENDORS = [
    (each, transport)
    for each in ("cisco_iosxr", "huawei_vrp", "juniper_junos", "nokia_sros")
    for transport in ("netconf", "cli")
]


@pytest.mark.parametrize(("platform", "transport"), VENDORS)
def test_on_every_platform_a_moving_policy_comes_early_and_goes_late_with_all_its_parts(platform, transport):
    moving, other = static(path(200), path(100)), static(color=7)
    alone, both = configuration(platform, transport, other), configuration(platform, transport, other, moving)
    leaving = stages_of("pe1", both, alone, adopt=False, by_bgp={KEY})
    assert not leaving.alterations
    assert not differing(without(leaving.altered, leaving.handed_over), alone)
    coming = adding_first("pe1", stages_of("pe1", {}, both, adopt=False), {KEY})
    assert policies_in(coming.added) == {KEY}
    assert without(both, alone).keys() <= coming.added.keys()


def test_a_name_cannot_pass_to_another_policy_while_its_own_is_handed_over():
    before, after = (configuration("cisco_iosxr", "netconf", static(color=color, name="gold")) for color in (100, 7))
    with pytest.raises(SrteError, match="Change the delivery in one run"):
        stages_of("pe1", before, after, adopt=False, by_bgp={KEY})


def test_a_static_policy_stays_on_a_router_that_lacks_the_address_family(tmp_path):
    """The peer has no BGP-LS and takes every route, so only the prerequisite shows that they cannot arrive."""
    with running_backbone(tmp_path, size=1) as backbone, lab_server(vendor_schema("juniper_junos")) as junos:
        peers = [backbone.peer("pe1", reports=False, families=WITHOUT_LINK_STATE).entry()]
        backbone.servers = {"pe1": junos}
        backbone.converge(backbone.intent(headend(static(), platform="juniper_junos"), peers=peers))
        result = backbone.converge(backbone.intent(headend(policy(), platform="juniper_junos"), peers=peers))
    assert "family inet segment-routing-te" in backbone.warned[-1]
    assert "source-routing-path srte-100-192.0.2.200-100" in result.headends["pe1"].kept
