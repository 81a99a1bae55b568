"""Hellos and replies in the forms that real routers send, and what is said when one is of no use."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from plugins.plugin_utils.dialects.base import Overrides
from plugins.plugin_utils.importer.assemble import import_intent
from plugins.plugin_utils.importer.gather import gather
from plugins.plugin_utils.importer.sources import Hints
from plugins.plugin_utils.netconf_server.faults import Fault
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.transport.errors import NoReply, Refused, Unreachable
from plugins.plugin_utils.transport.netconf.bad_bytes import MARK, marked
from plugins.plugin_utils.transport.netconf.framing import NETCONF, parse
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.headend_xml import template
from tests.support.lab_server import lab_server
from tests.support.sshd import sshd

HELLO = f'<hello xmlns="{NETCONF}"><capabilities/><session-id>1</session-id></hello>]]>]]>'
XNM = 'xmlns:xnm="http://xml.juniper.net/xnm/1.1/xnm"'
WARNING = "<rpc-error><error-severity>warning</error-severity><error-message>careful</error-message></rpc-error>"


@pytest.fixture(scope="module")
def router(tmp_path_factory):
    """Opens a session with a NETCONF subsystem that says this, and then runs that."""
    folder = tmp_path_factory.mktemp("router")
    with sshd(subsystems={"netconf": f"/bin/sh {folder}/script"}) as server:

        def session(says, then="cat > /dev/null", seconds=30):
            (folder / "says").write_text(says)
            (folder / "script").write_text(f"cat {folder}/says; {then}")
            return NetconfSession(replace(server.target, command_timeout=seconds))

        yield session


@pytest.fixture
def server():
    with lab_server(password="s3cret") as server:
        yield server


def answer(server, operation, content):
    """A lone surrogate in `content` is sent as a raw byte."""

    def intercept(rpc):
        if rpc.name == operation:
            number = rpc.request.getparent().get("message-id")
            text = f'<nc:rpc-reply xmlns:nc="{NETCONF}" {XNM} message-id="{number}">{content}</nc:rpc-reply>'
            return Fault(garble=text.encode(errors="surrogateescape"))
        return None

    server.intercept = intercept


@pytest.mark.parametrize(
    ("says", "then", "message"),
    [
        (f"error: Restricted user\n{HELLO}", "cat > /dev/null", "error: Restricted user.*no right to use NETCONF"),
        ("netconf is shut down\n", "exit", 'said "netconf is shut down". Check that NETCONF is enabled'),
        ("Welcome\nRP/0/RP0/CPU0:pe1#", "cat > /dev/null", "no reply to .*CPU0:pe1#.* looks like a command line"),
        ("<rpc-reply><rpc-error>Too many</rpc-error></rpc-reply>]]>]]>", "exit", "not a hello.*Too many"),
        (HELLO[:70], "exit", "hello is incomplete"),
    ],
)
def test_what_comes_in_place_of_a_hello_is_quoted_with_its_likely_cause(router, says, then, message):
    with pytest.raises(Unreachable, match=message):
        router(says, then, seconds=2 if "no reply" in message else 30)


def test_a_banner_ahead_of_the_hello_is_a_warning_and_a_comment_is_nothing(router):
    with router(f"Maintenance <tonight> & Sunday\n{HELLO}", "exit") as session:
        assert session.warnings == ['ahead of its NETCONF hello, the router said "Maintenance <tonight> & Sunday"']
    with router(f"<!-- user ops, class x -->\n<?xml version='1.0' encoding='ASCII'?>\n{HELLO}", "exit") as session:
        assert session.warnings == []


@pytest.mark.parametrize("stem", ["urn:ietf:params:netconf", "urn:ietf:params:xml:ns:netconf"])
def test_a_hello_may_have_prefixes_and_either_spelling_of_a_capability(router, stem):
    offer = f"<capabilities><capability>\n{stem}:capability:confirmed-commit:1.0</capability></capabilities>"
    hello = re.sub("<(/?)", r"<\1nc:", HELLO.replace("<capabilities/>", offer)).replace("xmlns", "xmlns:nc")
    with router(hello, "exit") as session:
        assert (session.supports(":confirmed-commit"), session.supports(":confirmed-commit:1.1")) == (True, False)


def test_a_reply_that_is_cut_off_is_quoted(router):
    with router(f"{HELLO}<rpc-reply>daemon died", "grep -q m || sleep 5", seconds=2) as session:  # noqa: SIM117
        with pytest.raises((NoReply, Unreachable), match='said "<rpc-reply>daemon died"'):
            session.get()


def test_a_long_broken_reply_is_quoted_where_it_breaks_and_without_secrets(server):
    filler = "<a>filler</a>\n" * 500
    answer(server, "get", f"<data>{filler}<auth-key>hash</auth-key><note>s3cret R&D ring</note>{filler}</data>")
    with NetconfSession(server.target) as session, pytest.raises(NoReply, match="R&D ring") as caught:
        session.get()
    assert not re.search("hash|s3cret", str(caught.value)) and len(str(caught.value)) < 800


@pytest.mark.parametrize(
    "content",
    [
        f"{WARNING}<nc:ok/>",
        f"<commit-results><routing-engine>{WARNING}<commit-success/></routing-engine></commit-results><ok/>",
        "<commit-results><xnm:warning><message>careful</message></xnm:warning></commit-results><ok/>",
    ],
)
def test_junos_may_warn_beside_its_ok(server, content):
    answer(server, "commit", content)
    with NetconfSession(server.target, "junos") as session:
        session.commit()
    assert [each.startswith("commit: warning: careful") for each in session.warnings] == [True]


@pytest.mark.parametrize(
    "content",
    [
        "<commit-results><xnm:error><statement>x</statement><message>no way</message></xnm:error></commit-results>",
        "<error>no way</error>",
        "<data><rpc-error><error-message>no way</error-message></rpc-error></data>",
    ],
)
def test_an_error_in_another_form_or_place_is_no_success(server, content):
    answer(server, "commit", content)
    with NetconfSession(server.target, "junos") as session, pytest.raises(Refused, match="error: no way"):
        session.commit()


@pytest.mark.parametrize("inside", ["", '<configuration xmlns="http://xml.juniper.net/xnm/1.1/xnm">\n</configuration>'])
def test_both_of_junoss_empty_reads_hold_no_object(server, inside):
    answer(server, "get-config", f"<nc:data>{inside}</nc:data>")
    with NetconfSession(server.target, "junos") as session:
        text = "".join(etree.tostring(each, encoding="unicode") for each in session.get_config("running"))
    assert platform_named("juniper_junos").dialect("netconf", Overrides()).parse(text).objects == {}


@pytest.mark.parametrize(("sent", "shown"), [("\udcfc", r"\xfc"), ("\b", r"\x08"), ("&#27;", r"\x1b")])
def test_a_bad_byte_is_located_and_never_written_back(server, sent, shown):
    answer(server, "get-config", f"<data>{template(9, f'<description>é{sent}rich</description>')}</data>")
    with NetconfSession(server.target) as session:
        read = etree.tostring(session.get_config("running")[0], encoding="unicode")
        assert f'template/description is "é{shown}rich"' in session.warnings[0]
        with pytest.raises(Refused, match="was not sent"):
            session.edit("candidate", read)
        assert not server.rpcs["edit-config"]
        session.edit("candidate", template(1))


def test_an_import_leaves_out_a_value_with_a_bad_byte_and_says_so(server):
    content = "<description>Z\udcfcrich</description><hot-standby>true</hot-standby>"
    answer(server, "get-config", f"<data>{template(9, content)}</data>")
    imported = import_intent(gather({"pe1": server.variables})[0], Hints({"pe1": "192.0.2.1"}))
    assert "hot-standby" in imported.text and "description:" not in imported.text.partition("headends")[2]
    assert MARK not in imported.text and "\\uFDD0" not in imported.text
    assert [each for each in imported.left_out if r"Z\xfcrich" in each]


@given(st.binary().map(lambda raw: re.sub(rb"[<&\]\r]", b"", raw)).filter(lambda raw: MARK.encode() not in raw))
def test_any_bytes_can_be_read_and_none_is_lost(raw):
    text = (parse(marked(b"<a>%s</a>" % raw)).text or "").encode()
    assert re.sub(MARK.encode() + b"(..)", lambda match: bytes.fromhex(match[1].decode()), text) == raw
