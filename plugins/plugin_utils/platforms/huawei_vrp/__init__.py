"""Huawei VRP on NE40E and NetEngine 8000: the one platform with the draft's numbered template."""

from ...model.network import CodePoints, Headend
from ..base import Dialect, Gap, Overrides, Transport
from ..fitting import Vendor
from .capabilities import CAPABILITIES
from .netconf import VrpNetconf
from .refine import refine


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

        return VrpCli(overrides)


PLATFORM = HuaweiVrp()
