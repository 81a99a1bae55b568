from .shared.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "templates"
    resource = "templates"
