"""Rollouts through the core, without the seconds that Ansible takes to start."""

from contextlib import contextmanager

from lxml import etree

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.rollout.deploy import deploy
from plugins.plugin_utils.rollout.job import RolloutOptions, job_for
from plugins.plugin_utils.rollout.verify import verify
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.headend_xml import EVERYTHING


class Network:
    """Some servers by name, and where their routes go: a folder, or a controller's client."""

    def __init__(self, servers, routes_to):
        self.servers, self.routes_to = servers, routes_to
        self.warned = []
        self.warn = self.warned.append

    def deploy(self, intent, *, limit=None, variables=None, decommission=(), **settings):
        plan = compile_intent([intent])
        names = [name for name in limit or self.servers if name in plan.headends or name in decommission]
        routers = {name: self.servers[name].variables | (variables or {}) for name in names}
        settings = RolloutOptions(**{"settle_time": 0, "max_removal": 100, **settings})
        return deploy(plan, routers, self.routes_to, settings, decommission, self.warn)

    def converge(self, intent, **settings):
        result = self.deploy(intent, **settings)
        assert not result.error, result.error
        assert not [each.error for each in result.headends.values() if each.error]
        return result

    def verify(self, intent, controller=None):
        plan = compile_intent([intent])
        jobs = [job_for(name, self.servers[name].variables, plan) for name in plan.headends]
        return verify(jobs, plan.network, controller, 10)

    def running(self, name="pe1", datastore="running"):
        """A reference headend's configuration, read over a session of its own."""
        with NetconfSession(self.servers[name].target) as session:
            data = session.get_config(datastore, EVERYTHING)
        leaves = (element for element in data.iter() if not len(element) and (element.text or "").strip())
        return sorted(f"{_place(element)}={element.text}" for element in leaves)

    def templates(self, name="pe1"):
        return [int(line.rpartition("=")[2]) for line in self.running(name) if "/template[" in line and "]/id=" in line]

    def by_hand(self, xml, name="pe1"):
        with self.editing(xml, name) as session:
            session.commit()

    @contextmanager
    def editing(self, xml, name="pe1"):
        with NetconfSession(self.servers[name].target) as session:
            session.edit("candidate", xml)
            yield session


def _place(element):
    def step(each):
        first = each[0].text if len(each) and not len(each[0]) else None
        name = etree.QName(each).localname
        return (
            f"{name}[{first}]" if name in ("template", "nrp", "policy", "candidate-path", "segment") and first else name
        )

    return "/".join(map(step, [*reversed(list(element.iterancestors())), element][3:]))


def outcomes(result):
    return {name: each.outcome for name, each in result.headends.items()}
