import getpass
from pathlib import Path

import pytest

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.transport.ssh.settings import SETTINGS
from plugins.plugin_utils.transport.ssh.target import VARIABLES, HostKeyChecking, target_from


def target(**variables):
    return target_from("pe1", {f"ansible_{name}": value for name, value in variables.items()}, 830)


def test_without_variables_the_inventory_name_is_dialled_and_its_key_is_checked():
    plain = target()
    assert (plain.host, plain.port, plain.user) == ("pe1", 830, getpass.getuser())
    assert plain.host_key_checking is HostKeyChecking.STRICT
    assert plain.known_hosts[0] == Path("~/.ssh/known_hosts")


def test_a_plugins_own_spelling_wins_and_a_variable_wins_over_an_ssh_option():
    both = target(port=1, ssh_port="2", user="o'brien", ssh_pass=1234, timeout=0.5, ssh_args="-p 3 -l x", password=None)
    assert (both.port, both.user, both.password, both.timeout) == (2, "o'brien", "1234", 0.5)


def test_only_the_declared_variables_are_read():
    class Watched(dict):
        def get(self, name):
            asked.append(name)

    asked = []
    target_from("pe1", Watched(), 830)
    assert sorted(asked) == sorted({*VARIABLES, SETTINGS})


def test_secrets_stay_out_of_the_repr():
    secretive = target(
        password="s3cret", private_key="s3cret", private_key_passphrase="s3cret", netconf_proxy_command="x -p s3cret"
    )
    assert secretive.proxy_command == "x -p s3cret"
    assert "s3cret" not in repr(secretive)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"host_key_checking": False}, HostKeyChecking.OFF),
        ({"netconf_host_key_checking": "yes", "host_key_checking": "no"}, HostKeyChecking.STRICT),
        ({"host_key_auto_add": True}, HostKeyChecking.ACCEPT_NEW),
        ({"ssh_common_args": "-oStrictHostKeyChecking=no"}, HostKeyChecking.OFF),
        ({"ssh_extra_args": "-o 'stricthostkeychecking accept-new'"}, HostKeyChecking.ACCEPT_NEW),
        ({"ssh_args": "-o StrictHostKeyChecking=ask -o StrictHostKeyChecking=no"}, HostKeyChecking.STRICT),
    ],
)
def test_host_key_checking_follows_every_spelling(variables, expected):
    assert target(**variables).host_key_checking is expected


def test_ansibles_default_ssh_arguments_are_harmless():
    assert target(ssh_args="-C -o ControlMaster=auto -o ControlPersist=60s") == target()


def test_jump_hosts_form_a_chain_and_never_get_the_routers_password():
    last = target(password="s3cret", ssh_common_args="-J first,ops@[2001:db8::1]:2222").jump
    assert (last.user, last.host, last.port, last.password) == ("ops", "2001:db8::1", 2222, None)
    assert (last.jump.host, last.jump.port, last.jump.password, last.jump.jump) == ("first", 22, None, None)


def test_a_proxy_command_gets_the_netconf_port():
    proxied = target(host="192.0.2.1", user="ops", ssh_common_args="""-o ProxyCommand="ssh -W '[%h]:%p' %r@b" """)
    assert proxied.proxy_command == "ssh -W '[192.0.2.1]:830' ops@b"


def test_an_ssh_config_file_applies_by_host_with_the_first_value_winning(home):
    (home / ".ssh/lab.conf").write_text('Host bastion\n HostName 192.0.2.9\n User jump\n IdentityFile "/keys/a b"\n')
    (home / ".ssh/config").write_text(
        "Include *.conf\n"
        "Host git\n  Ciphers aes128-ctr\n"
        "# The backbone\n"
        "Host pe* !pe9\n  HostName %h.example.net\n  User=ops\n  ProxyJump bastion\n"
        "Host *\n  User nobody\n"
    )
    found = target(netconf_ssh_config=True)
    assert (found.host, found.user, found.port) == ("pe1.example.net", "ops", 830)
    assert (found.jump.host, found.jump.user, found.jump.key_files) == ("192.0.2.9", "jump", (Path("/keys/a b"),))
    assert target(host="pe9", ssh_args=f"-F {home}/.ssh/config").user == "nobody"
    assert target(netconf_ssh_config=False) == target()


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"port": "ssh"}, "ansible_port is 'ssh'; it must be a number from 1 to 65535"),
        ({"command_timeout": 0}, "ansible_command_timeout is '0'; it must be a number of seconds above zero"),
        ({"host_key_checking": "maybe"}, "must be true or false"),
        ({"ssh_common_args": "-o KexAlgorithms=+x"}, "ansible_ssh_common_args: the SSH option KexAlgorithms cannot"),
        ({"ssh_args": "-o GSSAPIAuthentication=yes"}, "GSSAPIAuthentication cannot be honoured"),
        ({"ssh_args": "-b 192.0.2.1"}, "the ssh flag -b cannot be honoured"),
        ({"ssh_args": "-o 'ProxyCommand=sshpass -p s3cret"}, "quotation mark"),
        ({"ssh_args": "-o ProxyCommand=sshpass s3cret"}, "no ssh option"),
        ({"ssh_args": "-J ops:s3cret@bastion"}, "ProxyJump must be"),
        ({"ssh_args": "-J bastion:port"}, "ProxyJump must be"),
        ({"ssh_args": "-o PreferredAuthentications=gssapi-with-mic"}, "no way to log in"),
        ({"ssh_pkcs11_provider": "/lib/x.so"}, "ansible_ssh_pkcs11_provider cannot be honoured"),
        ({"netconf_proxy_command": "nc %h %C"}, "token that cannot be honoured"),
        ({"netconf_proxy_command": "nc %h %p", "host": "a;b"}, "not safe to hand to ProxyCommand's shell"),
        ({"netconf_ssh_config": "/no/such/file"}, "cannot be read"),
    ],
)
def test_what_cannot_be_honoured_is_refused_aloud(variables, message):
    with pytest.raises(SrteError, match=f"^pe1: .*{message}") as caught:
        target(**variables)
    assert "s3cret" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Match exec true\n", "config:1: Match cannot be honoured"),
        ("Host pe1\n  MACs hmac-md5\n", "config:2: the SSH option MACs"),
        ("Host *\n  ProxyJump bastion\n", "loop"),
        ("Include config\n", "include each other"),
    ],
)
def test_so_is_what_stands_in_an_ssh_config_file(home, text, message):
    (home / ".ssh/config").write_text(text)
    with pytest.raises(SrteError, match=message):
        target(netconf_ssh_config="true")
