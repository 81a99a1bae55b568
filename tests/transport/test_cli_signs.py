"""On a command line, silence about errors is not success: each step needs its sign."""

import pytest

from plugins.plugin_utils.transport.cli.comparison import changed_lines
from plugins.plugin_utils.transport.errors import Locked, Refused
from tests.support.routers import STANDINS, router
from tests.support.standins.server import DENIAL, PROGRESS, Fault
from tests.support.vendors import example, ours

JUNOS, SROS, VRP, XR = "juniper_junos", "nokia_sros", "huawei_vrp", "cisco_iosxr"


@pytest.fixture(params=STANDINS)
def device(request):
    with router(request.param, "cli") as started:
        yield started


def change(device):
    return device.dialect.render(device.dialect.from_model(example(device.platform)))


def whole_change(session, device):
    session.lock()
    session.read()
    session.edit(change(device))
    session.validate()
    session.commit(confirm_within=600)
    session.commit()
    session.save()


def test_whichever_command_is_refused_in_unknown_words_the_session_says_so(device):
    with device.session() as session:
        already = len(device.server.received)
        whole_change(session, device)
        typed = device.server.received[already:]
    edits = [line.strip() for line in change(device).splitlines()]
    steps = [(at, line) for at, line in enumerate(typed) if line not in edits[1:] and line != "y"]
    assert len(steps) >= 5
    for at, line in steps:
        with router(device.platform, "cli") as fresh, fresh.session() as session:
            fresh.server.fail(".*", Fault.DENY, skip=at)
            with pytest.raises(Refused) as caught:
                whole_change(session, fresh)
            assert DENIAL in str(caught.value) and repr(line) in str(caught.value)


@pytest.mark.parametrize("platform", [JUNOS, SROS, XR])  # VRP confirms in silence
def test_a_confirmation_that_the_router_ignores_is_a_failure(platform):
    with router(platform, "cli") as device, device.session() as session:
        session.edit(change(device))
        session.commit(confirm_within=600)
        device.server.fail("commit", Fault.IGNORE)
        with pytest.raises(Refused, match=r"no sign|may not have stopped"):
            session.commit()


@pytest.mark.parametrize("platform", [SROS, VRP])
def test_where_a_confirmation_has_no_sign_even_a_warning_is_a_failure(platform):
    with router(platform, "cli") as device, device.session() as session:
        session.edit(change(device))
        session.commit(confirm_within=600)
        device.server.fail("commit", Fault.WARN)
        with pytest.raises(Refused, match="may not have"):
            session.commit()


def test_a_report_of_progress_is_no_failure_once_the_configuration_has_changed(device):
    with device.session() as session:
        session.read()
        session.edit(change(device))
        device.server.fail("commit", Fault.CHATTER)
        session.commit()
        assert ours(device.objects())
        assert device.platform == JUNOS or PROGRESS in session.warnings[-1]


def test_nothing_is_typed_after_a_line_that_leaves_configuration_mode():
    with router(XR, "cli") as device, device.session() as session:
        with pytest.raises(Refused, match="left configuration mode after 'end'"):
            session.edit("end\nclear counters")
        assert device.server.received[-1] == "end"


def test_a_new_session_confirms_what_a_lost_one_left_waiting():
    with router(JUNOS, "cli") as device:
        with device.session() as lost:
            lost.edit(change(device))
            lost.commit(confirm_within=600)
            device.server.fail("commit", Fault.CUT)
            with pytest.raises(Exception, match="closed"):
                lost.commit()
        with device.session() as session:
            session.lock()
            session.commit()
        assert ours(device.objects()) and not device.server.left_behind


@pytest.mark.parametrize("platform", [SROS, VRP])
def test_saving_keeps_the_lock(platform):
    with router(platform, "cli") as device, device.session() as session:
        whole_change(session, device)
        assert device.server.router.startup == device.server.router.running
        assert device.server.left_behind == ["lock", "configuration mode"]


@pytest.mark.parametrize(
    ("comparison", "is_change"),
    [
        ("[edit interfaces et-0/0/0]\n  'mtu 9600'\n    warning: this also applies to its neighbour", False),
        ('[edit system]\n-   message "a\\nb";\n+   message "a\\nb";', False),
        ('[edit system]\n-   message "a";\n+   message "b";', True),
        ("[edit groups a]\n-   mtu 9000;\n[edit groups b]\n+   mtu 9000;", True),
        ("[edit protocols]\n!    inactive: bgp { ... }", True),
        ("[edit]\n-   a;\n+   a;\n[edit system]\n-   b;", True),
    ],
)
def test_only_a_real_change_in_the_candidate_is_somebody_elses(comparison, is_change):
    assert bool(changed_lines(comparison.splitlines())) == is_change
    with router(JUNOS, "cli") as device, device.session() as session:
        device.server.router.compares_clean_as = comparison
        if is_change:
            with pytest.raises(Locked, match="somebody else has changes"):
                session.lock()
        else:
            session.lock()
        assert ("lock" in device.server.left_behind) != is_change
