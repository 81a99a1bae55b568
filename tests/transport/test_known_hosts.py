"""Each verdict is also asked of OpenSSH's own client."""

import subprocess
from dataclasses import replace

import pytest

from plugins.plugin_utils.transport.errors import Unreachable
from plugins.plugin_utils.transport.ssh import known_hosts
from plugins.plugin_utils.transport.ssh.connection import connect
from plugins.plugin_utils.transport.ssh.target import HostKeyChecking
from tests.support.environment import program
from tests.support.sshd import new_key, sshd

CASES = {
    "with its port": ("[127.0.0.1]:{port} {ed25519}", None),
    "without a port": ("127.0.0.1 {ed25519}", None),
    "among other names": ("pe1,[127.0.0.1]:{port},pe2 {ed25519} a comment", None),
    "by wildcard": ("[127.0.?.*]:* {ed25519}", None),
    "only by its RSA key": ("[127.0.0.1]:{port} {rsa}", None),
    "only by its ECDSA key": ("[127.0.0.1]:{port} {ecdsa}", None),
    "beside an old key": ("[127.0.0.1]:{port} {other}\n[127.0.0.1]:{port} {ed25519}", None),
    "after broken lines": ("# note\nbroken\npe1 ssh-rsa !!!\n|1|x ssh-rsa AAAA\n\n127.0.0.1 {ed25519}", None),
    "not at all": ("192.0.2.1 {ed25519}", "is not known. .* ssh-keyscan -p"),
    "for another port": ("[127.0.0.1]:1 {ed25519}", "is not known"),
    "by a negated wildcard": ("*,![127.0.0.1]:*,!127.0.0.1 {ed25519}", "is not known"),
    "with another key": ("[127.0.0.1]:{port} {other}", "has changed: it is not the one at .*known_hosts:1"),
    "with another key for this port": ("127.0.0.1 {ed25519}\n[127.0.0.1]:{port} {other}", "has changed"),
    "and revoked": ("[127.0.0.1]:{port} {ed25519}\n@revoked * {ed25519}", "is revoked at .*known_hosts:2"),
    "as an authority": ("@cert-authority * {ed25519}", "@cert-authority at .* cannot be honoured"),
}


@pytest.fixture(scope="module")
def server():
    with sshd(host_keys=("ed25519", "ecdsa", "rsa")) as server:
        yield server


@pytest.fixture
def listed(server, home):
    """Write ~/.ssh/known_hosts, and return a target that reads it."""
    path = home / ".ssh/known_hosts"

    def write(text, **changes):
        path.write_text(text.format(port=server.port, other=new_key(home / "other"), **server.host_keys))
        return replace(server.target, known_hosts=(path,), **changes)

    return write


def openssh_accepts(target):
    options = {
        "UserKnownHostsFile": target.known_hosts[0],
        "GlobalKnownHostsFile": "none",
        "StrictHostKeyChecking": "yes",
        "UpdateHostKeys": "no",
        "BatchMode": "yes",
        "KexAlgorithms": "curve25519-sha256",
        "IdentityFile": target.key_files[0],
    }
    command = [program("ssh", "openssh-client"), "-Fnone", *(f"-o{name}={value}" for name, value in options.items())]
    result = subprocess.run([*command, f"-p{target.port}", target.host, "true"], capture_output=True, text=True)
    assert result.returncode == 0 or "Host key verification failed" in result.stderr
    return result.returncode == 0


@pytest.mark.parametrize(("text", "complaint"), CASES.values(), ids=CASES)
def test_we_trust_a_host_just_when_openssh_does_if_it_is_listed(listed, text, complaint):
    target = listed(text)
    assert openssh_accepts(target) == (complaint is None)
    if complaint:
        with pytest.raises(Unreachable, match=complaint):
            connect(target)
    else:
        connect(target).close()


@pytest.mark.parametrize("name", ["[127.0.0.1]:{port}", "127.0.0.1"])
def test_names_that_ssh_keygen_has_hashed_are_found(listed, name):
    target = listed(f"192.0.2.1 {{other}}\n{name} {{rsa}}\n")
    subprocess.run([program("ssh-keygen", "openssh-client"), "-Hf", target.known_hosts[0]], capture_output=True)
    assert "127.0.0.1" not in target.known_hosts[0].read_text()
    with connect(target) as connection:
        assert connection.transport.get_remote_server_key().get_name() == "ssh-rsa"


def test_the_default_file_is_in_the_users_home(listed, server):
    listed("127.0.0.1 {ed25519}")
    with connect(replace(server.target, known_hosts=type(server.target).known_hosts)) as connection:
        assert connection.transport.is_authenticated()


def test_an_alias_stands_for_host_and_port(listed):
    with connect(listed("pe1 {ed25519}", host_key_alias="PE1")) as connection:
        assert connection.transport.is_authenticated()


def test_accept_new_remembers_an_unknown_key_and_refuses_a_changed_one(listed):
    target = listed("192.0.2.1 {other}", host_key_checking=HostKeyChecking.ACCEPT_NEW)
    connect(target).close()
    connect(target).close()
    assert len(target.known_hosts[0].read_text().splitlines()) == 2
    assert openssh_accepts(target)
    with pytest.raises(Unreachable, match="has changed"):
        connect(listed("[127.0.0.1]:{port} {other}", host_key_checking=HostKeyChecking.ACCEPT_NEW))


def test_with_checking_off_only_a_revoked_key_is_refused(listed):
    connect(listed("[127.0.0.1]:{port} {other}", host_key_checking=HostKeyChecking.OFF)).close()
    with pytest.raises(Unreachable, match="revoked"):
        connect(listed("@revoked * {ed25519}", host_key_checking=HostKeyChecking.OFF))


def test_a_fleet_parses_its_file_once(listed):
    target = listed("".join(f"[pe{number}]:{{port}} {{ecdsa}}\n" for number in range(1000)))
    before = known_hosts._parsed.cache_info().misses
    for number in range(1000):
        assert known_hosts.KnownHost(replace(target, host=f"pe{number}")).key_types() == {"ecdsa-sha2-nistp256"}
    assert known_hosts._parsed.cache_info().misses == before + 1
