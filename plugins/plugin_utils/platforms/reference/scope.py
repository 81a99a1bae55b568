"""Where srte-headend keeps its SR Policy configuration."""

from ...dialects.scope import Scope
from ...schema.compile import CONFIGURATION

SCOPE = Scope(xml=(CONFIGURATION,))
