"""IOS XR over NETCONF."""

from collections.abc import Iterable
from typing import Any

from ...dialects.netconf import NamedListsXml, UnknownNodes
from ...dialects.objects import Recovered, Ref
from ...model.network import Headend
from ...schema.node import Tree
from ...schema.xml import local_name
from . import prerequisites
from .from_model import RANKING_MARK, from_model
from .objects import KINDS, lists_of
from .schema import SCHEMA
from .to_model import to_model


class XrNetconf(NamedListsXml):
    handler = "iosxr"
    shape = SCHEMA
    kinds = KINDS
    setting_mark = RANKING_MARK
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return from_model(headend)

    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        return lists_of(ref, body)

    def is_idle(self, element: Any) -> bool:
        return local_name(element) == "enable"  # it only repeats that its container is present

    def recover_from(self, tree: Tree, unknown_nodes: UnknownNodes) -> Recovered:
        return to_model(self.objects(tree), unknown_nodes)

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.missing_prerequisites(self.parse_tree(text), headend)
