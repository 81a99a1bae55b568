"""A router's terminal: type a line, and read the answer up to the next prompt."""

import codecs
import re
import time
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ..errors import NoReply, Unreachable
from ..ssh.connection import SSH_FAILURES, SshConnection
from .prompt import Prompt
from .screen import Screen
from .terminal import Terminal

PAUSE = 0.5  # after this many seconds without output, the router may be waiting for us
_POLL = 0.05
_PACKET = 65536
_QUOTED_LINES = 5
_ECHO = 20  # this many characters identify a command in its echo, which a router may wrap or scroll


class Answer(NamedTuple):
    lines: list[str]
    prompt: str
    question: str | None = None  # one that we declined


class Console:
    """After a NoReply it is closed, and raises Unreachable."""

    def __init__(self, connection: SshConnection, terminal: Terminal, reply_limit: int) -> None:
        self.terminal, self.prompt, self.screen = terminal, Prompt(terminal), Screen(terminal.log)
        self.target, self._connection, self._reply_limit = connection.target, connection, reply_limit
        self._shell = connection.shell()
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._recent: deque[str] = deque(maxlen=_QUOTED_LINES)
        self._size, self._active_at = 0, time.monotonic()

    @property
    def connected(self) -> bool:
        return self._connection.transport.is_active() and not (self._shell.closed or self._shell.eof_received)

    @property
    def quiet_for(self) -> float:
        """Seconds since either side last sent something."""
        return time.monotonic() - self._active_at

    def ask(self, command: str, answers: Mapping[str, str] | None = None, seconds: float = 0) -> Answer:
        """Declines any question that `answers` lacks. It waits for `seconds`, but at least the command timeout."""
        if not self.connected:
            raise Unreachable(f"{self.target.name}: the session has ended, so {command!r} was not sent.")
        with self.exchange(repr(command), max(seconds, self.target.command_timeout), "ansible_command_timeout"):
            return self._answer(self.enter(command), answers or {})

    def close(self) -> None:
        self._connection.close()

    def type(self, keys: str) -> None:
        self._shell.settimeout(None)  # each exchange has a deadline instead
        self._shell.sendall(keys.encode())
        self._active_at = time.monotonic()

    def reply(self, keys: str) -> None:
        """To the question or the pager in the open line."""
        self._recent.append(self.screen.open_line)
        self.screen.forget_open_line()
        self.type(keys)

    def enter(self, command: str) -> list[str]:
        """Types a line, and returns what has come after its echo. What came before is not about this command."""
        self.type(f"{command}\n")
        typed, seen = _visible(command), ""
        while True:
            lines = self.receive()
            for at, line in enumerate(lines, 1):
                shown = _visible(line.removeprefix(self.prompt.at_start_of(line)))
                seen = (seen + shown)[-_ECHO:]
                whole = shown.startswith(typed[:_ECHO]) and len(shown) >= len(typed)
                # A log message may well end in a word such as "commit".
                last_part = seen.endswith(typed[-_ECHO:]) and (" " in command or len(shown) <= len(typed))
                if whole or last_part:
                    return lines[at:]

    def receive(self) -> list[str]:
        """The lines that were completed within a moment, if any."""
        self._shell.settimeout(_POLL)
        try:
            data = self._shell.recv(_PACKET)
        except TimeoutError:
            return []
        if not data:
            raise EOFError("the connection was closed")
        self._size, self._active_at = self._size + len(data), time.monotonic()
        if self._size > self._reply_limit:
            raise ValueError(f"it is longer than {self._reply_limit} characters")
        lines = self.screen.feed(self._decoder.decode(data))
        self._recent.extend(filter(None, lines))
        return lines

    @contextmanager
    def exchange(self, what: str, seconds: float, setting: str) -> Iterator[None]:
        """Turns a timeout, a lost connection or a ValueError into a NoReply that quotes the router."""
        self._size = 0
        self._recent.clear()
        with self._connection.deadline(seconds) as deadline:
            try:
                yield
            except (*SSH_FAILURES, ValueError) as error:
                self._connection.close()
                reason = f"no prompt came in {seconds:g} s" if deadline.expired else str(error).rstrip(".")
                lines = [f"{self.target.name}: no usable answer to {what}: {reason}.", *self._last_words()]
                if deadline.expired:
                    lines.append(self._cause_of_timeout(setting))
                raise NoReply(self.target.redact("\n  ".join(lines))) from None

    def _answer(self, arrived: list[str], answers: Mapping[str, str]) -> Answer:
        terminal = self.terminal
        lines: list[str] = []
        declined: str | None = None
        buried: int | None = None  # a line that starts with the prompt: a message may have come after it
        replied: str | None = None
        while True:
            for line in arrived:
                if line.strip() != replied:
                    buried = len(lines) if self.prompt.at_start_of(line) else buried
                    lines.append(line)
                replied = None
            last = self.screen.open_line
            prompt, paused = self.prompt.at_start_of(last), self.quiet_for > PAUSE
            if prompt and (prompt == last or paused):
                return Answer(lines, prompt, declined)
            if re.fullmatch(terminal.pager, last.strip()):
                self.reply(" ")
            elif re.search(terminal.question, last) and not last.startswith(" "):
                expected = next((word for asked, word in answers.items() if re.search(asked, last)), None)
                declined, replied = declined if expected else last, expected or terminal.decline
                self.reply(f"{replied}\n")
            elif paused and buried is not None:
                return Answer(lines[:buried], self.prompt.at_start_of(lines[buried]), declined)
            elif paused and self.prompt.could_be(last):  # the router was renamed, or shortens its name in this mode
                self.prompt.learn(last)
            arrived = self.receive()

    def _last_words(self) -> list[str]:
        said = [line for line in (*self._recent, self.screen.open_line) if line.strip()]
        quoted = [f"  {self.target.quote(line)}" for line in said[-_QUOTED_LINES:]]
        return ["The router's last lines were:", *quoted] if quoted else ["The router printed nothing."]

    def _cause_of_timeout(self, setting: str) -> str:
        if (last := self.screen.open_line) and not self.prompt.at_start_of(last):
            return "It may be waiting at a prompt or a question that we do not know. Try the same by hand."
        return f"If it is only slow, raise {setting}."


def _visible(text: str) -> str:
    """Without spaces, which an echo may gain, and without what is not ASCII, which it may lose."""
    return re.sub(r"[^!-~]", "", text)
