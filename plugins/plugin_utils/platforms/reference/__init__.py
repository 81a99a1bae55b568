"""Any NETCONF server that holds srte-headend. It can express every intent."""

from collections.abc import Sequence
from pathlib import Path

from ...capabilities.gap import Gap
from ...dialects.base import Dialect, Overrides, Transport
from ...dialects.data_model import DataModel
from ...model.network import EXTENSIONS, CodePoints, Headend
from ...schema.compile import headend_schema
from ..base import Platform
from .from_model import from_model
from .netconf import ReferenceNetconf
from .objects import KINDS
from .scope import SCOPE
from .to_model import to_model


def reference_dialect(augments: Sequence[Path] = ()) -> ReferenceNetconf:
    return ReferenceNetconf(DataModel(headend_schema(augments), KINDS, from_model, to_model, scope=SCOPE))


class Reference(Platform):
    name = "reference"
    transports = ("netconf",)
    extensions = EXTENSIONS
    is_reference = True

    def fit(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        return headend, []

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        return reference_dialect(overrides.augments)


PLATFORM = Reference()
