"""An UPDATE grows on its way to an external peer, so only an intent that has one must leave room for that."""

import pytest

from plugins.plugin_utils.bgp.wire.message import MAX_SIZE
from plugins.plugin_utils.bgp.wire.rewrite import EXTERNAL_GROWTH
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.intents import CONTROLLER, headend, intent, path, policy

INTERNAL, EXTERNAL = CONTROLLER["asn"], CONTROLLER["asn"] + 1


def compiled_size(name_length, asns):
    peers = [{"address": f"192.0.2.{50 + at}", "asn": asn} for at, asn in enumerate(asns)]
    long = path(name="n" * name_length, **{"segment-lists": [{"segments": list(range(16, 64))}] * 10})
    plan = compile_intent([intent(headend(policy(long)), controller=CONTROLLER | {"peers": peers})])
    (update,) = plan.headends["pe1"].advertisement.updates
    return len(update)


def compile_with_size(size, asns):
    """Each letter of the path's name is one octet more."""
    assert compiled_size(1 + size - compiled_size(1, [INTERNAL]), asns) == size


def test_internal_peers_get_the_whole_message():
    compile_with_size(MAX_SIZE, [INTERNAL])


@pytest.mark.parametrize("asns", [[EXTERNAL], [INTERNAL, EXTERNAL]])
def test_one_external_peer_takes_exactly_the_room_for_its_as_path(asns):
    compile_with_size(MAX_SIZE - EXTERNAL_GROWTH, asns)
    with pytest.raises(InvalidIntent, match="with the AS path for an external peer"):
        compile_with_size(MAX_SIZE - EXTERNAL_GROWTH + 1, asns)
