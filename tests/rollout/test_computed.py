"""Computed paths on their way to a headend, through a drain and back."""

import pytest

from tests.support.lab import running_lab
from tests.support.rollouts import Network
from tests.support.topologies import computed, on_ring, ring

PAIR = [
    computed(200, minimize="min-delay") | {"template": "protected"},
    computed(100, minimize="min-delay", disjoint={"from": 200}) | {"template": "protected"},
]


@pytest.mark.parametrize("delivery", ["bgp", "static"])
def test_a_drain_moves_the_traffic_and_its_end_moves_it_back(tmp_path, delivery):
    usual, drained = (
        on_ring(*PAIR, topology=topology, policy={"delivery": delivery}, metric_preference="min-delay")
        for topology in (ring(), ring(p1={"drained": True}))
    )
    with running_lab([usual], tmp_path) as lab:
        lab.await_sessions()
        network = Network(lab.headends, lab.client)
        seen = []
        for intent in (usual, drained, usual):
            network.converge(intent, wait_timeout=10)
            assert network.verify(intent, lab.client)["pe1"].status == "ok"
            (policy,) = lab["pe1"].policies()
            seen.append((policy.metric, len(policy.paths)))
        assert seen == [(300, 2), (3000, 1), (300, 2)]
        assert lab.breaches == []
