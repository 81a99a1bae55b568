"""Running and the candidate, with their locks and the confirmed commit (RFC 6241, sections 7.5, 8.3 and 8.4)."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass

from .errors import Rejected
from .schema import ServerSchema
from .tree import Tree, as_xml


@dataclass(frozen=True)
class _Unconfirmed:
    before: Tree
    session: int
    persist: str | None
    timer: asyncio.TimerHandle


class Datastores:
    def __init__(self, schema: ServerSchema, on_change: Callable[[], None]) -> None:
        self.running: Tree = {}
        self.locks: dict[str, int] = {}
        """The session that holds each locked datastore."""
        self.commits = 0
        """The commits that succeeded, confirming ones included."""
        self._schema = schema
        self._on_change = on_change
        self._candidate: Tree | None = None  # None while it follows running
        self._unconfirmed: _Unconfirmed | None = None
        self._last_valid: Tree | None = None

    @property
    def dirty(self) -> bool:
        return self._candidate is not None

    @property
    def awaiting_confirmation(self) -> bool:
        return self._unconfirmed is not None

    def read(self, name: str) -> Tree:
        return self._candidate if name == "candidate" and self._candidate is not None else self.running

    def write(self, name: str, tree: Tree, session: int) -> None:
        """The candidate may be invalid for a while; running never is (RFC 7950, section 8.3.3)."""
        self._check_not_locked(name, session)
        if name == "candidate":
            self._candidate = tree
        else:
            self.validate(tree)
            self._set_running(tree)

    def validate(self, tree: Tree) -> None:
        if tree is not self._last_valid and (problems := self._schema.problems(as_xml(tree))):
            raise Rejected("operation-failed", *problems)
        self._last_valid = tree

    def lock(self, name: str, session: int) -> None:
        if name in self.locks:
            raise Rejected("lock-denied", f"The {name} datastore is locked.", session_id=self.locks[name])
        if name == "candidate" and self.dirty:
            raise Rejected("lock-denied", "The candidate has uncommitted changes.", session_id=0)
        if name == "running" and self._unconfirmed and self._unconfirmed.session != session:
            raise Rejected("lock-denied", "A commit awaits confirmation.", session_id=self._unconfirmed.session)
        self.locks[name] = session

    def unlock(self, name: str, session: int) -> None:
        if self.locks.get(name) != session:
            raise Rejected("operation-failed", f"This session does not hold the lock on {name}.")
        del self.locks[name]
        if name == "candidate":
            self._candidate = None  # Section 8.3.5.2.

    def discard(self, session: int) -> None:
        self._check_not_locked("candidate", session)
        self._candidate = None

    def commit(self, session: int, confirm_within: int | None, persist: str | None, persist_id: str | None) -> None:
        self._check_not_locked("running", session)
        self._check_not_locked("candidate", session)
        self._check_may_conclude(session, persist_id)
        tree = self.read("candidate")
        self.validate(tree)
        before = self._stop_timer()  # A follow-up still rolls back to what was there before the first.
        if confirm_within is not None:
            timer = asyncio.get_running_loop().call_later(confirm_within, self.roll_back)
            self._unconfirmed = _Unconfirmed(before, session, persist, timer)
        self._candidate = None
        self.commits += 1
        self._set_running(tree)

    def cancel_commit(self, session: int, persist_id: str | None) -> None:
        if not self._unconfirmed:
            raise Rejected("operation-failed", "No commit awaits confirmation.")
        self._check_may_conclude(session, persist_id)
        self.roll_back()

    def roll_back(self) -> None:
        """Undo the commit that awaits confirmation, if there is one."""
        self._set_running(self._stop_timer())

    def session_ended(self, session: int) -> None:
        for name in [name for name, holder in self.locks.items() if holder == session]:
            self.unlock(name, session)
        if self._unconfirmed and self._unconfirmed.session == session and self._unconfirmed.persist is None:
            self.roll_back()

    def _stop_timer(self) -> Tree:
        """Returns the last configuration that was committed for good."""
        unconfirmed, self._unconfirmed = self._unconfirmed, None
        if not unconfirmed:
            return self.running
        unconfirmed.timer.cancel()
        return unconfirmed.before

    def _set_running(self, tree: Tree) -> None:
        previous, self.running = self.running, tree
        if tree is not previous and as_xml(tree) != as_xml(previous):  # Unlike ==, this sees the order of a list.
            self._on_change()

    def _check_not_locked(self, name: str, session: int) -> None:
        if self.locks.get(name, session) != session:
            raise Rejected("in-use", f"The {name} datastore is locked.", session_id=self.locks[name])

    def _check_may_conclude(self, session: int, persist_id: str | None) -> None:
        unconfirmed = self._unconfirmed
        if persist_id is not None:
            if not unconfirmed or persist_id != unconfirmed.persist:
                raise Rejected("invalid-value", "No commit has this persist-id.", bad_element="persist-id")
        elif unconfirmed and (unconfirmed.persist is not None or unconfirmed.session != session):
            raise Rejected("in-use", "Another commit awaits confirmation.", session_id=unconfirmed.session)
