"""VRP's commands, and the leaves of Huawei's YANG that each stands for."""

from ...dialects.cli.indented import Command, Hierarchy
from .from_model import CONFIGURED
from .schema import (
    AFFINITIES,
    AFFINITY_RULES,
    BGP_PEERS,
    CLI_ONLY,
    CONSTRAINT_PATHS,
    CONSTRAINT_TEMPLATES,
    DYNAMIC,
    LOCATOR,
    METRICS,
    MPLS,
    ON_DEMAND_COLORS,
    PCE_CLIENT,
    PUBLIC,
    SBFD,
    SLICES,
    SRV6,
    TEMPLATES,
    Plane,
)


def _timers(start: str, at: str = "", prefix: str = "", end: str = "", receives: bool = False) -> Command:
    """A router takes the parameters in any order. The multiplier is read before the intervals or after them."""
    multiplier = f"[ detect-multiplier {{{prefix}multi-num}}]"
    receive = "[ min-rx-interval {min-rx}]" if receives else ""
    pattern = f"{start}{multiplier}{receive}[ min-tx-interval {{{prefix}min-tx}}]{receive}{multiplier}{end}"
    keywords = f"min-tx-interval{' min-rx-interval' if receives else ''} detect-multiplier"
    return Command(pattern, at, undo=f"undo {start} {keywords}{end}")


def _switch(words: str, leaf: str) -> list[Command]:
    return [Command(f"{words} {word}", sets={leaf: word}) for word in ("enable", "disable")]


def _segment_list(plane: Plane, *hops: Command) -> Command:
    return Command("segment-list {name}", f"/{plane.lists}", *hops)


def _policy(keyword: str, plane: Plane, in_path: list[Command], *inside: Command) -> Command:
    path = Command(
        "candidate-path preference {preference,discriminator}",
        "candidate-paths/candidate-path",
        Command("segment-list {name}[ weight {weight}]", "segment-lists/segment-list"),
        *in_path,
        sets=CONFIGURED,
    )
    return Command(
        f"{keyword} policy {{name}} endpoint {{endpoint}} color {{color}}",
        f"/{plane.policies}",
        Command("binding-sid {value}", "binding-sid", sets={"dataplane": plane.name}, fixed=["value"], unique="value"),
        Command("shutdown", sets={"admin-state": "down"}),
        Command("undo shutdown", sets={"admin-state": "up"}),
        *_STANDBY_AND_STATISTICS,
        *inside,
        path,
        undo=f"undo {keyword} policy {{name}}",
        fixed=["name"],
        unique="name",
    )


def _family(name: str) -> Command:
    enabled = {f"afs/af[type={name}srpolicy]/type": f"{name}srpolicy"}
    return Command(f"{name}-family sr-policy", "", Command("peer {address} enable", f"/{BGP_PEERS}", sets=enabled))


def _constraints(at: str = "") -> list[Command]:
    inside = f"{at}/" if at else ""
    return [
        *(Command(f"affinity {rule} {{{rule}...}}", f"{inside}affinity") for rule in AFFINITY_RULES),
        *(Command(f"max-cumulation {word} {{{word}}}", f"{inside}max-cumulation") for word in METRICS.values()),
        Command("constraint-path {constraint-path}", at),
        Command("metric-type {metric-type}", at),
        Command("sid selection {sid-selection}", at),
    ]


def _computation(at: str = "") -> list[Command]:
    return [
        Command("dynamic-computation-seq {dynamic-computation-seq...}", at),
        Command("constraint-template {constraint-template}", at),
    ]


_DESCRIPTION = Command("description {description...}")
_STANDBY_AND_STATISTICS = [
    *_switch("backup hot-standby", "hsb-enable"),
    *_switch("traffic-statistics", "traffic-statistics-enable"),
]
_BFD = [
    Command("bfd seamless enable", sets={"bfd-enable": "sbfd-enable"}),
    Command("bfd disable", sets={"bfd-enable": "disable"}),
]
# SR-MPLS's words for the switch of one policy. V800R012C10 has them for SRv6 too.
_SEAMLESS_BFD = [
    Command("seamless-bfd enable", sets={"bfd-enable": "sbfd-enable"}),
    Command("seamless-bfd disable", sets={"bfd-enable": "disable"}),
]
_ON_DEMAND_COLOR = Command(
    "on-demand color {color}",
    f"/{ON_DEMAND_COLORS}",
    Command("attribute-template {attribute-template}"),
    Command("candidate-path preference {preference}", "candidate-path", *_computation(), *_constraints()),
    *_computation(),
    *_constraints(),
)
_MPLS = Command(
    "segment-routing",
    f"{PUBLIC}/{MPLS.container}",
    _timers("sr-te-policy seamless-bfd", f"/{MPLS.timers}", receives=True),
    _segment_list(MPLS, Command("index {index} sid label {sid-value-1}", "segments/segment", fixed=["sid-value-1"])),
    _policy(
        "sr-te",
        MPLS,
        [
            Command("dynamic", CLI_ONLY, sets={"dynamic": True}),
            Command("constraint-template {constraint-template}", CLI_ONLY),
            *_constraints(CLI_ONLY),
        ],
        Command("mtu {mtu}"),
        *_computation(CLI_ONLY),
        *_SEAMLESS_BFD,
    ),
    _ON_DEMAND_COLOR,
    Command("sr-te-policy dynamic-computation-seq {dynamic-computation-seq...}", f"/{DYNAMIC}"),
    *(Command(words) for words in MPLS.bfd_switches),
    sets={"enable": True},
)
_SID = "index {index} sid ipv6 {sid-value-2}"
_SRV6 = Command(
    "segment-routing ipv6",
    f"{PUBLIC}/{SRV6.container}",
    _timers("srv6-te-policy bfd", f"/{SRV6.timers}"),
    _timers("srv6-te-policy bfd", f"/{SRV6.timers}", "backup-", " backup-path"),
    _timers("srv6-te-policy seamless-bfd", f"/{SRV6.timers}"),
    *(Command(words) for words in SRV6.bfd_switches),
    Command("srv6-te-policy locator {locator}", f"/{LOCATOR.removesuffix('/locator')}"),
    _segment_list(
        SRV6,
        Command(_SID, "segments/segment", fixed=["sid-value-2"]),
        Command(f"{_SID} verification", "segments/segment", sets={"verification": True}, fixed=["sid-value-2"]),
    ),
    _policy(
        "srv6-te",
        SRV6,
        [
            Command("template {template-id}"),
            Command(
                "network-slice {network-slice-id} data-plane",
                undo="undo network-slice {network-slice-id} data-plane",
                fixed=["network-slice-id"],
            ),
        ],
        Command(
            "encapsulation-mode {encapsulation-mode}",
            undo="undo encapsulation-mode {encapsulation-mode}",
            fixed=["encapsulation-mode"],
        ),
        *_BFD,
        *_SEAMLESS_BFD,
        _timers("bfd", prefix="bfd-"),
        _timers("bfd", prefix="bfd-backup-", end=" backup-path"),
        Command("ifit loss-measure enable", sets={"ifit-loss-rate-enable": "enable"}),
        Command("ifit delay-measure enable", sets={"ifit-delay-enable": "enable"}),
        Command("ifit measure-mode {ifit-measure-mode}"),
        Command("ifit interval {ifit-interval}"),
    ),
    sets={"enable": True},
)
_DISCRIMINATOR = Command(
    "destination ipv6 {peer-ip} remote-discriminator {remote-discriminator}", "discriminator-maps/discriminator-map"
)

GRAMMAR = Hierarchy(
    [
        Command("segment-routing policy-template {id}", TEMPLATES, _DESCRIPTION, *_BFD, *_STANDBY_AND_STATISTICS),
        Command("network-slice instance {id}", SLICES, _DESCRIPTION),
        Command(
            "segment-routing policy constraint-path {name}",
            CONSTRAINT_PATHS,
            Command("index {index} address ipv4 {address}[ {type...}]", "hop", fixed=["address", "type"]),
        ),
        Command("segment-routing policy constraint-template {name}", CONSTRAINT_TEMPLATES, *_constraints()),
        _MPLS,
        _SRV6,
        Command(
            "pce-client", PCE_CLIENT, Command("capability {capability...}"), Command("connect-server {connect-server}")
        ),
        Command(
            "path-constraint affinity-mapping", "", Command("attribute {name} bit-sequence {bit}", f"/{AFFINITIES}")
        ),
        Command("sbfd", SBFD, _DISCRIMINATOR),
        Command("bgp {as}", "bgp/base-process", _family("ipv4"), _family("ipv6")),
    ],
    negation="undo",
    exit="quit",
)
