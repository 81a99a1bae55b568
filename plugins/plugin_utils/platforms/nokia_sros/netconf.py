"""SR OS in model-driven mode, over NETCONF."""

from collections.abc import Iterable
from typing import Any

from ...dialects.netconf import NamedListsXml, UnknownNodes, value_at
from ...dialects.objects import Config, Recovered, Ref
from ...model.network import Headend
from ...schema.node import Tree, canonical
from ...schema.xml import local_name, to_xml
from . import prerequisites, to_model
from .from_model import from_model
from .objects import KINDS, locator_of, statements_using_ours
from .schema import ROUTER, SCHEMA, STATEMENTS, STATIC_POLICIES

# Of leaves that we leave alone. A configuration saved with its defaults shows them.
_DEFAULTS = {
    *(("echo-receive", "100"), ("threshold", "1"), ("hold-down-timer", "0")),
    *(("pce-report", "false"), ("prefer-transport-frr", "false")),
}


class SrosNetconf(NamedListsXml):
    handler = "sros"
    shape = SCHEMA
    kinds = KINDS
    read_whole = (STATEMENTS,)
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return from_model(headend)

    def objects(self, tree: Tree) -> Config:
        return {**super().objects(tree), **statements_using_ours(tree)}

    def render(self, config: Config) -> str:
        """With the bare names of the locators that it refers to, so that a file is valid by itself.

        An edit never sends them: the locators are the operator's.
        """
        tree = self._assemble(config, config)
        if names := set(map(locator_of, value_at(tree, STATIC_POLICIES) or [])) - {None}:
            locators = [{"locator-name": name} for name in names]
            value_at(tree, ROUTER)["segment-routing"]["segment-routing-v6"] = {"locator": locators}
        return to_xml(self.shape, canonical(self.shape, tree))

    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        return ()  # they stand inside their static policy

    def is_idle(self, element: Any) -> bool:
        return (local_name(element), element.text) in _DEFAULTS

    def recover_from(self, tree: Tree, unknown_nodes: UnknownNodes) -> Recovered:
        return to_model.to_model(tree, self.objects(tree), unknown_nodes)

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.missing_prerequisites(self.parse_tree(text), headend)
