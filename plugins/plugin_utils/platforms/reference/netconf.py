"""srte-headend over NETCONF."""

from ...dialects.netconf import XmlDialect
from ...dialects.objects import Config, Dependency
from ...schema.binding import entries
from ...schema.compile import CONFIGURATION, STATE
from ...schema.xml import from_xml, parse_xml, to_xml
from .objects import named_by
from .state import NETCONF_STATE


class ReferenceNetconf(XmlDialect):
    state_query = NETCONF_STATE
    state_paths = (STATE,)

    def render(self, config: Config) -> str:
        return super().render(config) or to_xml(self.model.schema, {CONFIGURATION: {}})

    def in_use(self, state: str) -> frozenset[Dependency] | None:
        tree = from_xml(self.model.schema, parse_xml(state)).get(STATE, {})
        if "router-id" not in tree:
            return None
        return frozenset().union(*map(named_by, entries(tree, "policies", "policy")))
