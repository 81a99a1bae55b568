from typing import TYPE_CHECKING

from ..plugin_utils.actions.base import Arguments, Result
from ..plugin_utils.actions.fleet import FleetAction, failure
from ..plugin_utils.actions.hosts import Hosts

if TYPE_CHECKING:
    from ..plugin_utils.rollout.verify import Verification


class ActionModule(FleetAction):
    module = "verify"
    per_router = ("require_observed",)

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.model.problem import listing
        from ..plugin_utils.rollout.job import RolloutOptions, job_for
        from ..plugin_utils.rollout.verify import verify

        plan, settings = self.plan(arguments), RolloutOptions(concurrency=arguments["concurrency"])
        self.warn_of_absent(plan, hosts)
        jobs = [job_for(name, hosts.variables(name), plan) for name in hosts.taking_part if name in plan.headends]
        with hosts.controller(arguments) as controller:
            verdicts = verify(jobs, plan.network, controller, settings.concurrency)
        self.warn(*(note for verdict in verdicts.values() for note in verdict.notes))
        unseen = {name: each.unobserved for name, each in verdicts.items() if not each.observed and not each.error}
        for why in dict.fromkeys(unseen.values()):
            names = listing(name for name in unseen if unseen[name] == why)
            asked = f" We asked each router: {why}." if why else ""
            self.warn(f"The paths of {names} were not observed: no controller has BGP-LS from them.{asked}")
        required = {name: said["require_observed"] for name, said in hosts.taking_part.items()}
        return self.combined(
            {
                name: _result(name, verdicts[name], required[name])
                if name in verdicts
                else self.left_alone(name, hosts)
                for name in hosts.batch
            }
        )


def _result(name: str, verdict: "Verification", require_observed: bool) -> Result:
    from ..plugin_utils.transport.errors import Unreachable

    lines = [*([str(verdict.error)] if verdict.error else ()), *(f"{name}: {drift}." for drift in verdict.drift)]
    message = "\n".join(lines) or f"{name}: {verdict.status}"
    result = {
        "changed": False,
        "msg": message,
        "status": verdict.status,
        "sent": verdict.sent,
        "drift": [drift._asdict() for drift in verdict.drift],
    }
    if lines or (require_observed and not verdict.observed):
        result |= failure(message, isinstance(verdict.error, Unreachable))
    return result
