"""SR Policies in the words of RFC 9256.

Addresses are canonical text (RFC 5952). None means "not stated", which differs from any default.
These are named tuples because a carrier's intent holds a million of them.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from .objective import DataPlane as DataPlane
from .objective import Objective

Delivery = Literal["bgp", "static", "on-demand"]

# An on-demand color is held as a policy with one dynamic path. Each BGP route of that color supplies the endpoint.
ANY_ENDPOINT = ""
ON_DEMAND_PREFERENCE = 100

SRV6_SEGMENT_TYPES = frozenset("BIJK")
NULL_ENDPOINTS = frozenset({"0.0.0.0", "::"})

# The IANA registry "BGP-LS SR Policy Metric Types". 128 to 255 are the user's and have no names.
METRIC_TYPES = {
    "igp": 0,
    "min-delay": 1,
    "te": 2,
    "hop-count": 3,
    "sid-list-length": 4,
    "bandwidth": 5,
    "avg-delay": 6,
    "delay-variation": 7,
    "loss": 8,
}
_METRIC_NAMES = {code: name for name, code in METRIC_TYPES.items()}

# Which unlabelled packets get an explicit null label (RFC 9830, section 2.4.5).
ENLP_VALUES = {"ipv4": 1, "ipv6": 2, "both": 3, "none": 4}


def metric_name(code: int) -> str | int:
    """A metric type as an intent writes it: its name, or its number if it has none."""
    return _METRIC_NAMES.get(code, code)


def metric_code(name: str | int) -> int:
    return name if isinstance(name, int) else METRIC_TYPES[name]


class SidStructure(NamedTuple):
    """The endpoint behavior of an SRv6 SID and the lengths of its parts, in bits."""

    behavior: int
    block: int
    node: int
    function: int
    argument: int


class Segment(NamedTuple):
    """A segment of type A to K (RFC 9256, section 4). The type decides which fields are set."""

    type: str
    label: int | None = None
    sid: str | None = None
    node: str | None = None
    local_address: str | None = None
    remote_address: str | None = None
    local_interface_id: int | None = None
    remote_interface_id: int | None = None
    algorithm: int | None = None
    verify: bool = False
    traffic_class: int | None = None
    ttl: int | None = None
    structure: SidStructure | None = None
    micro_sid: bool = False

    @property
    def data_plane(self) -> DataPlane:
        return "srv6" if self.type in SRV6_SEGMENT_TYPES else "mpls"

    def __str__(self) -> str:
        if self.label is not None:
            return str(self.label)
        return self.sid or self.node or f"{self.local_address or '?'}>{self.remote_address or '?'}"


class Metric(NamedTuple):
    type: int
    value: int


class SegmentList(NamedTuple):
    segments: tuple[Segment, ...]
    weight: int | None = None
    metrics: tuple[Metric, ...] = ()
    bli: tuple[int, ...] = ()  # in travel order, one for each segment
    shared_bli: int | None = None

    @property
    def data_plane(self) -> DataPlane:
        return self.segments[0].data_plane

    def metric(self, metric_type: int) -> int | None:
        return next((metric.value for metric in self.metrics if metric.type == metric_type), None)


class CandidatePath(NamedTuple):
    preference: int
    segment_lists: tuple[SegmentList, ...]  # none if it is dynamic, or yet to be computed
    name: str | None = None
    template: int | None = None
    nrp: int | None = None
    distinguisher: int | None = None  # only if the intent states one; see route.distinguisher_of
    dynamic: Objective | None = None
    secondary: bool = False  # of the path with the next higher preference
    compute: Objective | None = None  # what we compute its one segment list for

    @property
    def data_plane(self) -> DataPlane:
        objective = self.dynamic or self.compute
        return objective.data_plane if objective else self.segment_lists[0].data_plane


class BindingSid(NamedTuple):
    value: int | str | None  # a label, an SRv6 SID, or nothing if only a flag is wanted
    specified_only: bool = False
    drop_upon_invalid: bool = False
    structure: SidStructure | None = None


class Policy(NamedTuple):
    color: int
    endpoint: str
    paths: tuple[CandidatePath, ...]  # highest preference first
    name: str | None = None
    description: str | None = None
    delivery: Delivery = "bgp"
    binding_sid: BindingSid | None = None
    priority: int | None = None
    enlp: int | None = None
    # BGP has no field for the rest.
    source_address: str | None = None
    srv6_locator: str | None = None  # in place of the headend's
    binding_sid_behavior: str | None = None
    encapsulation_mode: str | None = None
    mtu: int | None = None
    pce_report: bool = False

    def __str__(self) -> str:
        return f"color {self.color} to {self.endpoint}" if self.endpoint else f"on-demand color {self.color}"


# The fields of a policy for which BGP has none.
CONFIGURED_ONLY = ("source_address", "srv6_locator", "binding_sid_behavior", "encapsulation_mode", "mtu", "pce_report")


def on_demand_color(color: int, dynamic: Objective, template: int | None = None) -> Policy:
    path = CandidatePath(ON_DEMAND_PREFERENCE, (), template=template, dynamic=dynamic)
    return Policy(color, ANY_ENDPOINT, (path,), delivery="on-demand")


def templates_named(policies: Iterable[Policy]) -> set[int]:
    return {path.template for policy in policies for path in policy.paths if path.template is not None}


def nrps_named(policies: Iterable[Policy]) -> set[int]:
    return {path.nrp for policy in policies for path in policy.paths if path.nrp is not None}
