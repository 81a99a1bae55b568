"""A router's terminal: type a line, and read the answer up to the next prompt.

netmiko's driver for the platform gets through the login and sets the terminal up. It runs on a connection of ours, so
that host keys, jump hosts and secrets behave as they do for NETCONF.
"""

import codecs
import logging
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import paramiko
from netmiko import ConnectHandler
from netmiko.channel import SSHChannel
from netmiko.exceptions import NetmikoBaseException

from ..errors import NoReply, Unreachable
from ..ssh.connection import SSH_FAILURES, connect
from ..ssh.target import Target
from .terminal import Terminal

# netmiko logs all that a router prints, and a configuration holds secrets.
logging.getLogger("netmiko").propagate = False

_ESCAPE = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|[=>])|[\x00\x07\x08]")
# A pager wipes its prompt by going back, writing spaces and going back again. Kept, they would pass for indentation.
_WIPE = re.compile(r"^(?:\x1b\[\d*D|[\x08\r])+ +(?:\x1b\[\d*D|[\x08\r])+")
_ECHO = 30  # this much of a command is looked for in its echo, which a router may wrap or scroll
_LONGEST_PROMPT = 1000
_PATIENCE = 0.05  # netmiko expects a read to return even if there is nothing
_PACKET = 65536


class Answer(NamedTuple):
    lines: list[str]
    question: str | None = None  # one that we declined


class Console:
    """After a NoReply it is closed, and raises Unreachable."""

    def __init__(self, target: Target, terminal: Terminal, reply_limit: int) -> None:
        self._target, self._terminal, self._reply_limit = target, terminal, reply_limit
        self._last_seen = ""
        with ExitStack() as self._cleanup:
            # With no host or secret of its own, the driver can dial nothing and log nothing.
            self._driver = ConnectHandler(
                device_type=terminal.device_type,
                host=target.name,
                auto_connect=False,
                read_timeout_override=2 * target.timeout,
            )
            self._cleanup.callback(self._driver.disconnect)
            self._connection = self._cleanup.enter_context(connect(target))
            self._shell = self._connection.shell()
            self._channel = self._driver.channel = _Channel(self._shell)
            try:
                with self._exchange("the login", target.timeout):
                    self._driver.special_login_handler()
                    self._driver.write_channel(self._driver.RETURN)
                    self._driver.session_preparation()
            except NoReply as error:
                raise Unreachable(f"{error} Check that this is a {terminal.device_type} command line.") from None
            cleanup = self._cleanup.pop_all()
        self._cleanup = cleanup

    @property
    def connected(self) -> bool:
        return self._connection.transport.is_active() and not (self._shell.closed or self._shell.eof_received)

    def ask(self, command: str, seconds: float | None = None) -> Answer:
        if not self.connected:
            raise Unreachable(f"{self._target.name}: the session has ended, so {command!r} was not sent.")
        with self._exchange(repr(command), seconds or self._target.command_timeout):
            self._driver.write_channel(f"{command}\n")
            return self._answer(command[:_ECHO].strip())

    def close(self) -> None:
        self._cleanup.close()

    def _answer(self, echo: str) -> Answer:
        terminal = self._terminal
        lines: list[str] = []
        echoed, size, tail, question = False, 0, "", None
        while True:
            chunk = self._channel.read_channel()  # the driver would strip half of a wipe
            if (size := size + len(chunk)) > self._reply_limit:
                raise ValueError(f"it is longer than {self._reply_limit} characters")
            *complete, tail = (tail + chunk).split("\n")
            for line in (line for raw in complete for line in _displayed(raw)):
                if echoed:
                    lines.append(line)
                echoed = echoed or echo in line  # before the echo come only prompts that netmiko left unread
            if not (chunk and echoed) or len(tail) > _LONGEST_PROMPT:
                continue
            self._last_seen = last = _displayed(tail)[-1].strip()
            if re.fullmatch(terminal.prompt, last) or re.fullmatch(terminal.prompt, f"{last} "):
                return Answer([line for line in lines if not re.search(terminal.noise, line)], question)
            if re.fullmatch(terminal.pager, last):
                self._driver.write_channel(" ")
                tail = ""
            elif re.search(terminal.question, last) and not tail.startswith(" "):
                expected = next((word for asked, word in terminal.answers.items() if re.search(asked, last)), None)
                question = question if expected else last
                self._driver.write_channel(f"{expected or terminal.decline}\n")
                tail = ""

    @contextmanager
    def _exchange(self, what: str, seconds: float) -> Iterator[None]:
        self._last_seen = ""
        with self._connection.deadline(seconds) as deadline:
            try:
                yield
            except (*SSH_FAILURES, NetmikoBaseException, ValueError) as error:
                self._connection.close()
                reason = f"no prompt came in {seconds:g} s" if deadline.expired else str(error).strip().split("\n")[0]
                seen = f" The last line was {self._last_seen!r}." if self._last_seen else ""
                message = f"{self._target.name}: no usable answer to {what}: {reason.rstrip('.')}.{seen}"
                raise NoReply(self._target.redact(message)) from None


def _displayed(raw: str) -> list[str]:
    return _ESCAPE.sub("", _WIPE.sub("", raw)).strip("\r").split("\r")


class _Channel(SSHChannel):
    """netmiko's own polls, does not notice a closed connection, and loses a character that is split over packets."""

    def __init__(self, shell: paramiko.Channel) -> None:
        super().__init__(shell, "utf-8")
        self._shell = shell
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    def read_channel(self) -> str:
        self._shell.settimeout(_PATIENCE)
        try:
            data = self._shell.recv(_PACKET)
        except TimeoutError:
            return ""
        finally:
            self._shell.settimeout(None)  # each exchange has a deadline instead
        if not data:
            raise EOFError("the connection was closed")
        return self._decoder.decode(data)
