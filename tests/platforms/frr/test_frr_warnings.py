"""What pathd accepts and then does not do. tests/packets/ shows each on a router that forwards."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.environment import EXAMPLES
from tests.support.intents import headend, intent, path, static


def warnings_of(*policies):
    """They leave nothing out, and are the same with `unsupported: warn`."""
    plans = [compile_intent([intent(headend(*policies, platform="frr", unsupported=how))]) for how in ("error", "warn")]
    assert plans[0].warnings == plans[1].warnings
    assert plans[0].headends["pe1"].headend.policies == plans[0].network.headends["pe1"].policies
    return [str(warning) for warning in plans[0].warnings]


def test_the_example_has_none():
    assert compile_intent([EXAMPLES / "vendors/frr.yml"]).warnings == ()


def test_a_policy_with_lower_preferences_gets_one():
    (warning,) = warnings_of(static(path(100), path(300), path(200)))
    assert "preference 200: frr never falls back" in warning and "when 300 fails" in warning


def test_preferences_too_far_apart_for_pathd_to_compare():
    assert "wrong order" in warnings_of(static(path(2**31 + 100), path(100)))[-1]
    assert "wrong order" not in warnings_of(static(path(2**31 + 99), path(100)))[-1]


@pytest.mark.parametrize(
    ("label", "block"),
    [(14999, None), (15000, "local"), (15999, "local"), (16000, "global"), (23999, "global"), (24000, None)],
)
def test_a_binding_sid_in_a_default_label_block(label, block):
    found = warnings_of(static(**{"binding-sid": label}))
    assert [f"binding SID {label} is in frr's default {block} block" in each for each in found] == [True] * bool(block)


def test_a_first_label_cannot_serve_both_address_families():
    ipv4 = static(path(segments=(16001, 16002)))
    (warning,) = warnings_of(ipv4, static(path(segments=(16001, 16102)), endpoint="2001:db8::2"))
    assert "2001:db8::2" in warning and "label 16001" in warning and "color 100 to 192.0.2.200" in warning
    assert warnings_of(ipv4, static(path(segments=(16101, 16002)), endpoint="2001:db8::2")) == []
