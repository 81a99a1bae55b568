"""One router's part in a rollout: one session from lock to confirm, and the way back."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ..device.adoption import check_adoption
from ..device.prerequisites import check_external, check_release, read_prerequisites, release_warnings
from ..device.session import ConfigSession, dialect_on, in_use, open_session
from ..dialects.objects import Config, Dependency, Ref
from ..model.errors import SrteError
from ..model.policy import Policy
from ..model.problem import listing
from ..transport.errors import Locked, NoReply, Refused, TransportError, Unreachable
from .job import Job, RolloutOptions
from .publisher import StaticChange
from .stages import Stages, differing, only, policies_in, stages_of, without


class RouterTransaction:
    def __init__(self, job: Job, settings: RolloutOptions) -> None:
        self.job = job
        self.name = job.name
        self.turn = threading.Lock()  # held by whoever talks to the router: a step, or the heartbeat
        self.saved = ""  # the configuration as it was read under the lock
        self.stages = Stages({}, {}, {}, ())
        self.current: Config = {}
        self.touched = False  # something was sent that may have changed its running configuration
        self.in_doubt = False  # `current` may not be true
        self.error: SrteError | None = None
        self.kept: dict[Ref, str] = {}  # what should have gone, and why it stays
        self.missing_prerequisites: list[str] | None = []  # None if they cannot be read
        self.cautions: list[str] = []  # to be said before any change
        self.notes: list[str] = []
        self.settings = job.settings or settings
        self._session: ConfigSession | None = None
        self._rehearsed = False  # the candidate holds stages.altered
        self._timer_ends: float | None = None
        self._may_be_pending = False  # a commit with a timer was sent, and nothing has ended it for certain
        self._startup: Config | None = None  # what we last saved for the next boot

    @property
    def session(self) -> ConfigSession:
        if self._session is None:
            raise Unreachable(f"{self.name}: the session has ended.")
        return self._session

    @cached_property
    def static_change(self) -> StaticChange:
        """Our static policies before and after the change. Read it only after `prepare`."""
        stages, before = self.stages, self._static_policies(self.stages.before)
        changes = before and differing(stages.before, stages.altered)
        after = self._static_policies(stages.altered) if changes else before
        return StaticChange(before, after, policies_in(only(stages.before, stages.handed_over)))

    def prepare(self) -> None:
        """Connect, lock, read, and try the change in the candidate."""
        self._connect()
        self.saved = self.session.read()
        running = self.job.dialect.parse(self.saved)
        self.current = running.objects
        self.stages = Stages(self.current, self.current, self.current, ())  # so that a refusal shows no change
        wanted = self.job.wanted(running)
        policies = self.job.plan.headend.bgp_policies if self.job.plan else ()
        self.stages = stages_of(
            self.name,
            self.current,
            wanted,
            adopt=self.settings.adopt,
            complete=self.job.complete,
            external=self.job.external,
            by_bgp={(policy.color, policy.endpoint) for policy in policies},
        )
        check_adoption(self.name, self.session, self.job.dialect, self.current, self.stages.altered)
        self.cautions = release_warnings(self.name, self.job.dialect)
        check_release(self.name, self.job.dialect, only(wanted, differing(self.current, wanted)))
        if self.job.plan and not self.job.decommission:
            check_external(self.job.plan.headend, self.current)
            found = read_prerequisites(self.session, self.job.dialect, self.job.plan.headend, running)
            self.missing_prerequisites = found.missing if found else None
            self.cautions += found.warnings if found else ()
        if self.session.candidate and (edit := self.job.dialect.diff(self.current, self.stages.altered)):
            self._rehearsed = True
            self.session.edit(edit)
            self.session.validate()

    def start_over(self) -> None:
        """With a new session, if the first was lost before anything was committed."""
        self._reconnect()
        if changed := differing(self.stages.before, self.job.dialect.parse(self.session.read()).objects):
            raise SrteError(f"{self.name}: {listing(changed)} changed while we had lost the lock.\n  Run again.")

    def commit(self, target: Config) -> None:
        """Commits `target`, with a confirm timer where the router has one."""
        rehearsed = self._rehearsed and not differing(target, self.stages.altered)
        if self._rehearsed and not rehearsed:
            self.session.discard()
        self._rehearsed = False
        self._send(target, timed=self.session.confirmed_commit, staged=rehearsed)

    def confirm(self) -> None:
        if (timer_ends := self._timer_ends) is None:
            return
        try:
            if time.monotonic() < timer_ends:
                self.session.commit()
        except NoReply:
            self._reconnect()
            self._read_back(self.current, self._ours, "did not keep")
            self.session.commit()  # on some routers the timer outlives the session
        else:
            if time.monotonic() >= timer_ends:
                raise SrteError(f"{self.name}: the confirm timer ran out. Raise confirm_timeout.")
            if self.job.dialect.transport == "cli":  # which has no reply as plain as NETCONF's <ok/>
                self._read_back(self.current, self._ours, "did not keep")
        self._timer_ends, self._may_be_pending = None, False

    def save(self) -> None:
        """Saves what is confirmed for the next boot, unless the router would boot with it already."""
        startup = self.stages.before if self._startup is None else self._startup
        if not self.job.save or self.in_doubt or not differing(startup, self.current):
            return
        try:
            self._twice(lambda: self.session.save())
        except TransportError as error:
            raise SrteError(
                f"{error}\n  {self.name} has not saved its configuration, so a reboot would change it. Save it on the"
                " router. To leave saving to somebody else, set srte_save to false."
            ) from None
        self._startup = self.current

    def remove(self, refs: Sequence[Ref]) -> None:
        """Removes objects without a confirm timer. That can be repeated, so a lost reply is no failure."""
        self._set(refs, {})

    def restore(self, refs: Sequence[Ref]) -> None:
        """Cancels a commit that waits for its confirmation, and makes `refs` what they were before."""
        self._set(refs, self.stages.before)

    def in_use(self) -> frozenset[Dependency] | None:
        return in_use(self.session)

    def beat(self) -> None:
        """Keeps the session and the confirm timer alive. A failure here shows again in the next step."""
        if not self.turn.acquire(blocking=False):
            return
        try:
            started = time.monotonic()
            if self._timer_ends and started < self._timer_ends and self.session.can_extend:
                self.session.commit(self.settings.confirm_timeout)
                self._timer_ends = started + self.settings.confirm_timeout
            else:
                self.session.ping()
        except TransportError:
            pass
        finally:
            self.turn.release()

    def close(self) -> None:
        if self._session is None:
            return
        if self._rehearsed:
            with suppress(TransportError):
                self._session.discard()
        self.notes += (f"{self.name}: {warning}" for warning in self._session.warnings)
        self._session.close()
        self._session, self._rehearsed = None, False

    @property
    def _ours(self) -> list[Ref]:
        return [*differing(self.stages.before, self.stages.altered), *self.stages.handed_over]

    def _static_policies(self, config: Config) -> tuple[Policy, ...]:
        ours = {ref: entry for ref, entry in config.items() if entry.owned}
        if not any(entry.resource in ("policies", "on-demand-colors") for entry in ours.values()):
            return ()
        recovered = self.job.dialect.model.to_model(self.job.dialect.assemble(ours))
        return recovered.policies + recovered.on_demand_colors

    def _connect(self) -> None:
        self._session = open_session(self.job.target, self.job.dialect)
        self.job = replace(self.job, dialect=dialect_on(self._session, self.job.dialect))
        self._session.lock()

    def _reconnect(self) -> None:
        """Once we hold the lock again, the old session is gone and can change nothing more."""
        deadline = time.monotonic() + self.settings.wait_timeout
        while True:
            self.close()
            try:
                return self._connect()
            except (Locked, NoReply, Unreachable):
                if time.monotonic() >= deadline:
                    self.close()
                    raise
            time.sleep(0.5)

    def _send(self, target: Config, *, timed: bool, staged: bool = False) -> None:
        changing = differing(self.current, target)
        try:
            if not staged:
                if not self.session.candidate:
                    self.touched = self.in_doubt = True
                self.session.edit(self.job.dialect.diff(self.current, target))
                if self.session.can_extend or not self._may_be_pending:
                    self.session.validate()
            self._commit(timed)
        except Refused:
            with suppress(TransportError):
                self.session.discard()
            raise
        self._read_back(target, changing, "committed, but does not hold")

    def _commit(self, timed: bool) -> None:
        seconds = self.settings.confirm_timeout
        self.touched = self.in_doubt = True  # even a refusal may come after part of the change
        timer_ends = time.monotonic() + seconds
        self._may_be_pending |= timed
        self.session.commit(seconds if timed else None)
        self._timer_ends, self._may_be_pending = timer_ends if timed else None, timed

    def _read_back(self, target: Config, refs: Sequence[Ref], failure: str) -> None:
        found = self._refresh(refs)
        if wrong := differing(found, target, refs):
            raise SrteError(
                f"{self.name}: the router {failure} what was sent for {listing(wrong)}.\n"
                "  Compare its configuration with the output of srte build."
            )

    def _refresh(self, refs: Sequence[Ref]) -> Config:
        """Reads `refs` again. Whatever else has changed meanwhile is somebody else's business."""
        found = self.job.dialect.parse(self.session.read()).objects
        self.current = {**without(self.current, refs), **only(found, refs)}
        self.in_doubt = False
        return found

    def _set(self, refs: Sequence[Ref], source: Config) -> None:
        def attempt() -> None:
            self.session.discard()
            self._rehearsed = False
            if self._timer_ends is not None:
                self.in_doubt, self._timer_ends = True, None
                with suppress(Refused):  # the reverse change below does the same, and confirms it
                    self.session.cancel_commit()
            self._refresh([*self._ours, *self.stages.surplus])
            if differing(self.current, source, refs):
                self._send({**without(self.current, refs), **only(source, refs)}, timed=False)

        self._twice(attempt)

    def _twice(self, attempt: Callable[[], None]) -> None:
        try:
            attempt()
        except (NoReply, Unreachable):
            self.in_doubt = self.in_doubt or self._timer_ends is not None
            self._reconnect()
            attempt()
