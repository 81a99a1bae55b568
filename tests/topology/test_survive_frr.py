"""A failure that we work out from FRR's intact database, beside the routes that FRR had after the same failure."""

import json
import re

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.environment import shared
from tests.support.intents import intent, policy


def routes_of_r1(state):
    """For each other router: its distance, and the next hops."""
    text = shared(f"topology/frr/{state}/show_isis_route_prefix-sid.txt").read_text()
    found = re.findall(r"^ 192\.0\.2\.([2-4])/32 +(\d+)(.*(?:\n {3,}.*)*)", text, re.M)
    loopback_metric = 10
    return {
        int(number): (int(metric) - loopback_metric, set(re.findall(r"198\.51\.100\.\d+", hops)))
        for number, metric, hops in found
    }


@pytest.mark.parametrize(("state", "failure"), [("base", []), ("link-r1-r3-down", ["--fail-link", "r1,r3"])])
def test_node_sids_leave_by_the_next_hops_and_at_the_cost_that_frr_has(tmp_path, capsys, state, failure):
    topology, policies = tmp_path / "topology.yml", tmp_path / "policies.json"
    databases = ("show_isis_database_detail.txt", "show_isis_mpls-te_database_json.txt")
    assert (
        main(["topology", *(str(shared(f"topology/frr/base/{each}")) for each in databases), "-o", str(topology)]) == 0
    )
    by_node_sid = {"preference": 1, "compute": {"max-segments": 1}}
    own = [policy(by_node_sid, endpoint=f"r{number}") for number in (2, 3, 4)]
    policies.write_text(json.dumps(intent({"name": "r1", "platform": "reference", "policies": own})))
    links = compile_intent([topology, policies]).network.topology.links
    next_hops = {str(link): link.reverse.addresses[0] for link in links if link.source == "r1"}
    capsys.readouterr()

    assert main(["explain", str(topology), str(policies), "--json", *failure]) == 0
    ours = {}
    for each in json.loads(capsys.readouterr().out)["headends"][0]["policies"]:
        (only,) = each["candidate-paths"][0]["segment-lists"]
        first_hops = {next_hops[link] for link in only["links"] if link in next_hops}
        ours[only["segments"][0] - 16000] = only["worst-case"]["igp"], first_hops
    assert len(ours) == 3
    assert ours == routes_of_r1(state)
