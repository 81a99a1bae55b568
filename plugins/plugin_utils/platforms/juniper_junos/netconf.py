"""Junos over NETCONF. Replies are matched by local name, as they may lack the namespaces of its YANG."""

from collections.abc import Iterable
from typing import Any

from ...dialects.netconf import NamedListsXml, Strays, value_at
from ...dialects.objects import Config, Recovered, Ref
from ...model.network import Headend
from ...schema.node import Tree
from ...schema.xml import local_name
from . import prerequisites, to_model
from .from_model import tree_of
from .objects import KINDS, active_xml, statements_using_ours
from .schema import MAPPING_POLICY, SHAPE, STATEMENTS, TEMPLATE_MAP


class JunosNetconf(NamedListsXml):
    handler = "junos"
    shape = SHAPE
    kinds = KINDS
    read_whole = (STATEMENTS,)
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return tree_of(headend)

    def objects(self, tree: Tree) -> Config:
        attached = MAPPING_POLICY in (value_at(tree, TEMPLATE_MAP) or [])
        config = {**super().objects(tree), **statements_using_ours(tree)}
        return {ref: entry for ref, entry in config.items() if attached or ref.kind != "template map"}

    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        roles = () if ref.kind == "template map" else ("primary", "secondary")
        return [Ref("segment-list", (each["name"],)) for role in roles for each in body.get(role, [])]

    def is_idle(self, element: Any) -> bool:
        return local_name(element) == "comment"

    def read(self, text: str) -> Config:
        active = active_xml(text)
        active.refuse_ours()
        return super().read(active.text)

    def recover(self, text: str) -> Recovered:
        active = active_xml(text)
        return active.noted_in(super().recover(active.text))

    def recover_from(self, tree: Tree, strays: Strays) -> Recovered:
        return to_model.recover(tree, self.objects(tree), strays)

    def lacks(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.lacks(self.parse(active_xml(text).text), headend)
