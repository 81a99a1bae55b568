"""Where SR OS keeps its SR Policy configuration. Nothing else in its YANG names a static policy."""

from ...dialects.scope import Scope
from .schema import ROUTER

SCOPE = Scope(
    cli=("router * segment-routing",),
    xml=(f"{ROUTER}/segment-routing",),
    contexts=("groups group *",),
    operators=("sr-mpls", "segment-routing-v6"),
)
