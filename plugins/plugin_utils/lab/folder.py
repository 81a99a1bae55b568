"""The lab's state folder. The lab removes what it put there, and touches nothing else."""

import fcntl
import os
import shlex
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import yaml

from ..bgp.session.tcp import explain
from ..controller.protocol import SOCKET_NAME
from ..controller.store import Store
from ..files import write_file
from ..model.errors import SrteError
from ..netconf_server.access import Access
from ..netconf_server.server import HOST
from .shared_settings import SharedSettings

Variables = dict[str, str | int]


class LabFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.inventory = self.path / "inventory.yml"
        self.client_key = self.path / "client_key"
        self.known_hosts = self.path / "known_hosts"
        self.controller = self.path / "controller"
        self._socket = self.path / SOCKET_NAME
        self._lock = self.path / "lab.lock"  # a killed lab leaves it, and so marks the other files as its own
        self._files = self.inventory, self.client_key, self.known_hosts, self._socket

    @contextmanager
    def claimed(self) -> Iterator[None]:
        lock = self._take_lock()
        try:
            self._clear()
            yield
        finally:
            self._clear()
            self._lock.unlink(missing_ok=True)
            os.close(lock)

    def link_controller(self, folder: Path) -> None:
        """So that `srte controller` finds it under the lab's own --state too."""
        self._socket.symlink_to(folder / SOCKET_NAME)

    def login(self, access: Access) -> Variables:
        known_hosts = str(self.known_hosts).replace("%", "%%")  # ssh reads % as the start of a token
        quoted = f'"{known_hosts}"' if " " in known_hosts else known_hosts
        options = (f"UserKnownHostsFile={quoted}", "IdentitiesOnly=yes")
        return {
            "ansible_user": access.user,
            "ansible_private_key_file": str(self.client_key),
            "ansible_ssh_common_args": " ".join(f"-o {shlex.quote(option)}" for option in options),
        }

    def write_inventory(self, access: Access, ports: Mapping[str, int], controller: Path | None) -> None:
        """The inventory comes last and whole, so whoever waits for it finds a lab that is ready."""
        access.write_client_key(self.client_key)
        write_file(self.known_hosts, "".join(access.known_hosts_line(HOST, port) for port in ports.values()).encode())
        group = {
            "vars": self.login(access) | ({"srte_controller_state": str(controller)} if controller else {}),
            "hosts": {name: {"ansible_host": HOST, "ansible_port": port} for name, port in ports.items()},
        }
        text = yaml.safe_dump({"headends": group}, sort_keys=False, width=1000)
        write_file(self.inventory, f"# Written by srte lab, which removes it when it stops.\n{text}".encode())

    def _take_lock(self) -> int:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            in_the_way = [path for path in (*self._files, self.controller) if os.path.lexists(path)]
            if in_the_way and not self._lock.exists():
                raise SrteError(
                    f"{in_the_way[0]} is not a lab's, and the lab would replace it.\n  Name another folder."
                )
            lock = os.open(self._lock, os.O_RDWR | os.O_CREAT, 0o600)
        except OSError as error:
            remedy = "Name a folder that this user may write."
            raise SrteError(f"The lab cannot keep its state in {self.path}: {explain(error)}.\n  {remedy}") from None
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(lock)
            raise SrteError(f"A lab already runs in {self.path}.\n  Stop it, or name another folder.") from None
        return lock

    def _clear(self) -> None:
        for path in self._files:
            path.unlink(missing_ok=True)
        if SharedSettings(self.controller).path.exists():
            shutil.rmtree(self.controller)


def empty_controller_folder(folder: Path) -> None:
    """New headends hold no templates, so the routes of an earlier lab must not reach them."""
    try:
        if SharedSettings(folder).path.exists():
            Store(folder).close()  # it raises if a controller still runs there
            shutil.rmtree(folder)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise SrteError(f"{folder} holds files that are not a lab's.\n  Name a new or empty folder.")
    except OSError as error:
        remedy = "Name a folder that this user may write."
        raise SrteError(f"The controller cannot keep its state in {folder}: {explain(error)}.\n  {remedy}") from None
