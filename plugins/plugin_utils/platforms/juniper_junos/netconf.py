"""Junos over NETCONF. Replies are matched by local name, as they may lack the namespaces of its YANG."""

from lxml import etree

from ...model.network import Headend
from ...schema.node import Tree
from ...schema.xml import from_xml, local_name, parse_xml
from ..config import Config, Recovered
from ..xml_dialect import XmlDialect
from . import prerequisites, recovery
from .mapping import tree_of
from .objects import KINDS, in_context, refuse_deactivated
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
        tree, deactivated = _active(text)
        refuse_deactivated(deactivated)
        return self.objects(tree)

    def recover(self, text: str) -> Recovered:
        tree, deactivated = _active(text)
        unknown = [place for place in self.unknown(text) if not place.startswith("configuration/policy-options/")]
        return recovery.recover(tree, unknown, deactivated)

    def lacks(self, text: str, headend: Headend) -> list[str]:
        return prerequisites.lacks(_active(text)[0], headend)


def _active(text: str) -> tuple[Tree, list[str]]:
    """The configuration that is in force, and the places of the statements that are deactivated."""
    top = parse_xml(text)
    elements = top.findall(".//*[@inactive]")
    places = list(map(_place, elements))
    for element in elements:
        next(element.iterancestors()).remove(element)
    return from_xml(SHAPE, top), places


def _place(element: etree._Element) -> str:
    """As the CLI writes it."""
    levels = [*reversed(list(element.iterancestors())), element]
    words = [word for level in levels for word in (local_name(level), level.findtext("{*}name")) if word]
    return " ".join(words).partition("configuration ")[2]
