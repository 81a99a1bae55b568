"""One lab headend: a NETCONF server and BGP sessions around one SR Policy module."""

import asyncio
from collections.abc import Callable
from dataclasses import replace

from ..bgp.session.session import Identity, Session
from ..bgp.session.tcp import explain
from ..controller.settings import ControllerConfig
from ..headend.peering import HeadendPeering
from ..headend.rib import Rib
from ..headend.router import Router
from ..headend.state import state_tree
from ..model.errors import SrteError
from ..model.network import Peer
from ..netconf_server.server import HOST, NetconfServer
from ..platforms.reference.netconf import ReferenceNetconf
from ..schema.xml import to_xml


class LabHeadend:
    def __init__(
        self, router: Router, server: NetconfServer, dialect: ReferenceNetconf, settings: Callable[[], ControllerConfig]
    ) -> None:
        """`settings` gives the controller's, from which the headend takes its AS and its code points."""
        self.name, self.router_id = router.headend.name, router.headend.router_id
        self.router = router
        self.server = server
        self.sessions: list[Session] = []
        self._rib = Rib(router)
        self._settings = settings
        self._listener: asyncio.Server | None = None
        server.on_change = lambda: router.configure(dialect.model.to_model(dialect.parse(server.running_xml)))
        server.state = lambda: to_xml(
            dialect.model.schema, state_tree(dialect.model.schema, self.router_id, router.outcomes())
        )

    async def listen(self, address: str, asn: int) -> Peer:
        """Wait for the controller's call, and return this headend as its peer."""
        try:
            self._listener = await asyncio.start_server(self._accept, address, 0)
        except OSError as error:
            raise SrteError(
                f"{self.name} cannot listen for BGP on {address}: {explain(error)}.\n"
                "  Add that address to the loopback interface (Linux has it already), or use --no-controller."
            ) from None
        await self.peer_with(Peer(HOST, asn, passive=True))
        return Peer(address, asn, self._listener.sockets[0].getsockname()[1], headends=frozenset({self.name}))

    async def peer_with(self, *peers: Peer) -> None:
        """Make these internal peers, such as route reflectors, the headend's only ones."""
        await asyncio.gather(*(session.stop() for session in self.sessions))
        self.sessions = [
            Session(
                Identity(peer.asn, self.router_id),
                peer,
                HeadendPeering(self.router, self._rib, lambda: self._settings().code_points),
            )
            for peer in peers
        ]
        for session in self.sessions:
            session.start()

    async def stop(self) -> None:
        """The routes go first, since stopping NETCONF may roll a template back."""
        if self._listener:
            self._listener.close()
        await self.peer_with()
        await self.server.stop()

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        session, controller = next(iter(self.sessions), None), self._settings().controller
        if not (session and session.peer.passive and controller):
            writer.transport.abort()
            return
        session.identity = replace(session.identity, asn=controller.asn)
        session.peer = replace(session.peer, asn=controller.asn)
        session.accept(reader, writer)
