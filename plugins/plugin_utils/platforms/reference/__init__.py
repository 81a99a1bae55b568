"""Any NETCONF server that holds srte-headend. It can express every intent."""

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...model.network import EXTENSIONS, CodePoints, Headend
from ..base import Platform
from .netconf import ReferenceNetconf


class Reference(Platform):
    name = "reference"
    transports = ("netconf",)
    extensions = EXTENSIONS

    def fit(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return headend, []

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        return ReferenceNetconf(overrides.augments)


PLATFORM = Reference()
