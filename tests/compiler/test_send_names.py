import json

import yaml

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.report.changes import changes_between
from tests.support.intents import CONTROLLER, headend, intent, path, policy, static

NAMED = policy(path(name="north"), name="gold")
OFF = {"send-names": False}


def names_on_the_wire(plan, name):
    return [word for word in (b"gold", b"north") if word in b"".join(plan.headends[name].advertisement.updates)]


def test_a_headend_without_names_has_the_routes_of_an_intent_without_them_and_static_policies_keep_theirs():
    plan = compile_intent([intent(headend(NAMED, static(color=7, name="kept"), **OFF), headend(NAMED, number=2))])
    unnamed = compile_intent([intent(headend(policy()))])
    assert plan.headends["pe1"].advertisement == unnamed.headends["pe1"].advertisement
    assert names_on_the_wire(plan, "pe2") == [b"gold", b"north"]
    assert (plan.headends["pe1"].headend.static_policies[0].name, plan.warnings) == ("kept", ())


def test_one_peer_decides_for_the_headends_that_it_serves_and_for_no_others():
    peers = [
        {"address": "192.0.2.50", "asn": 65000},
        {"address": "192.0.2.51", "asn": 65000, "headends": ["pe1"]} | OFF,
    ]
    plan = compile_intent([intent(headend(NAMED), headend(NAMED, number=2), controller=CONTROLLER | {"peers": peers})])
    assert (names_on_the_wire(plan, "pe1"), names_on_the_wire(plan, "pe2")) == ([], [b"gold", b"north"])


def test_a_review_shows_the_change():
    old, new = (compile_intent([intent(headend(NAMED, **more))]).network for more in ({}, OFF))
    assert [change.details for change in changes_between(old, new)] == [(("send-names", (), ("false",)),)]


def test_explain_keeps_the_names_and_says_that_they_are_not_sent(tmp_path, capsys):
    (file := tmp_path / "intent.yml").write_text(yaml.safe_dump(intent(headend(NAMED, **OFF))))
    main(["explain", str(file)])
    shown = capsys.readouterr().out
    assert "names not sent in BGP" in shown and "(gold)" in shown and "(north)" in shown
    main(["explain", "--json", str(file)])
    assert json.loads(capsys.readouterr().out)["headends"][0]["send-names"] is False
