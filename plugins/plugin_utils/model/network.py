"""The intent as a whole: the controller, its peers and the headends."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from .policy import CandidatePath, Policy, metric_name
from .template import Nrp, Template
from .topology import Topology

Extension = Literal["template", "metric", "nrp", "bli"]
EXTENSIONS: frozenset[Extension] = frozenset(get_args(Extension))
Distinguishers = Literal["xor", "hashed"]  # the formulas of route.distinguisher_of


@dataclass(frozen=True)
class CodePoints:
    """The numbers that the drafts leave open or hold only for now; docs/drafts.md gives their standing."""

    template: int = 126
    nrp: int = 123
    metric: int = 221
    bli_list: int = 126
    shared_bli: int = 127
    link_state_nrp: int = 1220
    stated: frozenset[str] = field(default=frozenset(), compare=False)  # the fields that the intent spells out


@dataclass(frozen=True)
class Peer:
    address: str
    asn: int
    port: int = 179
    local_address: str | None = None
    passive: bool = False
    password_file: str | None = None  # on the controller's host; it holds the TCP MD5 secret
    headends: frozenset[str] | None = None  # None is all of them
    extensions: frozenset[Extension] = EXTENSIONS
    max_routes: int | None = None  # the peer's prefix limit
    reports_policies: bool | None = None  # in BGP-LS; None leaves it to what the peer is seen to send
    reflector: bool = False  # although it serves only one headend, it is not that headend
    send_names: bool = True

    def serves(self, headend: str) -> bool:
        return self.headends is None or headend in self.headends


@dataclass(frozen=True)
class Listener:
    address: str
    port: int = 179


@dataclass(frozen=True)
class Replica:
    """A further controller. It sends the same routes to the same peers, under its own router ID."""

    name: str
    router_id: str
    local_address: str | None = None  # takes the place of each peer's local_address


@dataclass(frozen=True)
class Controller:
    asn: int
    router_id: str
    next_hop: str | None = None  # None is the router ID
    hold_time: int = 90
    restart_time: int = 120  # graceful restart; 0 turns it off
    listen: Listener | None = None
    peers: tuple[Peer, ...] = ()
    replicas: tuple[Replica, ...] = ()  # in order of name
    distinguishers: Distinguishers = "xor"


@dataclass(frozen=True)
class MetricPreference:
    default: int | None = None
    by_color: Mapping[int, int] = field(default_factory=dict, hash=False)

    def of(self, color: int) -> int | None:
        return self.by_color.get(color, self.default)

    def name_of(self, color: int) -> str | int | None:
        """The type as an intent writes it."""
        return None if (code := self.of(color)) is None else metric_name(code)

    def __bool__(self) -> bool:
        return self.default is not None or bool(self.by_color)


@dataclass(frozen=True)
class Headend:
    """One router with all that it must hold: `templates` and `nrps` are resolved, in rising order of ID."""

    name: str
    router_id: str
    platform: str = "reference"
    templates: Mapping[int, Template] = field(default_factory=dict, hash=False)
    nrps: Mapping[int, Nrp] = field(default_factory=dict, hash=False)
    metric_preference: MetricPreference = MetricPreference()
    policies: tuple[Policy, ...] = ()  # by color, then endpoint
    srv6_locator: str | None = None
    unsupported: Literal["error", "warn"] = "error"
    preload_templates: frozenset[int] = frozenset()
    preload_nrps: frozenset[int] = frozenset()
    distinguishers: Distinguishers = "xor"  # the controller's, as both the routes and the configuration depend on it
    release: str | None = None  # of the router's OS; None is the newest
    send_names: bool = True  # whether its routes carry the Policy Name and Candidate Path Name sub-TLVs
    on_demand_colors: tuple[Policy, ...] = ()  # by color

    @property
    def written_templates(self) -> tuple[Template, ...]:
        """Those that we configure, which are all but the external ones."""
        return tuple(template for template in self.templates.values() if not template.external)

    @property
    def written_nrps(self) -> tuple[Nrp, ...]:
        return tuple(nrp for nrp in self.nrps.values() if not nrp.external)

    @property
    def static_policies(self) -> tuple[Policy, ...]:
        return tuple(policy for policy in self.policies if policy.delivery == "static")

    @property
    def bgp_policies(self) -> tuple[Policy, ...]:
        return tuple(policy for policy in self.policies if policy.delivery == "bgp")

    @property
    def all_policies(self) -> tuple[Policy, ...]:
        """The policies and the on-demand colors: all that may name a template or an NRP."""
        return self.policies + self.on_demand_colors

    def has_standby(self, paths: Sequence[CandidatePath]) -> bool:
        """Whether the second of a policy's paths stands ready to take over from the first."""
        if len(paths) < 2:
            return False
        template = None if paths[0].template is None else self.templates.get(paths[0].template)
        return bool(paths[1].secondary or (template and template.hot_standby))

    def with_policies(self, policies: Iterable[Policy]) -> "Headend":
        """The same headend with these in place of `all_policies`."""
        kept = tuple(policies)
        return replace(
            self,
            policies=tuple(each for each in kept if each.delivery != "on-demand"),
            on_demand_colors=tuple(each for each in kept if each.delivery == "on-demand"),
        )

    @property
    def uses_pce(self) -> bool:
        return any(
            each.pce_report or any(path.dynamic and path.dynamic.pce for path in each.paths)
            for each in self.all_policies
        )

    @property
    def dynamic_affinities(self) -> set[str]:
        """Those that its dynamic paths name, and that the router must therefore know."""
        objectives = (path.dynamic for policy in self.all_policies for path in policy.paths if path.dynamic)
        return {str(each) for objective in objectives for each in objective.affinities}

    def created_on_demand(self, keys: Iterable[tuple[int, str]]) -> list[Policy]:
        """The policies that its on-demand colors give for these colors and endpoints, where it has no other."""
        if not (colors := {each.color: each for each in self.on_demand_colors}):
            return []
        stated = {(policy.color, policy.endpoint) for policy in self.policies}
        created = (key for key in keys if key[0] in colors and key not in stated)
        return [colors[color]._replace(endpoint=endpoint, delivery="static") for color, endpoint in created]

    def locator_of(self, policy: Policy) -> str | None:
        return policy.srv6_locator or self.srv6_locator


@dataclass(frozen=True)
class Network:
    controller: Controller | None = None
    code_points: CodePoints = CodePoints()
    templates: Mapping[int, Template] = field(default_factory=dict, hash=False)
    nrps: Mapping[int, Nrp] = field(default_factory=dict, hash=False)
    headends: Mapping[str, Headend] = field(default_factory=dict, hash=False)  # in order of name
    topology: Topology | None = None
