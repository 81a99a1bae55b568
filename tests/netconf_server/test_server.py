"""What only the lab's server has. tests/transport/test_conformance.py holds the rest of it to netconfd."""

import subprocess
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ncclient import manager

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.netconf_server.operations import ServerCapabilities
from plugins.plugin_utils.netconf_server.schema import HeadendSchema
from plugins.plugin_utils.schema import validate
from plugins.plugin_utils.transport.errors import Locked, Refused, Unreachable
from plugins.plugin_utils.transport.netconf.framing import BASE_1_0, NETCONF
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from plugins.plugin_utils.transport.ssh.connection import connect
from tests.support.environment import eventually, program
from tests.support.headend_xml import HEADEND, operation, policy, template, templates_in, templates_of
from tests.support.lab_server import lab_server, lab_servers

AUGMENT = """
module extra {
  yang-version 1.1;
  namespace "urn:example:extra";
  prefix extra;
  import srte-headend { prefix he; }
  augment "/he:sr-policy/he:templates/he:template" { leaf mtu { type uint16 { range "64..9216"; } } }
}
"""


@pytest.fixture
def server():
    with lab_server() as server:
        yield server


@pytest.fixture
def session(server):
    with NetconfSession(server.target) as session:
        yield session


def tag_of_refusal(call, *arguments):
    with pytest.raises(Refused) as caught:
        call(*arguments)
    return caught.value.errors[0].tag


def test_stock_ncclient_configures_it():
    with lab_server(password="lab") as server:
        login = {"username": "srte", "password": "lab", "allow_agent": False, "look_for_keys": False}
        with manager.connect(host="127.0.0.1", port=server.port, hostkey_verify=False, **login) as client:
            client.edit_config(f'<config xmlns="{NETCONF}">{template(1)}</config>', target="candidate")
            client.commit()
            assert templates_in(client.get(("subtree", f'<sr-policy xmlns="{HEADEND}"/>')).data) == {1: {}}


def test_openssh_gets_an_answer_to_each_request_of_a_script_however_bad(server):
    messages = [
        f'<hello xmlns="{NETCONF}"><capabilities><capability>{BASE_1_0}</capability></capabilities></hello>',
        "<rpc",
        f'<rpc xmlns="{NETCONF}"><get/></rpc>',
        f'<rpc xmlns="{NETCONF}" message-id="7" xmlns:x="urn:x" x:user="a&amp;b"><discard-changes/></rpc>',
    ]
    ssh = [program("ssh", "openssh-client"), "-Fnone", f"-oUserKnownHostsFile={server.known_hosts}", "-oBatchMode=yes"]
    command = [*ssh, "-i", server.key_file, f"-p{server.port}", "-s", "srte@127.0.0.1", "netconf"]
    script = "".join(f"{message}]]>]]>" for message in messages)
    hello, *replies, _ = subprocess.run(command, input=script, capture_output=True, text=True).stdout.split("]]>]]>")
    assert "module=srte-headend&amp;revision=" in hello
    assert "malformed-message" in replies[0]
    assert "missing-attribute" in replies[1]
    assert replies[2].endswith('user="a&amp;b"><ok/></rpc-reply>')


def test_it_lets_in_only_its_user_and_only_for_netconf(server):
    with pytest.raises(Unreachable, match="cannot log in"):
        connect(replace(server.target, user="other", password="guess"))
    with connect(server.target) as connection, pytest.raises(Unreachable, match="did not start a command"):
        connection.execute("true")


def test_on_change_sees_every_change_of_running_and_nothing_else(server, session):
    seen = []
    server.on_change = lambda: seen.append(server.running_xml)
    session.edit("candidate", template(1))
    session.commit(confirm_within=600)
    session.commit()
    session.edit("candidate", template(1))
    session.commit()
    session.edit("candidate", template(1, action="delete"))
    session.commit(confirm_within=600)
    session.close()
    assert seen == [template(1), "", template(1)]
    assert (server.commits, server.rpcs["edit-config"]) == (4, 3)


def test_state_is_part_of_get_and_not_of_get_config(server, session):
    entry = "<policy><color>1</color><endpoint>::</endpoint><oper-state>up</oper-state><metric>5</metric></policy>"
    server.state = lambda: f'<sr-policy-state xmlns="{HEADEND}"><policies>{entry}</policies></sr-policy-state>'
    wanted = f'<sr-policy-state xmlns="{HEADEND}"><policies><policy><metric/></policy></policies></sr-policy-state>'
    assert list(session.get(wanted).itertext()) == ["1", "::", "5"]
    assert len(session.get_config("running", wanted)) == 0
    assert tag_of_refusal(session.edit, "candidate", server.state()) == "invalid-value"


def test_it_shows_what_a_client_has_left_behind(server, session):
    session.lock("candidate")
    session.commit(confirm_within=600)
    session.edit("candidate", template(1))
    assert server.left_behind == ["lock", "dirty candidate", "unconfirmed"]
    session.close()
    assert server.left_behind == []


def test_a_refused_request_is_not_performed(server, session):
    server.fail("commit", Fault(refuse="busy", tag="resource-denied"), skip=1)
    session.commit()
    session.edit("candidate", template(1))
    assert tag_of_refusal(session.commit) == "resource-denied"
    assert (server.running_xml, server.commits, server.rpcs["commit"]) == ("", 1, 2)


def test_an_address_is_one_key_however_it_is_spelt(server, session):
    session.edit("candidate", policy("2001:DB8:0::1") + policy("2001:db8::0001"))
    session.commit()
    assert server.running_xml == policy("2001:db8::1")


@pytest.mark.parametrize(
    ("request_xml", "tag"),
    [
        ('<edit-config><target><candidate/></target><config xmlns=""/></edit-config>', "unknown-namespace"),
        ("<edit-config><target><running/></target><config/></edit-config>", "operation-not-supported"),
        ("<get-config/>", "missing-element"),
        ("<get-config><source><startup/></source></get-config>", "unknown-element"),
        ('<get><filter type="xpath" select="/"/></get>', "bad-attribute"),
        ("<commit><confirmed/><confirm-timeout>0</confirm-timeout></commit>", "invalid-value"),
        ("<kill-session><session-id>1</session-id></kill-session>", "invalid-value"),
    ],
)
def test_it_is_strict_about_requests(session, request_xml, tag):
    assert tag_of_refusal(session.rpc, request_xml) == tag


@pytest.mark.parametrize(
    ("edit", "tag"),
    [
        (template(1).replace("<template>", '<template operation="delete">'), "unknown-attribute"),
        (template(1).replace("<id>", f"<id{operation('delete')}>"), "bad-attribute"),
        (template(1, action="destroy"), "bad-attribute"),
        (template(1).replace(f' xmlns="{HEADEND}"', ""), "unknown-namespace"),
        (template(1, "<name><first/></name>"), "unknown-element"),
    ],
)
def test_it_is_strict_about_edits(session, edit, tag):
    assert tag_of_refusal(session.edit, "candidate", edit) == tag


def test_a_whole_datastore_is_replaced_by_default_operation_or_by_copy(server, session):
    server.call(server.load, template(1))
    session.edit("candidate", template(2), default_operation="replace")
    assert templates_of(session, "candidate") == {2: {}}
    session.rpc("<copy-config><target><candidate/></target><source><running/></source></copy-config>")
    assert templates_of(session, "candidate") == {1: {}}


def test_only_its_own_session_or_its_persist_id_concludes_a_commit(server, session):
    with NetconfSession(server.target) as first:
        first.commit(confirm_within=600)
        for attempt in (session.commit, session.cancel_commit, lambda: session.lock("running")):
            with pytest.raises(Locked):
                attempt()
        first.edit("candidate", template(1))
        first.rpc("<commit><confirmed/><persist>token</persist></commit>")
    assert tag_of_refusal(session.rpc, "<commit><persist-id>other</persist-id></commit>") == "invalid-value"
    session.rpc("<commit><persist-id>token</persist-id></commit>")
    assert (server.running_xml, server.left_behind) == (template(1), [])


def test_what_is_not_offered_is_refused():
    offers = ServerCapabilities(confirmed_commit=False, validate=False)
    with lab_server(capabilities=offers) as server, NetconfSession(server.target) as session:
        assert not session.supports(":confirmed-commit")
        assert tag_of_refusal(session.rpc, "<commit><confirmed/></commit>") == "unknown-element"
        assert tag_of_refusal(session.rpc, "<validate/>") == "operation-not-supported"


@pytest.mark.parametrize("engine", ["libyang", "yangson"])
def test_an_invalid_configuration_is_refused_with_its_place(server, monkeypatch, engine):
    if engine == "yangson":
        monkeypatch.setattr(validate, "find_spec", lambda _name: None)
    dangling = policy(path_content="<template>7</template>")
    with pytest.raises(SrteError, match=r"candidate-path\[preference=100\]/template"):
        server.call(server.load, dangling)
    server.call(server.load, dangling + template(7))


def test_an_augment_is_served_and_checked(tmp_path):
    (tmp_path / "extra.yang").write_text(AUGMENT)
    with lab_server(HeadendSchema([tmp_path / "extra.yang"])) as server, NetconfSession(server.target) as session:
        mtu = '<mtu xmlns="urn:example:extra">{}</mtu>'
        assert tag_of_refusal(session.edit, "candidate", template(1, mtu.format(1))) == "invalid-value"
        session.edit("candidate", template(1, mtu.format(1500)))
        session.commit()
        assert server.running_xml == template(1, mtu.format(1500))
        assert session.get_schema("extra") == AUGMENT


def test_a_restart_keeps_what_was_confirmed_and_loses_the_rest(server, session):
    server.call(server.load, template(1))
    session.edit("candidate", template(2))
    session.commit(confirm_within=600)
    server.call(server.stop)
    eventually(lambda: not session.connected, "the session to end")
    server.call(server.start, server.port)
    with NetconfSession(server.target) as again:
        assert templates_of(again) == {1: {}}


def test_a_thousand_servers_share_a_loop_and_nothing_else():
    with lab_servers(1000) as servers, NetconfSession(servers[-1].target) as session:
        session.edit("candidate", template(1))
        session.commit()
        assert [server for server in servers if server.running_xml] == [servers[-1]]


def test_any_series_of_edits_ends_as_a_dictionary_would(session):
    actions = st.sampled_from(["merge", "replace", "create", "delete", "remove"])

    @settings(max_examples=40)
    @given(st.lists(st.tuples(actions, st.integers(1, 2), st.sampled_from(["name", "description"])), max_size=8))
    def check(edits):
        session.discard()
        expected = {}
        for step, (action, number, leaf) in enumerate(edits):
            edit = template(number, f"<{leaf}>v{step}</{leaf}>", action)
            if action == ("create" if number in expected else "delete"):
                assert tag_of_refusal(session.edit, "candidate", edit) in ("data-exists", "data-missing")
                continue
            session.edit("candidate", edit)
            old = expected.pop(number, {})
            if action not in ("delete", "remove"):
                expected[number] = (old if action == "merge" else {}) | {leaf: f"v{step}"}
        assert templates_of(session, "candidate") == expected

    check()
