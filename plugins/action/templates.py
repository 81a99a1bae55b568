from ..plugin_utils.actions.resource import ResourceAction


class ActionModule(ResourceAction):
    module = "templates"
    resource = "templates"
