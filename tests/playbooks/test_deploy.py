"""The playbooks, through the real ansible-playbook."""

import os
import re
import signal
import subprocess

import pytest

from plugins.plugin_utils.bgp.wire.message import split
from plugins.plugin_utils.netconf_server.faults import Fault
from tests.support.environment import EXAMPLES, eventually
from tests.support.headend_xml import template as template_by_hand
from tests.support.intents import fleet, headend, intent, path, policy, static
from tests.support.netconfd import netconfds
from tests.support.rollouts import Network

DEPLOY, VERIFY = "srte.policy.deploy", "srte.policy.verify"
ONE, TWO = (fleet(policy(path(template=number)), size=4) for number in (1, 2))


def everywhere(result):
    return dict.fromkeys(("pe1", "pe2", "pe3", "pe4"), result)


def templates_in_routes(lab):
    return [[route.path.template for route in each.routes()] for each in lab.headends.values()]


def test_the_main_job_on_netconfd_with_an_inventory_that_says_netconf(here):
    example = EXAMPLES / "slices.yml"
    with netconfds(2) as (pe1, pe2):
        servers = {"pe1": pe1, "pe2": pe2}
        here.inventory(servers, ansible_connection="ansible.netcommon.netconf", ansible_become=True)
        checked = here.play(DEPLOY, "--check", "--diff", intent=example)
        assert checked.recap == {"pe1": "changed", "pe2": "changed"}, checked.output
        assert "+      <name>factory</name>" in checked.output
        assert Network(servers, None).running() == []
        assert here.play(DEPLOY, "--limit", "pe2", intent=example).recap == {"pe2": "changed"}
        assert here.play(DEPLOY, intent=example).recap == {"pe1": "changed", "pe2": "ok"}
        assert here.play(DEPLOY, intent=example).recap == {"pe1": "ok", "pe2": "ok"}
        assert Network(servers, None).templates() == [10, 11]
        verified = here.play(VERIFY, intent=example)
    assert verified.status == 0
    assert "were not observed" in verified.output
    assert len(list(split((here.folder / "srte-build/bgp/updates.bin").read_bytes()))) == 3


def test_a_bad_intent_fails_with_its_line_and_contacts_no_router(here, lab):
    here.write("bad.yml", (EXAMPLES / "templates.yml").read_text().replace("template: 2", "template: 7"))
    run = here.play(DEPLOY, intent="bad.yml")
    assert run.status != 0
    assert "bad.yml:32: pe1, color 100 to 192.0.2.2, preference 100: template 7 is not defined" in run.output
    assert "Traceback" not in run.output
    assert not lab["pe1"].server.rpcs


def test_validate_and_build_take_an_intent_from_variables(here):
    here.inventory({"pe1": {}}, ansible_connection="network_cli", label=16001)
    here.write("group_vars/all.yml", {"srte_intent": intent(headend(policy(path(segments=["{{ label }}"]))))})
    assert here.play("srte.policy.build", output="out").recap == {"pe1": "changed"}
    assert bytes.fromhex("03e810ff") in (here.folder / "out/bgp/updates.bin").read_bytes()
    assert here.play("srte.policy.build", output="out").recap == {"pe1": "ok"}
    here.write("group_vars/all.yml", "srte_intent: {controller: {asn: 65000.100, router-id: 192.0.2.9}}")
    assert "Put the value in quotes" in here.play("srte.policy.validate").output


def test_the_recap_shows_each_routers_own_result(here, lab):
    lab.call(lab["pe3"].server.stop)
    smaller = intent(headend(policy(path(template=1))), headend(number=2), headend(policy(), number=3))
    stopped = here.play(DEPLOY, intent=smaller)
    assert stopped.recap == {"pe1": "failed", "pe2": "failed", "pe3": "unreachable", "pe4": "ok"}
    run = here.play(DEPLOY, intent=smaller, skip_unreachable=True)
    assert run.recap == {"pe1": "changed", "pe2": "ok", "pe3": "unreachable", "pe4": "ok"}
    assert "pe4 is not in the intent, and was left as it is" in run.output


def test_a_failed_batch_is_undone_and_stops_the_later_ones(here, lab):
    assert here.play(DEPLOY, intent=ONE).recap == everywhere("changed")
    lab["pe3"].server.intercept = lambda rpc: Fault(refuse="disk full") if rpc.name == "commit" else None
    run = here.play(DEPLOY, intent=TWO, serial=[1, 2, 1])
    assert run.recap == {"pe1": "changed", "pe2": "failed", "pe3": "failed"}
    assert "Outcome: rolled back" in run.output
    assert templates_in_routes(lab) == [[2], [1], [1], [1]]


def test_reviewed_digests_pass_batch_by_batch_and_a_stale_one_is_refused(here, lab):
    digests = re.findall(r"Plan digest: (\w+)", here.play(DEPLOY, "--check", intent=ONE, serial=2).output)
    assert len(set(digests)) == 2
    assert "not the one that was reviewed" in here.play(DEPLOY, intent=TWO, serial=2, digest=digests).output
    assert here.play(DEPLOY, intent=ONE, serial=2, digest=",".join(digests)).recap == everywhere("changed")


def test_verify_fails_for_the_router_whose_template_was_deleted(here, lab):
    here.play(DEPLOY, intent=ONE)
    Network(lab.headends, None).by_hand(template_by_hand(1, action="delete"), "pe2")
    lab.breaches.clear()
    run = here.play(VERIFY, intent=ONE, require_observed=True)
    assert run.recap == everywhere("ok") | {"pe2": "failed"}
    assert "pe2: template 1 (used by color 100 to 192.0.2.200): configuration: expected present" in run.output


def test_when_the_playbook_is_killed_the_routers_and_the_controller_roll_back_by_themselves(here, lab):
    first, second = (fleet(policy(path(template=n)), static(path(segments=[16 + n]), color=7), size=4) for n in (1, 2))
    here.play(DEPLOY, intent=first)
    lab["pe4"].reject((100, "192.0.2.200"))  # so that the run waits for BGP-LS, with everything unconfirmed
    command = here.command(DEPLOY, intent=second, confirm_timeout=10, wait_timeout=300)
    with here.start(*command, stdout=subprocess.DEVNULL) as playbook:
        eventually(lambda: templates_in_routes(lab)[0] == [2], "the new routes")
        assert "unconfirmed" in lab["pe1"].left_behind
        children = subprocess.check_output(["ps", "-o", "pid=", "--ppid", str(playbook.pid)], text=True).split()
        for pid in (playbook.pid, *map(int, children)):
            os.kill(pid, signal.SIGKILL)
    eventually(lambda: templates_in_routes(lab)[:3] == [[1]] * 3, "the old routes")
    assert lab["pe1"].left_behind == []
    assert lab["pe1"].configured.static_policies[0].paths[0].segment_lists[0].segments[0].label == 17


@pytest.mark.parametrize("role", ["deploy", "verify"])
def test_a_role_checks_its_arguments(here, role):
    here.inventory({"pe1": {}})
    here.write("site.yml", [{"hosts": "all", "gather_facts": False, "roles": [f"srte.policy.{role}"]}])
    assert "missing required arguments: srte_intent" in here.play("site.yml").output
