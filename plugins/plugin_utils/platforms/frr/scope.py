"""Where FRR keeps its SR Policy configuration."""

from ...dialects.scope import Scope

SCOPE = Scope(cli=("segment-routing traffic-eng",))
