"""SR OS in model-driven mode, over NETCONF."""

from ...model.network import Headend
from ...schema.node import Tree, canonical
from ...schema.xml import to_xml
from ..config import Config, Recovered
from ..xml_dialect import XmlDialect, value_at
from . import prerequisites, recovery
from .mapping import tree_of
from .objects import KINDS, locator_of
from .shape import ROUTER, SHAPE, STATIC_POLICIES


class SrosNetconf(XmlDialect):
    handler = "sros"
    shape = SHAPE
    kinds = KINDS
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return tree_of(headend)

    def show(self, config: Config) -> str:
        """With the bare names of the locators that it refers to, so that a file is valid by itself.

        An edit never sends them: the locators are the operator's.
        """
        tree = self._assemble(config, config)
        if names := set(map(locator_of, value_at(tree, STATIC_POLICIES) or [])) - {None}:
            locators = [{"locator-name": name} for name in names]
            value_at(tree, ROUTER)["segment-routing"]["segment-routing-v6"] = {"locator": locators}
        return to_xml(self.shape, canonical(self.shape, tree))

    def recover(self, text: str) -> Recovered:
        unknown = (place for place in self.unknown(text) if not place.startswith("configure/policy-options/"))
        return recovery.recover(self.parse(text), unknown)

    def lacks(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.lacks(self.parse(text), headend)
