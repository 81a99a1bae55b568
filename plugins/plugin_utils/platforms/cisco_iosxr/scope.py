"""Where IOS XR keeps its SR Policy configuration."""

from ...dialects.scope import Naming, Scope
from .objects import MPLS_LIST, POLICY, SRV6_LIST
from .schema import SID_FORMAT, TE

_LISTS = (MPLS_LIST, SRV6_LIST)
# The router also calls each policy srte_c_COLOR_ep_ENDPOINT, whatever its configured name. Adoption keeps that name.
_CONFIGURED = r"(?! srte_c_\d+_ep_)"

SCOPE = Scope(
    cli=("segment-routing traffic-eng",),
    xml=(TE,),
    contexts=("group *",),
    operators=(
        "pcc",
        "logging",
        "affinity-maps?",
        "interface",
        "srte-interfaces",
        "timers",
        "distribute[ -]link-state",
    ),
    switches=("candidate-paths", "candidate-path-types", "maximum-sid-depth"),
    accounted_for=(SID_FORMAT, f"{TE}/srv6"),
    # The first two also take any leaf that could hold the name in XML, as Cisco has several models for each.
    namings=(
        Naming((POLICY,), f"(?:sr-policy|[a-z-]*(?:policy|path)-name){_CONFIGURED}", within="^router[ -]static"),
        Naming((POLICY,), f"[a-z-]*policy(?:-name)?{_CONFIGURED}", within="preferred-path"),
        Naming(_LISTS, "reverse-path segment-list(?: name)?|reverse-path-segment-list-name"),
        Naming(_LISTS, "segment-list name|list-name|reverse-path segment-list", within="^performance-measurement"),
    ),
)
