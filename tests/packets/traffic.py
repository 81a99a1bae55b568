"""Continuous pings in the guest, and what tcpdump sees of them."""

import re
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import groupby
from signal import SIGINT

from tests.support.environment import eventually, program
from tools.guest import Process


@dataclass
class Ping:
    process: Process

    @property
    def answered(self):
        return {int(number) for number in re.findall(r"bytes from .* icmp_seq=(\d+) ", self.process.output)}

    @property
    def lost(self):
        """The requests without a reply, up to the last that has one. Any later one may still be on its way."""
        answered = self.answered
        return sorted(set(range(1, max(answered))) - answered)

    def wait_for_replies(self, count=10):
        """From now on. It shows that the traffic still flows, which `lost` cannot."""
        wanted = len(self.answered) + count
        eventually(lambda: len(self.answered) >= wanted, f"replies in {self.process.log}", seconds=120)


@dataclass
class Capture:
    process: Process

    def exits(self, destination):
        """How the requests left the node, as (interface, labels), in order and without repeats in a row."""
        request = rf"^(\S+) +Out (.*) > {re.escape(destination)}: ICMP6?,? echo request"
        seen = re.findall(request, self.process.output, re.MULTILINE)
        each = ((interface, [int(label) for label in re.findall(r"label (\d+)", head)]) for interface, head in seen)
        return [way for way, _ in groupby(each)]

    def wait_for(self, destination, way):
        eventually(lambda: way in self.exits(destination), f"{way} in {self.process.log}", seconds=120)


@contextmanager
def pings(guest, node, destinations, interval=0.01):
    """A Ping for each destination. Each has had replies on entry, and has more after the block's last line."""
    command = [program("ping", "iputils-ping"), "-n", "-i", str(interval)]
    with ExitStack() as stack:
        flows = {destination: Ping(guest.start(*command, destination, namespace=node)) for destination in destinations}
        for flow in flows.values():
            stack.callback(flow.process.stop, SIGINT)
        for flow in flows.values():
            flow.wait_for_replies()
        yield flows
        for flow in flows.values():
            flow.wait_for_replies()


@contextmanager
def capture(guest, node):
    """Of what leaves the node on any link. It is an error if tcpdump missed a packet."""
    options = ["-i", "any", "-Q", "out", "-nlt", "-s", "256", "-B", "8192", "--immediate-mode", "-Z", "root"]
    wanted = "icmp or icmp6 or ether proto 0x8847"  # the keyword mpls does not work with -i any
    process = guest.start(program("tcpdump", "tcpdump"), *options, wanted, namespace=node)
    try:
        eventually(lambda: "listening on" in process.output or not process.running, "tcpdump", seconds=120, pause=0.2)
        assert process.running, process.output
        yield Capture(process)
    finally:
        process.stop()
    assert "\n0 packets dropped by kernel" in process.output
