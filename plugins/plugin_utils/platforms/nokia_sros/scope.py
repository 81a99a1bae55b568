"""Where SR OS keeps its SR Policy configuration."""

from ...dialects.scope import Scope

SCOPE = Scope(cli=("router * segment-routing",))
