"""What a rollout is asked to do."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ..compiler.headend import HeadendPlan
from ..compiler.plan import Plan
from ..device.concurrently import MOST_AT_ONCE
from ..device.inventory import Variables, platform_of, reach, router_id_of, should_save
from ..dialects.base import Dialect
from ..dialects.objects import Config, Dependency, Parsed, external_dependencies
from ..dialects.releases import Release
from ..model.advertisement import Advertisement
from ..model.errors import SrteError
from ..model.network import Headend
from ..transport.ssh.target import Target

_RANGES = {
    "max_removal": (0, 100),
    "confirm_timeout": (2, 65535),
    "wait_timeout": (0, 65535),
    "settle_time": (0, 65535),
    "concurrency": (1, MOST_AT_ONCE),
}


@dataclass(frozen=True)
class Job:
    """One router's part."""

    target: Target
    dialect: Dialect
    wanted: Callable[[Parsed], Config]  # from the router's configuration, read under the lock
    plan: HeadendPlan | None = None  # None leaves the router's routes alone
    decommission: bool = False
    complete: bool = False  # `wanted` also has the objects of others, so whatever it leaves out is to go
    router_id: str | None = None  # None if nothing states it
    external: frozenset[Dependency] = frozenset()  # the operator's templates and NRPs, even if one carries our mark
    save: bool = True  # whether a confirmed change is saved for the next boot
    settings: "RolloutOptions | None" = None  # its own, for adopt, skip_unreachable, remove_unverified and backups

    @property
    def name(self) -> str:
        return self.target.name


@dataclass(frozen=True)
class RolloutOptions:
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


def job_for(name: str, variables: Variables, plan: Plan) -> Job:
    each = plan.headends[name]
    address, dialect = reach(name, variables, each.platform, plan.overrides)
    return Job(
        address,
        dialect.for_release(Release(each.headend.release)),
        lambda _: dialect.from_model(each.headend),
        each,
        router_id=each.headend.router_id,
        external=_external(name, plan),
        save=should_save(name, variables),
    )


def decommissioning_job(name: str, variables: Variables, plan: Plan) -> Job:
    """Removes all that is ours, whether or not the intent still names the headend."""
    platform = plan.headends[name].platform if name in plan.headends else platform_of(name, variables)
    address, dialect = reach(name, variables, platform, plan.overrides)
    dialect = dialect.for_release(Release(plan.headends[name].headend.release if name in plan.headends else None))
    router_id = plan.headends[name].headend.router_id if name in plan.headends else router_id_of(variables)
    nothing = HeadendPlan(Headend(name, "", platform.name), platform, (), Advertisement(""))
    return Job(
        address,
        dialect,
        lambda _: {},
        nothing,
        decommission=True,
        router_id=router_id,
        external=_external(name, plan),
        save=should_save(name, variables),
    )


def _external(name: str, plan: Plan) -> frozenset[Dependency]:
    """Also those that no path names at present. A headend's own template outranks the network's."""
    network = plan.network
    headend = network.headends.get(name, Headend(name, ""))
    templates, nrps = {**network.templates, **headend.templates}, {**network.nrps, **headend.nrps}
    return frozenset(external_dependencies(replace(headend, templates=templates, nrps=nrps)))
