"""IOS XR over NETCONF."""

from typing import Any

from ...dialects.netconf import XmlDialect
from ...schema.xml import local_name
from .state import NETCONF_STATE


class XrNetconf(XmlDialect):
    handler = "iosxr"
    state_query = NETCONF_STATE

    def is_default(self, element: Any) -> bool:
        return local_name(element) == "enable"  # it only repeats that its container is present
