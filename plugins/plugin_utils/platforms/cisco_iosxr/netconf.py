"""IOS XR over NETCONF."""

from typing import Any

from ...dialects.netconf import XmlDialect
from ...schema.xml import local_name
from .state import NETCONF_STATE


class XrNetconf(XmlDialect):
    handler = "iosxr"
    state_query = NETCONF_STATE

    def is_default(self, element: Any) -> bool:
        name = local_name(element)
        if name == "protection-type":
            return (element.text or "").strip() == "protected-preferred"
        return name == "enable"  # it only repeats that its container is present
