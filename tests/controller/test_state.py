"""The state folder, and what becomes of it when the daemon stops."""

import sqlite3
import subprocess
import threading
from contextlib import closing, suppress
from pathlib import Path

import pytest

from plugins.plugin_utils.bgp.decode import decode_update
from plugins.plugin_utils.bgp.wire.message import IPV4_SR_POLICY, IPV6_SR_POLICY, SHUTDOWN
from plugins.plugin_utils.controller import store
from plugins.plugin_utils.controller.client import ControllerClient, ControllerError, ControllerUnreachable
from plugins.plugin_utils.controller.daemon import Daemon
from plugins.plugin_utils.model.network import CodePoints
from tests.support.controller import advertisement, identity, route
from tests.support.environment import eventually

FIXTURES = Path(__file__).parent / "fixtures"


def run(folder):
    return subprocess.run(["srte", "controller", "run", "--state", folder], capture_output=True, text=True, timeout=60)


def fleet(label, headends=20, routes=20):
    ids = {f"pe{number}": f"192.0.2.{number}" for number in range(1, headends + 1)}
    return {
        name: advertisement(*(route(color, router_id=router_id, label=label) for color in range(1, routes + 1)))
        for name, router_id in ids.items()
    }


def restore(folder, number):
    folder.mkdir()
    with closing(sqlite3.connect(folder / "controller.db")) as database:
        database.executescript((FIXTURES / f"format-{number}.sql").read_text())


def test_there_is_a_fixture_of_the_current_format():
    assert (FIXTURES / f"format-{store.FORMAT}.sql").exists()


def test_format_1_opens_and_its_overdue_transaction_reverts_before_anything_else(speakers, tmp_path):
    restore(tmp_path / "state", 1)
    daemon = Daemon(tmp_path / "state")
    speakers.run(daemon.start())
    client = ControllerClient.local(tmp_path / "state")
    status = client.status()
    assert (status.asn, [peer.address for peer in status.peers], status.transactions) == (65000, ["127.0.0.2"], ())
    ((update,),) = (each.updates for each in client.advertisements(["pe1", "pe2"]).values())
    assert decode_update(update, CodePoints()).routes == (route(1, template=1, nrp=100),)
    assert (status.headends["pe1"].templates, status.headends["pe2"].routes) == ({1, 2}, 0)
    client.confirm("first")
    speakers.run(daemon.stop())


def test_a_newer_format_is_refused_and_left_untouched(tmp_path):
    with closing(sqlite3.connect(tmp_path / "controller.db")) as database:
        database.execute("PRAGMA user_version = 99")
    before = (tmp_path / "controller.db").read_bytes()
    result = run(tmp_path)
    assert (result.returncode, (tmp_path / "controller.db").read_bytes()) == (1, before)
    assert "has format 99, and this release of srte reads up to format 1" in result.stderr


@pytest.mark.parametrize("damage", ["file", "entry"])
def test_damaged_state_is_refused_rather_than_taken_for_empty(speakers, tmp_path, damage):
    restore(tmp_path / "state", 1)
    if damage == "file":
        (tmp_path / "state/controller.db").write_text("no database" * 100)
    else:
        with closing(sqlite3.connect(tmp_path / "state/controller.db")) as database, database:
            database.execute("UPDATE entry SET value = '[]' WHERE kind = 'headends'")
    with pytest.raises(ControllerError, match="Restore it from a backup"):
        speakers.run(Daemon(tmp_path / "state").start())


def test_a_second_daemon_in_one_folder_is_refused_and_the_first_goes_on(client, tmp_path):
    result = run(tmp_path / "state")
    assert result.returncode == 1
    assert f"already runs in {tmp_path / 'state'}, as process {client.status().pid}" in result.stderr


def test_a_kill_amid_publishes_leaves_one_of_them_whole(controller):
    versions, done = [fleet(label) for label in (100, 200, 300)], []

    def keep_publishing():
        with suppress(ControllerUnreachable):
            while True:
                done.append(controller.client.publish(identity(), CodePoints(), versions[len(done) % 3]))

    publisher = threading.Thread(target=keep_publishing)
    publisher.start()
    eventually(lambda: len(done) > 3, "some publishes")
    controller.kill()
    publisher.join()
    controller.start()
    acknowledged, in_flight = versions[(len(done) - 1) % 3], versions[len(done) % 3]
    assert controller.client.advertisements(acknowledged) in (acknowledged, in_flight)


def test_one_changed_route_writes_a_small_part_of_the_state(client, tmp_path):
    routes, log = fleet(100, headends=100, routes=50), tmp_path / "state/controller.db-wal"
    client.publish(identity(), CodePoints(), routes)
    whole = log.stat().st_size
    routes["pe1"] = advertisement(route(1, label=200), *(route(color, label=100) for color in range(2, 51)))
    assert client.publish(identity(), CodePoints(), routes).headends["pe1"].announced == 1
    assert 0 < log.stat().st_size - whole < whole / 10


def test_a_publish_that_the_disk_refuses_changes_nothing(client, publish, tmp_path, monkeypatch):
    entries = store._entries

    def fills_up(edit):
        yield from entries(edit)
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(store, "_entries", fills_up)
    with pytest.raises(ControllerError, match="disk is full"):
        publish(fleet(100))
    assert (client.status().peers, client.holdings()) == ((), {})
    with closing(sqlite3.connect(tmp_path / "state/controller.db")) as database:
        assert database.execute("SELECT * FROM entry").fetchall() == []


def test_on_sigterm_a_peer_with_graceful_restart_is_not_told_and_the_next_open_says_restart(controller, router):
    controller.client.publish(identity(router.peer()), CodePoints(), fleet(100, 1, 1))
    wire = router.answer().establish()
    wire.table()
    assert not wire.open.graceful_restart.restarting
    assert (controller.stop(), wire.farewell()) == (0, None)

    controller.start()
    wire = router.answer().establish(graceful_restart=None)
    restart = wire.open.graceful_restart
    assert (restart.restarting, restart.preserved) == (True, {IPV4_SR_POLICY, IPV6_SR_POLICY})
    assert len(wire.table()) == 1
    assert (controller.stop(), wire.farewell()) == (0, SHUTDOWN)
