"""One result for many routers."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..model.problem import listing
from .base import Action, Result
from .dispatch import RunsOnce, dispatch_of, wrong_strategy
from .hosts import Hosts

if TYPE_CHECKING:
    from ..compiler.plan import Plan


class FleetAction(Action):
    """Runs once for a batch of hosts. srte.policy.recap then gives each host its own part of the result."""

    BYPASS_HOST_LOOP = RunsOnce(always=True)

    def run(self, tmp: None = None, task_vars: dict[str, Any] | None = None) -> Result:
        if dispatch_of(self._task) is None:  # guessing the hosts could change one that Ansible shows as skipped
            return {"failed": True, "msg": wrong_strategy(self._task)}
        return super().run(tmp, task_vars)

    def warn_of_absent(self, plan: "Plan", hosts: Hosts) -> None:
        if absent := sorted(plan.headends.keys() - hosts.inventory):
            self.warn(f"The inventory lacks {listing(absent)}, so this run does not touch them or their routes.")

    def left_alone(self, name: str, hosts: Hosts) -> Result:
        if name not in hosts.taking_part:
            return {"changed": False, "skipped": True, "msg": "The task was skipped for it."}
        remedy = "To remove what is ours from it, set decommission (srte_decommission in the playbook)."
        self.warn(f"{name} is not in the intent, and was left as it is. {remedy}")
        return {"changed": False, "skipped": True, "msg": "It is not in the intent."}

    def combined(self, headends: Mapping[str, Result], error: str | None = None) -> Result:
        errors = [each["msg"] for each in headends.values() if each.get("failed") or each.get("unreachable")]
        result = {"changed": any(each["changed"] for each in headends.values()), "headends": headends}
        return result | ({"failed": True, "msg": error or "\n".join(errors[:10])} if error or errors else {})


def failure(message: str, unreachable: bool) -> Result:
    """A result is failed or unreachable, never both: the recap would count an unreachable router as failed too."""
    return {"unreachable" if unreachable else "failed": True, "msg": message}
