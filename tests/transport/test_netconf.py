"""The client against a router that misbehaves."""

import logging
import resource
import subprocess
import sys
from dataclasses import replace

import pytest

from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.netconf_server.operations import ServerCapabilities
from plugins.plugin_utils.transport.errors import NoReply, Refused, Unreachable
from plugins.plugin_utils.transport.netconf.framing import NETCONF
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.environment import ROOT, eventually
from tests.support.headend_xml import template, templates_of
from tests.support.lab_server import lab_server
from tests.support.sshd import sshd

HELLO = f'<hello xmlns="{NETCONF}"><capabilities/><session-id>1</session-id></hello>]]>]]>'


@pytest.fixture
def server():
    with lab_server(password="s3cret") as server:
        yield server


@pytest.fixture
def session(server):
    with NetconfSession(server.target) as session:
        yield session


def reply(content, attributes=f'xmlns="{NETCONF}" message-id="1"'):
    return Fault(garble=f"<rpc-reply {attributes}>{content}</rpc-reply>".encode())


def impatient(session):
    session.target = replace(session.target, command_timeout=0.3)


def scripted(home, script):
    (home / "router.sh").write_text(script)
    return sshd(subsystems={"netconf": f"/bin/sh {home}/router.sh"})


def test_requests_are_in_the_netconf_namespace_with_the_timeout_in_seconds(server, session):
    seen = {}
    server.intercept = lambda rpc: seen.update((part.tag, part.text) for part in rpc.request)
    session.edit("candidate", template(1))
    session.commit(confirm_within=90)
    assert f"{{{NETCONF}}}config" in seen
    assert seen[f"{{{NETCONF}}}error-option"] == "rollback-on-error"
    assert seen[f"{{{NETCONF}}}confirm-timeout"] == "90"


def test_a_warning_alone_is_success_with_a_warning(server, session):
    server.fail("edit-config", Fault(warn="statement is deprecated"))
    session.edit("candidate", template(1))
    assert session.warnings == ["edit-config: warning: statement is deprecated (operation-failed)"]
    assert templates_of(session, "candidate") == {1: {}}


def test_a_warning_before_an_error_is_shown_with_it(server, session):
    server.fail("commit", Fault(warn="low on memory", refuse="out of memory"))
    with pytest.raises(Refused) as caught:
        session.commit()
    assert str(caught.value).splitlines() == [
        "router: the router refused commit:",
        "  warning: low on memory (operation-failed)",
        "  error: out of memory (operation-failed)",
    ]


@pytest.mark.parametrize(
    "content",
    [
        "<rpc-error><error-message>no</error-message></rpc-error><ok/>",
        "<results><rpc-error><error-severity> error </error-severity></rpc-error></results>",
    ],
)
def test_an_error_counts_beside_ok_and_inside_a_vendors_element(server, session, content):
    server.fail("commit", reply(content))
    with pytest.raises(Refused):
        session.commit()


@pytest.mark.parametrize(
    ("fault", "message", "applied"),
    [
        (Fault(cut="before"), "the connection closed before the reply to commit", False),
        (Fault(cut="after"), "the connection closed before the reply to commit", True),
        (Fault(stall=600), r"no reply to commit in 0.3 s \(ansible_command_timeout\)", True),
    ],
)
def test_without_a_reply_the_outcome_is_open_and_the_session_is_over(server, session, fault, message, applied):
    session.lock("candidate")
    session.edit("candidate", template(1))
    server.fail("commit", fault)
    if fault.stall:
        impatient(session)
    with pytest.raises(NoReply, match=message):
        session.commit()
    with pytest.raises(Unreachable, match="was not sent"):
        session.discard()
    eventually(lambda: not server.left_behind, "the server to let go")
    assert bool(server.running_xml) == applied


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (Fault(garble=b'<!DOCTYPE a [<!ENTITY b "c">]><rpc-reply>&b;</rpc-reply>'), "document type declaration"),
        (Fault(garble=b"% Unknown command"), "not well-formed"),
        (reply("<ok/>", f'xmlns="{NETCONF}" message-id="2"'), "answers another request"),
        (reply("<ok/>", f'xmlns="{NETCONF}"'), "answers another request"),
        (reply("<ok/>", 'message-id="1"'), "is not an <rpc-reply>"),
    ],
)
def test_an_unusable_reply_is_no_reply(server, session, fault, message):
    server.fail("commit", fault)
    with pytest.raises(NoReply, match=message):
        session.commit()


def test_a_reply_without_data_is_not_taken_for_an_empty_configuration(server, session):
    server.fail("get-config", reply("<ok/>"))
    with pytest.raises(Refused, match="holds no <data>"):
        session.get_config("running")


@pytest.mark.parametrize("content", ["<ok/>", "<routing-engine><name>re0</name><ok/>"])
def test_the_junos_handler_forgives_what_junos_sends(server, content):
    server.fail("commit", reply(content, 'message-id="1"'))
    with NetconfSession(server.target, "junos") as session:
        session.commit()
        assert session.connected


def test_a_server_with_only_base_1_0_is_spoken_to_in_its_framing():
    with (
        lab_server(capabilities=ServerCapabilities(base_1_1=False)) as server,
        NetconfSession(server.target) as session,
    ):
        assert not session.supports(":base:1.1")
        session.edit("candidate", template(1, "<description>é</description>"))
        assert templates_of(session, "candidate") == {1: {"description": "é"}}


def test_an_endless_reply_is_cut_off_at_the_limit(home):
    with scripted(home, f"echo '{HELLO}'; yes") as server, pytest.raises(NoReply, match="longer than 100,000 bytes"):
        NetconfSession(server.target, reply_limit=100_000).get()


@pytest.mark.parametrize("size", [0, 8_000_000], ids=["that trickles", "that does not read"])
def test_the_deadline_holds_against_a_router(home, size):
    with scripted(home, f"echo '{HELLO}'; while printf x; do sleep 0.05; done") as server:
        session = NetconfSession(server.target)
        impatient(session)
        with pytest.raises(NoReply, match="no reply to edit-config"):
            session.edit("running", " " * size)


@pytest.mark.parametrize("script", ["exit", "echo '<motd/>]]>]]>'; cat > /dev/null"])
def test_a_router_without_a_hello_is_unreachable(home, script):
    with scripted(home, script) as server, pytest.raises(Unreachable, match="the NETCONF hello"):
        NetconfSession(server.target)


def test_no_secret_and_no_payload_reaches_an_error_a_log_or_stderr(server, caplog, capfd):
    caplog.set_level(logging.DEBUG)
    server.fail("edit-config", Fault(refuse="bad password s3cret\x9b2J"))
    with NetconfSession(server.target) as session, pytest.raises(Refused, match=r"bad password \*+2J"):
        session.edit("candidate", template(1, "<name>payload</name>"))
    assert (caplog.text, capfd.readouterr().err) == ("", "")


FLEET = """
import resource, sys
from concurrent.futures import ThreadPoolExecutor
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from plugins.plugin_utils.transport.ssh.target import target_from

resource.setrlimit(resource.RLIMIT_NOFILE, (1024, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
with ThreadPoolExecutor(8) as pool:
    sessions = list(pool.map(NetconfSession, [target_from("pe", {variables}, 830)] * 1050))
    list(pool.map(NetconfSession.ping, sessions))
print(sum(session.connected for session in sessions))
"""


def test_one_process_holds_more_sessions_than_select_or_the_usual_descriptor_limit_allow(server):
    if 0 <= resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 2048:
        pytest.skip("the hard limit on open files is too low")
    script = FLEET.format(variables=server.variables)
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("1050\n", "")
    assert server.rpcs["get-config"] == 1050
