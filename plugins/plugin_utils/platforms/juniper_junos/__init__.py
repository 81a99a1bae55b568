"""Juniper Junos. A template is a source-routing-path template, which a mapping policy binds to BGP paths."""

from dataclasses import replace

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...dialects.data_model import DataModel
from ...model.network import CodePoints, Headend
from ...model.problem import Where
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import discriminator_cautions, refine_policy, refine_template
from .from_model import from_model
from .netconf import JunosNetconf
from .objects import KINDS, in_context, lists_of
from .prerequisites import CHECKS_AT, RELIES_ON, missing_prerequisites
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
    lists_of,
    in_context,
    checks_at=CHECKS_AT,
    scope=SCOPE,
)


class JuniperJunos(Vendor):
    name = "juniper_junos"
    transports = ("netconf", "cli")
    extensions = frozenset()
    network_os = ("junos",)
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        gaps: list[Gap] = []
        where = Where().headend(headend.name)
        templates = {number: refine_template(each, where, gaps) for number, each in headend.templates.items()}
        policies = filter(None, (refine_policy(each, where, gaps) for each in headend.all_policies))
        refined = replace(headend.with_policies(policies), templates=templates)
        return refined, [*gaps, *discriminator_cautions(refined)]

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        if transport == "netconf":
            return JunosNetconf(MODEL)
        from .cli import JunosCli  # late, as it loads Jinja

        return JunosCli(MODEL, overrides, platform_names())


PLATFORM = JuniperJunos()
