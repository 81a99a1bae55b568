"""The play's hosts and their connection variables, as one task that drives them all needs them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ansible import constants, context
from ansible.errors import AnsibleError
from ansible.plugins.loader import connection_loader

from ...plugin_utils.model.errors import SrteError

if TYPE_CHECKING:
    from ...plugin_utils.controller.client import ControllerClient

_SSH_ARGUMENTS = ("ssh_args", "ssh_common_args", "ssh_extra_args")


class Hosts:
    def __init__(self, task: Any, templar: Any, play_context: Any, task_vars: Mapping[str, Any]) -> None:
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
        return [str(name) for name in self._task_vars["ansible_play_batch"]]

    @property
    def inventory(self) -> set[str]:
        return {str(name) for name in self._task_vars["groups"]["all"]}

    def variables(self, name: str) -> dict[str, object]:
        """Those that the core reads, as a task on that host would see them, with Vault and templates resolved."""
        from ...plugin_utils.rollout.inventory import VARIABLES

        if (host := self._manager._inventory.get_host(name)) is None:
            raise SrteError(f"{name} is not in the inventory.\n  Add it, or correct the name.")
        play = self._task.get_play()
        seen = self._manager.get_vars(play=play, host=host, task=self._task, _hosts=self.batch, _hosts_all=self.batch)
        if seen.get("ansible_connection", "local") == "local":  # the task says so only to load no connection plugin
            own = self._manager.get_vars(host=host).get("ansible_connection")
            seen = {**seen, "ansible_connection": play.vars.get("ansible_connection") or own or play.connection}
        templar = self._templar.copy_with_new_env(available_variables=seen)
        found = {}
        for variable in VARIABLES:
            try:
                if seen.get(variable) is not None and (value := templar.template(seen[variable])) is not None:
                    found[variable] = str.__str__(str(value))
            except AnsibleError:  # its text may quote a secret
                remedy = "Check that it names only defined variables, and that the Vault password is given."
                raise SrteError(f"{name}: {variable} cannot be resolved.\n  {remedy}") from None
        return {**self._defaults, **found}

    @contextmanager
    def controller(self, arguments: Mapping[str, Any]) -> Iterator["ControllerClient | None"]:
        """The one that the options of the doc fragment `controller` name, or else the play's variables."""
        from ...plugin_utils.rollout.inventory import controller_at

        state, host, command = (
            arguments[option] or self._variable(f"srte_{option}")
            for option in ("controller_state", "controller_host", "controller_command")
        )
        if host and not state:
            raise SrteError(
                "controller_host is set, but controller_state is not.\n  Name its state folder on that host."
            )
        if not state:
            yield None
            return
        with controller_at(state, (host, self.variables(host)) if host else None, command or "srte") as client:
            yield client

    def _variable(self, name: str) -> str | None:
        value = self._templar.template(self._task_vars.get(name))
        return str.__str__(str(value)) if value else None

    @cached_property
    def _defaults(self) -> dict[str, object]:
        """What the command line and ansible.cfg say, under the names that any host's own variable outranks."""
        options = context.CLIARGS
        defaults = {
            "ansible_user": self._task.remote_user,
            "ansible_private_key_file": options.get("private_key_file"),
            "ansible_timeout": options.get("timeout"),
            "ansible_command_timeout": constants.PERSISTENT_COMMAND_TIMEOUT,
            "ansible_host_key_checking": constants.HOST_KEY_CHECKING,
            "ansible_password": self._asked_password(),
        }
        connection_loader.get("ssh", class_only=True)  # this makes its settings known
        for setting in _SSH_ARGUMENTS:
            value, origin = constants.config.get_config_value_and_origin(
                setting, plugin_type="connection", plugin_name="ssh"
            )
            defaults[f"ansible_{setting}"] = options.get(setting) or (None if origin == "default" else value)
        return {name: value for name, value in defaults.items() if value is not None}

    def _asked_password(self) -> str | None:
        """The play context also holds the first host's own password, which no other host may be sent."""
        if not (context.CLIARGS.get("ask_pass") or context.CLIARGS.get("connection_password_file")):
            return None
        own = self._manager.get_vars(
            play=self._task.get_play(), host=self._manager._inventory.get_host(self.current), task=self._task
        )
        return None if own.keys() & set(constants.MAGIC_VARIABLE_MAPPING["password"]) else self._play_context.password
