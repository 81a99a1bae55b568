import pytest

from plugins.plugin_utils.controller.client import ControllerClient
from plugins.plugin_utils.controller.daemon import Daemon
from plugins.plugin_utils.model.network import CodePoints
from tests.support.bgp_peer import ScriptedPeer, running_speakers
from tests.support.controller import identity, running_controller


@pytest.fixture
def speakers():
    with running_speakers() as speakers:
        yield speakers


@pytest.fixture
def client(speakers, tmp_path):
    """The client of a daemon that is embedded in this process."""
    daemon = Daemon(tmp_path / "state")
    speakers.run(daemon.start())
    yield ControllerClient.local(tmp_path / "state")
    speakers.run(daemon.stop())


@pytest.fixture
def controller(tmp_path):
    """A daemon that can be killed."""
    with running_controller(tmp_path / "state") as controller:
        yield controller


@pytest.fixture
def router():
    with ScriptedPeer("127.0.0.2") as router:
        yield router


@pytest.fixture
def publish(client, router):
    """Publish with `router` as the only peer."""
    return lambda advertisements, **options: client.publish(
        identity(router.peer()), CodePoints(), advertisements, **options
    )
