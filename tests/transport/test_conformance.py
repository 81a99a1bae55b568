"""The same expectations of netconfd and of the lab's server, through our client."""

import time
from contextlib import ExitStack
from xml.sax.saxutils import escape

import paramiko
import pytest

from plugins.plugin_utils.netconf_server.operations import ServerCapabilities
from plugins.plugin_utils.transport.errors import Locked, Refused, Unreachable
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.environment import ROOT, eventually
from tests.support.headend_xml import (
    EVERYTHING,
    operation,
    policy,
    sr_policy,
    template,
    templates_in,
    templates_of,
)
from tests.support.lab_server import lab_server
from tests.support.netconfd import netconfd


@pytest.fixture(params=["netconfd", "lab"])
def kind(request):
    return request.param


@pytest.fixture
def open_session(kind):
    with ExitStack() as stack:
        server = stack.enter_context(netconfd() if kind == "netconfd" else lab_server())
        yield lambda handler="default": stack.enter_context(NetconfSession(server.target, handler))


@pytest.fixture
def session(open_session):
    return open_session()


def configure(session, *edits):
    for edit in edits:
        session.edit("candidate", edit)
    session.commit()


def refusal(call, *arguments):
    with pytest.raises(Refused) as caught:
        call(*arguments)
    return [error.tag for error in caught.value.errors]


def drop(session):
    """Vanish without <close-session>."""
    session._connection.close()


def can_lock(session):
    try:
        session.lock("candidate")
    except Locked:
        return False
    return True


def test_a_validated_edit_reaches_running_at_the_commit_with_every_vendors_handler(open_session):
    for number, handler in enumerate(["default", "huaweiyang", "sros", "iosxr", "junos"], 1):
        session = open_session(handler)
        session.lock("candidate")
        session.edit("candidate", template(number))
        session.validate()
        assert number in templates_of(session, "candidate")
        assert number not in templates_of(session)
        session.commit()
        session.unlock("candidate")
        assert number in templates_of(session)


def test_a_first_request_that_arrives_together_with_the_hello_is_answered(open_session, monkeypatch):
    """As on a busy machine."""
    send, held = paramiko.Channel.sendall, []

    def send_hello_late(channel, data):
        held.append(data)
        if b"hello" not in data:
            send(channel, b"".join(held))
            held.clear()

    monkeypatch.setattr(paramiko.Channel, "sendall", send_hello_late)
    assert can_lock(open_session())


def test_capabilities_are_known_by_short_name_and_by_uri(session):
    for capability in (":candidate", ":confirmed-commit:1.1", ":base:1.1", "urn:srte:policy:headend"):
        assert session.supports(capability)
    assert not session.supports(":writable-running")
    assert not session.supports(":candidate:2.0")


def test_awkward_text_round_trips(session):
    text = 'R&D <gold> "é" ]]>]]> {{ x }}'
    configure(session, template(1, f"<description>{escape(text)}</description>"))
    assert templates_of(session)[1]["description"] == text


def test_each_edit_operation_does_what_rfc_6241_says(session):
    configure(session, template(1, "<name>a</name><hot-standby>true</hot-standby>"), template(2))
    configure(session, template(1, "<description>d</description>"))
    assert templates_of(session)[1] == {"name": "a", "hot-standby": "true", "description": "d"}
    configure(session, template(1, f"<hot-standby{operation('delete')}/>"))
    assert templates_of(session)[1] == {"name": "a", "description": "d"}
    configure(session, template(1, "<name>b</name>", "replace"), template(3, action="create"))
    assert templates_of(session) == {1: {"name": "b"}, 2: {}, 3: {}}
    assert refusal(session.edit, "candidate", template(3, action="create")) == ["data-exists"]
    assert refusal(session.edit, "candidate", template(4, action="delete")) == ["data-missing"]
    configure(session, template(2, action="delete"), template(3, action="remove"), template(4, action="remove"))
    assert templates_of(session) == {1: {"name": "b"}}


def test_the_default_operation_none_changes_only_what_carries_an_operation(session):
    configure(session, template(1, "<name>a</name>"))
    edit = template(1, f"<name>b</name><description{operation('merge')}>d</description>")
    session.edit("candidate", edit, default_operation="none")
    assert templates_of(session, "candidate") == {1: {"name": "a", "description": "d"}}


@pytest.mark.parametrize(
    "bad",
    [
        template(2, "<colour>red</colour>"),
        template(2, "<hot-standby>perhaps</hot-standby>"),
        sr_policy("<nrps><nrp><id>0</id></nrp></nrps>"),
        template(2).replace("urn:srte:policy:headend", "urn:example:other"),
        sr_policy("<templates><template><name>keyless</name></template></templates>"),
    ],
    ids=["unknown leaf", "bad boolean", "out of range", "wrong namespace", "no key"],
)
def test_a_bad_edit_is_refused_whole(session, bad):
    assert refusal(session.edit, "candidate", sr_policy("<nrps><nrp><id>5</id></nrp></nrps>") + bad)
    assert not session.get_config("candidate", EVERYTHING).findall(".//{*}id")


def test_a_reference_to_a_missing_template_never_reaches_running(session):
    assert refusal(configure, session, policy(path_content="<template>7</template>"))
    assert not session.get_config("running", EVERYTHING).findall(".//{*}policy")
    session.discard()
    configure(session, template(7), policy(path_content="<template>7</template>"))
    assert refusal(configure, session, template(7, action="delete"))
    assert 7 in templates_of(session)


def test_subtree_filters_select_by_key_by_content_and_by_name(session):
    configure(session, *(template(n, f"<name>t{n}</name><hot-standby>true</hot-standby>") for n in (1, 2, 3)))

    def selected(*entries):
        wanted = "".join(f"<template>{entry}</template>" for entry in entries)
        return templates_in(session.get_config("running", sr_policy(f"<templates>{wanted}</templates>")))

    assert selected("<id>2</id>") == {2: {"name": "t2", "hot-standby": "true"}}
    assert selected("<id>1</id><name/>", "<id>3</id><name/>") == {1: {"name": "t1"}, 3: {"name": "t3"}}
    assert selected("<name/>") == {n: {"name": f"t{n}"} for n in (1, 2, 3)}
    assert selected("<name>t3</name>").keys() == {3}
    assert selected("<id>1</id><name>t3</name>") == {}
    assert len(session.get_config("running", "")) == 0
    assert len(session.get_config("running", '<sr-policy xmlns="urn:example:other"/>')) == 0
    assert templates_in(session.get(EVERYTHING)).keys() == {1, 2, 3}


def test_a_held_lock_is_reported_with_the_holders_session_id(open_session):
    holder, other = open_session(), open_session()
    holder.lock("candidate")
    with pytest.raises(Locked, match=f"session {holder.session_id} holds the lock") as caught:
        other.lock("candidate")
    assert caught.value.holder == holder.session_id
    assert refusal(other.edit, "candidate", template(1))
    assert refusal(other.unlock, "candidate")
    assert templates_of(holder, "candidate") == {}


def test_somebody_elses_pending_edits_refuse_the_lock_and_stay(open_session):
    careless, other = open_session(), open_session()
    careless.edit("candidate", template(1))
    with pytest.raises(Locked, match="uncommitted edits") as caught:
        other.lock("candidate")
    assert caught.value.holder is None
    other.close()
    assert (templates_of(careless, "candidate"), templates_of(careless)) == ({1: {}}, {})


def test_discard_restores_the_candidate(session):
    session.edit("candidate", template(1))
    session.discard()
    assert templates_of(session, "candidate") == {}
    assert can_lock(session)


@pytest.mark.parametrize("leave", [NetconfSession.close, drop])
def test_a_session_that_ends_gives_up_its_lock_and_its_edits(open_session, leave):
    holder, other = open_session(), open_session()
    holder.lock("candidate")
    holder.edit("candidate", template(1))
    leave(holder)
    eventually(lambda: can_lock(other), "the lock")
    assert templates_of(other, "candidate") == {}


def test_kill_session_frees_the_lock(open_session):
    holder, other = open_session(), open_session()
    holder.lock("candidate")
    other.rpc(f"<kill-session><session-id>{holder.session_id}</session-id></kill-session>")
    assert can_lock(other)
    eventually(lambda: not holder.connected, "the victim to notice")
    with pytest.raises(Unreachable, match="commit was not sent"):
        holder.commit()


def test_a_commit_that_is_not_confirmed_rolls_back_after_so_many_seconds(session):
    configure(session, template(1))
    session.edit("candidate", template(2))
    session.commit(confirm_within=1)

    def rolled_back():
        time.sleep(1.2)  # netconfd looks at its timers only after a second without requests.
        return templates_of(session).keys() == {1}

    eventually(rolled_back, "the rollback", seconds=50)  # Less than a minute: the timeout is in seconds.


def test_a_confirmed_commit_outlives_its_session(open_session):
    session = open_session()
    session.edit("candidate", template(1))
    session.commit(confirm_within=600)
    session.commit()
    session.close()
    assert templates_of(open_session()) == {1: {}}


def test_cancel_undoes_a_commit_and_its_follow_up(session):
    configure(session, template(1))
    for number in (2, 3):
        session.edit("candidate", template(number))
        session.commit(confirm_within=600)
    assert templates_of(session).keys() == {1, 2, 3}
    session.cancel_commit()
    assert templates_of(session).keys() == {1}
    assert refusal(session.cancel_commit)


def test_a_dropped_session_rolls_its_unconfirmed_commit_back(open_session):
    session, observer = open_session(), open_session()
    configure(session, template(1))
    session.edit("candidate", template(2))
    session.commit(confirm_within=600)
    assert templates_of(observer).keys() == {1, 2}
    drop(session)
    eventually(lambda: templates_of(observer).keys() == {1}, "the rollback")


def test_schemas_are_listed_and_downloaded(session):
    versions = dict(session.schemas())
    assert {"srte-headend", "srte-types", "ietf-inet-types"} <= versions.keys()
    text = session.get_schema("srte-headend", versions["srte-headend"])
    assert text.split() == (ROOT / "yang/srte-headend.yang").read_text().split()
    assert refusal(session.get_schema, "no-such-module")


def test_the_session_survives_a_ping_and_an_unknown_operation(session):
    session.ping()
    assert refusal(session.rpc, '<reboot xmlns="urn:example:other"/>')
    assert templates_of(session) == {}


def test_an_edit_and_a_reply_of_many_packets_arrive_whole(session):
    entries = "".join(f"<template><id>{n}</id><description>{'é' * 50}</description></template>" for n in range(1, 801))
    configure(session, sr_policy(f"<templates>{entries}</templates>"))
    assert templates_of(session) == {n: {"description": "é" * 50} for n in range(1, 801)}


def test_without_a_candidate_running_is_edited_and_a_confirmed_commit_is_not_attempted(kind):
    running = (
        netconfd(target="running") if kind == "netconfd" else lab_server(None, ServerCapabilities(candidate=False))
    )
    with running as server, NetconfSession(server.target) as session:
        assert not session.supports(":candidate")
        session.lock("running")
        session.edit("running", template(1))
        assert refusal(session.edit, "running", policy(path_content="<template>7</template>"))
        assert templates_of(session) == {1: {}}
        with pytest.raises(Refused, match="does not offer the NETCONF capability :confirmed-commit"):
            session.commit(confirm_within=10)
