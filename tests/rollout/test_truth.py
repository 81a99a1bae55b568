"""A run reports a change exactly when it makes one."""

import pytest
from lxml.etree import tostring

from plugins.plugin_utils.compiler.outputs import build
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.schema.xml import NETCONF
from tests.support.environment import EXAMPLES
from tests.support.headend_xml import policy as policy_by_hand
from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import fleet, headend, intent, path, policy, static, template
from tests.support.rollouts import outcomes


@pytest.mark.parametrize("example", ["templates.yml", "slices.yml", "metric.yml"])
def test_an_example_deploys_to_netconfd_and_a_second_run_changes_nothing(real, example, tmp_path):
    assert set(outcomes(real.converge(EXAMPLES / example)).values()) == {"changed"}
    assert set(outcomes(real.converge(EXAMPLES / example)).values()) == {"unchanged"}
    build(compile_intent([EXAMPLES / example]), tmp_path / "built")
    assert (tmp_path / "bgp/updates.bin").read_bytes() == (tmp_path / "built/bgp/updates.bin").read_bytes()


def test_the_routers_own_order_prefixes_defaults_and_spelling_are_no_change(real):
    real.by_hand("""
        <x:sr-policy xmlns:x="urn:srte:policy:headend"><x:policies><x:policy>
          <x:color>100</x:color><x:endpoint>2001:DB8:0::1</x:endpoint><x:owner>srte.policy</x:owner>
          <x:candidate-paths><x:candidate-path><x:preference>100</x:preference>
            <x:segment-lists><x:segment-list><x:index>1</x:index><x:segments>
              <x:segment><x:index>2</x:index><x:sid>FC00:0:0::2</x:sid></x:segment>
              <x:segment><x:index>1</x:index><x:sid>fc00::1</x:sid><x:structure>
                <x:argument>0</x:argument><x:behavior>65535</x:behavior>
                <x:block>32</x:block><x:node>16</x:node><x:function>16</x:function>
              </x:structure></x:segment>
            </x:segments></x:segment-list></x:segment-lists>
          </x:candidate-path></x:candidate-paths>
        </x:policy></x:policies></x:sr-policy>""")
    segments = [{"sid": "fc00::1", "structure": {"block": 32, "node": 16, "function": 16}}, "fc00::2"]
    result = real.converge(intent(headend(static(path(segments=segments), endpoint="2001:db8::1"))))
    assert outcomes(result) == {"pe1": "unchanged"}


def test_a_router_with_nothing_to_change_gets_no_edit_and_no_commit(faulty):
    faulty.converge(fleet(static(path(template=1))))
    pe2 = faulty.servers["pe2"]
    pe2.rpcs.clear()
    changed = intent(headend(static(path(template=1, name="new"))), headend(static(path(template=1)), number=2))
    assert outcomes(faulty.converge(changed)) == {"pe1": "changed", "pe2": "unchanged"}
    assert set(pe2.rpcs) == {"lock", "get-config", "close-session"}


@pytest.mark.parametrize("make", [static, policy])
def test_removing_one_of_three_segments_is_a_change_whose_diff_names_it(real, make):
    real.converge(intent(headend(make(path(segments=[16001, 16002, 16003])))))
    shorter = intent(headend(make(path(segments=[16001, 16003]))))
    (diff,) = real.converge(shorter, diff=True).headends["pe1"].diff
    assert "16002" in diff["before"]
    assert "16002" not in diff["after"]
    assert "16003" in diff["after"]
    assert outcomes(real.converge(shorter)) == {"pe1": "unchanged"}


def test_only_the_difference_is_sent(faulty):
    faulty.converge(fleet(static(path(template=1)), static(path(template=2), color=200), size=1))
    edits = []
    faulty.servers["pe1"].intercept = lambda rpc: (
        edits.append(tostring(rpc.request).decode()) if rpc.name == "edit-config" else None
    )
    slower = [template(1, interval=70), template(2)]
    faulty.converge(fleet(static(path(template=1)), static(path(template=2), color=200), size=1, templates=slower))
    (edit,) = edits
    assert "<min-tx-interval>70</min-tx-interval>" in edit
    assert "detect-multiplier" not in edit
    assert "<policies" not in edit


def test_check_mode_shows_the_diff_of_a_real_run_and_changes_nothing(lab, live):
    live.converge(fleet(policy(path(template=1)), static(path(template=3), color=7)))
    before, sent = live.running(), [peer.updates_sent for peer in lab.client.status().peers]
    lab["pe1"].server.rpcs.clear()
    wanted = fleet(policy(path(template=2, nrp=1)), static(path(segments=[17]), color=7))
    checked = live.converge(wanted, check=True, diff=True)
    assert "commit" not in lab["pe1"].server.rpcs
    assert (live.running(), [peer.updates_sent for peer in lab.client.status().peers]) == (before, sent)
    assert lab["pe1"].left_behind == []
    assert outcomes(checked) == {"pe1": "changed", "pe2": "changed"}
    assert checked.headends["pe1"].diff == live.converge(wanted, diff=True).headends["pe1"].diff
    assert live.templates() == [2]


def test_check_mode_on_netconfd_leaves_no_edit_and_writes_no_file(real, tmp_path):
    assert outcomes(real.converge(fleet(policy(path(template=1))), check=True)) == {"pe1": "changed", "pe2": "changed"}
    assert real.running() == real.running(datastore="candidate") == []
    assert list(tmp_path.iterdir()) == []


def test_dropping_a_path_leaves_the_other_and_a_policy_made_by_hand(real):
    real.by_hand(policy_by_hand("192.0.2.77"))
    by_hand = real.running()
    real.converge(intent(headend(static(path(200, [17]), path(100, [18]), color=5))))
    real.converge(intent(headend(static(path(100, [18]), color=5))), max_removal=50)
    running = real.running()
    assert set(by_hand) < set(running)
    assert [line.rpartition("=")[2] for line in running if "policy[5]" in line and "label" in line] == ["18"]


def test_a_choice_may_change_its_case(real):
    bounded = {"preference": 1, "segment-lists": [{"segments": [17, 18], "bli": [1, 2]}]}
    shared = {"preference": 1, "segment-lists": [{"segments": ["fc00::1"], "shared-bli": 2**60}]}
    for each in (bounded, shared, bounded):
        assert outcomes(real.converge(intent(headend(static(each))))) == {"pe1": "changed"}
        assert outcomes(real.converge(intent(headend(static(each))))) == {"pe1": "unchanged"}


def test_text_stays_text(real):
    text = 'R&D <gold> "é" {{ x }}; ?'
    wanted = intent(headend(static(description=text)))
    real.converge(wanted)
    assert f"policies/policy[100]/description={text}" in real.running()
    assert outcomes(real.converge(wanted)) == {"pe1": "unchanged"}


def test_sent_and_installed_are_reported_apart(lab, live):
    both = fleet(policy(), policy(color=200))
    assert live.converge(both).headends["pe1"].routes == {
        "announced": 2,
        "withdrawn": 0,
        "sent": True,
        "installed": "yes",
    }
    lab["pe1"].reject((200, "192.0.2.200"))
    verdict = live.verify(both, lab.client)["pe1"]
    assert verdict.sent
    assert "sent but not installed" in [drift.found for drift in verdict.drift]
    assert live.converge(both).headends["pe1"].routes == {
        "announced": 0,
        "withdrawn": 0,
        "sent": True,
        "installed": "no",
    }


def test_routes_written_to_a_file_are_neither_sent_nor_observed(faulty):
    routes = faulty.converge(fleet(policy())).headends["pe1"].routes
    assert routes == {"announced": 1, "withdrawn": 0, "sent": False, "installed": "not observed"}


def test_an_object_that_the_router_alters_on_its_way_in_fails_the_read_back(faulty):
    server = faulty.servers["pe1"]

    def reply(message_id):
        data = template_by_hand(1, "<owner>srte.policy</owner>")
        return f'<rpc-reply xmlns="{NETCONF}" message-id="{message_id}"><data>{data}</data></rpc-reply>'.encode()

    def forget_the_timer(rpc):
        if rpc.name == "get-config" and server.rpcs["commit"] == 1 and server.rpcs["get-config"] == 2:
            return Fault(garble=reply(rpc.request.getparent().get("message-id")))
        return None

    server.intercept = forget_the_timer
    result = faulty.deploy(fleet(policy(path(template=1))))
    assert "committed, but does not hold what was sent for template 1" in result.error
    assert faulty.running("pe1") == faulty.running("pe2") == []
