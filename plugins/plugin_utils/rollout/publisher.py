"""Where a rollout's routes go: to files, or (controller_publisher.py) to the controller."""

import fcntl
from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Literal, NamedTuple

from ..bgp.wire.message import split
from ..compiler.outputs import UPDATES
from ..dialects.objects import Dependency
from ..files import write_files
from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from ..model.network import CodePoints
from ..model.policy import Policy
from ..model.problem import listing
from .job import Job
from .routes import RouteDiff, route_diff

Installed = Literal["yes", "no", "not observed"]


class StaticChange(NamedTuple):
    """Our static policies and on-demand colors on a router whose configuration changes."""

    before: Sequence[Policy]
    after: Sequence[Policy]
    handed_over: Set[PolicyKey]  # those that go to BGP. They are still in `after`, and go in a step of their own


class Publisher:
    """By itself it leaves all routes alone and knows nothing of them. The methods are in the order of a rollout."""

    def __init__(self, code_points: CodePoints | None = None) -> None:
        self.code_points = code_points or CodePoints()
        self.diffs: dict[str, RouteDiff] = {}
        self.settings: tuple[str, ...] = ()  # how the controller's identity, peers and code points change
        self.absent: list[str] = []  # the controllers that cannot be asked, and may announce anything
        self.published = False  # new routes may have left for the headends
        self.in_doubt = False  # we cannot tell whether the new routes or the old ones hold
        self.sent: dict[str, bool] = {}
        self.installed: dict[str, Installed] = {}
        self.errors: dict[str, str] = {}  # by headend: what is wrong with its routes, through no fault of this run
        self.warnings: list[str] = []  # to be said before anything changes
        self.notes: list[str] = []

    def prepare(self, jobs: Sequence[Job]) -> None:
        """Fills `diffs` and `settings`, and changes nothing. We hold the routers' locks by now."""

    def changes(self, name: str) -> bool:
        return bool(self.diffs.get(name))

    def withdrawn_policies(self, name: str) -> set[PolicyKey]:
        """Those of which the headend will lose a route while this run is under way."""
        return set()

    def delivers(self, name: str) -> bool:
        """Whether the headend gets its routes from this run."""
        return False

    def begin(self, statics: Mapping[str, StaticChange]) -> None:
        """Notes what is up before the first change."""

    def observes(self, name: str) -> bool:
        """Whether BGP-LS tells of the headend's policies, once `begin` has run."""
        return False

    def cuts_off(self, name: str) -> bool:
        """Whether the intent takes the headend's last peer away, once `begin` has run."""
        return False

    def await_static(self, taking_over: Mapping[str, Set[PolicyKey]]) -> None:
        """Waits until these static policies can carry their traffic."""

    def publish(self) -> None:
        """Sends the routes so that they revert unless confirmed, and waits for evidence that all is well."""

    def beat(self) -> None:
        """Restarts that timer."""

    def confirm(self) -> None:
        """Makes what was last published permanent."""

    @property
    def has_superseded(self) -> bool:
        """Whether `publish` left old paths or peers in place, for their successors to be proved first."""
        return False

    def withdraw_superseded(self) -> None:
        """Like `publish`, for the removal of those."""

    @property
    def has_confirmed(self) -> bool:
        return False

    def finish(self) -> None:
        """The whole change is permanent. This never fails."""

    def cancel(self) -> None:
        """Takes back what is not yet confirmed, or sets `in_doubt`."""

    def restore(self, *, settle: bool) -> bool:
        """Takes back what was confirmed too, and waits. Returns whether the earlier routes are at the headends."""
        return True

    def relied_on(self, jobs: Iterable[Job]) -> Mapping[str, frozenset[Dependency]] | None:
        """What any route at each headend may still rely on. None if we cannot know."""
        return None

    def close(self) -> None:
        """Never fails."""


class FilePublisher(Publisher):
    """Keeps a file for each headend, so that updates.bin holds a route only once its headend has been configured."""

    def __init__(self, folder: Path, code_points: CodePoints) -> None:
        super().__init__(code_points)
        self._folder = folder
        self._files: dict[str, bytes] = {}

    def prepare(self, jobs: Sequence[Job]) -> None:
        for job in jobs:
            if job.plan:
                updates = job.plan.advertisement.updates
                self.diffs[job.name] = route_diff(self._held(job.name), updates)
                self._files[f"bgp/headends/{job.name}.bin"] = b"".join(updates)
        if routed := [job.name for job in jobs if job.plan and (job.plan.routes or self.diffs[job.name])]:
            self.warnings.append(
                f"No controller is named, so the BGP routes of {listing(routed)} reach no router. They go only to "
                f"{self._folder / UPDATES}.\n"
                "  To send them, set controller_state (srte_controller_state in the playbook)."
            )

    def confirm(self) -> None:
        write_files(self._folder, self._files | {"bgp/headends/.lock": b""})
        self.published = self.in_doubt = any(self.diffs.values())
        try:
            with (self._folder / "bgp/headends/.lock").open() as lock:  # slices of an inventory may run at once
                fcntl.flock(lock, fcntl.LOCK_EX)
                parts = sorted((self._folder / "bgp/headends").glob("*.bin"), key=lambda path: path.stem)
                write_files(self._folder, {UPDATES: b"".join(path.read_bytes() for path in parts)})
        except OSError as error:
            raise SrteError(f"{error.filename}: {error.strerror}.\n  Check its permissions.") from None
        self.in_doubt = False

    def cancel(self) -> None:
        self.in_doubt = self.in_doubt or self.published  # the files are written, and stay

    def _held(self, name: str) -> list[bytes]:
        path = self._folder / f"bgp/headends/{name}.bin"
        try:
            return list(split(path.read_bytes()))
        except FileNotFoundError:
            return []
        except (OSError, SrteError) as error:
            raise SrteError(f"{path}: the earlier updates cannot be read: {error}.\n  Remove the file.") from None
