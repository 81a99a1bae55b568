"""The campaign's network and its checks.

Two controllers reach pe1 and pe2 over sessions of their own, with BGP-LS. They reach pe3 through GoBGP, without.
"""

import random
from collections import Counter
from dataclasses import dataclass, field

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller.client import digest_of
from plugins.plugin_utils.model.outcome import outcomes_of
from plugins.plugin_utils.rollout.job import RolloutOptions
from plugins.plugin_utils.rollout.stages import differing
from tests.support.backbone import ADDRESSES, FORKS, running_backbone
from tests.support.environment import eventually
from tests.support.gobgp import running_reflector

from .changes import headends_and_templates, names_of
from .faults import PAIRS, STANDING_FAULTS, Strike
from .playbook import BUGS, playbook

_BEHIND_GOBGP, _ITS_ADDRESS = "pe3", "127.0.0.4"
_PATIENCE = 1.5  # the wait_timeout of a run into a fault. If a busy machine exceeds it, that is one more fault


@dataclass
class Tally:
    faults: Counter = field(default_factory=Counter)  # by fault and step
    exits: Counter = field(default_factory=Counter)  # green, red or killed
    outcomes: Counter = field(default_factory=Counter)
    renames: int = 0
    reruns: int = 0
    breaches: list = field(default_factory=list)  # of either invariant, or a green run that left another state


def campaign(runs, seed, folder, *, pairs=None, bug=None, settle=0.5):
    """It stops at the first breach. A false outcome, a lock left or a rerun that fails is a failed assertion."""
    chance, tally, deck = random.Random(seed), Tally(), []
    # A fault that lasts a whole run has one step, but as many ways to go as the others.
    pairs = pairs or [*PAIRS, *(pair for pair in PAIRS for _ in range(7) if pair[0] in STANDING_FAULTS)]
    folder.mkdir(exist_ok=True)
    clients = *ADDRESSES.values(), _ITS_ADDRESS
    with running_backbone(folder, size=3, replica=True) as backbone, running_reflector(folder, clients) as gobgp:
        backbone.lab[_BEHIND_GOBGP].peer_with(gobgp.peer(_ITS_ADDRESS))
        network = _Network(backbone, gobgp, settle)
        eventually(lambda: backbone.lab[_BEHIND_GOBGP].established, "GoBGP to answer")
        network.converge(_Intent(network, chance, 0, 0))
        for run in range(1, runs + 1):
            deck = deck or chance.sample(pairs, len(pairs))
            wanted = _Intent(network, chance, run, network.intent.generation + 1)
            strike = Strike(backbone, network.peers, wanted, *deck.pop(), chance, settle)
            try:
                _Trial(network, wanted, strike, tally).play(bug)
            except AssertionError as error:
                error.add_note(f"seed {seed}, run {run}: {strike}")
                raise
            if tally.breaches:
                tally.breaches = [f"seed {seed}, run {run}, {strike}: {each}" for each in tally.breaches]
                break
    return tally


def catching(bug, folder):
    """The breaches that a few runs find with this bug planted, under the fault that should bring it out."""
    return campaign(10, 1, folder, pairs=[BUGS[bug].shown_by], bug=bug).breaches


class _Intent:
    def __init__(self, network, chance, run, generation):
        self.run, self.generation, self.names = run, generation, names_of(chance)
        headends, templates = headends_and_templates(chance, run, generation, self.names)
        peers = [peer.entry(headends=[self.names[router]]) for router, peer in network.peers.items()]
        reflector = {"address": "127.0.0.1", "port": network.gobgp.port, "reflector": True}
        peers.append(peers[0] | reflector | {"headends": [self.names[_BEHIND_GOBGP]]})
        self.data = network.backbone.intent(*headends, peers=peers, templates=templates)
        self.plan = compile_intent([self.data])

    def of(self, router):
        return self.plan.headends[self.names[router]]

    def configuration(self, router):
        return self.plan.dialect(self.names[router], "netconf").from_model(self.of(router).headend)

    def routes(self, controllers):
        plans = self.plan.headends.values()
        return {(name, each.headend.router_id, digest_of(each.advertisement)) for name in controllers for each in plans}

    def policies(self, router):
        return _forwarding(outcomes_of(self.of(router).headend, self.plan.network.controller))


def _forwarding(outcomes):
    """Without which of the two controllers each path came from."""
    return {
        (policy.color, path.candidate.origin, path.candidate.path, path.template, path.role)
        for policy in outcomes
        for path in policy.paths
    }


class _Network:
    def __init__(self, backbone, gobgp, settle):
        self.backbone, self.lab, self.gobgp, self.settle = backbone, backbone.lab, gobgp, settle
        self.peers = {name: backbone.peer(name) for name in ("pe1", "pe2")}
        self.intent = None  # the one that it has converged on
        self.kept = {}  # by router: the colors that must stay up
        self.downs = []
        for router in self.lab.headends:
            self.lab.call(self.lab[router]._router.subscribe, lambda router=router: self._look_at(router))

    def converge(self, wanted):
        self.backbone.servers = {name: self.lab[router] for router, name in wanted.names.items()}
        result = self.backbone.converge(wanted.data, settle_time=self.settle)
        assert not (kept := [each.warnings for each in result.headends.values() if each.kept]), kept
        self.intent = wanted

    def await_sessions(self):
        def all_up():
            statuses = (each.client.status() for each in self.backbone.controllers.values())
            return all(peer.established and not peer.headends_behind for each in statuses for peer in each.peers)

        eventually(all_up, "the sessions to come back", seconds=120, pause=0.3)

    def configuration(self, router):
        return (
            self.intent.plan.dialect(self.intent.names[router], "netconf").parse(self.lab[router].running_xml).objects
        )

    def routes(self, names):
        """A digest for each controller and router, whatever name it has there."""
        holdings = ((name, self.backbone.controllers[name].client.holdings()) for name in names)
        return {(name, held.router_id, held.digest) for name, each in holdings for held in each.values() if held.routes}

    def _look_at(self, router):
        """At every UPDATE and every change of configuration."""
        up = {policy.color for policy in self.lab[router]._router.outcomes() if policy.state == "up"}
        self.downs += (f"{router}: color {color} went down" for color in self.kept.get(router, set()) - up)


class _Trial:
    def __init__(self, network, wanted, strike, tally):
        self.network, self.wanted, self.strike, self.tally = network, wanted, strike, tally
        self.lab, self.controllers = network.lab, network.backbone.controllers
        self.dead = strike.controller if strike.fault == "dead replica" else None
        self.present = [name for name in self.controllers if name != self.dead]

    def play(self, bug):
        network, wanted, strike, tally = self.network, self.wanted, self.strike, self.tally
        before = {router: network.configuration(router) for router in wanted.names}, network.routes(self.present)
        tally.renames += wanted.names != network.intent.names
        kept = {router: self._colors(wanted, router) & self._colors(network.intent, router) for router in wanted.names}
        strike.arm()
        network.kept = kept | {strike.victim: kept[strike.victim] - strike.harmed}

        result = self._roll_out(bug)
        green = result is not None and not result.error and not any(each.error for each in result.headends.values())
        tally.exits["green" if green else "red" if result else "killed"] += 1
        if green:
            tally.breaches += self._falsehoods(result)
        strike.heal()
        network.await_sessions()
        eventually(lambda: not any(self.lab[router].left_behind for router in wanted.names), "locks to go")
        tally.faults[strike.fault, strike.step] += strike.struck.is_set()
        if self._breached():
            return
        if result:
            self._check_outcomes(result, *before)
        outcomes = result.headends.values() if result else ()
        tidy = result and not any(each.kept or each.outcome == "unknown" for each in outcomes)
        if tidy and result.error:  # all is as before, so the next run starts from there
            eventually(lambda: self._holds(network.intent), "the earlier state")
        else:
            if not (tidy and green) or self.dead is not None:
                tally.reruns += 1
                network.converge(wanted)
            network.intent = wanted
            eventually(lambda: self._holds(wanted) and self._verified(), "the intended state")
        self._breached()

    @staticmethod
    def _colors(intent, router):
        return {policy.color for policy in intent.of(router).headend.policies}

    def _breached(self):
        self.tally.breaches += [*map(str, self.lab.breaches), *self.network.downs]
        return self.tally.breaches

    def _roll_out(self, bug):
        """None if it was killed."""
        strike, (receiving, sending) = self.strike, FORKS.Pipe(duplex=False)
        timeout = {"ansible_command_timeout": 2} if strike.fault == "stalled router" else {}
        routers = {name: self.lab[router].variables | timeout for router, name in self.wanted.names.items()}
        folders = {name: each.folder for name, each in self.controllers.items()}
        settings = RolloutOptions(max_removal=100, wait_timeout=_PATIENCE, settle_time=self.network.settle)
        strike.playbook = FORKS.Process(
            target=playbook, args=(self.wanted.data, routers, folders, settings, bug, sending)
        )
        strike.playbook.start()
        sending.close()
        while strike.fault == "killed controller" and strike.variant and not receiving.poll(0.05):
            if strike.struck.is_set() and not self.controllers[strike.controller].running:
                self.controllers[strike.controller].start()  # as systemd would
        try:
            return receiving.recv()
        except EOFError:
            assert strike.fault == "killed playbook", "the rollout crashed"
            return None
        finally:
            strike.playbook.join()
            receiving.close()

    def _falsehoods(self, result):
        """How the headends differ from the intent at the moment when a run exits 0."""
        for router, name in self.wanted.names.items():
            # What a dead controller left at a reflector without BGP-LS is beyond a run's sight, and it warns of that.
            unseen = self.dead is not None and router == _BEHIND_GOBGP
            if not unseen and _forwarding(self.lab[router].policies()) != self.wanted.policies(router):
                yield f"{router}: the run was green, but the policies are not the intended ones"
            wrong = differing(self.network.configuration(router), self.wanted.configuration(router))
            if {*map(str, wrong)} - {*result.headends[name].kept}:
                yield f"{router}: the run was green, but the configuration is not the intended one"

    def _check_outcomes(self, result, configurations, routes):
        for router, name in self.wanted.names.items():
            each, config = result.headends[name], self.network.configuration(router)
            self.tally.outcomes[each.outcome] += 1
            if each.outcome == "unknown":
                continue
            assert not each.after or not differing(config, each.after), "the result is not what the router holds"
            assert each.outcome in (("unchanged", "rolled back") if result.error else ("changed",)), result.error
            expected = configurations[router] if result.error else self.wanted.configuration(router)
            left = [ref for ref in differing(config, expected) if str(ref) not in each.kept]
            # A router whose pruning failed says so, and has only templates and NRPs to spare.
            assert not left or (each.error and all(ref not in expected and config[ref].provides for ref in left)), left
        if all(each.outcome != "unknown" for each in result.headends.values()):
            assert self.network.routes(self.present) == (routes if result.error else self.wanted.routes(self.present))

    def _holds(self, intent):
        for router in intent.names:
            assert not (wrong := differing(self.network.configuration(router), intent.configuration(router))), wrong
            if _forwarding(self.lab[router].policies()) != intent.policies(router):
                return False
        assert self.network.routes(self.controllers) == intent.routes(self.controllers)
        return True

    def _verified(self):
        backbone, names = self.network.backbone, self.wanted.names
        backbone.servers = {name: self.lab[router] for router, name in names.items()}
        verdicts = backbone.verify(self.wanted.data, backbone.routes_to)
        return all(verdicts[names[router]].status == "ok" for router in self.network.peers)
