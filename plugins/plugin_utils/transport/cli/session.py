"""A configuration session over a router's command line, with the steps of a NETCONF one."""

import math
import re
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from typing import Self

from ..errors import Locked, NoReply, Refused, TransportError, Unreachable
from ..netconf.framing import MESSAGE_LIMIT
from ..ssh.target import Target
from .console import Console
from .terminal import UNTYPABLE, ConfirmedCommit, Terminal

_COMPLAINT_LINES = 4  # a show command is refused at once; further down, a banner may hold any words
_MOST_QUOTED = 20


class CliSession:
    """Connects at once. Threads may share it, and take turns.

    A step raises Refused if the router rejects a line or asks a question. It raises NoReply, and ends the session, if
    the prompt does not come back in time; after that, steps raise Unreachable.
    """

    def __init__(
        self,
        target: Target,
        terminal: Terminal,
        way_out: Callable[[str], Iterable[str]],
        reply_limit: int = MESSAGE_LIMIT,
    ) -> None:
        """`way_out` gives the lines that lead back to the top of configuration mode after a line was refused."""
        self.target = target
        self.warnings: list[str] = []
        self._terminal, self._way_out = terminal, way_out
        self._candidate = terminal.candidate
        self._trial = self._candidate.confirmed if self._candidate else None
        self.candidate = self._candidate is not None
        self.confirmed_commit = self._trial is not None
        self.can_extend = False  # we know of no command line that restarts its timer and keeps the way back
        self._turn = threading.RLock()
        self._configuring = self._edited = False
        self._rolls_back_at: float | None = None  # while a commit waits to be confirmed
        self._console = Console(target, self._terminal, reply_limit)
        with ExitStack() as on_failure:
            on_failure.callback(self._console.close)
            try:
                if self._terminal.launch:
                    self._console.ask(self._terminal.launch, target.timeout)
                self._run(self._terminal.prepare)
            except (NoReply, Refused) as error:
                raise Unreachable(str(error)) from None
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def connected(self) -> bool:
        return self._console.connected

    def read(self) -> str:
        """The running configuration, as far as the dialect needs it."""
        with self._turn:
            commands = (self._configuring and self._terminal.show_while_editing) or self._terminal.show
            text = "".join(f"{line}\n" for command in commands for line in self._shown(command))
            self._run(self._terminal.alive)
            return text

    def show(self, command: str, while_editing: str = "") -> str:
        """The answer to a command that changes nothing. In configuration mode, `while_editing` goes before it."""
        with self._turn:
            return "\n".join(self._run([f"{while_editing}{command}" if self._configuring else command]))

    def lock(self) -> None:
        """Enter configuration mode, alone if the platform can see to that."""
        with self._turn:
            if self._configuring:
                return
            for command in self._terminal.enter:
                lines, question = self._console.ask(command)
                if _matching(self._terminal.locked, [*lines, question or ""]):
                    self._leave_if_entered(lines, question, command)
                    raise Locked(self._said("somebody else is configuring the router", [*lines, question or ""]))
                if question or _matching(self._terminal.rejected, lines):
                    self._leave_if_entered(lines, question, command)
                    raise self._refusal(command, lines, question)
            self._configuring = True
            if self._candidate and self._candidate.pending and any(changes := self._run([self._candidate.pending])):
                self._leave()
                raise Locked(self._said("somebody else has changes that are not committed", changes))

    def edit(self, text: str) -> None:
        """Stops at the first line that is rejected. Without a candidate, the lines before it are in force."""
        lines = [line for line in text.split("\n") if line.strip()]
        for line in lines:
            if found := re.search(UNTYPABLE, line):
                raise Refused(f"{self.target.name}: {line.strip()!r} has a {found[0]!r}, so nothing was typed.")
        with self._turn:
            self.lock()
            self._edited = self._edited or bool(lines)
            for number, line in enumerate(lines, 1):
                try:
                    self._run([line.strip()], f" (line {number} of {len(lines)})")
                except Refused:
                    self._run(self._way_out(line))
                    raise

    def validate(self) -> None:
        with self._turn:
            # On Junos a check also confirms a pending commit, so one is left to the commit that follows.
            if self._candidate and self._candidate.check and self._configuring and self._rolls_back_at is None:
                self._commit([self._candidate.check])

    def commit(self, confirm_within: int | None = None) -> None:
        """With `confirm_within` seconds, the router rolls back unless this session commits again in time."""
        with self._turn:
            if self._rolls_back_at is not None and time.monotonic() >= self._rolls_back_at:
                self._rolls_back_at = None
                raise Refused(f"{self.target.name}: the time to confirm ran out, and the router rolls the commit back.")
            if confirm_within is not None:
                self._start_trial(confirm_within)
            elif self._rolls_back_at is not None:
                self._commit(self._confirmed().confirm)
                self._rolls_back_at = None
            elif self._candidate and self._edited:
                self._commit([self._candidate.commit])
            self._edited = False

    def cancel_commit(self) -> None:
        with self._turn:
            cancel = self._confirmed().cancel
            self.discard()
            # Once the router has rolled back by itself, going back one commit would bring the change in again.
            if self._rolls_back_at is not None and time.monotonic() < self._rolls_back_at:
                self._run(cancel)
            self._rolls_back_at = None

    def discard(self) -> None:
        with self._turn:
            if self._candidate and self._edited:
                self._run(self._candidate.discard)
            self._edited = False

    def save(self) -> None:
        """Make the running configuration survive a reboot. The mode and the lock stay as they are."""
        with self._turn:
            if (save := self._terminal.save) is None:
                return
            before, after = (save.before, save.after) if self._configuring else ((), ())
            self._run(before)
            try:
                if not _matching(save.sign, said := self._run([save.command])):
                    raise self._refusal(save.command, said, None)
            finally:
                self._run(after)

    def ping(self) -> None:
        """Restart the router's idle timer."""
        with self._turn:
            self._console.ask("")

    def close(self) -> None:
        """Never fails. As in NETCONF, what is not committed is discarded and what is not confirmed is rolled back."""
        with self._turn:
            with suppress(TransportError):
                self.cancel_commit() if self._rolls_back_at is not None else self.discard()
                self._leave()
            self._console.close()

    def _start_trial(self, seconds: int) -> None:
        trial = self._confirmed()
        if self._rolls_back_at is not None:
            raise Refused(f"{self.target.name}: this platform cannot extend a commit that waits to be confirmed.")
        units = max(trial.least, math.ceil(seconds / trial.unit))
        if units > trial.most:
            raise Refused(f"{self.target.name}: a commit can wait {trial.most * trial.unit} s at most, not {seconds}.")
        self.lock()
        due = time.monotonic() + units * trial.unit
        self._commit([trial.start.format(units)])
        self._rolls_back_at = due

    def _confirmed(self) -> ConfirmedCommit:
        if self._trial is None:
            raise Refused(f"{self.target.name}: this command line has no confirmed commit.")
        return self._trial

    def _commit(self, commands: Iterable[str]) -> None:
        try:
            self._run(commands)
        except Refused as refusal:
            if not (self._candidate and self._candidate.explain):
                raise
            reasons = self._quoted(self._console.ask(self._candidate.explain).lines)
            raise Refused("\n  ".join([str(refusal), *reasons])) from None

    def _leave(self) -> None:
        if self._configuring:
            self._configuring = False
            self._run(self._terminal.leave)

    def _leave_if_entered(self, lines: list[str], question: str | None, command: str) -> None:
        """A router may let us in with a mere remark, or refuse only the second of two commands."""
        refused = question or _matching(self._terminal.rejected, lines)
        self._configuring = not refused or command != self._terminal.enter[0]
        with suppress(Refused):
            self._leave()

    def _shown(self, command: str) -> list[str]:
        lines, question = self._console.ask(command)
        filled = [line for line in lines if line.strip()]
        if question or _matching(self._terminal.rejected, filled[:_COMPLAINT_LINES]):
            raise self._refusal(command, lines, question)
        # Taking half a configuration for the whole would make us write over what we did not see.
        if self._terminal.last_shown and not _matching(self._terminal.last_shown, filled[-1:]):
            raise Refused(self._said(f"the answer to {command!r} is not a whole configuration", filled[-3:]))
        return lines

    def _run(self, commands: Iterable[str], place: str = "") -> list[str]:
        """Returns the lines of the answers that are not blank."""
        said = []
        for command in commands:
            lines, question = self._console.ask(command)
            if question or _matching(self._terminal.rejected, lines):
                raise self._refusal(command, lines, question, place)
            for warning in _matching(self._terminal.warning, lines):
                self.warnings.append(self.target.redact(f"{self.target.name}: {command}: {warning.strip()}"))
            said += [line for line in lines if line.strip()]
        return said

    def _refusal(self, command: str, lines: list[str], question: str | None, place: str = "") -> Refused:
        if question:
            return Refused(self._said(f"we declined the router's question after {command!r}{place}", [question]))
        return Refused(self._said(f"the router rejected {command!r}{place}", lines))

    def _said(self, summary: str, lines: list[str]) -> str:
        return "\n  ".join([self.target.redact(f"{self.target.name}: {summary}."), *self._quoted(lines)])

    def _quoted(self, lines: list[str]) -> list[str]:
        return [self.target.redact(line) for line in lines if line.strip(" ^")][:_MOST_QUOTED]


def _matching(pattern: str, lines: list[str]) -> list[str]:
    return [line for line in lines if re.search(pattern, line)]
