from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ansible.utils.display import Display

from ..plugin_utils.actions.base import Arguments, Result
from ..plugin_utils.actions.fleet import FleetAction, failure
from ..plugin_utils.actions.hosts import Hosts
from ..plugin_utils.model.errors import SrteError

if TYPE_CHECKING:
    from ..plugin_utils.rollout.job import RolloutOptions
    from ..plugin_utils.rollout.results import RouterResult

_PERMISSIONS = ("adopt", "skip_unreachable", "remove_unverified")


class ActionModule(FleetAction):
    module = "deploy"
    per_router = (*_PERMISSIONS, "backups", "decommission")

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.rollout.deploy import deploy

        _stop_after_failed_batch(hosts)
        plan, output = self.plan(arguments), Path(arguments["output"]).absolute()
        self.warn_of_absent(plan, hosts)
        own = {name: self._settings(said, output) for name, said in hosts.taking_part.items()}
        # The run as a whole has a permission only if every router has it, whichever host comes first.
        agreed = {option: all(getattr(each, option) for each in own.values()) for option in _PERMISSIONS}
        settings = self._settings(arguments | agreed, output)
        leaving = {name for said in hosts.taking_part.values() for name in said["decommission"] or ()}
        if unknown := sorted(leaving - hosts.inventory):
            self.warn(f"decommission names {', '.join(unknown)}, which the inventory lacks. Nothing was done to them.")
        routers = {name: hosts.variables(name) for name in own if name in plan.headends or name in leaving}
        with hosts.controller(arguments) as controller:
            rollout = deploy(plan, routers, controller or output, settings, leaving, self.warn, own=own)
        self.warn(*rollout.warnings, *(each for router in rollout.headends.values() for each in router.warnings))
        if settings.check and rollout.digest and not rollout.error:
            Display().display(f"Plan digest: {rollout.digest}")
        headends = {
            name: _result(rollout.headends[name]) if name in routers else self.left_alone(name, hosts)
            for name in hosts.batch
        }
        result = self.combined(headends, rollout.error)
        diff = [part for each in headends.values() for part in each.get("diff", ())]
        changed = result["changed"] or bool(rollout.controller)
        return result | {
            "changed": changed,
            "diff": diff,
            "digest": rollout.digest,
            "controller": rollout.controller,
            "aborted": bool(rollout.error),
        }

    def _settings(self, arguments: Mapping[str, Any], output: Path) -> "RolloutOptions":
        from ..plugin_utils.rollout.job import RolloutOptions

        given = {field.name: arguments[field.name] for field in fields(RolloutOptions) if field.name in arguments}
        given["backups"] = Path(arguments["backups"] or output / "backups").absolute()
        return RolloutOptions(
            check=bool(self._task.check_mode),
            diff=bool(self._task.diff),
            digests=tuple(arguments["digest"] or ()),
            **given,
        )


def _stop_after_failed_batch(hosts: Hosts) -> None:
    """Ansible ends a play only if all of a batch's hosts fail, and one that was skipped never does."""
    for name, rollout in hosts.earlier_results("srte_rollout").items():
        if rollout.get("aborted"):
            raise SrteError(
                f"The batch with {name} failed, so this one was not started.\n  Correct that, and run again."
            )


def _result(router: "RouterResult") -> Result:
    states = (router.down or {}).items()
    down = [{"color": color, "endpoint": endpoint, "reason": state.reason} for (color, endpoint), state in states]
    result = {
        "changed": router.outcome in ("changed", "unknown"),
        "outcome": router.outcome,
        "routes": router.routes,
        "kept": router.kept,
        "down": None if router.down is None else down,
        "backup": router.backup and str(router.backup),
        "diff": router.diff,
    }
    if router.error:
        result |= failure(f"{router.error}\nOutcome: {router.outcome}.", router.unreachable)
    return result
