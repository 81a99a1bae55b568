"""FRRouting's pathd: static SR-MPLS policies, over vtysh."""

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...dialects.data_model import DataModel
from ...model.network import CodePoints, Headend
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import refine
from .from_model import from_model
from .objects import KINDS, in_context, lists_of
from .prerequisites import missing_prerequisites
from .schema import SCHEMA
from .scope import SCOPE
from .to_model import to_model

MODEL = DataModel(
    SCHEMA, KINDS, from_model, to_model, missing_prerequisites, lists_of=lists_of, in_context=in_context, scope=SCOPE
)


class Frr(Vendor):
    name = "frr"
    transports = ("cli",)
    extensions = frozenset()
    network_os = ("frr",)
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return refine(headend)

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        from .cli import FrrCli

        return FrrCli(MODEL, overrides, platform_names())


PLATFORM = Frr()
