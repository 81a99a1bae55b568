"""Huawei VRP on NE40E and NetEngine 8000: the one platform with the draft's numbered template."""

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...model.network import CodePoints, Headend
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import refine
from .netconf import VrpNetconf


class HuaweiVrp(Vendor):
    name = "huawei_vrp"
    transports = ("netconf", "cli")
    extensions = frozenset({"template", "nrp"})
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return refine(headend, code_points)

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        if transport == "netconf":
            return VrpNetconf()
        from .cli import VrpCli

        return VrpCli(overrides, platform_names())


PLATFORM = HuaweiVrp()
