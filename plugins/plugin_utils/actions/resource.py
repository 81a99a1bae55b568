"""The one face of the resource modules."""

from contextlib import nullcontext
from typing import TYPE_CHECKING

from .base import Action, Arguments, Result
from .fleet import failure
from .hosts import Hosts

if TYPE_CHECKING:
    from ..dialects.objects import Resource

_AS_THEY_ARE = ("state", "config", "running_config", "adopt", "unsupported", "templates", "srv6_locator", "release")


class ResourceAction(Action):
    """Runs for each host by itself."""

    resource: "Resource"
    typed_by_core: tuple[str, ...] = ("config",)

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..device.inventory import platform_for
        from ..dialects.base import Overrides
        from ..resources.base import Task
        from ..resources.states import run
        from ..transport.errors import Unreachable

        variables = hosts.variables(hosts.current)
        task = Task(
            hosts.current,
            self.resource,
            platform_for(hosts.current, variables, arguments["platform"]),
            schemas=[self.find(folder) for folder in arguments["schemas"] or ()],
            **{option: arguments[option] for option in _AS_THEY_ARE if option in arguments},
        )
        overrides = Overrides(jinja=self.find(arguments["jinja"]) if arguments["jinja"] else None)
        may_remove = "controller_state" in arguments and task.state in ("overridden", "deleted")
        with hosts.controller(arguments) if may_remove else nullcontext() as controller:
            check, diff = bool(self._task.check_mode), bool(self._task.diff)
            try:
                outcome = run(task, variables, controller, overrides, check=check, diff=diff)
            except Unreachable as error:
                return failure(str(error), unreachable=True)
        self.warn(*outcome.warnings)
        return outcome.values
