from pathlib import Path

from ..plugin_utils.actions.base import Action, Arguments, Result
from ..plugin_utils.actions.fleet import failure
from ..plugin_utils.actions.hosts import Hosts


class ActionModule(Action):
    module = "schemas"

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.device.inventory import platform_for
        from ..plugin_utils.device.schemas import download_schemas
        from ..plugin_utils.transport.errors import Unreachable

        name, variables = hosts.current, hosts.variables(hosts.current)
        platform, folder = platform_for(name, variables, arguments["platform"]), Path(arguments["dest"]).absolute()
        modules, check = arguments["modules"] or (), bool(self._task.check_mode)
        try:
            written, warnings = download_schemas(name, variables, platform, folder, modules, check=check)
        except Unreachable as error:
            return failure(str(error), unreachable=True)
        self.warn(*warnings)
        return {
            "changed": bool(written.changed),
            "files": [str(path) for path in written.files],
            "updated": [str(path) for path in written.changed],
        }
