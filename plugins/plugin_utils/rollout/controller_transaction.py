"""One controller's part in a rollout: what it is to publish, and the way back."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from uuid import uuid4

from ..controller.client import ControllerClient, ControllerError, ControllerUnreachable, Status
from .controllers import title_of
from .job import RolloutOptions
from .route_change import RouteChange, Routing


class ControllerTransaction:
    def __init__(self, name: str, client: ControllerClient, status: Status, settings: RolloutOptions) -> None:
        self.name, self.title, self.client = name, title_of(name), client
        self.status = status  # as it was before anything changed
        self.change = RouteChange()
        self.touched = False  # a publish was sent to it
        self._settings = settings
        self._cancelled = False
        self._pending: tuple[str, Routing] | None = None
        self._confirmed: Routing | None = None  # None while that is still `change.before`

    @property
    def has_confirmed(self) -> bool:
        return self._confirmed is not None

    @property
    def goal(self) -> Routing:
        return self.change.before if self._cancelled else self.change.after

    def publish(self, routing: Routing) -> None:
        """Publishes with a timer, so that the controller reverts unless `confirm` follows."""
        if routing != (self._confirmed or self.change.before) and routing.settings.controller:
            self.touched, self._pending = True, (uuid4().hex, routing)
            self._send(routing, transaction=self._pending[0])

    def beat(self) -> None:
        if pending := self._pending:
            with suppress(ControllerError):
                self.client.extend(pending[0], self._settings.confirm_timeout / 2)

    def confirm(self) -> None:
        if pending := self._pending:
            self._with_retries(lambda: self.client.confirm(pending[0]))
            self._pending, self._confirmed = None, pending[1]

    def cancel(self, *, retry: bool = True) -> None:
        """Takes back what waits for its confirmation."""
        pending, self._pending, self._cancelled = self._pending, None, True
        if pending:
            self._with_retries(lambda: self.client.cancel(pending[0]), self._settings.wait_timeout if retry else 0)

    def restore(self) -> None:
        """Takes back what was confirmed. A controller that had no settings keeps the new ones."""
        if confirmed := self._confirmed:
            before = self.change.before
            settings = before.settings if before.settings.controller else confirmed.settings
            self._with_retries(lambda: self._send(Routing(settings, before.advertisements)))
            self._confirmed = None
            self.forget(before.advertisements.keys() - self.status.headends.keys())

    def forget(self, names: Iterable[str]) -> None:
        if names := list(names):
            self.client.forget(names)

    def _send(self, routing: Routing, transaction: str | None = None) -> None:
        controller, timer = routing.settings.controller, self._settings.confirm_timeout / 2 if transaction else None
        assert controller
        code_points, routes = routing.settings.code_points, routing.advertisements or self.change.lookup_headend
        self.client.publish(controller, code_points, routes, transaction=transaction, confirm_within=timer)

    def _with_retries(self, request: Callable[[], None], seconds: float | None = None) -> None:
        """Repeats a request while the controller is away, as when systemd restarts it."""
        deadline = time.monotonic() + (self._settings.wait_timeout if seconds is None else seconds)
        while True:
            try:
                return request()
            except ControllerUnreachable:
                if time.monotonic() >= deadline:
                    raise
            time.sleep(0.2)
