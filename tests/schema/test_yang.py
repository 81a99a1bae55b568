"""Our modules, and what we make from them, under tools that we did not write."""

import json
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.plugin_utils.compiler.outputs import build
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.intent.load import as_rfc7951
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.schema import validate
from plugins.plugin_utils.schema.compile import YANG, search_path
from plugins.plugin_utils.schema.validate import by_libyang, by_yangson
from tests.support.environment import EXAMPLES, program
from tests.support.intents import headend, intent, path, policy

MODULES = sorted(YANG.glob("*.yang"))
THE_EXAMPLES = ["templates.yml", "slices.yml", "metric.yml"]


def yanglint(*arguments):
    folders = [f"--path={folder}" for folder in search_path()]
    done = subprocess.run([program("yanglint", "libyang2-tools"), *folders, *arguments], capture_output=True, text=True)
    return done.returncode, done.stderr


def test_the_modules_are_clean_under_pyang_and_yanglint():
    linted = subprocess.run(["pyang", "--lint", "-p", YANG, *MODULES], capture_output=True, text=True)
    assert (linted.returncode, linted.stderr) == (0, "")
    assert yanglint(*MODULES) == (0, "")


@pytest.mark.parametrize("example", THE_EXAMPLES)
def test_yanglint_accepts_the_export_and_each_headends_xml(example, tmp_path):
    (tmp_path / "intent.json").write_text(json.dumps(as_rfc7951([EXAMPLES / example])))
    for file in [tmp_path / "intent.json", *build(compile_intent([EXAMPLES / example]), tmp_path).files[:-1]]:
        assert yanglint("-t", "config", *MODULES, file) == (0, "")


def test_a_headend_with_nothing_to_configure_still_gets_valid_xml(tmp_path):
    build(compile_intent([intent(headend(policy()))]), tmp_path)
    assert yanglint("-t", "config", *MODULES, tmp_path / "headends/pe1.xml") == (0, "")


ADDRESSES = st.sampled_from(["192.0.2.9", "2001:db8::9"])
SEGMENTS = st.dictionaries(
    st.sampled_from(
        ["label", "sid", "node", "local-address", "remote-address", "local-interface-id", "algorithm", "ttl"]
    ),
    ADDRESSES,
    max_size=3,
)


@given(st.none() | st.sampled_from("ABCDEFGHIJK"), SEGMENTS)
def test_libyang_and_yangson_agree_on_any_segment(letter, members):
    tree = as_rfc7951([intent(headend(policy(path(segments=[16]))))])
    fixed = {"label": 16, "sid": "fc00::1", "local-interface-id": 1, "algorithm": 128, "ttl": 9}
    segment = {"index": 1, **{name: fixed.get(name, value) for name, value in members.items()}}
    (only_policy,) = tree["srte-network:network"]["headends"]["headend"][0]["policies"]["policy"]
    (only_list,) = only_policy["candidate-paths"]["candidate-path"][0]["segment-lists"]["segment-list"]
    only_list["segments"]["segment"] = [segment | ({"type": letter} if letter else {})]
    assert bool(by_libyang(tree)) == bool(by_yangson(tree))


BROKEN = [
    intent({"name": "pe1", "platform": "reference"}),
    intent(headend({"color": 1, "endpoint": "::"})),
    intent(headend(policy(path(distinguisher=1), delivery="static"))),
    intent(headend(policy(specified_bsid_only=True))),
    intent(headend(policy({"preference": 1, "segment-lists": [{"segments": [16], "bli": [1], "shared-bli": 1}]}))),
    intent(templates=[{"id": 1, "advertise-name": True}]),
    intent(controller={"asn": 1, "router-id": "0.0.0.0"}),
    intent(controller={"asn": 1, "router-id": "192.0.2.9", "peers": [{"address": "::1", "asn": 1, "headends": ["x"]}]}),
]


@pytest.mark.parametrize("source", [*BROKEN, *(EXAMPLES / name for name in [*THE_EXAMPLES, "augment"])])
def test_yangson_stands_in_with_the_same_verdict(source, monkeypatch):
    def verdict():
        try:
            return compile_intent([source]).network
        except InvalidIntent:
            return "invalid"

    with_libyang = verdict()
    monkeypatch.setattr(validate, "find_spec", lambda _: None)
    assert verdict() == with_libyang
    assert (with_libyang == "invalid") == (source in BROKEN)
