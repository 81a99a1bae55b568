import pytest

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.resources.base import Task
from plugins.plugin_utils.resources.states import run
from tests.support.lab_server import lab_server


class Tasks:
    """Runs the resource modules' tasks on one router, without the seconds that Ansible takes to start."""

    def __init__(self, variables, platform="reference", controller=None):
        self.variables, self.platform, self.controller = variables, platform_named(platform), controller
        self.warnings = []

    def attempt(self, resource, state, config=None, *, check=False, diff=False, **options):
        task = Task("pe1", resource, self.platform, state, config, **options)
        outcome = run(task, self.variables, self.controller, check=check, diff=diff)
        self.warnings = outcome.warnings
        return outcome.values

    def __call__(self, *arguments, **options):
        result = self.attempt(*arguments, **options)
        assert not result.get("failed"), result["msg"]
        return result

    def converge(self, *arguments, **options):
        """The task changes something, says truly what it left, and changes nothing the second time."""
        result = self(*arguments, **options)
        assert result["changed"]
        assert result["commands"]
        again = self(*arguments, **options)
        assert (again["changed"], again["commands"], again["before"]) == (False, [], result["after"])
        return result

    def refusal(self, *arguments, **options):
        try:
            result = self.attempt(*arguments, **options)
        except SrteError as error:
            return str(error)
        assert result.get("failed"), result
        assert not result["changed"]
        return result["msg"]

    def gathered(self, resource):
        return self(resource, "gathered")["gathered"]

    @staticmethod
    def policy(color, *labels, preference=100, endpoint="192.0.2.9", **path):
        paths = [{"preference": preference, **path, "segment_lists": [{"segments": list(labels)}]}]
        return {"color": color, "endpoint": endpoint, "candidate_paths": paths}


@pytest.fixture(scope="session")
def tasks_on():
    return Tasks


@pytest.fixture
def server():
    with lab_server() as started:
        yield started


@pytest.fixture
def task(server):
    return Tasks(server.variables)
