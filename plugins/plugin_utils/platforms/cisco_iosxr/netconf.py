"""IOS XR over NETCONF."""

from typing import Any

from ...dialects.netconf import XmlDialect
from ...schema.xml import local_name


class XrNetconf(XmlDialect):
    handler = "iosxr"

    def is_default(self, element: Any) -> bool:
        return local_name(element) == "enable"  # it only repeats that its container is present
