"""Junos over NETCONF. Replies are matched by local name, as they may lack the namespaces of its YANG."""

from dataclasses import replace
from typing import Any

from lxml import etree

from ...dialects.netconf import XmlDialect
from ...dialects.objects import Parsed
from ...schema.xml import local_name
from .objects import deactivated, without_added_discriminators
from .schema import OTHER_DEFAULTS, STATEMENTS
from .state import STATE


class JunosNetconf(XmlDialect):
    handler = "junos"
    commit_confirms_previous = True
    commit_seconds = 60
    state_query = STATE
    read_whole = (STATEMENTS,)

    def is_default(self, element: Any) -> bool:
        return local_name(element) == "comment" or (local_name(element), element.text) in OTHER_DEFAULTS

    def parse_elements(self, top: Any) -> Parsed:
        elements = top.findall(".//*[@inactive]")
        places = deactivated(map(_place, elements))
        for element in elements:
            element.getparent().remove(element)
        parsed = super().parse_elements(top)
        return replace(parsed, objects=without_added_discriminators(parsed.objects), deactivated=places)


def _place(element: etree._Element) -> str:
    levels = [*reversed(list(element.iterancestors())), element]
    words = [word for level in levels for word in (local_name(level), level.findtext("{*}name")) if word]
    return " ".join(words).partition("configuration ")[2]
