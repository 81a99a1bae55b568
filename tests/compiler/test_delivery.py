"""What a policy may say, given how it reaches its headend."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.intents import headend, intent, path, policy, static


def dynamic(**objective):
    return {"preference": 200, "dynamic": objective}


@pytest.mark.parametrize(
    ("written", "told"),
    [
        (policy(mtu=1400), "BGP has no field for mtu"),
        (policy(dynamic(), delivery="bgp"), "BGP has no field for dynamic"),
        (policy(path(200), path(secondary=True)), "BGP has no field for secondary"),
        (policy(path(segments=[{"sid": "fc00:0:2::", "micro-sid": True}])), "BGP has no field for micro-sid"),
        (policy(path(segments=[{"type": "F", "remote-address": "10.0.0.1"}])), "type F needs the IPv4 addresses"),
        (static(**{"srv6-locator": "main"}), "srv6-locator belongs to SRv6, and the paths are SR-MPLS"),
        (static(**{"source-address": "2001:db8::1"}), "source-address and endpoint are of different IP versions"),
        (static(path(secondary=True)), "a secondary path needs a primary"),
        (policy(dynamic(), path(distinguisher=7)), "a policy with a dynamic path is static"),
        (policy(dynamic(disjoint={"from": 7})), "the policy has no other path with preference 7"),
        (policy(dynamic(include_all=["red"], exclude_any=["red"])), "affinity red is both required and excluded"),
    ],
)
def test_what_a_delivery_cannot_say_is_one_error(written, told):
    with pytest.raises(InvalidIntent) as refusal:
        compile_intent([intent(headend(written))])
    (problem,) = refusal.value.problems
    assert problem.message.startswith(told)
