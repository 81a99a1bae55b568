"""The right server for any platform and transport, behind one face."""

from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from lxml import etree

from plugins.plugin_utils.dialects.base import Overrides
from plugins.plugin_utils.platforms import platform_named, platform_names
from plugins.plugin_utils.transport.cli.session import CliSession
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.environment import ROOT
from tests.support.frr import frr
from tests.support.lab_server import lab_server, vendor_schema
from tests.support.netconfd import netconfd, vendor_modules
from tests.support.standins.server import StandInServer, standin

EVERY_WAY = [(name, transport) for name in platform_names() for transport in platform_named(name).transports]
STANDINS = [name for name, transport in EVERY_WAY if transport == "cli" and name != "frr"]


@cache
def dialect_of(platform, transport):
    return platform_named(platform).dialect(transport, Overrides())


def sample(platform, transport, name):
    """tests/platforms/PLATFORM/NAME.xml or NAME.cfg, or nothing if there is no such file."""
    path = ROOT / "tests/platforms" / platform / f"{name}.{'cfg' if transport == 'cli' else 'xml'}"
    return path.read_text() if path.exists() else ""


@dataclass
class Router:
    platform: str
    transport: str
    server: object  # an Sshd before netconfd, a LabServer, a StandInServer or an Frr

    @property
    def dialect(self):
        return dialect_of(self.platform, self.transport)

    @property
    def variables(self):
        return self.server.variables | {"srte_transport": self.transport}

    @property
    def target(self):
        return self.server.target

    def session(self):
        """The product's own."""
        if self.transport == "cli":
            return CliSession(self.target, self.dialect.terminal, self.dialect.grammar.way_out)
        return NetconfSession(self.target, self.dialect.handler)

    def read(self):
        """The whole running configuration, as XML or CLI text."""
        if isinstance(self.server, StandInServer):
            return self.server.call(self.server.router.show)
        if self.transport == "cli":
            return self.server.show()
        with NetconfSession(self.target) as session:
            return etree.tostring(session.get_config("running"), encoding="unicode")

    def objects(self):
        return self.dialect.parse(self.read()).objects

    def change(self, text):
        """Commit the children of a <config>, or lines of configuration, as somebody else would."""
        if isinstance(self.server, StandInServer):
            self.server.call(self.server.router.load, text)
        elif self.transport == "cli":
            self.server.load(text)
        else:
            with NetconfSession(self.target) as session:
                session.edit("candidate", text)
                session.commit()


@contextmanager
def router(platform, transport, bare=False):
    """Unless it is `bare`, it holds the sample `prerequisites`: what we rely on and do not own."""
    with _server(platform, transport) as server:
        started = Router(platform, transport, server)
        if not bare and (prerequisites := sample(platform, transport, "prerequisites")):
            started.change(prerequisites)
        yield started


def _server(platform, transport):
    if transport == "cli":
        return frr() if platform == "frr" else standin(platform)
    if platform in ("huawei_vrp", "nokia_sros"):  # netconfd cannot load their YANG
        return lab_server(vendor_schema(platform))
    return netconfd() if platform == "reference" else netconfd(vendor_modules(platform))
