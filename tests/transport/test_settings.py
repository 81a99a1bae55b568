"""Connection settings from ansible.cfg and the environment."""

import re
from importlib import import_module
from pathlib import Path

import pytest
import yaml

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.transport.ssh.settings import SETTINGS, AnsibleSettings, read_sources
from plugins.plugin_utils.transport.ssh.target import HostKeyChecking, target_from
from plugins.plugin_utils.transport.ssh.value import Value


def target(config="", environment=None, transport="netconf", stated=None, **variables):
    (file := Path.home() / "ansible.cfg").write_text(config)
    settings = AnsibleSettings(read_sources(environment or {}, file), stated or {})
    given = {f"ansible_{name}": value for name, value in variables.items()}
    return target_from("pe1", given | {SETTINGS: settings}, 830, transport)


def test_a_variable_wins_over_a_keyword_over_the_environment_over_the_file():
    config, environment = "[defaults]\nremote_port = 1 ; why\n", {"ANSIBLE_REMOTE_PORT": "2"}
    stated = {"port": Value("the keyword port", "3")}
    assert target(config).port == 1
    assert target(config, environment).port == 2
    assert target(config, environment, stated=stated).port == 3
    assert target(config, environment, stated=stated, port=4).port == 4


def test_a_plugins_setting_counts_only_where_that_plugin_would_be_used():
    config = "[defaults]\nremote_user = all\n[paramiko_connection]\nremote_user = own\n"
    assert [target(config, transport=each).user for each in ("cli", "netconf", None)] == ["own", "all", "all"]
    assert target(config, transport=None, connection="ansible.builtin.paramiko_ssh").user == "own"
    off = {"ANSIBLE_NETCONF_HOST_KEY_CHECKING": "False"}
    checked = [target("", off, each).host_key_checking is HostKeyChecking.STRICT for each in ("cli", "netconf", None)]
    assert checked == [True, False, True]


@pytest.mark.parametrize("transport", ["netconf", "cli"])
@pytest.mark.parametrize(
    ("config", "environment"),
    [
        ('[paramiko_connection]\nproxy_command = "via %h"', {}),
        ("[libssh_connection]\nproxy_command = via %h", {}),
        ("[libssh_connection]\nconfig_file = jump", {}),
        ("[netconf_connection]\nssh_config = ~/jump", {}),
        ("", {"ANSIBLE_NETCONF_SSH_CONFIG": "~/jump"}),
        ("", {"ANSIBLE_NETCONF_PROXY_COMMAND": "via %h"}),
        ("", {"ANSIBLE_PARAMIKO_PROXY_COMMAND": "via %h"}),
    ],
)
def test_no_transport_bypasses_the_routers_jump_host(home, config, environment, transport):
    (home / "jump").write_text("ProxyCommand via %h\n")
    assert target(config, environment, transport).proxy_command == "via pe1"
    assert target(config, environment, transport=None).proxy_command is None


def test_a_host_may_have_another_jump_host_or_none():
    config = "[paramiko_connection]\nproxy_command = via %h"
    assert target(config, ssh_common_args="-J own").jump.host == "own"
    assert target(config, paramiko_proxy_command="").proxy_command is None


def test_timeouts_keys_and_trust():
    found = target(
        "[persistent_connection]\nconnect_timeout = 7\ncommand_timeout = 90\n"
        "[paramiko_connection]\nlook_for_keys = False # as Ansible reads it\nhost_key_auto_add = yes\n"
        "record_host_keys = no\n",
        transport="cli",
    )
    assert (found.timeout, found.command_timeout, found.use_default_keys) == (7, 90, False)
    assert (found.host_key_checking, found.record_host_keys) == (HostKeyChecking.ACCEPT_NEW, False)
    assert target("[paramiko_connection]\nbanner_timeout = 99", transport="cli").timeout == 99


@pytest.mark.parametrize(
    ("config", "environment", "message"),
    [
        ("[libssh_connection]\nhostkeys = ssh-rsa", {}, r"hostkeys in \[libssh_connection\] of .*ansible.cfg cannot"),
        ("[ssh_connection]\nssh_executable = /opt/wrapper", {}, "ssh_executable in .* cannot be honoured"),
        ("[ssh_connection]\nssh_args = -o MACs=x", {}, "ssh_args in .*: the SSH option MACs cannot"),
        ("", {"ANSIBLE_PKCS11_PROVIDER": "x.so"}, "ANSIBLE_PKCS11_PROVIDER cannot be honoured"),
        ("", {"ANSIBLE_PARAMIKO_USE_RSA_SHA2_ALGORITHMS": "0"}, "RSA_SHA2_ALGORITHMS cannot be honoured"),
        ("", {"ANSIBLE_REMOTE_PORT": "ssh"}, "ANSIBLE_REMOTE_PORT is 'ssh'"),
    ],
)
def test_what_cannot_be_honoured_is_refused_under_the_name_that_it_was_given(config, environment, message):
    with pytest.raises(SrteError, match=message):
        target(config, environment, "cli")


def test_every_source_of_ansibles_own_ssh_plugin_is_read_or_known_to_have_no_effect(home):
    no_effect = "password_mechanism|s(ftp|cp)_.*|reconnection_retries|pipelining|control_.*|.*_method|use_tty|verbosity"
    options = yaml.safe_load(import_module("ansible.plugins.connection.ssh").DOCUMENTATION)["options"]
    for name, option in options.items():
        if not re.fullmatch(no_effect, name):
            for entry in option.get("env", ()):
                assert read_sources({entry["name"]: "1"}, None), entry
            for entry in option.get("ini", ()):
                (home / "ansible.cfg").write_text(f"[{entry['section']}]\n{entry['key']} = 1\n")
                assert read_sources({}, home / "ansible.cfg"), entry
