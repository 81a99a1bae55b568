from ..plugin_utils.actions.base import Action, Arguments, Result
from ..plugin_utils.actions.dispatch import RunsOnce
from ..plugin_utils.actions.hosts import Hosts


class ActionModule(Action):
    module = "validate"
    BYPASS_HOST_LOOP = RunsOnce(always=False)

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.compiler.outputs import configurations
        from ..plugin_utils.compiler.vendor_xml import check_xml_files
        from ..plugin_utils.model.errors import SrteError

        if arguments["intent"] is None and not arguments["configurations"]:
            raise SrteError("There is nothing to validate. Set intent or configurations.")
        files, folders = ([self.find(path) for path in arguments[key] or ()] for key in ("configurations", "schemas"))
        headends, warnings = [], check_xml_files(files, folders)
        self.warn(*warnings)
        if arguments["intent"] is not None:
            plan = self.plan(arguments)
            headends, warnings = list(plan.headends), [*warnings, *plan.warnings]
            if arguments["jinja"]:
                configurations(plan)  # a user's template shows its faults only when it is rendered
        return {"changed": False, "headends": headends, "problems": [each.as_data() for each in warnings]}
