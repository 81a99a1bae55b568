"""The controller and its replicas, as one run reaches them."""

import shlex
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ..controller.client import ControllerClient, ControllerUnreachable, Status
from ..controller.settings import as_replica
from ..model.errors import SrteError
from ..model.network import Controller
from ..model.problem import listing
from ..transport.errors import Unreachable
from ..transport.ssh.connection import connect
from ..transport.ssh.target import target_from

Host = tuple[str, Mapping[str, object]]  # an inventory host, with its connection variables

MAIN = ""  # the name of the intent's `controller` among its replicas
_SSH_PORT = 22


def title_of(name: str) -> str:
    return f"replica {name}" if name else "the controller"


def intended_settings(controller: Controller | None, name: str) -> Controller | None:
    """Those of the intent's controller, or of its replica of this name."""
    if controller is None or name == MAIN:
        return controller
    return as_replica(controller, next(replica for replica in controller.replicas if replica.name == name))


@dataclass(frozen=True)
class Controllers:
    """Each by its name. One that could not be reached has the reason in place of a client."""

    clients: Mapping[str, ControllerClient | SrteError] = field(default_factory=dict)

    @classmethod
    def of(cls, given: "Controllers | ControllerClient") -> "Controllers":
        return given if isinstance(given, Controllers) else cls({MAIN: given})

    def check_names(self, controller: Controller | None) -> None:
        """Requires the playbook to say where each of the intent's replicas runs, or one would never get an update."""
        intended = {replica.name for replica in controller.replicas} if controller else set()
        if unplaced := sorted(intended - self.clients.keys()):
            raise SrteError(
                f"The intent has the replica {listing(unplaced)}, but nothing says where it runs.\n"
                f"  Set srte_controller_replicas: {{{unplaced[0]}: {{state: DIR, host: NAME}}}}."
            )
        if controller and (unknown := sorted(self.clients.keys() - intended - {MAIN})):
            raise SrteError(
                f"controller_replicas names {listing(unknown)}, which is no replica in the intent.\n"
                "  Add it to the controller's replicas, or take it out of srte_controller_replicas."
            )

    def poll_statuses(self) -> tuple[dict[str, tuple[ControllerClient, Status]], dict[str, SrteError]]:
        """The controllers that answer, with their status, and why the others do not. Raises if none answers."""
        present, missing = {}, {}
        for name, client in self.clients.items():
            try:
                if isinstance(client, SrteError):
                    missing[name] = client
                else:
                    present[name] = client, client.status()
            except ControllerUnreachable as error:
                missing[name] = error
        if not present:
            raise next(iter(missing.values()))
        first: dict[tuple[int, float], str] = {}
        for name, (_, status) in present.items():
            if (twin := first.setdefault((status.pid, status.started_at), name)) != name:
                raise SrteError(
                    f"{title_of(name)} and {title_of(twin)} are one process.\n  Give each its own state folder."
                )
        return present, missing


@contextmanager
def controller_at(
    state: str, host: Host | None, command: str, replicas: Mapping[str, tuple[str, Host | None]] | None = None
) -> Iterator[Controllers]:
    """The controller whose state folder is `state`, on this machine or on an inventory host, and its replicas."""
    with ExitStack() as stack:
        clients: dict[str, ControllerClient | SrteError] = {}
        for name, (its_state, its_host) in {MAIN: (state, host), **(replicas or {})}.items():
            try:
                clients[name] = stack.enter_context(_client(its_state, its_host, command))
            except (Unreachable, ControllerUnreachable) as error:
                if not replicas:
                    raise
                clients[name] = error
        yield Controllers(clients)


@contextmanager
def _client(state: str, host: Host | None, command: str) -> Iterator[ControllerClient]:
    if host is None or host[1].get("ansible_connection") in ("local", "ansible.builtin.local"):
        with ControllerClient.local(Path(state).expanduser()) as client:
            yield client
        return
    with connect(target_from(*host, _SSH_PORT)) as connection:
        relay = connection.execute(f"{command} controller relay --state {shlex.quote(state)}")
        with ControllerClient(relay) as client:
            try:
                client.holdings([])
            except SrteError as error:
                said = f" The command said: {relay.stderr()}" if relay.exit_status(wait=1) is not None else ""
                remedy = "Check controller_state and controller_command."
                raise ControllerUnreachable(f"{host[0]}: {error}{said}\n  {remedy}") from None
            yield client
