"""The play's hosts and their connection variables, as one task that drives them all needs them."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ansible import constants, context
from ansible.errors import AnsibleError

from ..model.errors import SrteError
from ..transport.ssh.settings import SETTINGS, AnsibleSettings, read_sources
from ..transport.ssh.value import Value
from .arguments import CONTROLLER_OPTIONS
from .dispatch import Dispatch
from .templating import plain

if TYPE_CHECKING:
    from ..rollout.controllers import Controllers

_KEYWORDS = {"user": "remote_user", "port": "port"}  # remote_user is also where Ansible puts -u
_COMMAND_LINE = {
    "key_file": ("private_key_file", "--private-key"),
    "timeout": ("timeout", "--timeout"),
    "ssh_common_args": ("ssh_common_args", "--ssh-common-args"),
    "ssh_extra_args": ("ssh_extra_args", "--ssh-extra-args"),
}


class Hosts:
    def __init__(
        self,
        task: Any,
        templar: Any,
        play_context: Any,
        task_vars: Mapping[str, Any],
        dispatch: Dispatch | None = None,
        taking_part: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        self.taking_part = taking_part or {}  # the hosts that a task which runs once is for, with their own arguments
        self._dispatch = dispatch
        self._task = task
        self._templar = templar
        self._play_context = play_context
        self._task_vars = task_vars
        self._manager = task.get_variable_manager()

    @property
    def current(self) -> str:
        return str(self._task_vars["inventory_hostname"])

    @cached_property
    def batch(self) -> list[str]:
        """The hosts of this batch that have not failed: --limit and serial have been applied."""
        rescued = self._dispatch.reached if self._dispatch else ()  # Ansible's list may still lack such a host
        return list(dict.fromkeys(map(plain, [*self._task_vars["ansible_play_batch"], *rescued])))

    @property
    def inventory(self) -> set[str]:
        return {str(name) for name in self._task_vars["groups"]["all"]}

    def earlier_results(self, register: str) -> dict[str, Any]:
        """What was registered for the hosts of this play's earlier batches that have since failed."""
        running = {str(name) for name in self._task_vars["ansible_play_hosts"]}
        failed = sorted(self._dispatch.earlier - running) if self._dispatch else []
        return {name: self._manager._nonpersistent_fact_cache.get(name, {}).get(register, {}) for name in failed}

    def variables(self, name: str) -> dict[str, object]:
        """Those that the core reads, as a task on that host would see them, with Vault and templates resolved."""
        from ..device.inventory import VARIABLES

        if (host := self._manager._inventory.get_host(name)) is None:
            raise SrteError(f"{name} is not in the inventory.\n  Add it, or correct the name.")
        play = self._task.get_play()
        if self._dispatch:
            seen = self._dispatch.variables(host)
        else:
            seen = self._manager.get_vars(
                play=play, host=host, task=self._task, _hosts=self.batch, _hosts_all=self.batch
            )
        if seen.get("ansible_connection", "local") == "local":  # the task says so only to load no connection plugin
            own = self._manager.get_vars(host=host).get("ansible_connection")
            seen = {**seen, "ansible_connection": play.vars.get("ansible_connection") or own or play.connection}
        templar = self._templar.copy_with_new_env(available_variables=seen)

        def resolved(what: str, written: object) -> str | None:
            try:
                value = None if written is None else templar.template({"value": written}).get("value")  # or omitted
            except AnsibleError:  # its text may quote a secret
                remedy = "Check that it names only defined variables, and that the Vault password is given."
                raise SrteError(f"{name}: {what} cannot be resolved.\n  {remedy}") from None
            return None if value is None else str.__str__(str(value))

        task = self._dispatch.task if self._dispatch else self._task  # ours has the first host's values filled in
        stated = dict(self._command_line)
        for setting, keyword in _KEYWORDS.items():
            if text := resolved(place := f"the keyword {keyword}", getattr(task, keyword)):
                stated[setting] = Value(place, text)
        found = {each: text for each in VARIABLES if (text := resolved(each, seen.get(each))) is not None}
        return {**found, SETTINGS: AnsibleSettings(self._sources, stated)}

    @contextmanager
    def controller(self, arguments: Mapping[str, Any]) -> Iterator["Controllers | None"]:
        """The one that the options of the doc fragment `controller` name, or else the play's variables."""
        from ..rollout.controllers import controller_at

        state, host, command, replicas = (
            arguments[option] or plain(self._templar.template(self._task_vars.get(f"srte_{option}")))
            for option in CONTROLLER_OPTIONS
        )
        if host and not state:
            raise SrteError(
                "controller_host is set, but controller_state is not.\n  Name its state folder on that host."
            )
        if replicas and not state:
            raise SrteError(
                "controller_replicas is set, but controller_state is not.\n  Name the first controller's state folder."
            )
        if not state:
            yield None
            return
        places = _replica_places(replicas or {}, (str(state), str(host) if host else None))
        others = {name: (folder, self._with_variables(where)) for name, (folder, where) in places.items()}
        with controller_at(str(state), self._with_variables(host), str(command or "srte"), replicas=others) as client:
            yield client

    def _with_variables(self, host: object) -> tuple[str, dict[str, object]] | None:
        return (str(host), self.variables(str(host))) if host else None

    @cached_property
    def _sources(self) -> dict[str, Value]:
        return read_sources(os.environ, Path(constants.CONFIG_FILE) if constants.CONFIG_FILE else None)

    @cached_property
    def _command_line(self) -> dict[str, Value]:
        given = {setting: (flag, context.CLIARGS.get(option)) for setting, (option, flag) in _COMMAND_LINE.items()}
        given["password"] = ("--ask-pass", self._asked_password())
        return {setting: Value(flag, str.__str__(str(value))) for setting, (flag, value) in given.items() if value}

    def _asked_password(self) -> str | None:
        """The password from --ask-pass. The play context's may be the first host's own, which no other may get."""
        if not (context.CLIARGS.get("ask_pass") or context.CLIARGS.get("connection_password_file")):
            return None
        own = self._manager.get_vars(
            play=self._task.get_play(), host=self._manager._inventory.get_host(self.current), task=self._task
        )
        return None if own.keys() & set(constants.MAGIC_VARIABLE_MAPPING["password"]) else self._play_context.password


def _replica_places(replicas: object, first: tuple[str, str | None]) -> dict[str, tuple[str, str | None]]:
    """Each replica's state folder and host. `first` is that of the controller itself."""
    form = "Write it as {b: {state: DIR, host: NAME}}, and leave out host for a replica on this machine."
    if not isinstance(replicas, dict):
        raise SrteError(f"controller_replicas is not a map of replicas by name.\n  {form}")
    places: dict[str, tuple[str, str | None]] = {}
    owners = {first: "the first controller"}
    for name, entry in replicas.items():
        subject = f"controller_replicas: {name}"
        if not isinstance(entry, dict):
            raise SrteError(f"{subject} is not a map.\n  {form}")
        if unknown := sorted(map(str, entry.keys() - {"state", "host"})):
            raise SrteError(f"{subject} has the unknown key {unknown[0]}.\n  {form}")
        state, host = entry.get("state"), entry.get("host")
        if not state or not isinstance(state, str):
            raise SrteError(f"{subject} needs state, the path of its state folder.\n  {form}")
        if host is not None and not (host and isinstance(host, str)):
            raise SrteError(f"{subject}: host is not the name of an inventory host.\n  {form}")
        if (state, host) in owners:
            remedy = "Each replica is a controller of its own, with its own state folder."
            raise SrteError(f"{subject} has the same state and host as {owners[state, host]}.\n  {remedy}")
        places[str(name)], owners[state, host] = (state, host), str(name)
    return places
