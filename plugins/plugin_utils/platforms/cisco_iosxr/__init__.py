"""Cisco IOS XR. It has no templates, so a static policy holds its attributes in place and a BGP path gets none."""

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...model.network import CodePoints, Headend
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import refine
from .from_model import from_model
from .names import RANKING_MARK
from .netconf import XrNetconf
from .objects import KINDS, XrModel, lists_of, with_marks
from .prerequisites import CHECKS_AT, RELIES_ON, missing_prerequisites
from .schema import HISTORY, SCHEMA
from .scope import SCOPE
from .to_model import to_model

MODEL = XrModel(
    SCHEMA,
    KINDS,
    from_model,
    to_model,
    missing_prerequisites,
    RELIES_ON,
    lists_of,
    with_marks,
    setting_mark=RANKING_MARK,
    history=HISTORY,
    checks_at=CHECKS_AT,
    scope=SCOPE,
)


class CiscoIosXr(Vendor):
    name = "cisco_iosxr"
    transports = ("netconf", "cli")
    extensions = frozenset()
    network_os = ("iosxr",)
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return refine(headend)

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        if transport == "netconf":
            return XrNetconf(MODEL)
        from .cli import XrCli

        return XrCli(MODEL, overrides, platform_names())


PLATFORM = CiscoIosXr()
