"""Where VRP keeps its SR Policy configuration. Tunnel policies and routes steer by color, and name no policy."""

from ...dialects.scope import Scope
from .schema import LOCATOR, MPLS, PLANES, PUBLIC

SCOPE = Scope(
    cli=("segment-routing", "segment-routing ipv6"),
    xml=("srpolicy", *(f"{PUBLIC}/{plane.container}" for plane in PLANES)),
    operators=("locators?", "encapsulation"),
    switches=("sr-te-policy", "srv6-te-policy", "srpolicy policy-attributes"),
    accounted_for=(
        *(plane.enable for plane in PLANES),
        LOCATOR,
        f"{PUBLIC}/{MPLS.container}/srpolicy/cli-only/dynamic-computation-seq",
    ),
)
