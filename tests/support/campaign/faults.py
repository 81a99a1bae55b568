"""The faults, the steps at which they strike, and how each is set up and healed."""

import asyncio
import threading
from dataclasses import replace

from plugins.plugin_utils.bgp.wire.message import ErrorCode, Notification
from plugins.plugin_utils.netconf_server.faults import Fault
from tests.support.backbone import ASN

from .changes import NEW_PREFERENCE, NEW_TEMPLATE, preference_in

# A step is the request that a router gets in it, with how many of those have come before.
REQUESTS = {
    "lock": ("lock", 0),
    "read": ("get-config", 0),
    "edit": ("edit-config", 0),
    "validate": ("validate", 0),
    "add": ("commit", 0),
    "read the addition back": ("get-config", 1),
    "confirm the addition": ("commit", 1),
    "alter": ("commit", 2),
    "read the alteration back": ("get-config", 2),
    "confirm the alteration": ("commit", 3),
    "hand over": ("commit", 4),
    "read the handover back": ("get-config", 3),
    "confirm the handover": ("commit", 5),
    "ask what is in use": ("get", 0),
    "prune": ("commit", 6),
}
UPDATES = ("announce", "withdraw")  # or the moment when a new route, or the withdrawal of an old one, reaches it
THROUGHOUT = "throughout"

ROUTER_FAULTS = ("refused RPC", "cut connection", "stalled router")
KILLS = ("killed controller", "killed playbook")
SESSION_FAULTS = ("lost session", "flapping session", "refused session")
STANDING_FAULTS = ("prefix limit", "late reports", "stale reports", "dropped route", "dead replica")
FAULTS = (*ROUTER_FAULTS, *KILLS, *SESSION_FAULTS, *STANDING_FAULTS)

PAIRS = (
    *((fault, step) for fault in ROUTER_FAULTS for step in REQUESTS),
    *((fault, step) for fault in (*KILLS, *SESSION_FAULTS) for step in (*REQUESTS, *UPDATES)),
    *((fault, THROUGHOUT) for fault in STANDING_FAULTS),
)

_RESET = Notification(ErrorCode.CEASE, 4)


class Strike:
    """One fault on one router, one of its two sessions, one controller or the playbook."""

    def __init__(self, backbone, peers, wanted, fault, step, chance, settle):
        self.fault, self.step, self.struck = fault, step, threading.Event()
        # Only the headends with sessions of their own can be given faults in BGP.
        self.victim = chance.choice(
            list(peers if fault in (*SESSION_FAULTS, *STANDING_FAULTS) else backbone.lab.headends)
        )
        self.controller = chance.choice(list(backbone.controllers))
        self.variant = chance.random() < 0.5
        self.playbook = None
        self.harmed = set()  # the victim's policies that the fault itself takes down, whatever a rollout does
        self._backbone, self._peers, self._run, self._settle = backbone, peers, wanted.run, settle
        self._preference = preference_in(wanted.generation)
        self._peer, self._headend = peers.get(self.victim), backbone.lab[self.victim]

    def __str__(self):
        return (
            f"{self.fault} at '{self.step}' on {self.victim} or controller '{self.controller}', variant {self.variant}"
        )

    def arm(self):
        if self.step == THROUGHOUT:
            getattr(self, f"_{self.fault.replace(' ', '_')}")()
            self.struck.set()
        elif self.step in UPDATES:
            self._backbone.lab.call(self._headend._router.subscribe, self._on_update)
        else:
            self._headend.server.rpcs.clear()
            self._headend.server.intercept = self._on_request

    def heal(self):
        self._headend.server.intercept = lambda _: None
        self._backbone.lab.call(self._headend._router.unsubscribe, self._on_update)
        for name, quirks in self._peer.quirks.items() if self._peer else ():
            quirks.reset()
            self._peer.session(name).peer = replace(self._peer.session(name).peer, asn=ASN)
            self._peer.open(name)
        for each in self._backbone.controllers.values():
            if not each.running:
                each.start()

    def _on_request(self, rpc):
        operation, earlier = REQUESTS[self.step]
        if rpc.name != operation or self._headend.server.rpcs[operation] != earlier + 1:
            return None
        self._strike()
        return {
            "refused RPC": Fault(refuse="the campaign says no"),
            "cut connection": Fault(cut="after" if self.variant else "before"),
            "stalled router": Fault(stall=600),
        }.get(self.fault)

    def _on_update(self):
        held = [route.path.preference for route in self._headend._router.routes() if route.color == NEW_PREFERENCE]
        if not self.struck.is_set() and self._preference in held and (self.step == "announce" or len(held) == 1):
            self._strike()

    def _strike(self):
        """On the lab's loop."""
        if self.fault in KILLS:
            (self.playbook if self.fault == "killed playbook" else self._backbone.controllers[self.controller]).kill()
        elif self.fault in SESSION_FAULTS:
            session = self._peer.session(self.controller)
            if self.fault == "lost session":
                self._stopping = asyncio.create_task(session.stop(None))
            elif self.fault == "refused session":  # it ends the session, and answers every OPEN with a NOTIFICATION
                session.peer = replace(session.peer, asn=ASN + 1)
                session.reset(_RESET.as_hard_reset())
            else:
                session.reset(_RESET if self.variant else None)
        self.struck.set()

    def _prefix_limit(self):
        """The session, or both, end with the first route that is added."""
        for name, quirks in self._peer.quirks.items():
            if self.variant or name == self.controller:
                quirks.limit = len(self._headend.routes())
        if self.variant:
            self.harmed = {route.color for route in self._headend.routes()}

    def _late_reports(self):
        """In the variant they tell of harm from a change that BGP-LS cannot show."""
        for quirks in self._peer.quirks.values():
            quirks.delay = self._settle / 5
        if self.variant:
            self._drop(NEW_TEMPLATE, lambda route: route.path.template == 100 + self._run)
            self.harmed = {NEW_TEMPLATE}

    def _stale_reports(self):
        """One session's, and in the variant they hide that harm, or both sessions', which leaves no evidence."""
        self._peer.quirks[self.controller].frozen = True
        if self.variant:
            self._drop(NEW_TEMPLATE, lambda route: route.path.template == 100 + self._run)
            self.harmed = {NEW_TEMPLATE}
        elif self._run % 3 == 0:
            for quirks in self._peer.quirks.values():
                quirks.frozen = True

    def _dropped_route(self):
        """The headend does not take the path that is to replace another."""
        self._drop(NEW_PREFERENCE, lambda route: route.path.preference == self._preference)

    def _dead_replica(self):
        """In the variant, its restart time has passed at the headends that it spoke to."""
        self._backbone.controllers[self.controller].kill()
        for peer in self._peers.values() if self.variant else ():
            peer.shut(self.controller)
            peer.open(self.controller)

    def _drop(self, color, which):
        for quirks in self._peer.quirks.values():
            quirks.drops = lambda route: route.color == color and which(route)
