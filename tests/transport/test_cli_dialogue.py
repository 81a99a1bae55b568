"""The login, the prompt, the echo and whatever else a router prints in between."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins.plugin_utils.device.session import open_session
from plugins.plugin_utils.transport.cli.screen import Screen, displayed
from plugins.plugin_utils.transport.errors import NoReply, Unreachable
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.routers import STANDINS, dialect_of, router
from tests.support.standins.server import DENIAL, Fault
from tests.support.vendors import example, ours

JUNOS, SROS, VRP, XR = "juniper_junos", "nokia_sros", "huawei_vrp", "cisco_iosxr"
XR_LOG = "RP/0/RP0/CPU0:Mar  9 11:02:44.310 UTC: ifmgr[281]: %PKT_INFRA-LINK-3-UPDOWN : Interface down\n"
VRP_LOG = "\nMar  9 2026 11:02:44 pe1 %%01IFNET/2/linkDown(l):The interface went down.\n"


def session_of(device, **variables):
    return open_session(target_from("router", device.variables | variables, 22), device.dialect)


def deploys(device):
    wanted = device.dialect.from_model(example(device.platform))
    with device.session() as session:
        session.edit(device.dialect.render(wanted))
        session.commit(confirm_within=600)
        session.commit()
        return ours(device.dialect.parse(session.read()).objects) == ours(device.objects()) != {}


def asks_at_login(device, question, again=False):
    """Returns the list that gathers our answers."""
    answers = []

    def greet(session):
        session.asked = lambda answer: answers.append(answer) or (again and greet(session))
        return question

    device.server.router.greet = greet
    return answers


@pytest.mark.parametrize(
    ("platform", "question", "answer"),
    [
        (VRP, "Warning: The configuration file has risks. Save it now? [Y/N]:", "n"),
        (VRP, "The password needs to be changed. Change now? [Y/N]:", "n"),
        (XR, "Run the setup dialogue? [yes/no]: ", "no"),
        (JUNOS, "Reboot now? [yes,no] (yes) ", "n"),
    ],
)
def test_a_question_at_login_is_declined_and_reported(platform, question, answer):
    with router(platform, "cli") as device:
        answers = asks_at_login(device, question)
        with device.session() as session:
            assert answers == [answer] and question.strip() in session.warnings[0]


@pytest.mark.parametrize(
    ("question", "said", "typed"),
    [
        ("Your password has expired.\nNew password:", "a password has expired", []),
        ("Accept the terms of use? [Y/N]:", "does not take no for an answer", ["n"] * 5),
        ("Choose a menu item (1-4):", "a question that we do not know", []),
    ],
)
def test_a_login_that_needs_a_person_is_quoted(question, said, typed):
    with router(VRP, "cli") as device:
        answers = asks_at_login(device, question, again=True)
        with pytest.raises(Unreachable, match=said) as caught:
            session_of(device, ansible_timeout=4)
        assert question.split("\n")[-1] in str(caught.value) and answers == typed


@pytest.mark.parametrize("platform", STANDINS)
def test_a_banner_may_look_like_a_prompt_an_error_or_a_question(platform):
    with router(platform, "cli") as device:
        device.server.router.banner = "#####\n<Notice>\nnoc@lab>\nError: go away\n% Continue? [Y/N]\nMen\udcfc\n"
        assert deploys(device)


@pytest.mark.parametrize(
    ("platform", "names"),
    [
        (JUNOS, {"user": "CORP\\ops@example.net"}),
        (VRP, {"name": "PE 1 (north)"}),
        (XR, {"name": "a-name-that-configuration-mode-cuts-short"}),
        (SROS, {"name": "PE 1"}),
    ],
)
def test_the_prompt_is_what_the_router_shows(platform, names):
    with router(platform, "cli") as device:
        vars(device.server.router).update(names)
        assert deploys(device)


@pytest.mark.parametrize(
    ("platform", "message"), [(XR, XR_LOG), (VRP, VRP_LOG), (JUNOS, "\nMessage from ops: please commit\n")]
)
def test_a_message_may_follow_a_prompt(platform, message):
    with router(platform, "cli") as device:
        device.server.after_prompt = message
        with device.session() as session:
            session.lock()
            assert message.strip() not in session.read() and "lock" in device.server.left_behind


@pytest.mark.parametrize(
    ("platform", "echo"),
    [
        (JUNOS, lambda _, line: line.replace(" ", "   \b\b")),
        (JUNOS, lambda _, line: f"{line[:30]}\r\x1b[Kadmin@pe1# ...{line[-25:]}" if len(line) > 60 else line),
        (SROS, lambda _, line: f"{line[:50]}\n{line[50:]}" if len(line) > 50 else line),
        (XR, lambda _, line: f"{line[:3]}{XR_LOG}{line[3:]}"),
    ],
    ids=["backspaces", "scrolled", "wrapped", "interrupted"],
)
def test_an_echo_may_be_redrawn(platform, echo):
    with router(platform, "cli") as device:
        device.server.router.echo = echo
        assert deploys(device)


def test_a_bad_byte_in_somebody_elses_description_does_not_block_us():
    with router(VRP, "cli") as device:
        device.change("network-slice instance 77\ndescription Z\udcfcrich rinx\bg\nquit")
        with device.session() as session:
            assert "description Z\ufffdrich ring" in session.read()


def test_the_classic_cli_of_sr_os_is_named():
    with router(SROS, "cli") as device:
        device.server.router.prompt = lambda _: "*A:pe1# "
        with pytest.raises(Unreachable, match=r'(?s)classic CLI.*"\*A:pe1#"'):
            device.session()
        assert device.server.received == []


def test_a_denied_set_cli_is_named_but_a_router_that_keeps_paging_will_do():
    with router(JUNOS, "cli") as device:
        device.server.fail("set cli", Fault.DENY)
        with pytest.raises(Unreachable, match="login class must allow `set cli`"):
            device.session()
    with router(XR, "cli") as device:
        device.server.fail("terminal length", Fault.DENY)
        with device.session() as session:
            assert DENIAL in session.warnings[0] and "hostname pe1" in session.read()


def test_a_timeout_quotes_the_router():
    with router(XR, "cli") as device, session_of(device, ansible_command_timeout=1) as session:
        device.server.router.question = "Enter a reason for this change:"
        device.server.fail("configure", Fault.ASK)
        with pytest.raises(NoReply, match=r'(?s)"Enter a reason for this change:".*question that we do not know'):
            session.lock()


def test_junos_is_started_from_the_shell_of_root():
    with router(JUNOS, "cli") as device:

        def shell(session):
            session.asked = lambda line: "" if line == "cli" else shell(session)
            return "root@pe1:~ # "

        device.server.router.greet = shell
        assert deploys(device)


@pytest.mark.parametrize(
    ("platform", "driver"), [(XR, "cisco_xr"), (VRP, "huawei_vrpv8"), (JUNOS, "juniper_junos"), (SROS, "nokia_sros")]
)
def test_netmiko_which_knows_the_real_routers_takes_each_standin_for_one(platform, driver):
    with warnings.catch_warnings(action="ignore"):
        from netmiko import ConnectHandler
    with router(platform, "cli") as device:
        given = device.variables
        login = {"username": given["ansible_user"], "use_keys": True, "key_file": given["ansible_private_key_file"]}
        with ConnectHandler(
            device_type=driver, host=given["ansible_host"], port=given["ansible_port"], **login
        ) as them:
            shown = "".join(f"{them.send_command(each)}\n" for each in dialect_of(platform, "cli").terminal.show)
        with device.session() as session:
            assert device.dialect.parse(shown) == device.dialect.parse(session.read())


@pytest.mark.parametrize(
    ("raw", "shown"),
    [
        ("abc \x1b[1Ddef", "abcdef"),
        ("abx\b \bc", "abc"),
        ("--More--\r        \r next", " next"),
        ("\x1b[7m--More--\x1b[27m\r\x1b[K next", " next"),
        ("ab\x1b[2Cc\x1b[1Gz", "zb  c"),
        ("abxc\x1b[2D\x1b[P", "abc"),
        ("\b\b\x1b[9Da\x07", "a"),
    ],
)
def test_cursor_movements_are_applied(raw, shown):
    assert displayed(raw) == shown


@given(st.lists(st.sampled_from(["a", " ", "\r", "\n", "\b", "\x1b[2D", "\x1b[K", "\x1b[3C", XR_LOG])), st.data())
def test_it_does_not_matter_where_a_packet_ends(pieces, data):
    text, log = "".join(pieces), dialect_of(XR, "cli").terminal.log
    cut = data.draw(st.integers(0, len(text)))
    whole, split = Screen(log), Screen(log)
    assert (whole.feed(text), whole.open_line) == (split.feed(text[:cut]) + split.feed(text[cut:]), split.open_line)
