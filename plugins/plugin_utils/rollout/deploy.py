"""A whole intent, rolled out to some of its headends."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path

from ..compiler.plan import Plan
from ..controller.client import ControllerClient
from ..device.inventory import Variables
from .controller_publisher import ControllerPublisher
from .controllers import Controllers
from .job import RolloutOptions, decommissioning_job, job_for
from .publisher import FilePublisher
from .results import RolloutResult
from .transaction import Rollout


def deploy(
    plan: Plan,
    routers: Mapping[str, Variables],
    routes_to: Controllers | ControllerClient | Path,
    settings: RolloutOptions,
    decommission: Collection[str] = (),
    warn: Callable[[str], None] = lambda _: None,
    own: Mapping[str, RolloutOptions] | None = None,
) -> RolloutResult:
    """`routers` has the connection variables of each headend in this run. `routes_to` may be a folder.

    `own` has the settings of those headends that do not share all of `settings`.
    """
    jobs = [
        replace(
            (decommissioning_job if name in decommission else job_for)(name, variables, plan),
            settings=(own or {}).get(name),
        )
        for name, variables in routers.items()
    ]
    publisher = (
        FilePublisher(routes_to, plan.network.code_points)
        if isinstance(routes_to, Path)
        else ControllerPublisher(routes_to, plan.network, settings)
    )
    return Rollout(jobs, publisher, settings, plan.network, warn).run()
