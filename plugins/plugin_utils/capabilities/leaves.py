"""Every field of the model, and the feature that a platform must declare before it is given that field.

Fitting, the shared attributes and the support table all read this table. A field that is missing here is a gap on every
platform but the reference, and tests/capabilities/test_leaves.py fails.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple

from ..model.network import Headend, MetricPreference
from ..model.objective import Objective
from ..model.policy import ENLP_VALUES, BindingSid, CandidatePath, Policy, Segment, SegmentList
from ..model.template import Bfd, Ifit, Nrp, Template
from .features import Feature


class Leaf(NamedTuple):
    """A field that is left out by itself where the platform lacks its feature."""

    feature: Feature
    name: str = ""  # in the intent, if that is not the field's
    neutral: Any = False  # a value that asks for what a platform without the feature does anyway
    spell: Callable[[Any], Any] | None = None  # from the model's value to the intent's


class Structural(NamedTuple):
    """A field that holds other records, or that its record cannot do without. fit.py has code for its `features`."""

    features: tuple[Feature, ...] = ()
    name: str = ""  # in the intent, if that is not the field's


def _checked_for(*features: Feature, name: str = "") -> Structural:
    return Structural(features, name)


_ANY_PLATFORM = Structural()  # a key, a setting of our own, or records that have their own entry here
_SEGMENT_FIELD = _checked_for(Feature.SEGMENT_TYPE)  # a platform that has the type has its fields
_AFFINITIES = _checked_for(Feature.AFFINITY_NAME, Feature.AFFINITY_BIT)

LEAVES: Mapping[type, Mapping[str, Leaf | Structural]] = {
    Headend: {
        "name": _ANY_PLATFORM,
        "router_id": _ANY_PLATFORM,
        "platform": _ANY_PLATFORM,
        "release": _ANY_PLATFORM,
        "unsupported": _ANY_PLATFORM,
        "distinguishers": _ANY_PLATFORM,
        "send_names": _ANY_PLATFORM,
        "templates": _ANY_PLATFORM,
        "nrps": _ANY_PLATFORM,
        "preload_templates": _checked_for(Feature.TEMPLATE),
        "preload_nrps": _checked_for(Feature.NRP),
        "metric_preference": _ANY_PLATFORM,
        "policies": _ANY_PLATFORM,
        "on_demand_colors": _ANY_PLATFORM,  # their paths are kinds of their own
        "srv6_locator": Leaf(Feature.LOCATOR),
    },
    MetricPreference: {
        "default": _checked_for(Feature.METRIC_PREFERENCE),
        "by_color": _checked_for(Feature.COLOR_METRIC_PREFERENCE),
    },
    Template: {
        "id": _ANY_PLATFORM,
        "bfd": _ANY_PLATFORM,
        "ifit": _ANY_PLATFORM,
        "hot_standby": Leaf(Feature.HOT_STANDBY),
        "traffic_statistics": Leaf(Feature.TRAFFIC_STATISTICS),
        "name": Leaf(Feature.TEMPLATE_NAME),
        "description": Leaf(Feature.TEMPLATE_DESCRIPTION),
        "advertise_name": Leaf(Feature.ADVERTISED_NAME),
        "extra": _checked_for(Feature.AUGMENT),
        "external": _checked_for(Feature.EXTERNAL_TEMPLATE),
    },
    Bfd: {
        "seamless": Leaf(Feature.SEAMLESS_BFD),
        "min_tx_interval": Leaf(Feature.BFD_TX),
        "min_rx_interval": Leaf(Feature.BFD_RX),
        "detect_multiplier": Leaf(Feature.BFD_MULTIPLIER),
        "remote_discriminator": Leaf(Feature.BFD_DISCRIMINATOR),
    },
    Ifit: {
        "loss": Leaf(Feature.IFIT_LOSS),
        "delay": Leaf(Feature.IFIT_DELAY),
        "mode": Leaf(Feature.IFIT_MODE),
        "interval": Leaf(Feature.IFIT_INTERVAL),
    },
    Nrp: {
        "id": _ANY_PLATFORM,
        "external": _checked_for(Feature.NRP),
        "name": Leaf(Feature.NRP_NAME),
        "description": Leaf(Feature.NRP_DESCRIPTION),
    },
    Policy: {
        "color": _checked_for(Feature.COLOR),
        "endpoint": _checked_for(Feature.IPV4_ENDPOINT, Feature.IPV6_ENDPOINT, Feature.NULL_ENDPOINT),
        "paths": _checked_for(Feature.PATHS, Feature.MIXED_DATA_PLANES, name="candidate-paths"),
        "delivery": _ANY_PLATFORM,  # it chooses the kind of path, and so the rules
        "binding_sid": _ANY_PLATFORM,
        "name": Leaf(Feature.POLICY_NAME),
        "description": Leaf(Feature.POLICY_DESCRIPTION),
        "priority": Leaf(Feature.PRIORITY, neutral=128),  # RFC 9256, section 2.12
        "enlp": Leaf(Feature.ENLP, spell={code: name for name, code in ENLP_VALUES.items()}.get),
        "source_address": Leaf(Feature.SOURCE_ADDRESS),
        "srv6_locator": Leaf(Feature.POLICY_LOCATOR),
        "binding_sid_behavior": Leaf(Feature.BINDING_BEHAVIOR),
        "encapsulation_mode": Leaf(Feature.ENCAPSULATION_MODE),
        "mtu": Leaf(Feature.MTU),
        "pce_report": Leaf(Feature.PCE_REPORT),
    },
    BindingSid: {
        "value": _checked_for(Feature.BINDING_LABEL, Feature.BINDING_SRV6_SID, name="binding-sid"),
        "specified_only": Leaf(Feature.SPECIFIED_BSID_ONLY, "specified-bsid-only"),
        "drop_upon_invalid": Leaf(Feature.DROP_UPON_INVALID),
        "structure": Leaf(Feature.BINDING_STRUCTURE, "binding-sid-structure"),
    },
    CandidatePath: {
        "preference": _checked_for(Feature.PREFERENCE),
        "segment_lists": _checked_for(Feature.LISTS),
        "distinguisher": _ANY_PLATFORM,
        "name": Leaf(Feature.PATH_NAME),
        "template": Leaf(Feature.TEMPLATE),
        "nrp": Leaf(Feature.NRP),
        "secondary": Leaf(Feature.SECONDARY),
        "dynamic": _checked_for(Feature.DYNAMIC),
        "compute": _ANY_PLATFORM,  # a platform gets the result
    },
    Objective: {
        "pce": _checked_for(Feature.PCE),
        "data_plane": _ANY_PLATFORM,  # it chooses the kind of path, and so the rules
        "minimize": _checked_for(Feature.MINIMIZE),
        "bounds": _checked_for(Feature.BOUND),
        "include_any": _AFFINITIES,
        "include_all": _AFFINITIES,
        "exclude_any": _AFFINITIES,
        "disjoint": _checked_for(Feature.DISJOINT_PATH, Feature.DISJOINT_GROUP),
        "margin": Leaf(Feature.MARGIN),
        "max_segments": Leaf(Feature.MAX_SEGMENTS),
        "exclude_nodes": Leaf(Feature.EXCLUDE_NODES),
        "exclude_srlgs": Leaf(Feature.EXCLUDE_SRLGS),
        "via": Leaf(Feature.VIA),
        "algorithm": Leaf(Feature.FLEX_ALGO),
        "anycast_sid_inclusion": Leaf(Feature.ANYCAST),
    },
    SegmentList: {
        "segments": _checked_for(Feature.SEGMENTS),
        "metrics": _checked_for(Feature.METRICS),
        "weight": Leaf(Feature.WEIGHT, neutral=1),
        "bli": Leaf(Feature.BLI),
        "shared_bli": Leaf(Feature.BLI),
    },
    Segment: {
        "type": _SEGMENT_FIELD,
        "label": _checked_for(Feature.LABEL),
        "sid": _SEGMENT_FIELD,
        "node": _SEGMENT_FIELD,
        "local_address": _checked_for(Feature.SEGMENT_TYPE, Feature.HALF_ADJACENCY),
        "remote_address": _SEGMENT_FIELD,
        "local_interface_id": _SEGMENT_FIELD,
        "remote_interface_id": _SEGMENT_FIELD,
        "algorithm": Leaf(Feature.ALGORITHM),
        "verify": Leaf(Feature.VERIFY),
        "traffic_class": Leaf(Feature.TRAFFIC_CLASS, neutral=0),
        "ttl": Leaf(Feature.TTL, neutral=255),
        "structure": Leaf(Feature.SID_STRUCTURE),
        "micro_sid": Leaf(Feature.MICRO_SID),
    },
}


class OptionalField(NamedTuple):
    field: str
    name: str  # in the intent
    absent: Any  # its value when the intent does not state it
    leaf: Leaf | None  # None if the table lacks it


@cache
def optional_fields(record: type) -> tuple[OptionalField, ...]:
    """The record's leaves in the table's order, and then any field that the table lacks."""
    table, defaults = LEAVES[record], _defaults(record)
    leaves = {field: leaf for field, leaf in table.items() if isinstance(leaf, Leaf)}
    found = {**leaves, **{field: None for field in defaults if field not in table}}
    return tuple(OptionalField(field, intent_name(field, leaf), defaults[field], leaf) for field, leaf in found.items())


def intent_name(field: str, entry: Leaf | Structural | None) -> str:
    return (entry.name if entry else "") or field.replace("_", "-")


def features_of(*records: type) -> set[Feature]:
    entries = (entry for record in records for entry in LEAVES[record].values())
    return {feature for each in entries for feature in ((each.feature,) if isinstance(each, Leaf) else each.features)}


def _defaults(record: Any) -> dict[str, Any]:
    if not is_dataclass(record):
        return dict.fromkeys(record._fields) | dict(record._field_defaults)
    return {
        each.name: each.default if each.default_factory is MISSING else each.default_factory()
        for each in fields(record)
    }
