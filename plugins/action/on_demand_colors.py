from ..plugin_utils.actions.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "on_demand_colors"
    resource = "on-demand-colors"
    typed_by_core = ("config", "templates")
