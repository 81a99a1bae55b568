"""IOS XR over NETCONF."""

from collections.abc import Iterable
from typing import Any

from ...dialects.netconf import NamedListsXml, Strays
from ...dialects.objects import Recovered, Ref
from ...model.network import Headend
from ...schema.node import Tree
from ...schema.xml import local_name
from . import prerequisites
from .from_model import RANKING_MARK, headend_tree
from .objects import KINDS, lists_of
from .schema import SHAPE
from .to_model import recover


class XrNetconf(NamedListsXml):
    handler = "iosxr"
    shape = SHAPE
    kinds = KINDS
    setting_mark = RANKING_MARK
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return headend_tree(headend)

    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        return lists_of(ref, body)

    def is_idle(self, element: Any) -> bool:
        return local_name(element) == "enable"  # it only repeats that its container is present

    def recover_from(self, tree: Tree, strays: Strays) -> Recovered:
        return recover(self.objects(tree), strays)

    def lacks(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.lacks(self.parse(text), headend)
