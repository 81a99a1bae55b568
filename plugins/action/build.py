from pathlib import Path

from ..plugin_utils.actions.base import Action, Arguments, Result
from ..plugin_utils.actions.dispatch import RunsOnce
from ..plugin_utils.actions.hosts import Hosts


class ActionModule(Action):
    module = "build"
    BYPASS_HOST_LOOP = RunsOnce(always=False)

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.compiler.outputs import build

        plan, folder = self.plan(arguments), Path(arguments["output"]).absolute()
        written = build(plan, folder, pcap=arguments["pcap"], as_json=arguments["json"], dry_run=self._task.check_mode)
        return {
            "changed": bool(written.changed or written.removed),
            "files": [str(path) for path in written.files],
            "removed": [str(path) for path in written.removed],
        }
