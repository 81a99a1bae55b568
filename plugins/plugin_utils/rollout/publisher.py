"""Where a rollout's routes go: to files, or (controller_publisher.py) to the controller."""

import fcntl
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Literal

from ..bgp.message import split
from ..compiler.outputs import UPDATES
from ..compiler.writing import write_files
from ..model.errors import SrteError
from ..model.network import CodePoints
from ..platforms.config import Need
from .job import Job
from .routes import RouteDiff, route_diff

Installed = Literal["yes", "no", "not observed"]


class Publisher:
    """By itself it leaves all routes alone and knows nothing of them."""

    def __init__(self, code_points: CodePoints | None = None) -> None:
        self.code_points = code_points or CodePoints()
        self.diffs: dict[str, RouteDiff] = {}
        self.settings: tuple[str, ...] = ()  # how the controller's identity, peers and code points change
        self.published = False  # new routes may have left for the headends
        self.in_doubt = False  # we cannot tell whether the new routes or the old ones hold
        self.sent: dict[str, bool] = {}
        self.installed: dict[str, Installed] = {}
        self.notes: list[str] = []

    def prepare(self, jobs: Sequence[Job]) -> None:
        """Fills `diffs` and `settings`, and changes nothing. We hold the routers' locks by now."""

    def publish(self) -> None:
        """Sends the routes so that they revert unless confirmed, and waits for them to arrive."""

    def beat(self) -> None:
        """Restarts that timer."""

    def confirm(self) -> None:
        """Makes the routes permanent."""

    def cancel(self) -> None:
        """Brings the earlier routes back, or sets `in_doubt`."""

    def relied_on(self, names: Iterable[str]) -> Mapping[str, frozenset[Need]] | None:
        """What any route at each headend may still rely on. None if we cannot know."""
        return None

    def changes(self, name: str) -> bool:
        return bool(self.diffs.get(name))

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

    def _held(self, name: str) -> list[bytes]:
        path = self._folder / f"bgp/headends/{name}.bin"
        try:
            return list(split(path.read_bytes()))
        except FileNotFoundError:
            return []
        except (OSError, SrteError) as error:
            raise SrteError(f"{path}: the earlier updates cannot be read: {error}.\n  Remove the file.") from None
