from pathlib import Path

from ..plugin_utils.actions.base import Arguments, Result
from ..plugin_utils.actions.fleet import FleetAction
from ..plugin_utils.actions.hosts import Hosts


class ActionModule(FleetAction):
    module = "gather"
    per_router = ("skip_unreachable",)

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.compiler.plan import collector_paused
        from ..plugin_utils.importer.assemble import import_intent, save
        from ..plugin_utils.importer.gather import gather
        from ..plugin_utils.importer.saved.read import read_files
        from ..plugin_utils.importer.sources import Hints, code_points_from

        routers = {name: hosts.variables(name) for name in hosts.taking_part} if arguments["routers"] else {}
        hints = Hints(
            arguments["router_ids"] or {},
            platform=arguments["platform"],
            asn=arguments["asn"],
            controller_id=arguments["controller_id"],
            code_points=code_points_from(arguments["code_points"] or {}),
        )
        passed_over: list[str] = []
        with collector_paused():
            files = list(read_files(map(self.find, arguments["files"] or ()), hints, passed_over))
        optional = {name: routers[name] for name in routers if hosts.taking_part[name]["skip_unreachable"]}
        needed, _ = gather({name: routers[name] for name in routers if name not in optional}, arguments["concurrency"])
        reached, missed = gather(optional, arguments["concurrency"], skip_unreachable=True)
        position = {name: index for index, name in enumerate(routers)}
        live = sorted([*needed, *reached], key=lambda each: position[each.name])
        with collector_paused():
            imported = import_intent([*files, *live], hints, [*passed_over, *missed])
        dest = Path(arguments["dest"]).absolute()
        before = save(imported, dest, force=arguments["force"], dry_run=bool(self._task.check_mode))
        self.warn(*imported.warnings)
        diff = [{"before_header": str(dest), "after_header": str(dest), "before": before, "after": imported.text}]
        return {
            "changed": before != imported.text,
            "diff": diff if self._task.diff else [],
            "dest": str(dest),
            "headends": imported.headends,
            "left_out": imported.left_out,
            "unknown": imported.unknown,
        }
