"""The whole lab: a headend for each reference headend of an intent, a controller, and an inventory for them."""

import asyncio
import logging
import resource
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from ipaddress import IPv4Address
from pathlib import Path
from typing import Self

from ..compiler.plan import Plan
from ..controller.settings import ControllerConfig
from ..headend.router import Breach, Router
from ..model.errors import SrteError
from ..model.network import Controller
from ..model.problem import listing
from ..netconf_server.access import Access
from ..netconf_server.schema import HeadendSchema
from ..netconf_server.server import HOST, NetconfServer
from ..platforms import platform_named
from ..platforms.reference import reference_dialect
from ..transport.limits import raise_descriptor_limit
from .controller import LabController
from .folder import LabFolder, empty_controller_folder
from .headend import LabHeadend
from .shared_settings import SharedSettings

log = logging.getLogger("srte.lab")

FIRST_BGP_ADDRESS = IPv4Address("127.1.0.1")  # a BGP speaker knows its peers by address, so each headend has its own
STAND_IN = Controller(asn=64512, router_id=HOST)  # for an intent that has no controller
DESCRIPTORS_PER_HEADEND = 5  # two listeners, both ends of the BGP session, and one NETCONF session
SPARE_DESCRIPTORS = 64
START_TIMEOUT = 120


class Lab:
    """Use it in `async with lab.running()`. The headends start empty; the intent only says which there are."""

    def __init__(
        self, plan: Plan, folder: Path, *, controller: bool = True, controller_state: Path | None = None
    ) -> None:
        """With `controller_state`, a LabController is expected to run in that folder, in another process."""
        intended = [each.headend for each in plan.headends.values()]
        self.left_out = [each for each in intended if not platform_named(each.platform).is_reference]
        if len(self.left_out) == len(intended):
            raise SrteError(
                "The lab has only reference headends, and this intent has none.\n"
                "  Set platform: reference on the headends that you want to try."
            )
        self.folder = LabFolder(folder)
        self.controller_state = (controller_state or self.folder.controller).absolute() if controller else None
        self.embeds_controller = controller and controller_state is None
        self.access = Access()
        self.breaches: list[Breach] = []
        self._controller = plan.network.controller or STAND_IN
        self._code_points = plan.network.code_points
        self._shared = SharedSettings(self.controller_state) if self.controller_state else None

        schema, dialect = HeadendSchema(plan.overrides.augments), reference_dialect(plan.overrides.augments)
        routers = (
            Router(each.name, each.router_id, self._record)
            for each in intended
            if platform_named(each.platform).is_reference
        )
        headends = (LabHeadend(each, NetconfServer(schema, self.access), dialect, self._settings) for each in routers)
        self.headends = {headend.name: headend for headend in headends}

    @asynccontextmanager
    async def running(self) -> AsyncIterator[Self]:
        _check_descriptors(len(self.headends))
        async with AsyncExitStack() as stack:
            stack.enter_context(self.folder.claimed())
            stack.push_async_callback(self._stop_headends)
            for headend in self.headends.values():
                await headend.server.start()
            if self.controller_state:
                await self._wire(self.controller_state)
            if self.embeds_controller:
                await self._await_sessions(await stack.enter_async_context(LabController(self.folder.controller)))
            ports = {name: headend.server.port for name, headend in self.headends.items()}
            self.folder.write_inventory(self.access, ports, self.controller_state)
            yield self

    async def _wire(self, folder: Path) -> None:
        empty_controller_folder(folder)
        peers = [
            await headend.listen(str(FIRST_BGP_ADDRESS + position), self._controller.asn)
            for position, headend in enumerate(self.headends.values())
        ]
        router_ids = (headend.router_id for headend in self.headends.values())
        SharedSettings(folder).write_router_ids(
            {peer.address: each for peer, each in zip(peers, router_ids, strict=True)}
        )
        SharedSettings(folder).write(
            ControllerConfig(replace(self._controller, peers=tuple(peers), listen=None), self._code_points)
        )
        self.folder.link_controller(folder)

    async def _await_sessions(self, controller: LabController) -> None:
        """Until the controller has heard from every headend in BGP-LS."""
        silent = {headend.router_id: name for name, headend in self.headends.items()}
        try:
            async with asyncio.timeout(START_TIMEOUT):
                while silent:
                    await asyncio.sleep(0.02)
                    for router_id in await controller.reports(tuple(silent)):
                        del silent[router_id]
        except TimeoutError:
            remedy = "See that no firewall filters the loopback interface, or use --no-controller."
            raise SrteError(f"The controller did not reach {listing(silent.values())}.\n  {remedy}") from None

    async def _stop_headends(self) -> None:
        await asyncio.gather(*(headend.stop() for headend in self.headends.values()))

    def _settings(self) -> ControllerConfig:
        return self._shared.read() if self._shared else ControllerConfig(code_points=self._code_points)

    def _record(self, breach: Breach) -> None:
        self.breaches.append(breach)
        log.warning("breach: %s", breach)


def _check_descriptors(headends: int) -> None:
    raise_descriptor_limit()
    needed = headends * DESCRIPTORS_PER_HEADEND + SPARE_DESCRIPTORS
    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit != resource.RLIM_INFINITY and limit < needed:
        raise SrteError(
            f"A lab of {headends:,} headends needs {needed:,} open files, and the limit is {limit:,}.\n"
            "  Raise the hard limit (ulimit -Hn), or start fewer headends."
        )
