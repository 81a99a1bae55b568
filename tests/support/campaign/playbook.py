"""The rollout in a process of its own, so that it can be killed. It stands for ansible-playbook."""

import gc
import logging
from collections import namedtuple

import tests.support.backbone  # noqa: F401  (the controllers are forked from here too)
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.controller.client import ControllerClient
from plugins.plugin_utils.rollout import route_change, transaction
from plugins.plugin_utils.rollout.controllers import Controllers
from plugins.plugin_utils.rollout.deploy import deploy
from plugins.plugin_utils.rollout.evidence.convergence import Convergence
from tests.support.intents import fleet, policy

compile_intent([fleet(policy())])  # so that no fork has to load the YANG
gc.freeze()  # nor to copy every page when it collects garbage


def playbook(wanted, routers, folders, settings, bug, sending):
    logging.disable()
    if bug:
        BUGS[bug].plant()
    controllers = Controllers({name: ControllerClient.local(folder) for name, folder in folders.items()})
    sending.send(deploy(compile_intent([wanted]), routers, controllers, settings))


def _routes_before_templates():
    in_order = transaction.Rollout._change

    def change(self):
        for each in self._publisher._controllers:
            each.publish(each.change.interim)
        in_order(self)

    transaction.Rollout._change = change


def _static_after_withdrawal():
    transaction.adding_first = lambda name, stages, losing_routes: stages


def _withdrawal_before_proof():
    route_change._superseded = lambda wanted, diffs: {}


def _no_look_at_reports():
    Convergence.wait = lambda self, timeout, settle: self.installed.update(dict.fromkeys(self._expectations, "yes"))


Bug = namedtuple("Bug", "plant shown_by")
BUGS = {
    "routes sent before their templates": Bug(_routes_before_templates, ("refused RPC", "prune")),
    "a static policy that a dying run takes back": Bug(
        _static_after_withdrawal, ("killed playbook", "confirm the alteration")
    ),
    "old paths withdrawn before new ones are proved": Bug(_withdrawal_before_proof, ("dropped route", "throughout")),
    "no look at the reports": Bug(_no_look_at_reports, ("late reports", "throughout")),
}
