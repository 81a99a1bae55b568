"""A controller daemon in a process of its own, and routes to give it."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

from plugins.plugin_utils.bgp.sr_policy.encode import encode_route
from plugins.plugin_utils.controller.client import ControllerClient, ControllerUnreachable
from plugins.plugin_utils.model.advertisement import Advertisement
from plugins.plugin_utils.model.network import CodePoints, Controller
from plugins.plugin_utils.model.policy import CandidatePath, Segment, SegmentList
from plugins.plugin_utils.model.route import Route
from tests.support.environment import eventually

ASN = 65000
ROUTER_ID = "192.0.2.100"


class ControllerProcess:
    def __init__(self, state_dir):
        self.state_dir = Path(state_dir)
        self.client = ControllerClient.local(state_dir)  # it works across restarts
        self.process = None
        self._log = self.state_dir.with_name(f"{self.state_dir.name}.log")

    @property
    def log(self):
        return self._log.read_text()

    def start(self):
        self._log.parent.mkdir(parents=True, exist_ok=True)
        with self._log.open("a") as log:
            command = ["srte", "controller", "run", "--state", self.state_dir]
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        eventually(self._answers, "the controller to start")

    def stop(self):
        """SIGTERM. Returns the exit status."""
        self.process.terminate()
        return self.process.wait(60)

    def kill(self):
        """SIGKILL."""
        self.process.kill()
        self.process.wait(60)

    def restart(self):
        """SIGKILL, unless it has already ended, and start again on the same folder."""
        self.kill()
        self.start()

    def _answers(self):
        assert self.process.poll() is None, self.log
        try:
            return self.client.status()
        except ControllerUnreachable:
            return None


@contextmanager
def running_controller(state_dir):
    """Yields a started ControllerProcess. Its log lies beside the folder, and must hold no traceback at the end."""
    controller = ControllerProcess(state_dir)
    try:
        controller.start()
        yield controller
    finally:
        if controller.process:
            controller.kill()
    assert "Traceback" not in controller.log, controller.log


def route(color, *, router_id="192.0.2.1", endpoint="192.0.2.9", label=16009, metrics=(), lists=1, **path):
    """A one-segment path. Its distinguisher is the last octet of its headend's router ID, unless one is given."""
    distinguisher = path.pop("distinguisher", int(router_id.rpartition(".")[2]))
    segment_list = SegmentList((Segment("A", label=label),), metrics=metrics)
    return Route(distinguisher, color, endpoint, (router_id,), CandidatePath(100, (segment_list,) * lists, **path))


def advertisement(*routes, router_id=None):
    return Advertisement(
        router_id or routes[0].targets[0],
        tuple(encode_route(each, ROUTER_ID, CodePoints()) for each in routes),
        frozenset(each.path.template for each in routes) - {None},
        frozenset(each.path.nrp for each in routes) - {None},
    )


def identity(*peers, **settings):
    return Controller(**{"asn": ASN, "router_id": ROUTER_ID, "peers": peers, **settings})
