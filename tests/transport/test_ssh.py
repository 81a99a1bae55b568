import logging
import shutil
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from plugins.plugin_utils.transport.errors import Unreachable
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from plugins.plugin_utils.transport.ssh.connection import connect
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.environment import eventually, program, require_terminals
from tests.support.lab_server import lab_server
from tests.support.sshd import daemon, new_key, reserve_port, sshd


@pytest.fixture(scope="module")
def server():
    with sshd() as server:
        yield server


def target_of(server, **variables):
    return target_from("pe1", server.variables | {f"ansible_{name}": value for name, value in variables.items()}, 22)


def output_of(stream):
    return b"".join(iter(lambda: stream.recv(65536), b""))


def works(target):
    with connect(target) as connection:
        return output_of(connection.execute("echo hello")) == b"hello\n"


def keygen(*arguments):
    subprocess.run([program("ssh-keygen", "openssh-client"), "-q", *arguments], check=True, capture_output=True)


def authorise(server, public_key):
    with server.authorized_keys.open("a") as file:
        file.write(public_key + "\n")


def test_a_command_is_a_byte_stream_with_stderr_and_an_exit_status(server):
    with connect(server.target) as connection:
        command = connection.execute("head -c 3000000 | wc -c; echo oops >&2; exit 3")
        command.sendall(bytes(3_000_000))
        assert int(output_of(command)) == 3_000_000
        assert (command.exit_status(60), command.stderr()) == (3, "oops")
        with pytest.raises(OSError, match=r"closed|ended"):
            eventually(lambda: command.sendall(b"more"), "the channel to close")


def test_a_silent_command_times_out_like_a_socket_and_goes_on(server):
    with connect(server.target) as connection:
        command = connection.execute("cat")
        command.settimeout(0.05)
        with pytest.raises(TimeoutError):
            command.recv(1)
        assert command.exit_status(wait=0) is None
        command.settimeout(60)
        command.sendall(b"x")
        assert command.recv(1) == b"x"


def test_a_shell_has_a_terminal():
    require_terminals()
    with sshd(command="stty size") as server, connect(server.target) as connection:
        assert output_of(connection.shell(width=200, height=50)).split() == [b"50", b"200"]


def test_a_missing_subsystem_is_named(server):
    with pytest.raises(Unreachable, match="did not start the netconf subsystem"):
        NetconfSession(server.target)


@pytest.mark.parametrize("options", ["-t ed25519 -a 1", "-t ecdsa -m PKCS8", "-t rsa -b 2048 -m PEM"])
def test_an_encrypted_key_needs_its_passphrase(server, home, options):
    keygen(*options.split(), "-N", "open sesame", "-f", home / "key")
    authorise(server, (home / "key.pub").read_text())
    assert works(target_of(server, private_key_file="~/key", private_key_passphrase="open sesame"))
    with pytest.raises(Unreachable, match="its passphrase is not right") as caught:
        connect(target_of(server, private_key_file="~/key", private_key_passphrase="s3cret"))
    assert "s3cret" not in str(caught.value)


def test_a_key_may_be_given_as_text_or_lie_in_its_default_place(server, home):
    assert works(target_of(server, private_key_file=None, private_key=server.key_file.read_text()))
    with pytest.raises(Unreachable, match="there is no key, agent or password to try"):
        connect(target_of(server, private_key_file=None))
    shutil.copy(server.key_file, home / ".ssh/id_ed25519")
    assert works(target_of(server, private_key_file=None))


def test_a_certificate_beside_the_key_is_offered(server, home):
    authorise(server, "cert-authority " + new_key(home / "authority"))
    (home / "key.pub").write_text(new_key(home / "key"))
    keygen("-s", home / "authority", "-I", "test", "-n", server.user, home / "key.pub")
    assert works(target_of(server, private_key_file="~/key"))


def test_the_agents_keys_are_used_unless_identities_only_is_set(server, home, monkeypatch):
    authorise(server, new_key(home / "key", "rsa"))
    agent = server.folder / "agent"
    monkeypatch.setenv("SSH_AUTH_SOCK", str(agent))
    with daemon([program("ssh-agent", "openssh-client"), "-D", "-a", agent], home / "agent.log"):
        eventually(lambda: subprocess.run(["ssh-add", home / "key"], capture_output=True).returncode == 0, "the agent")
        keyless = target_of(server, private_key_file=None)
        assert works(replace(keyless, use_agent=True))
        with pytest.raises(Unreachable):
            connect(keyless)


def test_a_password_logs_in_after_a_key_was_refused_and_a_wrong_one_is_not_shown(home):
    new_key(home / ".ssh/key")
    with lab_server(password="right") as server:
        both = replace(server.target, key_files=(home / ".ssh/key",), methods=("publickey", "password"))
        connect(both).close()
        connect(replace(server.target, methods=("keyboard-interactive",))).close()
        with pytest.raises(Unreachable, match=r"key: refused; the password: refused") as caught:
            connect(replace(both, password="s3cret"))
    assert "s3cret" not in str(caught.value)


def test_a_failed_login_says_what_was_tried(server):
    with pytest.raises(
        Unreachable, match=r"No such file or directory; the password.*: the server takes only publickey"
    ):
        connect(target_of(server, private_key_file="/no/such/key", password="s3cret"))


def test_a_closed_port_is_unreachable(server):
    with pytest.raises(Unreachable, match=r"^pe1: cannot connect to 127.0.0.1 port \d+: Connection refused"):
        connect(target_of(server, port=reserve_port()))


def test_a_port_that_says_nothing_meets_the_deadline(server):
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(Unreachable, match=r"no answer in 0.2 s"):
        connect(target_of(server, port=silent.getsockname()[1], timeout=0.2))


def test_a_port_that_does_not_speak_ssh_leaves_no_traceback_anywhere(server, capfd, caplog):
    caplog.set_level(logging.DEBUG)
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        attempt = pool.submit(connect, target_of(server, port=listener.getsockname()[1]))
        with listener.accept()[0] as peer:
            peer.sendall(b"SSH-0.1-ancient\r\n")
            assert isinstance(attempt.exception(), Unreachable)
    assert (capfd.readouterr().err, caplog.text) == ("", "")


def test_a_fleet_goes_through_a_jump_host_without_tripping_its_limit_on_logins():
    with sshd(settings=["MaxStartups 8"]) as bastion, lab_server() as router, ThreadPoolExecutor(30) as pool:
        target = target_from("pe1", bastion.jump_to(router), 830)
        sessions = list(pool.map(NetconfSession, [target] * 30))
        assert bastion.log.read_text().count("Accepted publickey") == 30
        for session in sessions:
            session.close()
        assert router.rpcs["close-session"] == 30


def test_two_jump_hosts_are_passed_in_turn(server):
    hop = f"{server.user}@127.0.0.1:{server.port}"
    before = server.log.read_text().count("Accepted publickey")
    assert works(target_of(server, ssh_extra_args=f"-o ProxyJump={hop},{hop}"))
    assert server.log.read_text().count("Accepted publickey") == before + 3


def test_the_keys_of_both_the_jump_host_and_the_router_are_checked(server, home):
    with lab_server() as router:
        target = target_from("pe1", server.jump_to(router), 830)
        with pytest.raises(Unreachable, match=rf"^pe1: jump host 127.0.0.1: the host key of .*:{server.port} "):
            connect(replace(target, jump=replace(target.jump, known_hosts=(router.known_hosts,))))
        with pytest.raises(Unreachable, match=rf"^pe1: the host key of .*:{router.port} "):
            connect(replace(target, known_hosts=(server.known_hosts,)))
        with pytest.raises(Unreachable, match="from the jump host"):
            connect(replace(target, port=reserve_port()))


def test_a_proxy_command_carries_the_connection(server):
    ssh = f"{program('ssh', 'openssh-client')} -Fnone -i {server.key_file} -oUserKnownHostsFile={server.known_hosts}"
    with lab_server() as router:
        target = target_of(router, ssh_extra_args=f'-o ProxyCommand="{ssh} -W %h:%p -p {server.port} 127.0.0.1"')
        before = server.log.read_text().count("Accepted publickey")
        with NetconfSession(target) as session:
            assert session.supports(":candidate")
    assert server.log.read_text().count("Accepted publickey") == before + 1


def test_a_proxy_command_that_fails_is_quoted_without_our_secrets(server):
    with pytest.raises(Unreachable, match=r"ProxyCommand said: no route for \*+\.$"):
        connect(target_of(server, password="s3cret", netconf_proxy_command="sh -c 'echo no route for s3cret >&2'"))
