"""FRR's IS-IS in network namespaces of its own, and its routes in a form that ours can be compared with."""

import os
import re
import subprocess
import tempfile
import uuid
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from plugins.plugin_utils.model.policy import Segment
from plugins.plugin_utils.topology.graph import Graph, members
from plugins.plugin_utils.topology.igp import Igp
from plugins.plugin_utils.topology.trace import Tracer
from tests.support.environment import missing, program
from tests.support.sshd import daemon, wait_until_started

LOOPBACK_METRIC = 10  # FRR adds it to the path's

_ROUTE = re.compile(
    r" (?P<prefix>\S+/\d+)? +(?P<metric>\d+)? +\S+ +(?P<hop>[\d.]+) +(?P<index>\d+) +(?P<label>\w+\(.+\))"
)


def routes_of_frr(text, called=str):
    """From `show isis route prefix-sid`: for each index, its metric, and its next hops with their label operations."""
    routes = {}
    for row in filter(None, map(_ROUTE.match, text.splitlines())):
        if row["prefix"]:
            routes[int(row["index"])] = int(row["metric"]) - LOOPBACK_METRIC, Counter()
        routes[int(row["index"])][1][called(row["hop"]), row["label"]] += 1
    return routes


def routes_of_ours(topology, name):
    """The same, by following each prefix SID's label from this node. A next hop without an address goes by its name."""
    graph = Graph(topology)
    tracer, source = Tracer(Igp(graph)), graph.number[name]
    routes = {}
    for index, owners in tracer.sids.indexes.items():
        if index is None or source in owners:
            continue
        label = graph.nodes[source].label_of(index)
        trace = tracer.follow(source, [Segment("A", label=label)])
        hops = Counter()
        for link in members(trace.footprint & graph.leaving[source]):
            (hop,) = graph.adjacencies[graph.opposite[link]].addresses or (graph.name(graph.head[link]),)
            swapped = graph.nodes[graph.head[link]].label_of(index)
            hops[hop, f"Pop({label})" if graph.head[link] in owners else f"Swap({label}, {swapped})"] += 1
        if hops:
            routes[index] = tracer.worst(trace, "igp"), hops
    return routes


class IsisNetwork:
    """Routers are numbered. Each runs zebra and isisd, which open no TCP port and need no MPLS in the kernel."""

    def __init__(self, stack):
        self._stack, self._prefix = stack, f"srte-{uuid.uuid4().hex[:8]}"
        # Not pytest's tmp_path: the path of a Unix socket is limited to about 100 characters.
        self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="isis-")))
        self._folder.chmod(0o755)

    def add_namespace(self, name):
        if subprocess.run([program("ip", "iproute2"), "netns", "add", self._namespace(name)]).returncode:
            missing("this machine allows no network namespaces")
        self._stack.callback(subprocess.run, [program("ip", "iproute2"), "netns", "delete", self._namespace(name)])
        self.ip(name, "link set lo up")

    def ip(self, name, words):
        subprocess.run([program("ip", "iproute2"), "-n", self._namespace(name), *words.split()], check=True)

    def cable(self, one, its_interface, other, other_interface):
        peer = f"peer name {other_interface} netns {self._namespace(other)}"
        self.ip(one, f"link add name {its_interface} up type veth {peer}")
        self.ip(other, f"link set dev {other_interface} up")

    def start(self, router, **configurations):
        """With a configuration for each daemon."""
        (folder := self._folder / str(router)).mkdir()
        folder.chmod(0o777)  # the daemons become the user frr
        (folder / "vtysh.conf").touch()
        for name, text in configurations.items():
            (folder / f"{name}.conf").write_text(text)
            command = [program("ip", "iproute2"), "netns", "exec", self._namespace(router), program(name, "frr")]
            command += ["--vty_socket", folder, "-z", folder / "zserv", "-i", folder / f"{name}.pid", "-P", "0"]
            command += ["--log", "stdout"]
            log = folder / f"{name}.log"
            process = self._stack.enter_context(daemon([*command, "-f", folder / f"{name}.conf"], log))
            wait_until_started(process, log, (folder / f"{name}.vty").exists)

    def run(self, router, *commands):
        folder = self._folder / str(router)
        client = [program("vtysh", "frr"), "--vty_socket", folder, "--config_dir", folder]
        arguments = [word for command in commands for word in ("-c", command)]
        done = subprocess.run([*client, *arguments], capture_output=True, text=True, timeout=120)
        if done.returncode:
            pytest.fail(done.stdout + done.stderr + (folder / "isisd.log").read_text(errors="replace")[-4000:])
        return done.stdout

    def _namespace(self, name):
        return f"{self._prefix}-{name}"


@contextmanager
def isis_network():
    if os.geteuid():
        missing("making network namespaces needs root")
    with ExitStack() as stack:
        yield IsisNetwork(stack)
