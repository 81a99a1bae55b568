"""SR OS in model-driven mode, over NETCONF."""

from typing import Any

from ...dialects.netconf import XmlDialect
from ...dialects.objects import Config
from ...dialects.paths import value_at
from ...schema.node import canonical
from ...schema.xml import local_name, to_xml
from .objects import locator_of
from .schema import ROUTER, STATEMENTS, STATIC_POLICIES
from .state import NETCONF_STATE

# Of leaves that we leave alone. A configuration saved with its defaults shows them.
_DEFAULTS = {
    *(("echo-receive", "100"), ("threshold", "1"), ("hold-down-timer", "0")),
    *(("pce-report", "false"), ("prefer-transport-frr", "false")),
}


class SrosNetconf(XmlDialect):
    handler = "sros"
    locks_running = False
    state_query = NETCONF_STATE
    read_whole = (STATEMENTS,)

    def render(self, config: Config) -> str:
        """With the bare names of the locators that it refers to, so that a file is valid by itself.

        An edit never sends them: the locators are the operator's.
        """
        tree = self.model.tree(config, config)
        if names := set(map(locator_of, value_at(tree, STATIC_POLICIES) or [])) - {None}:
            locators = [{"locator-name": name} for name in names]
            value_at(tree, ROUTER)["segment-routing"]["segment-routing-v6"] = {"locator": locators}
        return to_xml(self.model.schema, canonical(self.model.schema, tree))

    def is_default(self, element: Any) -> bool:
        return (local_name(element), element.text) in _DEFAULTS
