import pytest

from tests.support.ansible import Workplace
from tests.support.intents import fleet
from tests.support.lab import running_lab


@pytest.fixture
def here(tmp_path):
    return Workplace(tmp_path / "work")


@pytest.fixture
def lab(tmp_path, here):
    """Four lab headends and their controller, in the workplace's inventory. No test may breach the invariant."""
    with running_lab([fleet(size=4)], tmp_path) as running:
        running.await_sessions()
        here.inventory(running.headends, srte_controller_state=running.controller_state)
        yield running
        assert running.breaches == []
