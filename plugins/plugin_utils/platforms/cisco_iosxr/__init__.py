"""Cisco IOS XR. It has no templates, so a static policy holds its attributes in place and a BGP path gets none."""

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...model.network import CodePoints, Headend
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import refine
from .netconf import XrNetconf


class CiscoIosXr(Vendor):
    name = "cisco_iosxr"
    transports = ("netconf", "cli")
    extensions = frozenset()
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return refine(headend)

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        if transport == "netconf":
            return XrNetconf()
        from .cli import XrCli

        return XrCli(overrides, platform_names())


PLATFORM = CiscoIosXr()
