"""Lab headends, real controllers, and between them BGP peers that can misbehave.

with running_backbone(tmp_path) as backbone:
    pe1 = backbone.peer("pe1")                               # the headend's own session
    rr = backbone.peer("pe1", "pe2", router_id="192.0.2.51")  # a reflector that passes their reports on
    backbone.converge(backbone.intent(headend(policy()), peers=[pe1.entry(headends=["pe1"])]))
"""

import asyncio
import multiprocessing
from contextlib import ExitStack, contextmanager, suppress

from plugins.plugin_utils.bgp.session.session import Handler, Identity
from plugins.plugin_utils.bgp.session.speaker import Speaker
from plugins.plugin_utils.bgp.wire.message import IPV4_SR_POLICY, IPV6_SR_POLICY, BgpError, ErrorCode, Notification
from plugins.plugin_utils.controller.client import ControllerClient, ControllerUnreachable
from plugins.plugin_utils.controller.daemon import Daemon
from plugins.plugin_utils.headend.peering import HeadendPeering
from plugins.plugin_utils.model.network import CodePoints, Listener, Peer
from plugins.plugin_utils.rollout.controllers import MAIN, Controllers
from tests.support.environment import eventually, free_port
from tests.support.intents import CONTROLLER, fleet, intent
from tests.support.lab import running_lab
from tests.support.rollouts import Network

ASN = CONTROLLER["asn"]
ADDRESSES = {MAIN: "127.0.0.2", "b": "127.0.0.3"}  # from which each controller calls
REPLICA = {"name": "b", "router-id": "192.0.2.101", "local-address": ADDRESSES["b"]}
WITHOUT_LINK_STATE = frozenset({IPV4_SR_POLICY, IPV6_SR_POLICY})

# A process that is forked from one with all imported starts ten times faster than `srte controller run`.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["tests.support.campaign.playbook"])


class ForkedController:
    def __init__(self, folder):
        self.folder, self.client, self._process = folder, ControllerClient.local(folder), None

    @property
    def running(self):
        return self._process is not None and self._process.is_alive()

    def start(self):
        self._process = FORKS.Process(target=_serve, args=(self.folder,), daemon=True)
        self._process.start()
        eventually(self._answers, "the controller to answer")

    def kill(self):
        self._process.kill()
        self._process.join()

    def _answers(self):
        with suppress(ControllerUnreachable):
            return self.client.settings()


def _serve(folder):
    async def serve():
        async with Daemon(folder):
            await asyncio.Event().wait()

    asyncio.run(serve())


class Quirks:
    """How one session misbehaves. They may be set from any thread."""

    def __init__(self):
        self.reset()

    def reset(self):
        self.delay = 0  # seconds by which reports are late
        self.frozen = False  # no report is sent until this is cleared
        self.limit = None  # more routes than this end the session
        self.drops = lambda route: False  # a route that the headend takes for unusable
        self.rewrite = lambda report: report


class _QuirkyPeering(HeadendPeering):
    def __init__(self, headend, quirks):
        super().__init__(headend.router, headend._rib, CodePoints)
        self._quirks = quirks

    def _usable(self, update):
        return super()._usable(update) and not any(map(self._quirks.drops, update.routes))

    async def _report(self, connection):
        await asyncio.sleep(self._quirks.delay)
        while self._quirks.frozen:
            await asyncio.sleep(0.05)
        await super()._report(connection)

    def _encoded(self, report, asn, code_points):
        return super()._encoded(self._quirks.rewrite(report), asn, code_points)


class _OnBehalf(Handler):
    """One session for any number of headends."""

    def __init__(self, headends, quirks, reports):
        self._quirks, self._reports = quirks, reports
        self._peerings = [_QuirkyPeering(headend, quirks) for headend in headends]
        for event in ("up", "down", "refresh", "mark_stale", "drop_stale"):
            setattr(self, event, lambda *arguments, event=event: self._tell(event, *arguments))

    async def advertise(self, connection):
        if self._reports:
            await asyncio.gather(*(each.advertise(connection) for each in self._peerings))

    def update(self, connection, message):
        self._tell("update", connection, message)
        held = sum(len(nlris) for each in self._peerings for nlris in each._held.values())
        if self._quirks.limit is not None and held > self._quirks.limit:
            hard = Notification(ErrorCode.CEASE, 1).as_hard_reset()
            raise BgpError("too many routes", hard.code, hard.subcode, hard.data)

    def _tell(self, event, *arguments):
        for each in self._peerings:
            getattr(each, event)(*arguments)


class BgpPeer:
    """It waits for the controllers' calls. `quirks` and the methods take a controller's name."""

    def __init__(self, lab, headends, address, identity, reports):
        self.address, self.port, self._call = address, free_port(address), lab.call
        self.quirks = {name: Quirks() for name in ADDRESSES}
        by_address = {ADDRESSES[name]: quirks for name, quirks in self.quirks.items()}
        self.speaker = Speaker(lambda peer: _OnBehalf(headends, by_address[peer.address], reports))
        callers = [Peer(each, ASN, passive=True) for each in ADDRESSES.values()]
        lab.call(self.speaker.configure, identity, callers, Listener(address, self.port))

    @property
    def quirk(self):
        return self.quirks[MAIN]

    def entry(self, **more):
        """As an intent's peer. Write reports_policies for reports-policies."""
        usual = {"address": self.address, "asn": ASN, "port": self.port, "local-address": ADDRESSES[MAIN]}
        return usual | {key.replace("_", "-"): value for key, value in more.items()}

    def session(self, name=MAIN):
        return self.speaker.sessions[ADDRESSES[name]]

    def send(self, message, name=MAIN):
        self._call(lambda: self.session(name).connection.write(message))

    def shut(self, name=MAIN):
        """It hangs up, and takes no call until `open`."""
        self._call(self.session(name).stop, None)

    def open(self, name=MAIN):
        self._call(self.session(name).start)


class Backbone(Network):
    def __init__(self, lab, controllers, stack):
        super().__init__(dict(lab.headends), Controllers({name: each.client for name, each in controllers.items()}))
        self.lab, self.controllers, self.client = lab, controllers, controllers[MAIN].client
        self._stack, self._peers = stack, 0

    def peer(self, *names, router_id=None, reports=True, **identity):
        """With the router ID of the first headend, unless it is given another."""
        self._peers += 1
        headends = [self.lab[name]._headend for name in names]
        identity = Identity(ASN, router_id or headends[0].router_id, **identity)
        peer = BgpPeer(self.lab, headends, f"127.1.0.{self._peers}", identity, reports)
        self._stack.callback(self.lab.call, peer.speaker.stop)
        return peer

    def intent(self, *headends, peers, controller=(), **more):
        replicas = {"replicas": [REPLICA]} if "b" in self.controllers else {}
        return intent(*headends, controller={**CONTROLLER, "peers": peers, **replicas, **dict(controller)}, **more)

    def verdict(self, wanted, name="pe1"):
        return self.verify(wanted, self.routes_to)[name]

    def watch(self, name, *colors):
        """A list that gets each of these policies whenever the headend has it other than up, be it for one UPDATE."""
        router, found = self.lab[name]._router, []

        def look():
            up = {policy.color for policy in router.outcomes() if policy.state == "up"}
            found.extend(color for color in colors if color not in up)

        self.lab.call(router.subscribe, look)
        return found


@contextmanager
def running_backbone(folder, *, size=2, replica=False):
    """The headends are pe1 and so on, as `intents.headend` numbers them."""
    with running_lab([fleet(size=size)], folder, controller=None) as lab, ExitStack() as stack:
        controllers = {name: ForkedController(folder / f"controller-{name}") for name in [MAIN, *["b"] * replica]}
        for each in controllers.values():
            each.start()
            stack.callback(each.kill)
        yield Backbone(lab, controllers, stack)
