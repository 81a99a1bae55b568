"""100,000 paths to gobgpd: from the controller, and replayed into a socket."""

import socket
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.network import CodePoints
from tests.support.bgp_peer import Wire
from tests.support.controller import ROUTER_ID, identity, running_controller
from tests.support.environment import eventually
from tests.support.gobgp import ADDRESS, running_reflector

from .measure import Figure, peak_megabytes, seconds_of, side_by_side
from .workload import PATHS_PER_HEADEND, intent

PATHS = 100_000
HOLD_TIME = 3  # the shortest that BGP allows, so that a stall of the daemon would show
_CLIENT = "127.0.0.2"
_ACTIVE = 3  # gobgp's number for a neighbor that waits for our call


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    (file := folder / "intent.yml").write_text(intent(PATHS // PATHS_PER_HEADEND))
    race = _Race(folder, file)
    ours, replayed, published = side_by_side(repeats, race.advertise, race.replay, race.publish)
    value = f"{ours:.1f} s against {replayed:.1f} s: {ours / replayed:.2f}"
    yield Figure("Advertising 100,000 paths to gobgpd, beside a replay", value, "at most 1.25", ours <= 1.25 * replayed)
    yield Figure("The same, with the publish that checks and stores them", f"{published:.1f} s")
    yield Figure("The daemon's memory", f"{race.megabytes:.0f} MB", "under 500 MB", race.megabytes < 500)
    yield Figure(f"Sessions lost, with a hold time of {HOLD_TIME} s", str(race.lost), "none", not race.lost)


class _Race:
    """Each is timed until a new gobgpd has accepted every route."""

    def __init__(self, folder: Path, file: Path) -> None:
        self._folder = folder
        self._routes = {name: each.advertisement for name, each in compile_intent([file]).headends.items()}
        self.megabytes = 0.0
        self.lost = 0

    def advertise(self) -> float:
        """From giving the peer to a controller that holds the routes."""
        with self._reflector() as reflector, self._controller() as client:
            client.publish(identity(), CodePoints(), self._routes)
            return seconds_of(lambda: _publish(client, reflector, {}))

    def publish(self) -> float:
        """From giving the routes to a controller that has its session."""
        with self._reflector() as reflector, self._controller() as client:
            client.publish(_settings(reflector), CodePoints(), {})
            eventually(lambda: client.status().peers[0].hold_time, "the session")
            return seconds_of(lambda: _publish(client, reflector, self._routes))

    def replay(self) -> float:
        octets = b"".join(update for each in self._routes.values() for update in each.updates)
        with self._reflector() as reflector:
            return seconds_of(lambda: _replay(reflector, octets))

    @contextmanager
    def _reflector(self) -> Iterator[Any]:
        with running_reflector(self._folder, [_CLIENT]) as reflector:
            eventually(lambda: reflector.neighbors()[_CLIENT]["state"]["session_state"] == _ACTIVE, "gobgpd")
            yield reflector

    @contextmanager
    def _controller(self) -> Iterator[Any]:
        with running_controller(Path(tempfile.mkdtemp(dir=self._folder))) as controller:
            yield controller.client
            self.megabytes = max(self.megabytes, peak_megabytes(controller.process.pid))
            self.lost += controller.log.count(": down:")


def _settings(reflector: Any) -> Any:
    return identity(reflector.peer(_CLIENT), hold_time=HOLD_TIME)


def _publish(client: Any, reflector: Any, routes: Any) -> None:
    client.publish(_settings(reflector), CodePoints(), routes)
    _await_routes(reflector)


def _replay(reflector: Any, octets: bytes) -> None:
    with socket.create_connection((ADDRESS, reflector.port), source_address=(_CLIENT, 0)) as connection:
        Wire(connection).establish(router_id=ROUTER_ID)
        threading.Thread(target=connection.sendall, args=(octets,), daemon=True).start()
        _await_routes(reflector)


def _await_routes(reflector: Any) -> None:
    deadline = time.monotonic() + 600
    while (accepted := reflector.routes_from(_CLIENT)) < PATHS:
        if time.monotonic() > deadline:
            raise SystemExit(f"gobgpd accepted only {accepted:,} routes.")
        time.sleep(0.1)
