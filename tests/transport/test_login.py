"""Logging in to servers that are particular about how, and what is said when that fails."""

import asyncio
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import asyncssh
import pytest

from plugins.plugin_utils.transport.errors import Unreachable
from plugins.plugin_utils.transport.ssh.connection import connect
from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.sshd import new_key, sshd

PASSWORD = "s3cret"


class Server(asyncssh.SSHServer):
    """It refuses every key and password. By keyboard-interactive it asks `questions`, one after the other."""

    def __init__(self, heard, questions, goodbye):
        self.heard, self.questions, self.goodbye = heard, list(questions), goodbye

    def connection_made(self, connection):
        self.connection = connection

    def begin_auth(self, user):
        if self.goodbye:
            self.connection.disconnect(asyncssh.DISC_TOO_MANY_CONNECTIONS, self.goodbye)
        return True

    def password_auth_supported(self):
        return True

    public_key_auth_supported = kbdint_auth_supported = password_auth_supported

    def validate_public_key(self, user, key):
        self.heard.append("key")

    def validate_password(self, user, password):
        self.heard.append("password")

    def get_kbdint_challenge(self, *_):
        return ("", "", "", [(self.questions.pop(0), False)]) if self.questions else True

    def validate_kbdint_response(self, user, responses):
        self.heard += responses
        return self.get_kbdint_challenge()


@contextmanager
def server(*questions, goodbye=None, **options):
    async def listen():
        keys = [asyncssh.generate_private_key("ssh-ed25519")]
        factory = lambda: Server(heard, questions, goodbye)  # noqa: E731
        return await asyncssh.listen("127.0.0.1", 0, server_factory=factory, server_host_keys=keys, **options)

    heard, loop = [], asyncio.new_event_loop()
    listener = loop.run_until_complete(listen())
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield listener.get_port(), heard
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        listener.close()
        loop.run_until_complete(asyncio.sleep(0.01))
        loop.close()


def log_in(port, **more):
    given = {"host": "127.0.0.1", "port": port, "user": "ops", "password": PASSWORD, "host_key_checking": False} | more
    connect(target_from("pe1", {f"ansible_{name}": value for name, value in given.items()}, 22)).close()


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (None, ["password", PASSWORD]),
        ("keyboard-interactive,password", [PASSWORD]),
        ("publickey,keyboard-interactive", ["key", PASSWORD]),
        ("password,publickey,keyboard-interactive", ["password", "key", PASSWORD]),
    ],
)
def test_a_refused_method_leads_to_the_next_in_the_stated_order(home, order, expected):
    new_key(home / ".ssh/id_ed25519")
    with server("Password: ") as (port, heard):
        log_in(port, ssh_args=order and f"-o PreferredAuthentications={order}")
    assert heard == expected


def test_a_question_for_the_user_gets_the_user():
    with server("Username: ", "Passcode: ") as (port, heard):
        log_in(port)
    assert heard == ["password", "ops", PASSWORD]


@pytest.mark.parametrize(
    ("questions", "prompt", "given"),
    [(["Password:", "Token:"], None, 1), (["Enter a new password:"], None, 0), (["Token:"], "Secret", 0)],
)
def test_another_question_is_quoted_and_does_not_get_the_password(questions, prompt, given):
    with server(*questions) as (port, heard), pytest.raises(Unreachable, match=f'no answer to "{questions[-1]}"'):
        log_in(port, sshpass_prompt=prompt)
    assert heard.count(PASSWORD) == given


def test_the_reason_for_hanging_up_is_quoted():
    with server(goodbye="all VTYs are busy") as (port, _), pytest.raises(Unreachable, match="all VTYs are busy"):
        log_in(port)


def test_the_banner_of_a_server_that_refuses_us_is_quoted(home):
    (home / "banner").write_text("Logins only from\nthe NOC\n")
    with sshd(settings=[f"Banner {home}/banner"]) as host, pytest.raises(Unreachable, match='"Logins only from the'):
        log_in(host.port)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            "KexAlgorithms diffie-hellman-group14-sha1",
            "key exchange it offers only diffie-hellman-group14-sha1. .*SHA-1",
        ),
        ("HostKeyAlgorithms ssh-rsa", "host key it offers only ssh-rsa. .*SHA-1"),
        ("Ciphers chacha20-poly1305@openssh.com", "cipher it offers only chacha20.* no SSH option helps"),
    ],
)
def test_a_server_with_none_of_our_algorithms_has_its_own_listed(setting, message):
    with sshd(settings=[setting], host_keys=["rsa"]) as host, pytest.raises(Unreachable, match=message):
        connect(host.target)


def test_text_in_place_of_an_ssh_greeting_is_quoted():
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as pool:
        attempt = pool.submit(log_in, listener.getsockname()[1])
        with listener.accept()[0] as peer:
            peer.recv(1000)
            peer.sendall(b"Too many users\r\n")
        assert 'it said "Too many users" in place of an SSH greeting' in str(attempt.exception())
