"""The connection settings that Ansible takes from elsewhere than a host's variables.

Each of Ansible's connection plugins reads its own environment variables and its own keys of ansible.cfg. Three of them
belong to ansible.netcommon, which need not be installed, so their sources are listed here.
"""

import configparser
import os
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field
from pathlib import Path

from ...model.errors import SrteError
from .value import Value

SETTINGS = "ansible settings"
"""The key under which a host's variables carry its AnsibleSettings. No variable can have this name."""

_ALL = "ssh paramiko libssh netconf network_cli"

# For each setting, its sources with the plugins that read them. The first that is set wins, as in Ansible.
# A source is an environment variable, or a section and a key of ansible.cfg.
_SOURCES: dict[str, dict[str, str]] = {
    "port": {
        "ANSIBLE_REMOTE_PARAMIKO_PORT": "paramiko",
        "ANSIBLE_REMOTE_PORT": _ALL,
        "paramiko_connection.remote_port": "paramiko",
        "defaults.remote_port": _ALL,
    },
    "user": {
        "ANSIBLE_LIBSSH_REMOTE_USER": "libssh",
        "ANSIBLE_PARAMIKO_REMOTE_USER": "paramiko",
        "ANSIBLE_REMOTE_USER": _ALL,
        "libssh_connection.remote_user": "libssh",
        "paramiko_connection.remote_user": "paramiko",
        "defaults.remote_user": _ALL,
    },
    "key_file": {
        "ANSIBLE_PARAMIKO_PRIVATE_KEY_FILE": "paramiko",
        "ANSIBLE_PRIVATE_KEY_FILE": _ALL,
        "paramiko_connection.private_key_file": "paramiko",
        "defaults.private_key_file": _ALL,
    },
    "private_key": {"ANSIBLE_PRIVATE_KEY": "ssh"},
    "passphrase": {"ANSIBLE_PRIVATE_KEY_PASSPHRASE": "ssh"},
    "password_prompt": {"ANSIBLE_SSHPASS_PROMPT": "ssh", "ssh_connection.sshpass_prompt": "ssh"},
    "look_for_keys": {
        "ANSIBLE_LIBSSH_LOOK_FOR_KEYS": "libssh",
        "ANSIBLE_PARAMIKO_LOOK_FOR_KEYS": "paramiko netconf",
        "libssh_connection.look_for_keys": "libssh",
        "paramiko_connection.look_for_keys": "paramiko netconf",
    },
    "timeout": {
        "ANSIBLE_PERSISTENT_CONNECT_TIMEOUT": "libssh netconf network_cli",
        "ANSIBLE_PARAMIKO_TIMEOUT": "paramiko",
        "ANSIBLE_SSH_TIMEOUT": "ssh paramiko",
        "ANSIBLE_TIMEOUT": _ALL,
        "persistent_connection.connect_timeout": "libssh netconf network_cli",
        "paramiko_connection.timeout": "paramiko",
        "ssh_connection.timeout": "ssh paramiko",
        "defaults.timeout": _ALL,
    },
    "banner_timeout": {"ANSIBLE_PARAMIKO_BANNER_TIMEOUT": "paramiko", "paramiko_connection.banner_timeout": "paramiko"},
    "command_timeout": {"ANSIBLE_PERSISTENT_COMMAND_TIMEOUT": _ALL, "persistent_connection.command_timeout": _ALL},
    "host_key_checking": {
        "ANSIBLE_NETCONF_HOST_KEY_CHECKING": "netconf",
        "ANSIBLE_LIBSSH_HOST_KEY_CHECKING": "libssh",
        "ANSIBLE_PARAMIKO_HOST_KEY_CHECKING": "paramiko",
        "ANSIBLE_SSH_HOST_KEY_CHECKING": _ALL,
        "ANSIBLE_HOST_KEY_CHECKING": _ALL,
        "persistent_connection.host_key_checking": "network_cli",
        "libssh_connection.host_key_checking": "libssh",
        "paramiko_connection.host_key_checking": "paramiko netconf",
        "ssh_connection.host_key_checking": "ssh",
        "defaults.host_key_checking": _ALL,
    },
    "host_key_auto_add": {
        "ANSIBLE_HOST_KEY_AUTO_ADD": "network_cli",
        "ANSIBLE_LIBSSH_HOST_KEY_AUTO_ADD": "libssh",
        "ANSIBLE_PARAMIKO_HOST_KEY_AUTO_ADD": "paramiko",
        "libssh_connection.host_key_auto_add": "libssh",
        "paramiko_connection.host_key_auto_add": "paramiko",
    },
    "record_host_keys": {
        "ANSIBLE_PARAMIKO_RECORD_HOST_KEYS": "paramiko",
        "paramiko_connection.record_host_keys": "paramiko",
    },
    "proxy_command": {
        "ANSIBLE_NETCONF_PROXY_COMMAND": "netconf",
        "ANSIBLE_LIBSSH_PROXY_COMMAND": "libssh",
        "ANSIBLE_PARAMIKO_PROXY_COMMAND": "paramiko",
        "libssh_connection.proxy_command": "libssh",
        "paramiko_connection.proxy_command": "paramiko netconf",
    },
    "ssh_config": {
        "ANSIBLE_NETCONF_SSH_CONFIG": "netconf",
        "ANSIBLE_LIBSSH_CONFIG_FILE": "libssh",
        "netconf_connection.ssh_config": "netconf",
        "libssh_connection.config_file": "libssh",
    },
    "ssh_args": {"ANSIBLE_SSH_ARGS": _ALL, "ssh_connection.ssh_args": _ALL},
    "ssh_common_args": {"ANSIBLE_SSH_COMMON_ARGS": _ALL, "ssh_connection.ssh_common_args": _ALL},
    "ssh_extra_args": {"ANSIBLE_SSH_EXTRA_ARGS": _ALL, "ssh_connection.ssh_extra_args": _ALL},
    "ssh_executable": {"ANSIBLE_SSH_EXECUTABLE": "ssh", "ssh_connection.ssh_executable": "ssh"},
    "pkcs11_provider": {"ANSIBLE_PKCS11_PROVIDER": "ssh", "ssh_connection.pkcs11_provider": "ssh"},
    "use_rsa_sha2_algorithms": {
        "ANSIBLE_PARAMIKO_USE_RSA_SHA2_ALGORITHMS": "paramiko",
        "paramiko_connection.use_rsa_sha2_algorithms": "paramiko",
    },
    **{
        name: {f"ANSIBLE_LIBSSH_{name.upper()}": "libssh", f"libssh_connection.{name}": "libssh"}
        for name in ("hostkeys", "key_exchange_algorithms", "publickey_algorithms")
    },
}
_SWITCHES = ("look_for_keys", "host_key_checking", "host_key_auto_add", "record_host_keys", "use_rsa_sha2_algorithms")
_JUMP_HOST_SETTINGS = ("proxy_command", "ssh_config")
_RELATIVE_TO_THE_FILE = ("libssh_connection.config_file", "defaults.private_key_file")

_NETWORK_CLI = {"network_cli", "libssh", "paramiko"}  # network_cli logs in through either of the other two
_PLUGINS = {
    "netconf": {"netconf"},
    "cli": _NETWORK_CLI,
    "network_cli": _NETWORK_CLI,
    "libssh": {"libssh"},
    "paramiko": {"paramiko"},
    "paramiko_ssh": {"paramiko"},
}


def plugins_for(connection: str, transport: str | None) -> set[str]:
    """The plugins whose settings count for a host: its ansible_connection, and the one that has our transport."""
    return _PLUGINS.get(connection.rpartition(".")[2], {"ssh"}) | _PLUGINS.get(transport or "", set())


@dataclass(frozen=True)
class AnsibleSettings:
    sources: Mapping[str, Value] = field(default_factory=dict)
    """What the environment and ansible.cfg hold."""
    stated: Mapping[str, Value] = field(default_factory=dict)
    """By setting, what the playbook's keywords and the command line say. It outranks the sources."""

    def get(self, setting: str, plugins: Set[str], *, router: bool) -> Value | None:
        return next(self._candidates(setting, plugins, router), None)

    def _candidates(self, setting: str, plugins: Set[str], router: bool) -> Iterator[Value]:
        if setting in self.stated:
            yield self.stated[setting]
        found = {source: readers for source, readers in _SOURCES.get(setting, {}).items() if source in self.sources}
        yield from (self.sources[source] for source, readers in found.items() if plugins & set(readers.split()))
        # We may choose another transport than the user's other playbooks do, and must not bypass their jump host.
        if router and setting in _JUMP_HOST_SETTINGS:
            yield from (self.sources[source] for source in found)


def read_sources(environment: Mapping[str, str], config_file: Path | None) -> dict[str, Value]:
    config = configparser.ConfigParser(inline_comment_prefixes=(";",), interpolation=None)
    try:
        config.read(config_file or (), encoding="utf-8")
    except (configparser.Error, UnicodeError):  # its text may quote a secret
        raise SrteError(f"{config_file} cannot be read.\n  Check it with: ansible-config dump") from None
    found = {}
    for setting, sources in _SOURCES.items():
        for source in sources:
            section, _, key = source.partition(".")
            if not key and source in environment:
                place, text = f"the environment variable {source}", environment[source]
            elif key and config_file and config.has_option(section, key):
                place, text = f"{key} in [{section}] of {config_file}", _unquoted(config[section][key])
                if text and source in _RELATIVE_TO_THE_FILE:
                    text = str(config_file.parent / Path(os.path.expandvars(text)).expanduser())
            else:
                continue
            value = Value(place, text)
            # To Ansible, whatever is not true is false.
            found[source] = Value(place, str(value.is_true())) if setting in _SWITCHES else value
    return found


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text
