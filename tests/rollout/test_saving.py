"""A confirmed change must survive a reboot. Over NETCONF the router is netconfd, with a startup datastore."""

import pytest
from lxml import etree

from plugins.plugin_utils.device.session import NetconfConfiguration
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.rollout.publisher import FilePublisher
from plugins.plugin_utils.schema.xml import NETCONF
from plugins.plugin_utils.transport.errors import Refused
from tests.support.intents import headend, intent, path, policy, static
from tests.support.netconfd import netconfd
from tests.support.rollouts import Network, outcomes
from tests.support.routers import router


def naming(template):
    return intent(headend(policy(path(template=template))))


@pytest.fixture
def network(tmp_path):
    (startup := tmp_path / "startup.xml").write_text(f'<config xmlns="{NETCONF}"/>')
    with netconfd(startup=startup) as server:
        yield Network({"pe1": server}, tmp_path)


def saved(network):
    """The IDs of the templates that the router would boot with."""
    return [int(each.text) for each in etree.parse(network.routes_to / "startup.xml").iterfind(".//{*}template/{*}id")]


@pytest.fixture
def saves(network, monkeypatch):
    """What the router would boot with after each of our saves. netconfd also saves by itself when it is confirmed."""
    found, save = [], NetconfConfiguration.save
    monkeypatch.setattr(NetconfConfiguration, "save", lambda self: save(self) or found.append(saved(network)))
    return found


def test_a_change_is_saved_but_not_under_check_nor_against_srte_save(network, saves):
    network.converge(naming(1), variables={"srte_save": "no"})
    network.converge(naming(2), check=True)
    assert saves == []
    network.converge(naming(2), remove_unverified=True)
    network.converge(naming(2), remove_unverified=True)
    assert saves == [[1, 2], [2]]


def test_a_template_is_saved_before_a_route_names_it_and_an_undo_is_saved_too(network, saves, monkeypatch):
    def fail(_):
        saves.append("routes")
        raise SrteError("the disk is full")

    monkeypatch.setattr(FilePublisher, "publish", fail)
    assert outcomes(network.deploy(naming(1))) == {"pe1": "rolled back"}
    assert saves == [[1], "routes", []]


def test_a_router_that_cannot_save_fails_and_gets_no_route(network, monkeypatch, tmp_path):
    def refuse(_):
        raise Refused("pe1: the router refused copy-config to startup.")

    monkeypatch.setattr(NetconfConfiguration, "save", refuse)
    result = network.deploy(naming(1))
    assert "set srte_save to false" in result.error
    assert outcomes(result) == {"pe1": "rolled back"} and not (tmp_path / "bgp").exists()


@pytest.mark.parametrize("platform", ["frr", "huawei_vrp", "nokia_sros"])
def test_a_command_line_saves_too(platform, tmp_path):
    def on(color):
        return intent(headend(static(color=color, **binding), platform=platform), templates=[], nrps=[])

    def startup():
        return device.server.saved() if platform == "frr" else device.server.router.show(device.server.router.startup)

    binding = {"binding-sid": 30001} if platform == "nokia_sros" else {}
    with router(platform, "cli") as device:
        network = Network({"pe1": device}, tmp_path)
        network.converge(on(111), variables={"srte_save": False})
        network.converge(on(222), check=True)
        assert "srte-" not in startup()
        network.converge(on(222))
        assert "color 222" in startup() and "color 111" not in startup()
