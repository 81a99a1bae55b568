"""A stand-in for a router's command line: modes, a lock, a candidate and a confirmed commit.

A vendor's module subclasses StandIn and names the subclass STANDIN. It shares no code with our dialects, so a line
that they get wrong is rejected. It knows only what the vendor's manuals say, and proves nothing about a real router.
"""

import asyncio
import re
from copy import deepcopy
from dataclasses import dataclass, field


class Rejected(Exception):
    """Its text goes through the stand-in's `complaint`."""


@dataclass(eq=False)
class Session:
    candidate: dict | None = None  # None outside configuration mode
    views: list = field(default_factory=list)  # the lines that led to the present view
    paging: bool = True
    asked: object = None  # set it to a function of the answer, and what the command returns is a question


def command(pattern, configuring=None):
    """Marks a method(session, *groups) that returns what is printed. `configuring` limits it to one mode."""

    def mark(method):
        method.commands = [*getattr(method, "commands", []), (re.compile(pattern), configuring)]
        return method

    return mark


class StandIn:
    syntax = None  # a Views or a Paths, for the lines in configuration mode that no @command takes
    name = "pe1"
    banner = ""
    complaint = "Error: {}"
    warning = "Warning: this may interrupt traffic."
    question = "This may interrupt traffic. Continue? [Y/N]:"
    more = "  ---- More ----"
    locked = "the configuration is locked by another user"
    trial_ends_with_session = False  # the router rolls an unconfirmed commit back at once when its session ends

    def __init__(self):
        self.running = {}
        self.startup = {}  # what it would boot with, where a commit does not see to that
        self.history = []  # the running configuration before each commit
        self.holder = None  # the session that has the lock
        self.sessions = []
        self._trial = None
        members = (getattr(self, name) for name in dir(type(self)) if hasattr(getattr(type(self), name), "commands"))
        self._commands = [(*form, method) for method in members for form in method.commands]

    def prompt(self, session):
        raise NotImplementedError

    def greet(self, session):
        """What a login shows before the prompt. It may set `session.asked`."""
        return self.banner

    def echo(self, session, line):
        return line

    def check(self, configuration):
        """Raise Rejected for what a commit would refuse, such as a name that nothing defines."""

    @property
    def commits(self):
        return len(self.history)

    @property
    def awaiting_confirmation(self):
        return self._trial is not None

    @property
    def left_behind(self):
        editing = any(session.candidate is not None for session in self.sessions)
        found = {"lock": self.holder, "configuration mode": editing, "unconfirmed": self._trial}
        return [what for what, there in found.items() if there]

    def execute(self, session, line):
        try:
            if answered := session.asked:
                session.asked = None
                return answered(line) or ""
            for pattern, configuring, method in self._commands:
                if configuring in (None, session.candidate is not None) and (match := pattern.fullmatch(line)):
                    return method(session, *match.groups()) or ""
            if line and session.candidate is None:
                raise Rejected("unknown command")
            if line:
                self.syntax.apply(session.candidate, session.views, line)
        except Rejected as rejection:
            return self.complaint.format(rejection)
        return ""

    def show(self, configuration=None):
        return self.syntax.show(self.running if configuration is None else configuration)

    def load(self, text):
        """Change the running configuration as another user would, with the lines that they would type."""
        session = Session(deepcopy(self.running))
        for line in filter(None, map(str.strip, text.splitlines())):
            said = self.execute(session, line)
            assert not said, f"{line}: {said}"
        self.check(session.candidate)
        self.running = session.candidate

    def enter(self, session, exclusive=True):
        if self.holder not in (None, session):
            raise Rejected(self.locked)
        self.holder = session if exclusive else None
        self.discard(session)

    def leave(self, session):
        session.candidate, session.views = None, []
        if self.holder is session:
            self.holder = None

    def dirty(self, session):
        return session.candidate not in (None, self.running)

    def discard(self, session):
        session.candidate = deepcopy(self.running)

    def save(self):
        self.startup = deepcopy(self.running)

    def commit(self, session, seconds=None):
        """Without `seconds` it also confirms. With them it starts the timer, or starts it again."""
        self.check(session.candidate)
        before = self.confirm()
        self.history.append(self.running)
        if seconds is not None:
            timer = asyncio.get_running_loop().call_later(seconds, self.roll_back)
            self._trial = (self.running if before is None else before, timer, session)
        self.running = deepcopy(session.candidate)

    def confirm(self):
        """Returns what would have come back, if a commit was waiting."""
        if self._trial is None:
            return None
        (before, timer, _), self._trial = self._trial, None
        timer.cancel()
        return before

    def roll_back(self):
        """What the timer does when it runs out."""
        if (before := self.confirm()) is not None:
            clean = [session for session in self.sessions if session.candidate == self.running]
            self.history.append(self.running)
            self.running = before
            for session in clean:
                self.discard(session)

    def ended(self, session):
        self.leave(session)
        self.sessions.remove(session)
        if self.trial_ends_with_session and self._trial and self._trial[2] is session:
            self.roll_back()
