"""Where FRR keeps its SR Policy configuration. A route map steers by color, so nothing names a policy."""

from ...dialects.scope import Scope

SCOPE = Scope(cli=("segment-routing traffic-eng",), operators=("pcep", "mpls-te"))
