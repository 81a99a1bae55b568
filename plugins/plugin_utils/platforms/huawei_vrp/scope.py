"""Where VRP keeps its SR Policy configuration."""

from ...dialects.scope import Scope

SCOPE = Scope(cli=("segment-routing",))
