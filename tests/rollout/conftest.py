import pytest

from tests.support.backbone import running_backbone
from tests.support.intents import fleet
from tests.support.lab import running_lab
from tests.support.lab_server import lab_servers
from tests.support.netconfd import netconfds
from tests.support.rollouts import Network


@pytest.fixture
def real(tmp_path):
    """Two netconfd servers, and no controller."""
    with netconfds(2) as (pe1, pe2):
        yield Network({"pe1": pe1, "pe2": pe2}, tmp_path)


@pytest.fixture
def faulty(tmp_path):
    """Two of the lab's servers, which count requests and can misbehave, and no controller."""
    with lab_servers(2) as (pe1, pe2):
        yield Network({"pe1": pe1, "pe2": pe2}, tmp_path)


@pytest.fixture
def lab(tmp_path):
    """Two lab headends and their controller. No test may breach the invariant."""
    with running_lab([fleet()], tmp_path) as running:
        running.await_sessions()
        yield running
        assert running.breaches == []


@pytest.fixture
def live(lab):
    return Network(lab.headends, lab.client)


@pytest.fixture
def backbone(tmp_path):
    """Two lab headends and a controller. The test says who peers with it, and how that peer misbehaves."""
    with running_backbone(tmp_path) as running:
        yield running
        assert running.lab.breaches == []
