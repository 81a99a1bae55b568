from ..plugin_utils.actions.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "policies"
    resource = "policies"
    typed_by_core = ("config", "templates")
