"""Where Junos keeps its SR Policy configuration."""

from ...dialects.scope import Scope

SCOPE = Scope(cli=("protocols source-packet-routing",))
