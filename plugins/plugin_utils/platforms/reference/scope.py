"""Where srte-headend keeps its SR Policy configuration."""

from ...dialects.scope import Scope

SCOPE = Scope()
