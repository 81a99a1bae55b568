"""`srte controller`, as an operator uses it."""

import json
from pathlib import Path

import pytest

from plugins.plugin_utils.cli.main import main
from tests.support.environment import eventually

POLICY = {"color": 100, "endpoint": "192.0.2.9"}
PATHS = [{"preference": 100, "segment-lists": [{"segments": [16009]}]}]


@pytest.fixture
def srte(client, tmp_path, capsys):
    def srte(action, *words, status=0):
        assert main(["controller", action, *words, "--state", str(tmp_path / "state")]) == status
        printed = capsys.readouterr()
        return printed.out + printed.err

    return srte


@pytest.fixture
def intent(tmp_path, router):
    def intent(*numbers, empty=False, peers=True):
        peer = {"address": router.address, "asn": 65000, "port": router.peer().port}
        policies = [] if empty else [{**POLICY, "candidate-paths": PATHS}]
        document = {
            "controller": {"asn": 65000, "router-id": "192.0.2.100", "peers": [peer] * peers},
            "headends": [
                {"name": f"pe{n}", "router-id": f"192.0.2.{n}", "platform": "reference", "policies": policies}
                for n in numbers
            ],
        }
        (tmp_path / "intent.json").write_text(json.dumps(document))
        return str(tmp_path / "intent.json")

    return intent


def held(client):
    return {name: holding.routes for name, holding in client.holdings().items()}


def test_publish_says_what_changed_and_then_that_nothing_did(srte, intent, router):
    assert srte("publish", intent(1, 2)).splitlines() == [
        "controller: AS 65000, router ID 192.0.2.100",
        "peer 127.0.0.2: added",
        "pe1: 1 announced, 0 withdrawn, 0 unchanged",
        "pe2: 1 announced, 0 withdrawn, 0 unchanged",
        "Published: 2 announced, 0 withdrawn, 0 unchanged.",
    ]
    assert [route.targets for route in router.answer().establish().table()] == [("192.0.2.1",), ("192.0.2.2",)]
    assert srte("publish", intent(1, 2)) == "Published: 0 announced, 0 withdrawn, 2 unchanged.\n"


def test_a_dry_run_lists_the_routes(client, srte, intent):
    assert "  + color 100 to 192.0.2.9, distinguisher " in srte("publish", intent(1), "--dry-run")
    assert held(client) == {}


def test_headend_limits_a_publish(client, srte, intent):
    assert "Did you mean pe2?" in srte("publish", intent(2), "--headend", "pe22", status=1)
    srte("publish", intent(1, 2), "--headend", "pe2")
    assert held(client) == {"pe2": 1}


def test_a_headend_that_leaves_the_intent_is_reported_and_goes_only_by_forget(client, srte, intent):
    srte("publish", intent(1, 2))
    assert "no longer names pe2, whose routes stay" in srte("publish", intent(1))
    assert "holds no headend pe7" in srte("forget", "pe2", "pe7", status=1)
    assert held(client) == {"pe1": 1, "pe2": 1}
    assert srte("forget", "pe2") == "pe2: 1 withdrawn, and forgotten\n"
    assert held(client) == {"pe1": 1}


def test_an_empty_intent_needs_an_option(client, srte, intent):
    srte("publish", intent(1))
    assert "--allow-empty" in srte("publish", intent(), status=1)
    assert "--allow-empty" in srte("publish", intent(1, empty=True), status=1)
    assert held(client) == {"pe1": 1}
    srte("publish", intent(1, empty=True), "--allow-empty")
    assert held(client) == {"pe1": 0}


def test_so_does_one_that_has_lost_its_peers(client, srte, intent):
    srte("publish", intent(1))
    assert "--allow-empty" in srte("publish", intent(1, peers=False), status=1)
    assert len(client.status().peers) == 1


def test_status_is_plain_in_a_pipe_drawn_on_a_terminal_and_json_on_request(client, srte, intent, router, monkeypatch):
    assert "Nothing has been published yet" in srte("status")
    srte("publish", intent(1))
    router.answer().establish()
    eventually(lambda: client.holdings()["pe1"].sent, "the route")

    heading, _, _, peer, _, _, headend = srte("status").splitlines()
    assert heading.endswith("AS 65000, router ID 192.0.2.100, not listening. Routes: 1.")
    assert peer.split()[:3] == ["127.0.0.2", "65000", "established"]
    assert headend.split() == ["pe1", "192.0.2.1", "1", "sent", "observed"]

    status = json.loads(srte("status", "--json"))
    assert (status["routes"], status["peers"][0]["updates-sent"]) == (1, 1)
    assert (status["headends"][0]["name"], status["headends"][0]["templates"]) == ("pe1", [])

    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    drawn = srte("status")
    assert "─" in drawn
    assert "established" in drawn


def test_a_replica_publishes_under_its_own_router_id(client, srte, intent):
    file = Path(intent(1))
    document = json.loads(file.read_text())
    document["controller"]["replicas"] = [{"name": "b", "router-id": "192.0.2.101", "local-address": "127.0.0.3"}]
    file.write_text(json.dumps(document))
    assert "has no replica c" in srte("publish", str(file), "--replica", "c", status=1)
    srte("publish", str(file), "--replica", "b")
    stored = client.settings().controller
    assert (stored.router_id, stored.peers[0].local_address, held(client)) == ("192.0.2.101", "127.0.0.3", {"pe1": 1})
