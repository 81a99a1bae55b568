"""What is checked offline about the controller's peers and replicas."""

import pytest

from plugins.plugin_utils.report.changes import changes_between
from tests.support.intents import CONTROLLER, headend, intent, path, policy, static
from tests.support.offline import compiled, refusal

PEER = {"address": "192.0.2.50", "asn": 65000}
B = {"name": "b", "router-id": "192.0.2.101", "local-address": "192.0.2.101"}
C = {"name": "c", "router-id": "192.0.2.102", "local-address": "192.0.2.102"}
WITHOUT_ADDRESS = {"name": "b", "router-id": "192.0.2.101"}


def network(*peers, **controller):
    """pe1 has two routes and a static policy, and pe2 has one route."""
    headends = headend(policy(path(200), path(100)), static(color=7)), headend(policy(), number=2)
    return intent(*headends, controller=CONTROLLER | {"peers": list(peers or [PEER]), **controller})


def refused_at(folder, written):
    """The line of the intent that the error names, and the error."""
    number, _, error = refusal(folder, written).partition(": ")
    return (folder / "intent.yml").read_text().splitlines()[int(number) - 1].lstrip(" -"), error


def test_one_route_over_a_peers_limit_is_refused(tmp_path):
    assert not compiled(tmp_path, network(PEER | {"max-routes": 3})).warnings
    line, error = refused_at(tmp_path, network(PEER | {"max-routes": 2}))
    assert line == "max-routes: 2"
    assert error.startswith("peer 192.0.2.50: it would be sent 3 routes, but its max-routes is 2.\n")
    assert "Raise the limit on the peer and here" in error


def test_a_peer_counts_only_the_routes_of_its_headends(tmp_path):
    other = PEER | {"address": "192.0.2.51"}
    assert compiled(tmp_path, network(other, PEER | {"max-routes": 1, "headends": ["pe2"]}))
    assert "sent 2 routes" in refusal(tmp_path, network(other, PEER | {"max-routes": 1, "headends": ["pe1"]}))


def test_routes_that_are_left_out_do_not_count_and_replicas_add_none(tmp_path):
    written = network(PEER | {"max-routes": 2}, replicas=[B])
    written["headends"][1] |= {"platform": "frr", "unsupported": "warn"}
    assert compiled(tmp_path, written)


def test_replicas_change_no_byte(tmp_path):
    alone, replicated = compiled(tmp_path, network()), compiled(tmp_path, network(replicas=[B, C]))
    assert replicated.warnings == ()
    assert replicated.headends["pe1"].advertisement == alone.headends["pe1"].advertisement


@pytest.mark.parametrize(
    ("second", "line", "said"),
    [
        (
            {"router-id": "192.0.2.100"},
            "router-id: 192.0.2.100",
            "replica c: router-id 192.0.2.100 is also that of the",
        ),
        ({"router-id": "192.0.2.101"}, "router-id: 192.0.2.101", "192.0.2.101 is also that of replica b"),
        ({"router-id": "192.0.2.2"}, "router-id: 192.0.2.2", "pe2: router-id 192.0.2.2 is also that of replica c"),
        ({"name": "b"}, "local-address: 192.0.2.102", "there is already a replica with name b"),
        ({"local-address": "192.0.2.101"}, "local-address: 192.0.2.101", "192.0.2.101 is also that of replica b"),
        ({"local-address": "192.0.2.99"}, "local-address: 192.0.2.99", "192.0.2.99 is also that of the controller"),
        ({"local-address": "2001:db8::1"}, "local-address: 2001:db8::1", "cannot reach peer 192.0.2.50"),
    ],
)
def test_a_replica_that_cannot_work_is_refused(tmp_path, second, line, said):
    found, error = refused_at(tmp_path, network(PEER | {"local-address": "192.0.2.99"}, replicas=[B, C | second]))
    assert said in error
    assert found == line


def test_replicas_without_a_router_id_get_one_error_each(tmp_path):
    error = refusal(tmp_path, network(replicas=[{"name": "b"}, {"name": "c"}]))
    assert "replica b: router-id is missing" in error and "also that of" not in error


@pytest.mark.parametrize(
    ("peer", "controller", "said"),
    [
        ({"local-address": "192.0.2.99"}, {"replicas": [WITHOUT_ADDRESS]}, "it has no local-address"),
        ({"passive": True}, {"replicas": [WITHOUT_ADDRESS], "listen": {"address": "192.0.2.99"}}, "is passive"),
        ({"passive": True}, {"replicas": [B], "listen": {"address": "192.0.2.99"}}, None),
        ({}, {"replicas": [WITHOUT_ADDRESS]}, None),
        ({"passive": True}, {"replicas": [B | {"local-address": "::1"}], "listen": {"address": "0.0.0.0"}}, None),
    ],
)
def test_a_replica_that_may_not_reach_a_peer_gets_a_warning(tmp_path, peer, controller, said):
    warnings = compiled(tmp_path, network(PEER | peer, **controller)).warnings
    assert [said in each.message for each in warnings] == ([True] if said else [])


def test_a_review_shows_each_replica_and_each_new_key(tmp_path):
    old = compiled(tmp_path, network(replicas=[B])).network
    new = compiled(tmp_path, network(PEER | {"max-routes": 9}, replicas=[B, C], distinguishers="hashed")).network
    assert [(each.action, each.subject, each.details[0]) for each in changes_between(old, new)] == [
        ("changed", "controller", ("distinguishers", ("xor",), ("hashed",))),
        ("changed", "peer 192.0.2.50", ("max-routes", (), ("9",))),
        ("added", "replica c", ("router-id", (), ("192.0.2.102",))),
    ]
