from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from ansible.utils.display import Display

from .shared.base import Arguments, Result
from .shared.fleet import FleetAction, failure
from .shared.hosts import Hosts

if TYPE_CHECKING:
    from ..plugin_utils.rollout.results import RouterResult


class ActionModule(FleetAction):
    module = "deploy"

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.rollout.deploy import deploy
        from ..plugin_utils.rollout.job import Settings

        plan, output = self.plan(arguments), Path(arguments["output"]).absolute()
        self.warn_of_absent(plan, hosts)
        arguments["backups"] = Path(arguments["backups"] or output / "backups").absolute()
        settings = Settings(
            check=bool(self._task.check_mode),
            diff=bool(self._task.diff),
            digests=tuple(arguments["digest"] or ()),
            **{field.name: arguments[field.name] for field in fields(Settings) if field.name in arguments},
        )
        leaving = set(arguments["decommission"] or ())
        if unknown := sorted(leaving - hosts.inventory):
            self.warn(f"decommission names {', '.join(unknown)}, which the inventory lacks. Nothing was done to them.")
        routers = {name: hosts.variables(name) for name in hosts.batch if name in plan.headends or name in leaving}
        with hosts.controller(arguments) as controller:
            rollout = deploy(plan, routers, controller or output, settings, leaving, self.warn)
        self.warn(*rollout.warnings, *(each for router in rollout.headends.values() for each in router.warnings))
        if settings.check and rollout.digest and not rollout.error:
            Display().display(f"Plan digest: {rollout.digest}")
        headends = {
            name: _result(rollout.headends[name]) if name in routers else self.not_in_intent(name)
            for name in hosts.batch
        }
        result = self.combined(headends, rollout.error)
        diff = [part for each in headends.values() for part in each.get("diff", ())]
        changed = result["changed"] or bool(rollout.controller)
        return result | {"changed": changed, "diff": diff, "digest": rollout.digest, "controller": rollout.controller}


def _result(router: "RouterResult") -> Result:
    result = {
        "changed": router.outcome in ("changed", "unknown"),
        "outcome": router.outcome,
        "routes": router.routes,
        "kept": router.kept,
        "backup": router.backup and str(router.backup),
        "diff": router.diff,
    }
    if router.error:
        result |= failure(f"{router.error}\nOutcome: {router.outcome}.", router.unreachable)
    return result
