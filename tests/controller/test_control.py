"""The way from a client to the daemon: the socket, the relay and what goes wrong on it."""

import json
import socket
import stat
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from plugins.plugin_utils.controller import protocol
from plugins.plugin_utils.controller.client import ControllerClient, ControllerError, ControllerUnreachable
from plugins.plugin_utils.controller.daemon import Daemon
from plugins.plugin_utils.controller.link import LocalLink
from plugins.plugin_utils.model.network import CodePoints
from tests.support.controller import advertisement, identity, route

ROUTES = {"pe1": advertisement(route(1))}


@pytest.fixture
def ends():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        yield ours, theirs


def test_only_the_owner_can_use_the_socket_and_read_the_state(client, tmp_path):
    client.publish(identity(), CodePoints(), ROUTES)
    folder = tmp_path / "state"
    assert stat.filemode(folder.stat().st_mode) == "drwx------"
    assert stat.filemode((folder / "control.sock").stat().st_mode) == "srw-------"
    assert {stat.S_IMODE(file.stat().st_mode) for file in folder.iterdir()} == {0o600}


def test_a_folder_too_deep_for_a_socket_name_works(speakers, tmp_path):
    folder = tmp_path / ("deep" * 40)
    daemon = Daemon(folder)
    speakers.run(daemon.start())
    assert ControllerClient.local(folder).holdings() == {}
    speakers.run(daemon.stop())
    assert not (folder / "control.sock").exists()


def test_without_a_daemon_the_error_says_how_to_start_one(tmp_path):
    with pytest.raises(ControllerUnreachable, match="srte controller run --state") as failure:
        ControllerClient.local(tmp_path).confirm("t")
    assert not failure.value.maybe_applied


def test_a_relay_serves_many_threads_and_outlives_a_restart(controller, ends):
    ours, theirs = ends
    command = ["srte", "controller", "relay", "--state", controller.state_dir]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs) as relay, ControllerClient(ours) as client:
        names = [f"pe{number}" for number in range(1, 9)]
        routes = {name: advertisement(route(1, router_id=f"192.0.2.{name[2:]}")) for name in names}
        with ThreadPoolExecutor(8) as pool:
            results = pool.map(lambda name: client.publish(identity(), CodePoints(), {name: routes[name]}), names)
            assert [list(result.headends) for result in results] == [[name] for name in names]
        controller.kill()
        with pytest.raises(ControllerUnreachable, match="no controller runs") as failure:
            client.forget(names)
        assert not failure.value.maybe_applied
        controller.start()
        assert client.advertisements(names) == routes
    assert relay.returncode == 0


def test_a_late_answer_is_a_maybe_and_is_not_taken_for_the_next(ends):
    ours, theirs = ends
    client = ControllerClient(ours, timeout=0.5)
    with pytest.raises(ControllerUnreachable, match="timed out") as failure:
        client.confirm("t")
    assert failure.value.maybe_applied
    theirs.sendall(protocol.failure(ControllerError("late")) + protocol.success({}))
    assert client.holdings() == {}


def test_a_question_without_an_answer_has_changed_nothing(ends):
    ours, theirs = ends
    theirs.shutdown(socket.SHUT_WR)
    with pytest.raises(ControllerUnreachable, match="has closed") as failure:
        ControllerClient(ours).status()
    assert not failure.value.maybe_applied


def test_a_login_banner_in_the_stream_is_named(ends):
    ours, theirs = ends
    theirs.sendall(b"Welcome!\n")
    with pytest.raises(ControllerUnreachable, match=r"Welcome!.*login shell"):
        ControllerClient(ours).status()


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        (b"hello\n", "cannot read the request"),
        (b'{"protocol": 2}\n', "control protocol 1, and its client 2"),
        (protocol.request("stop", {}), "cannot read the request"),
        (protocol.request("confirm", {}), "missing a required argument"),
        (protocol.request("forget", {"names": "pe1"}), "expected list"),
    ],
)
def test_a_request_of_another_shape_is_refused_and_the_daemon_goes_on(client, tmp_path, line, complaint):
    assert complaint in json.loads(LocalLink(tmp_path / "state").exchange(line, 60))["error"]
    assert client.holdings() == {}
