"""Where SR OS keeps its SR Policy configuration. Nothing else in its YANG names a static policy."""

from ...dialects.scope import Scope
from .schema import ROUTER, SR_POLICIES

SCOPE = Scope(
    cli=("router * segment-routing",),
    xml=(f"{ROUTER}/segment-routing",),
    contexts=("groups group *",),
    operators=("sr-mpls", "segment-routing-v6"),
    accounted_for=(
        f"{SR_POLICIES}/admin-state",
        f"{SR_POLICIES}/reserved-label-block",
        f"{ROUTER}/segment-routing/segment-routing-v6",
    ),
)
