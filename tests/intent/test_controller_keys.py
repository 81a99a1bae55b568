"""The controller's replicas, its peers' limits and its formula for distinguishers reach the model and the store."""

from plugins.plugin_utils.controller import json_codec
from plugins.plugin_utils.intent.load import load_intent
from plugins.plugin_utils.model.network import Controller, Peer, Replica

STATED = {
    "asn": 65000,
    "router-id": "192.0.2.100",
    "distinguishers": "hashed",
    "peers": [{"address": "192.0.2.200", "asn": 65000, "max-routes": 5000, "reports-policies": False}],
    "replicas": [
        {"name": "c", "router-id": "192.0.2.102"},
        {"name": "b", "router-id": "192.0.2.101", "local-address": "198.51.100.1"},
    ],
}
MODEL = Controller(
    65000,
    "192.0.2.100",
    peers=(Peer("192.0.2.200", 65000, max_routes=5000, reports_policies=False),),
    replicas=(Replica("b", "192.0.2.101", "198.51.100.1"), Replica("c", "192.0.2.102")),
    distinguishers="hashed",
)


def test_the_keys_reach_the_model() -> None:
    intent = load_intent([{"controller": STATED}])
    assert (intent.problems, intent.network.controller) == ((), MODEL)


def test_the_controller_can_store_them() -> None:
    assert json_codec.loads(Controller, json_codec.dumps(MODEL)) == MODEL


def test_a_controller_that_was_stored_without_them_still_opens() -> None:
    stored = '{"asn":65000,"router_id":"192.0.2.100","peers":[{"address":"192.0.2.200","asn":65000}]}'
    assert json_codec.loads(Controller, stored) == Controller(65000, "192.0.2.100", peers=(Peer("192.0.2.200", 65000),))
