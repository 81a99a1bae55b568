from .shared.base import Action, Arguments, Result
from .shared.hosts import Hosts


class ActionModule(Action):
    module = "validate"

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        from ..plugin_utils.compiler.outputs import configurations
        from ..plugin_utils.compiler.vendor_xml import check_xml_files
        from ..plugin_utils.model.errors import SrteError

        if arguments["intent"] is None and not arguments["configurations"]:
            raise SrteError("There is nothing to validate. Set intent or configurations.")
        check_xml_files(*([self.find(path) for path in arguments[key] or ()] for key in ("configurations", "schemas")))
        if arguments["intent"] is None:
            return {"changed": False, "headends": [], "problems": []}
        plan = self.plan(arguments)
        if arguments["jinja"]:
            configurations(plan)  # a user's template shows its faults only when it is rendered
        return {"changed": False, "headends": list(plan.headends), "problems": [w.as_data() for w in plan.warnings]}
