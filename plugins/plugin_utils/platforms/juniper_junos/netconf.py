"""Junos over NETCONF. Replies are matched by local name, as they may lack the namespaces of its YANG."""

from collections.abc import Iterable
from typing import Any

from ...dialects.netconf import NamedListsXml, UnknownNodes, value_at
from ...dialects.objects import Config, Recovered, Ref
from ...model.network import Headend
from ...schema.node import Tree
from ...schema.xml import local_name
from . import prerequisites, to_model
from .from_model import from_model
from .objects import KINDS, active_xml, statements_using_ours
from .schema import MAPPING_POLICY, SCHEMA, STATEMENTS, TEMPLATE_MAP


class JunosNetconf(NamedListsXml):
    handler = "junos"
    shape = SCHEMA
    kinds = KINDS
    read_whole = (STATEMENTS,)
    relies_on = prerequisites.RELIES_ON

    def tree(self, headend: Headend) -> Tree:
        return from_model(headend)

    def objects(self, tree: Tree) -> Config:
        attached = MAPPING_POLICY in (value_at(tree, TEMPLATE_MAP) or [])
        config = {**super().objects(tree), **statements_using_ours(tree)}
        return {ref: entry for ref, entry in config.items() if attached or ref.kind != "template map"}

    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        roles = () if ref.kind == "template map" else ("primary", "secondary")
        return [Ref("segment-list", (each["name"],)) for role in roles for each in body.get(role, [])]

    def is_idle(self, element: Any) -> bool:
        return local_name(element) == "comment"

    def parse(self, text: str) -> Config:
        active = active_xml(text)
        active.refuse_ours()
        return super().parse(active.text)

    def to_model(self, text: str) -> Recovered:
        active = active_xml(text)
        return active.noted_in(super().to_model(active.text))

    def recover_from(self, tree: Tree, unknown_nodes: UnknownNodes) -> Recovered:
        return to_model.to_model(tree, self.objects(tree), unknown_nodes)

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.missing_prerequisites(self.parse_tree(active_xml(text).text), headend)
