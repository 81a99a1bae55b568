"""Huawei VRP on NE40E and NetEngine 8000: the one platform with the draft's numbered template."""

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...dialects.data_model import DataModel
from ...model.network import CodePoints, Headend
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import refine
from .from_model import from_model
from .netconf import NO_YANG, VrpNetconf
from .objects import KINDS, TIMERS_MARK, lists_of
from .prerequisites import CHECKS_AT, RELIES_ON, missing_prerequisites
from .schema import HISTORY, SCHEMA
from .scope import SCOPE
from .to_model import to_model

MODEL = DataModel(
    SCHEMA,
    KINDS,
    from_model,
    to_model,
    missing_prerequisites,
    RELIES_ON,
    lists_of,
    setting_mark=TIMERS_MARK,
    history=HISTORY,
    checks_at=CHECKS_AT,
    scope=SCOPE,
)


class HuaweiVrp(Vendor):
    name = "huawei_vrp"
    transports = ("netconf", "cli")
    extensions = frozenset({"template", "nrp"})
    network_os = ("ne", "ce", "vrp")
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return refine(headend, code_points)

    def release_gaps(self, headend: Headend) -> list[Gap]:
        """What NETCONF lacks in every release is no error in an intent, as the command line may be used."""
        return [gap for gap in super().release_gaps(headend) if NO_YANG not in gap.message]

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        if transport == "netconf":
            return VrpNetconf(MODEL)
        from .cli import VrpCli

        return VrpCli(MODEL, overrides, platform_names())


PLATFORM = HuaweiVrp()
