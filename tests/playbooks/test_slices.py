"""Disjoint slices of an inventory, run at once as AWX runs them: transmit, worker, process."""

import json
import subprocess

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller.client import digest_of
from tests.support.intents import fleet, path, policy, static
from tests.support.rollouts import Network, outcomes


def test_slices_that_run_at_once_end_as_a_single_run_would(here, lab):
    network = Network(lab.headends, lab.client)
    network.converge(fleet(policy(path(template=1)), size=4))
    wanted = fleet(policy(path(template=2, nrp=1)), static(color=7), size=4)
    slices = {"first": ["pe1", "pe3"], "second": ["pe2", "pe4"]}
    jobs = []
    for name, hosts in slices.items():
        here.write(f"{name}/project/site.yml", [{"import_playbook": "srte.policy.deploy"}])
        here.write(
            f"{name}/inventory/hosts.yml", {"headends": {"hosts": {host: lab[host].variables for host in hosts}}}
        )
        variables = {"srte_intent": wanted, "srte_controller_state": str(lab.controller_state)}
        here.write(f"{name}/env/extravars", json.dumps(variables))
        stages = f"transmit {name} -p site.yml", f"worker --private-data-dir {name}-worker", f"process {name}"
        pipeline = " | ".join(f"ansible-runner {stage}" for stage in stages)
        jobs.append(here.start("sh", "-c", pipeline, stdout=subprocess.PIPE, text=True))
    for job, hosts in zip(jobs, slices.values(), strict=True):
        output, _ = job.communicate()
        assert all(f"changed: [{host}]" in output for host in hosts), output
    expected = {name: digest_of(each.advertisement) for name, each in compile_intent([wanted]).headends.items()}
    assert {name: held.digest for name, held in lab.client.holdings().items()} == expected
    assert set(outcomes(network.converge(wanted)).values()) == {"unchanged"}
