"""Junos over NETCONF. Replies are matched by local name, as they may lack the namespaces of its YANG."""

from ...model.network import Headend
from ...schema.node import Tree
from ..config import Config, Recovered
from ..xml_dialect import XmlDialect
from . import prerequisites, recovery
from .deactivated import active_xml
from .mapping import tree_of
from .objects import KINDS, in_context
from .shape import SHAPE


class JunosNetconf(XmlDialect):
    handler = "junos"
    shape = SHAPE
    kinds = KINDS
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return tree_of(headend)

    def objects(self, tree: Tree) -> Config:
        return in_context(super().objects(tree), tree)

    def read(self, text: str) -> Config:
        active = active_xml(text)
        active.refuse_ours()
        return super().read(active.text)

    def recover(self, text: str) -> Recovered:
        active = active_xml(text)
        unknown = [
            place for place in self.unknown(active.text) if not place.startswith("configuration/policy-options/")
        ]
        return recovery.recover(self.parse(active.text), [*unknown, *active.skipped])

    def lacks(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.lacks(self.parse(active_xml(text).text), headend)
