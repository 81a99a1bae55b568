"""pathd's commands, and the leaves of frr-pathd that each stands for."""

from ...dialects.cli.indented import Command, Hierarchy
from .schema import CONFIGURED, LISTS, PCE_PEERS, POLICIES, TED

_SEGMENT_LIST = Command(
    "segment-list {name}",
    LISTS,
    Command("index {index} mpls label {sid-value}[ nai {nai...}]", "segment"),
    Command("index {index} nai {nai...}", "segment"),
    sets=CONFIGURED,
)
_METRICS = "constraints/metrics"
_CONSTRAINTS = (
    *(
        Command(f"affinity {name} {{{name}}}", "constraints/affinity")
        for name in ("exclude-any", "include-any", "include-all")
    ),
    Command("metric bound {type} {value} required", _METRICS, sets={"is-bound": True, "required": True}),
    Command("metric bound {type} {value}", _METRICS, sets={"is-bound": True}),
    Command("metric {type} {value} required", _METRICS, sets={"required": True}),
    Command("metric {type} {value}", _METRICS),
)


def _path(kind: str, rest: str = "", *inside: Command) -> Command:
    pattern = f"candidate-path preference {{preference}} name {{name}} {kind}{rest}"
    return Command(
        pattern, "candidate-path", *inside, sets={"type": kind, **CONFIGURED}, fixed=["name"], live_path=True
    )


_POLICY = Command(
    "policy color {color} endpoint {endpoint}",
    POLICIES,
    Command("name {name}", fixed=["name"], unique="name"),
    Command("binding-sid {binding-sid}", unique="binding-sid"),
    _path("explicit", " segment-list {segment-list-name}"),
    _path("dynamic", "", *_CONSTRAINTS),
)
_PREREQUISITES = (
    Command("mpls-te on", TED, sets={"enabled": True}),
    Command("mpls-te import {import}", TED),
    Command("pcep", "", Command("pcc", "", Command("peer {name}[ precedence {precedence}]", PCE_PEERS))),
)

GRAMMAR = Hierarchy(
    [Command("segment-routing", "", Command("traffic-eng", "", _SEGMENT_LIST, _POLICY, *_PREREQUISITES))]
)
