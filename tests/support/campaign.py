"""A seeded fault campaign on the lab: random changes to an intent, each rolled out into one fault."""

import multiprocessing
import random
import threading
from collections import Counter
from dataclasses import dataclass, field

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller.client import ControllerClient, digest_of
from plugins.plugin_utils.lab.netconf.faults import Fault
from plugins.plugin_utils.rollout.deploy import deploy
from plugins.plugin_utils.rollout.job import Settings
from plugins.plugin_utils.rollout.stages import differing
from plugins.plugin_utils.rollout.transaction import Rollout
from tests.support.environment import eventually
from tests.support.intents import fleet, headend, intent, path, policy, template
from tests.support.lab import running_lab
from tests.support.rollouts import Network

FAULTS = ("refused RPC", "cut connection", "stalled router", "killed controller", "killed playbook")
# Each step of a rollout, as the request that a router gets in it and how many of those have come before.
STEPS = {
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
    "ask what is in use": ("get", 0),
    "prune": ("commit", 4),
}
_NAMES = ("pe1", "pe2", "pe3")


@dataclass
class Tally:
    faults: Counter = field(default_factory=Counter)  # by fault and step
    outcomes: Counter = field(default_factory=Counter)
    breaches: list = field(default_factory=list)


def campaign(runs, seed, folder, *, routes_first=False):
    """Fails an assertion on anything but a breach of the invariant; it stops at the first of those."""
    chance, tally = random.Random(seed), Tally()
    pairs = [(fault, step) for step in STEPS for fault in FAULTS]
    deck = []
    with running_lab([fleet(size=3)], folder, controller="process") as lab:
        network = Network(lab.headends, lab.client)
        network.converge(_random_intent(chance, 0))
        for run in range(1, runs + 1):
            deck = deck or chance.sample(pairs, len(pairs))
            trial = _Trial(lab, network, _random_intent(chance, run), *deck.pop(), chance)
            try:
                trial.play(tally, routes_first)
            except AssertionError as error:
                error.add_note(f"seed {seed}, run {run}: {trial.fault} at '{trial.step}' on {trial.victim}")
                raise
            if lab.breaches:
                tally.breaches = list(lab.breaches)
                break
    return tally


def _random_intent(chance, run):
    """Each headend gains a template, alters a policy and loses a template, so that every step takes place."""

    def random_path(preference):
        named = {"template": chance.choice([None, 1, 2, 3]), "nrp": chance.choice([None, 1, 2])}
        return path(
            preference, chance.sample(range(16, 20), 2), **{key: value for key, value in named.items() if value}
        )

    def random_policy(color):
        paths = map(random_path, chance.sample([100, 200, 300], chance.randint(1, 2)))
        return policy(*paths, color=color, delivery=chance.choice(["bgp", "bgp", "static"]))

    always = policy(path(template=100 + run), color=10), policy(color=11, delivery="static", name=f"run-{run}")
    headends = (
        headend(*always, *map(random_policy, chance.sample(range(1, 6), chance.randint(0, 4))), number=number)
        for number in (1, 2, 3)
    )
    return intent(*headends, templates=[template(number, chance.choice([10, 50])) for number in (1, 2, 3, 100 + run)])


class _Trial:
    def __init__(self, lab, network, wanted, fault, step, chance):
        self.lab, self.network, self.wanted, self.fault, self.step = lab, network, wanted, fault, step
        self.plan = compile_intent([wanted])
        self.victim = chance.choice(_NAMES)
        self.variant = chance.random() < 0.5  # cut before or after; the controller back at once or only afterwards
        self.struck = threading.Event()
        self.process = None

    def play(self, tally, routes_first):
        before = self._snapshot()
        result = self._roll_out(routes_first)
        self._settle()
        if self.struck.is_set():
            tally.faults[self.fault, self.step] += 1
        if self.lab.breaches:
            return
        for name, each in result.headends.items() if result else ():
            tally.outcomes[each.outcome] += 1
            self._check_outcome(name, each, before, failed=bool(result.error))
        self.network.converge(self.wanted)
        for name, (config, routes) in self._snapshot().items():
            assert (differing(config, self._goal(name)[0]), routes) == ([], self._goal(name)[1])
        eventually(self._verified, "verify to say ok")

    def _roll_out(self, routes_first):
        """In a process of its own, so that it can be killed. None if it was."""
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__])
        receiving, sending = context.Pipe(duplex=False)
        timeout = {"ansible_command_timeout": 2} if self.fault == "stalled router" else {}
        routers = {name: self.lab[name].variables | timeout for name in _NAMES}
        patience = 1 if self.fault == "killed controller" and not self.variant else 30
        arguments = self.wanted, routers, self.lab.controller_state, patience, routes_first, sending
        self.process = context.Process(target=_playbook, args=arguments)
        self._arm()
        self.process.start()
        sending.close()
        while self.fault == "killed controller" and self.variant and not receiving.poll(0.02):
            if self.struck.is_set() and not self.lab.controller.running:
                self.lab.controller.start()
        try:
            return receiving.recv()
        except EOFError:
            assert self.fault == "killed playbook", "the rollout crashed"
            return None
        finally:
            self.process.join()

    def _arm(self):
        operation, earlier = STEPS[self.step]
        server = self.lab[self.victim].server
        server.rpcs.clear()

        def intercept(rpc):
            if rpc.name != operation or server.rpcs[operation] != earlier + 1:
                return None
            if self.fault.startswith("killed"):
                (self.process if self.fault == "killed playbook" else self.lab.controller).kill()
            self.struck.set()
            return {
                "refused RPC": Fault(refuse="the campaign says no"),
                "cut connection": Fault(cut="after" if self.variant else "before"),
                "stalled router": Fault(stall=600),
            }.get(self.fault)

        server.intercept = intercept

    def _settle(self):
        self.lab[self.victim].server.intercept = lambda _: None
        if not self.lab.controller.running:
            self.lab.controller.start()
        self.lab.await_sessions()
        eventually(lambda: not any(self.lab[name].left_behind for name in _NAMES), "locks and candidates to go")

    def _snapshot(self):
        holdings = self.lab.client.holdings()
        return {
            name: (self.plan.dialect(name, "netconf").read(self.lab[name].running_xml), holdings[name].digest)
            for name in _NAMES
        }

    def _goal(self, name):
        each = self.plan.headends[name]
        return self.plan.dialect(name, "netconf").wanted(each.headend), digest_of(each.advertisement)

    def _check_outcome(self, name, result, before, *, failed):
        if result.outcome == "unknown":
            return
        config, routes = self._snapshot()[name]
        assert not result.after or not differing(config, result.after), "the result is not what the router holds"
        expected, expected_routes = before[name] if failed else self._goal(name)
        assert routes == expected_routes
        assert result.outcome in (("unchanged", "rolled back") if failed else ("changed",))
        left = [ref for ref in differing(config, expected) if str(ref) not in result.kept]
        # A router whose pruning failed says so, and has only templates and NRPs to spare.
        assert not left or (
            not failed and result.error and all(ref not in expected and config[ref].meets for ref in left)
        )

    def _verified(self):
        return all(each.status == "ok" for each in self.network.verify(self.wanted, self.lab.client).values())


def _playbook(wanted, routers, controller_state, patience, routes_first, sending):
    if routes_first:
        Rollout._change = _routes_first
    settings = Settings(max_removal=100, wait_timeout=patience, settle_time=0)
    sending.send(deploy(compile_intent([wanted]), routers, ControllerClient.local(controller_state), settings))


def _routes_first(self, in_order=Rollout._change):
    """The wrong order, which the campaign must catch."""
    self._publisher.publish()
    self._publisher.publish = lambda: None
    in_order(self)
