"""Nokia SR OS. A template is a BFD template and a maintenance policy, which an import policy binds to BGP paths."""

from dataclasses import replace

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...dialects.data_model import DataModel
from ...model.network import CodePoints, Headend
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import cautions, refine_policy
from .from_model import from_model
from .netconf import SrosNetconf
from .objects import KINDS, in_context
from .prerequisites import RELIES_ON, missing_prerequisites
from .schema import SCHEMA
from .scope import SCOPE
from .to_model import to_model

MODEL = DataModel(
    SCHEMA,
    KINDS,
    from_model,
    to_model,
    missing_prerequisites,
    RELIES_ON,
    in_context=in_context,
    scope=SCOPE,
)


class NokiaSros(Vendor):
    name = "nokia_sros"
    transports = ("netconf", "cli")
    extensions = frozenset()
    network_os = ("sros", "md")
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        gaps: list[Gap] = []
        policies = tuple(filter(None, (refine_policy(policy, headend, gaps) for policy in headend.policies)))
        gaps += (caution for policy in policies for caution in cautions(policy, headend))
        return replace(headend, policies=policies), gaps

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        if transport == "netconf":
            return SrosNetconf(MODEL)
        from .cli import SrosCli  # late, as it loads Jinja

        return SrosCli(MODEL, overrides, platform_names())


PLATFORM = NokiaSros()
