"""SR OS in model-driven mode, over NETCONF."""

from typing import Any

from ...dialects.netconf import XmlDialect
from ...dialects.objects import Config
from ...dialects.paths import value_at
from ...schema.node import canonical
from ...schema.xml import local_name, to_xml
from .objects import locator_of
from .schema import LOCATOR_KINDS, OTHER_DEFAULTS, ROUTER, STATEMENTS, STATIC_POLICIES
from .state import NETCONF_STATE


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
        for behavior, name in set(filter(None, map(locator_of, value_at(tree, STATIC_POLICIES) or []))):
            srv6 = value_at(tree, ROUTER)["segment-routing"].setdefault("segment-routing-v6", {})
            srv6.setdefault(LOCATOR_KINDS[behavior].name, []).append({"locator-name": name})
        return to_xml(self.model.schema, canonical(self.model.schema, tree))

    def is_default(self, element: Any) -> bool:
        return (local_name(element), element.text) in OTHER_DEFAULTS
