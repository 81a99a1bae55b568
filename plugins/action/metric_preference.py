from .shared.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "metric_preference"
    resource = "metric-preference"
