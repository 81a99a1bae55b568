"""The synchronous client of the controller. Threads may share one, and every wait has a deadline."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import NoneType
from typing import Any, Self, cast
from uuid import uuid4

from ..model.advertisement import Advertisement
from ..model.network import CodePoints, Controller
from ..model.route import PathReport
from . import json_codec, protocol
from .errors import ControllerBusy, ControllerError, ControllerTooOld, ControllerUnreachable
from .feeds import Feeds, TopologyFeed
from .link import LocalLink, Stream, StreamLink
from .replies import Holding, Publication, RouteChanges, Status, digest_of
from .settings import ControllerConfig

__all__ = [
    "ControllerBusy",
    "ControllerClient",
    "ControllerError",
    "ControllerTooOld",
    "ControllerUnreachable",
    "Holding",
    "Publication",
    "RouteChanges",
    "Status",
    "digest_of",
]

TIMEOUT = 120.0


class ControllerClient:
    def __init__(self, stream: Stream | LocalLink, *, timeout: float = TIMEOUT) -> None:
        """`stream` leads to `srte controller relay`. `timeout` is the deadline of each request, in seconds."""
        self._link = stream if isinstance(stream, LocalLink) else StreamLink(stream)
        self._timeout = timeout

    @classmethod
    def local(cls, state_dir: str | os.PathLike[str], *, timeout: float = TIMEOUT) -> Self:
        """The controller of this host. Nothing is opened before the first request."""
        return cls(LocalLink(Path(state_dir)), timeout=timeout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._link.close()

    def publish(
        self,
        controller: Controller,
        code_points: CodePoints,
        advertisements: Mapping[str, Advertisement],
        *,
        transaction: str | None = None,
        confirm_within: float | None = None,
        dry_run: bool = False,
    ) -> Publication:
        """Replace the settings, and the routes of these headends only. It returns once that is on disk.

        With `confirm_within`, it all reverts unless `confirm` comes in time. A transaction's ID serves once.
        Raises ControllerBusy, also in a dry run, if a pending transaction is in the way.
        """
        if confirm_within is not None and transaction is None:
            transaction = uuid4().hex
        held = self._ask("digests", Mapping[str, str], names=list(advertisements))
        kept = {name: digest for name, digest in held.items() if digest == digest_of(advertisements[name])}
        order = {
            "settings": {"controller": controller, "code_points": code_points},
            "advertisements": {name: each for name, each in advertisements.items() if name not in kept},
            "kept": kept,
            "transaction": transaction,
            "confirm_within": confirm_within,
            "dry_run": dry_run,
        }
        call = self._ask if dry_run else self._call
        return cast(Publication, call("publish", Publication, order=order))

    def confirm(self, transaction: str) -> None:
        """Make it permanent. This can be repeated; it fails if the transaction has reverted or is unknown."""
        self._call("confirm", NoneType, transaction=transaction)

    def cancel(self, transaction: str) -> None:
        """Revert it now, or bar it if it has yet to arrive. This can be repeated; it fails after `confirm`."""
        self._call("cancel", NoneType, transaction=transaction)

    def extend(self, transaction: str, seconds: float) -> None:
        """Let it revert `seconds` from now. It fails if the transaction has reverted or is unknown."""
        self._call("extend", NoneType, transaction=transaction, seconds=seconds)

    def forget(self, names: Iterable[str]) -> Mapping[str, RouteChanges]:
        """Withdraw all routes of these headends and drop them. A name that is not held is not in the result."""
        return cast(Mapping[str, RouteChanges], self._call("forget", Mapping[str, RouteChanges], names=list(names)))

    def holdings(self, names: Iterable[str] | None = None) -> Mapping[str, Holding]:
        """What the controller holds for each headend.

        A headend is left out only if it can have no route of ours. One that was forgotten is listed until its routes
        are known to be withdrawn.
        """
        wanted = None if names is None else list(names)
        return cast(Mapping[str, Holding], self._ask("holdings", Mapping[str, Holding], names=wanted))

    def advertisements(self, names: Iterable[str]) -> Mapping[str, Advertisement]:
        """The stored routes. A name that is not held is not in the result."""
        stored = self._ask("advertisements", Mapping[str, Advertisement], names=list(names))
        return cast(Mapping[str, Advertisement], stored)

    def reports(self, router_ids: Iterable[str]) -> Mapping[str, tuple[PathReport, ...]]:
        """What each headend says in BGP-LS now. An absent one is not observed; an empty one says it has no path."""
        texts = self._ask("reports", Mapping[str, tuple[str, ...]], router_ids=list(router_ids))
        return {
            router_id: tuple(json_codec.loads(PathReport, text) for text in each) for router_id, each in texts.items()
        }

    def feeds(self, router_ids: Iterable[str], *, detailed: bool = True) -> Feeds:
        """The same, apart for each peer and producer. Unless `detailed`, it tells only which paths are up."""
        return cast(Feeds, self._ask("feeds", Feeds, router_ids=list(router_ids), detailed=detailed))

    def topology(self) -> tuple[TopologyFeed, ...]:
        """The topology NLRIs of each established peer that has BGP-LS. `topology_feed.live_link_state` reads them."""
        try:
            return cast(tuple[TopologyFeed, ...], self._ask("topology", tuple[TopologyFeed, ...]))
        except ControllerError as error:
            if "KeyError: 'topology'" not in str(error):  # how earlier releases refuse a call that they do not know
                raise
            raise ControllerTooOld(
                "the running controller is of an earlier release, which keeps no topology. "
                "Install this release of srte on its host, and restart it."
            ) from None

    def settings(self) -> ControllerConfig:
        """The identity, peers and code points of the last publish."""
        return cast(ControllerConfig, self._ask("settings", ControllerConfig))

    def status(self) -> Status:
        return cast(Status, self._ask("status", Status))

    def _call(self, call: str, answer: Any, **arguments: object) -> Any:
        return protocol.read_reply(self._link.exchange(protocol.request(call, arguments), self._timeout), answer)

    def _ask(self, call: str, answer: Any, **arguments: object) -> Any:
        """Makes a read-only call, so that a failure never counts as maybe applied."""
        try:
            return self._call(call, answer, **arguments)
        except ControllerError as error:
            error.maybe_applied = False
            raise
