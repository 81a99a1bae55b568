"""The command line's session, against the stand-ins."""

import io
import logging

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.device.session import open_session
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.transport.cli.session import CliSession
from plugins.plugin_utils.transport.errors import Locked, NoReply, Refused, Unreachable
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.environment import eventually
from tests.support.intents import headend, intent, path, static, template
from tests.support.routers import STANDINS, dialect_of, router
from tests.support.sshd import new_key, sshd
from tests.support.standins.server import Fault, standin
from tests.support.vendors import example, ours, push, read

SECRET = "correct-horse-battery"
XR = "cisco_iosxr"


@pytest.fixture(scope="module", params=STANDINS)
def started(request):
    with router(request.param, "cli") as device, device.session() as session:
        yield device, session


@pytest.fixture
def each(started):
    """A router and a session that the tests share. It must stay usable."""
    device, session = started
    yield started
    push(session, device.dialect, ours(read(session, device.dialect)), {})


@pytest.fixture
def xr():
    with router(XR, "cli") as device:
        yield device


def change(device):
    return device.dialect.render(device.dialect.from_model(example(device.platform)))


def session_with(server, **variables):
    return open_session(target_from("router", server.variables | variables, 22), dialect_of(XR, "cli"))


def test_a_line_rejected_mid_batch_is_named_and_nothing_after_it_is_typed(each):
    device, session = each
    before, lines = device.read(), change(device).splitlines()
    at = next(at for at, line in enumerate(lines) if "16011" in line)
    lines[at] = lines[at].replace("16011", "sixteen")
    already = len(device.server.received)
    with pytest.raises(Refused) as caught:
        session.edit("\n".join(lines))
    assert f"the router rejected {lines[at].strip()!r} (line {at + 1} of {len(lines)})" in str(caught.value)
    typed = device.server.received[already:]
    assert set(typed[typed.index(lines[at].strip()) + 1 :]) <= {"exit", "quit"}
    session.discard()
    session.commit()
    assert device.read() == before


@pytest.mark.parametrize(("fault", "said"), [(Fault.ASK, "declined.*\n.*Continue"), (Fault.REJECT, "not now")])
def test_a_question_or_a_refusal_at_commit_changes_nothing(each, fault, said):
    device, session = each
    before = device.read()
    session.edit(change(device))
    device.server.fail("commit", fault)
    with pytest.raises(Refused, match=said):
        session.commit()
    session.discard()
    assert device.read() == before


def test_a_warning_is_kept_and_is_no_failure(each):
    device, session = each
    session.edit(change(device))
    device.server.fail("commit", Fault.WARN)
    session.commit()
    assert "may interrupt traffic" in session.warnings[-1] and ours(device.objects())


def test_paged_output_is_read_whole(each):
    device, session = each
    session.edit(change(device))
    session.commit()
    whole = session.read()
    device.server.always_pages = True
    paged = session.read()
    device.server.always_pages = False
    assert paged.splitlines() == whole.splitlines() and whole.count("\n") > 20


def test_a_commit_with_a_timer_is_cancelled_or_confirmed(each):
    device, session = each
    before = device.read()
    for ending, kept in ((session.cancel_commit, False), (session.commit, True)):
        session.edit(change(device))
        session.commit(confirm_within=600)
        assert "unconfirmed" in device.server.left_behind and device.read() != before
        ending()
        assert "unconfirmed" not in device.server.left_behind and (device.read() != before) == kept


def test_a_second_session_is_locked_out(each):
    device, session = each
    session.lock()
    with device.session() as second, pytest.raises(Locked, match="somebody else"):
        second.lock()


def wanted_with(text, platform):
    """The text as every name and description of a policy and its template, less what the platform cannot hold."""
    words = {"name": text, "description": text}
    srv6 = static(path(segments=["2001:db8::1"], template=1, name=text), endpoint="2001:db8::2", **words)
    only = headend(srv6, platform=platform, unsupported="warn", srv6_locator="main")
    plan = compile_intent([intent(only, templates=[template(1, **words)])])
    return dialect_of(platform, "cli").from_model(plan.headends["pe1"].headend)


@pytest.mark.parametrize(
    "text", ["a;reload", "reload?", "{{7*7}} reload", 'R&D <gold> "reload"', "a|reload", "a #reload"]
)
def test_text_stays_text(each, text):
    device, session = each
    already = len(device.server.received)
    push(session, device.dialect, {}, wanted_with(text, device.platform))
    with_text = [line for line in device.server.received[already:] if "reload" in line]
    assert len(with_text) == (device.platform == "huawei_vrp" and "?" not in text)  # no other has a place for it
    assert all(line.startswith("description ") and line.endswith(f"{text}: {text}") for line in with_text)


@pytest.mark.parametrize("text", ["a\nreload", "a\rreload"], ids=ascii)
@pytest.mark.parametrize("platform", STANDINS)
def test_text_with_a_line_break_is_refused_offline(platform, text):
    with pytest.raises(SrteError, match="name"):
        wanted_with(text, platform)


@pytest.mark.parametrize("character", ["?", "\r", "\t", "\x03", "\x1b", "\u2028"], ids=ascii)
def test_a_character_that_a_terminal_acts_on_stops_the_whole_batch(each, character):
    device, session = each
    already = len(device.server.received)
    with pytest.raises(Refused, match="nothing was typed"):
        session.edit(f"{change(device)}a{character}b")
    assert len(device.server.received) == already


def test_closing_rolls_back_what_is_not_confirmed_and_leaves_nothing(xr):
    before = xr.read()
    with xr.session() as session:
        session.edit(change(xr))
        session.commit(confirm_within=600)
    assert xr.read() == before and xr.server.left_behind == []


@pytest.mark.parametrize(("fault", "said"), [(Fault.STALL, "no prompt came in 2 s"), (Fault.CUT, "closed")])
def test_a_router_that_stalls_or_hangs_up_ends_the_session(xr, fault, said):
    with session_with(xr.server, ansible_command_timeout=2) as session:
        session.edit(change(xr))
        xr.server.fail("commit", fault)
        with pytest.raises(NoReply, match=f"no usable answer to 'commit': .*{said}"):
            session.commit()
        with pytest.raises(Unreachable, match="was not sent"):
            session.read()
    eventually(lambda: not xr.server.left_behind, "the lock to be released")


def test_an_answer_over_the_size_limit_ends_the_session(xr):
    xr.change(change(xr))
    with CliSession(xr.target, xr.dialect.terminal, xr.dialect.grammar.way_out, reply_limit=500) as session:
        with pytest.raises(NoReply, match="longer than 500 characters"):
            session.read()
        assert not session.connected


def test_half_a_configuration_is_not_taken_for_the_whole(xr):
    with xr.session() as session:
        xr.server.fail("show running-config", Fault.TRUNCATE)
        with pytest.raises(Refused, match="not a whole configuration"):
            session.read()


@pytest.mark.parametrize("command", ["cat > /dev/null", "while echo more; do sleep 0.1; done", "true"])
def test_a_login_that_brings_no_prompt_does_not_hang(command):
    with sshd(command=command) as server, pytest.raises(Unreachable, match="router: "):
        session_with(server, ansible_timeout=2)


def test_an_unknown_or_changed_host_key_is_refused_before_anything_is_typed(tmp_path):
    with standin(XR) as server:
        for entry in ("", f"[127.0.0.1]:{server.port} {new_key(tmp_path / 'other')}\n"):
            (tmp_path / "known_hosts").write_text(entry)
            options = f"-o UserKnownHostsFile={tmp_path / 'known_hosts'} -o IdentitiesOnly=yes"
            with pytest.raises(Unreachable, match="host key"):
                session_with(server, ansible_ssh_common_args=options)
        assert server.received == []


def test_a_jump_host_leads_to_the_command_line(xr):
    with sshd() as jump, session_with(xr.server, **jump.jump_to(xr.server)) as session:
        assert "hostname pe1" in session.read()
        assert "Accepted publickey" in jump.log.read_text()


def test_a_secret_that_the_router_prints_reaches_no_error_warning_or_log(xr, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    # pytest's own handler also listens to loggers that do not propagate, which Ansible's does not.
    monkeypatch.setattr(logging.getLogger(), "handlers", [logging.StreamHandler(log := io.StringIO())])
    standing = xr.server.router
    standing.banner, standing.complaint, standing.warning = SECRET, f"% {{}} {SECRET}", f"Warning: {SECRET}"
    with session_with(xr.server, ansible_password=SECRET) as session:
        xr.server.fail("segment-routing", Fault.WARN)
        with pytest.raises(Refused, match="nonsense") as caught:
            session.edit("segment-routing\nnonsense")
    assert session.warnings
    assert SECRET not in f"{caught.value} {session.warnings} {log.getvalue()}"
