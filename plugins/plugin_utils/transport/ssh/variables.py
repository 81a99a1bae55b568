"""A host's connection variables, and behind them Ansible's other settings."""

import shlex
from collections.abc import Mapping
from pathlib import Path

from ...model.errors import SrteError
from .options import Option, from_arguments
from .settings import SETTINGS, AnsibleSettings, plugins_for
from .value import SWITCH, Value


def _spellings(*names: str) -> tuple[str, ...]:
    """As in Ansible, a connection plugin's own spelling wins over the general one."""
    plugins = ("netconf_", "libssh_", "paramiko_", "ssh_", "")
    return tuple(f"ansible_{plugin}{name}" for plugin in plugins for name in names)


_ARGUMENTS = ("ssh_args", "ssh_common_args", "ssh_extra_args")
_REFUSED = {
    "pkcs11_provider": ("ansible_ssh_pkcs11_provider",),
    "hostkeys": ("ansible_libssh_hostkeys",),
    "key_exchange_algorithms": ("ansible_libssh_key_exchange_algorithms",),
    "publickey_algorithms": ("ansible_libssh_publickey_algorithms",),
}
_NAMES = {
    "connection": ("ansible_connection",),
    "host": _spellings("host"),
    "port": _spellings("port"),
    "user": _spellings("user"),
    "password": _spellings("password", "pass"),
    "password_prompt": ("ansible_libssh_password_prompt", "ansible_sshpass_prompt"),
    "key_file": _spellings("private_key_file"),
    "private_key": ("ansible_ssh_private_key", "ansible_private_key"),
    "passphrase": (
        "ansible_ssh_private_key_passphrase",
        "ansible_private_key_passphrase",
        "ansible_private_key_password",
    ),
    "timeout": ("ansible_connect_timeout", *_spellings("timeout")),
    "command_timeout": ("ansible_command_timeout",),
    "host_key_checking": _spellings("host_key_checking"),
    "host_key_auto_add": ("ansible_host_key_auto_add", "ansible_paramiko_host_key_auto_add"),
    "proxy_command": _spellings("proxy_command"),
    "ssh_config": ("ansible_netconf_ssh_config", "ansible_libssh_config_file"),
    "ssh_executable": ("ansible_ssh_executable",),
    "use_rsa_sha2_algorithms": ("ansible_paramiko_use_rsa_sha2_algorithms",),
    **{setting: (f"ansible_{setting}",) for setting in _ARGUMENTS},
    **_REFUSED,
}
VARIABLES: tuple[str, ...] = tuple(name for names in _NAMES.values() for name in names)
"""Every variable that `target_from` reads."""


class ConnectionVariables:
    def __init__(self, variables: Mapping[str, object], transport: str | None) -> None:
        self._given = {name: str(value) for name in VARIABLES if (value := variables.get(name)) is not None}
        settings = variables.get(SETTINGS)
        self._settings = settings if isinstance(settings, AnsibleSettings) else AnsibleSettings()
        self._plugins = plugins_for(self._given.get("ansible_connection", ""), transport)
        self._router = transport is not None

    def get(self, setting: str) -> Value | None:
        """An empty variable takes Ansible's setting away from one host."""
        if names := self._variables_for(setting):
            return next((Value(name, self._given[name]) for name in names if self._given[name]), None)
        value = self._settings.get(setting, self._plugins, router=self._router)
        return value if value and value.text else None

    def text(self, setting: str) -> str | None:
        value = self.get(setting)
        return value.text if value else None

    def switch(self, setting: str, default: bool) -> bool:
        value = self.get(setting)
        return value.switch() if value else default

    def options(self) -> list[Option]:
        """The ssh command line, and the settings that mean the same as an option. The first of a keyword wins."""
        self._refuse_what_cannot_be_honoured()
        meant: dict[str, Option] = {}
        if self.switch("host_key_auto_add", False):
            meant["host_key_auto_add"] = ("stricthostkeychecking", "accept-new")
        if command := self.text("proxy_command"):
            meant["proxy_command"] = ("proxycommand", command)
        if (config := self.text("ssh_config")) and SWITCH.get(config.lower(), True):
            meant["ssh_config"] = ("configfile", "~/.ssh/config" if config.lower() in SWITCH else shlex.quote(config))
        arguments = filter(None, map(self.get, _ARGUMENTS))
        return [
            *([] if self.switch("host_key_checking", True) else [("stricthostkeychecking", "no")]),
            *(option for setting, option in meant.items() if self._variables_for(setting)),
            *(option for value in arguments for option in from_arguments(value.text, value.place)),
            *(option for setting, option in meant.items() if not self._variables_for(setting)),
        ]

    def _variables_for(self, setting: str) -> list[str]:
        return [name for name in _NAMES.get(setting, ()) if name in self._given]

    def _refuse_what_cannot_be_honoured(self) -> None:
        refused = list(_REFUSED)
        # A wrapper around ssh may choose the way to the host, and we run no ssh program.
        if "ssh" in self._plugins and Path(self.text("ssh_executable") or "ssh").name != "ssh":
            refused.append("ssh_executable")
        if "paramiko" in self._plugins and not self.switch("use_rsa_sha2_algorithms", True):
            refused.append("use_rsa_sha2_algorithms")
        for setting in refused:
            if value := self.get(setting):
                remedy = "Remove it" if self._variables_for(setting) else f'Remove it, or set {_NAMES[setting][0]}: ""'
                raise SrteError(f"{value.place} cannot be honoured. {remedy} for this host.")
