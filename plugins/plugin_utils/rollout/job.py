"""What a rollout is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..compiler.headend import HeadendPlan
from ..model.errors import SrteError
from ..platforms.base import Dialect
from ..platforms.config import Config, Need
from ..transport.target import Target

_RANGES = {
    "max_removal": (0, 100),
    "confirm_timeout": (2, 65535),
    "wait_timeout": (0, 65535),
    "settle_time": (0, 65535),
    "concurrency": (1, 10_000),
}


@dataclass(frozen=True)
class Job:
    """One router's part."""

    target: Target
    dialect: Dialect
    wanted: Callable[[str], Config]  # from the router's configuration, read under the lock
    plan: HeadendPlan | None = None  # None leaves the router's routes alone
    decommission: bool = False
    complete: bool = False  # `wanted` also has the objects of others, so whatever it leaves out is to go
    router_id: str | None = None  # None if nothing states it
    external: frozenset[Need] = frozenset()  # the operator's templates and NRPs, even if one carries our mark
    settings: "Settings | None" = None  # its own, for adopt, skip_unreachable, remove_unverified and backups

    @property
    def name(self) -> str:
        return self.target.name


@dataclass(frozen=True)
class Settings:
    """The options of srte.policy.deploy, which documents them."""

    check: bool = False
    diff: bool = False
    adopt: bool = False
    skip_unreachable: bool = False
    remove_unverified: bool = False
    refuse_in_use: bool = False  # fail, before any change, instead of keeping what is still in use
    max_removal: int = 50  # percent
    digests: tuple[str, ...] = ()
    backups: Path | None = None
    confirm_timeout: int = 300
    wait_timeout: float = 60
    settle_time: float = 5
    concurrency: int = 100

    def __post_init__(self) -> None:
        for name, (lowest, highest) in _RANGES.items():
            if not lowest <= (value := getattr(self, name)) <= highest:
                raise SrteError(f"{name} is {value}.\n  Give a number from {lowest} to {highest}.")
