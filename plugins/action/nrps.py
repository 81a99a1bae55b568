from .shared.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "nrps"
    resource = "nrps"
