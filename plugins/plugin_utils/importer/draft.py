"""One headend while an import puts it together."""

from dataclasses import dataclass, field

from ..dialects.objects import Config, provided_by
from ..model.network import Distinguishers, MetricPreference
from ..model.policy import Policy
from ..model.template import Nrp, Template
from .sources import Configuration


@dataclass
class Draft:
    name: str
    platform: str
    router_id: str | None = None
    source: Configuration | None = None
    objects: Config = field(default_factory=dict)  # of `source`
    templates: dict[int, Template] = field(default_factory=dict)  # by the ID that the router or a route holds
    unnumbered: dict[int, Template] = field(default_factory=dict)  # attributes in place, or under a name of their own
    nrps: dict[int, Nrp] = field(default_factory=dict)
    only_named: set[tuple[str, int]] = field(default_factory=set)  # the templates and NRPs that only routes tell of
    policies: dict[tuple[int, str], Policy] = field(default_factory=dict)  # with the on-demand colors
    metric_preference: MetricPreference = field(default_factory=MetricPreference)
    srv6_locator: str | None = None
    distinguishers: Distinguishers = "xor"
    lenient: bool = False  # it needs unsupported: warn
    remarks: dict[str, str] = field(default_factory=dict)  # on leaves whose value is inferred
    unknown: dict[str, str] = field(default_factory=dict)  # on leaves whose value no source tells

    @property
    def held_ids(self) -> set[int]:
        """Also those of templates that the model cannot hold."""
        return self.templates.keys() | {need.id for need in provided_by(self.objects) if need.kind == "template"}
