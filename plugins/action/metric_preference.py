from ..plugin_utils.actions.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "metric_preference"
    resource = "metric-preference"
