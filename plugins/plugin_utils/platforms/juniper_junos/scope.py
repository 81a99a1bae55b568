"""Where Junos keeps its SR Policy configuration."""

from ...dialects.scope import Naming, Scope
from .schema import SPRING

_PATH = ("source-routing-path",)

SCOPE = Scope(
    cli=("protocols source-packet-routing",),
    xml=(SPRING,),
    contexts=("logical-systems *", "routing-instances instance *", "routing-instances *", "groups *"),
    operators=("lsp-external-controller", "traceoptions", "telemetry"),
    accounted_for=(f"{SPRING}/sr-preference", f"{SPRING}/srv6"),
    namings=(
        Naming(_PATH, "lsp|static-lsp", within="install-nexthop"),
        Naming(_PATH, "lsp-regex|static-lsp-regex", within="install-nexthop", is_pattern=True),
        Naming(_PATH, "spring-te-lsp-next-hop"),
        Naming(("segment-list",), "compute-segment-list|return-segment-list-name"),
    ),
    other_routers=("(?:groups * )?logical-systems",),
    show_all=("show configuration | display set", "run "),
)
