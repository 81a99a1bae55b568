"""From IOS XR's objects back to the model."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ...capabilities.shared_attributes import (
    HOT_STANDBY,
    INTERVAL,
    MULTIPLIER,
    SEAMLESS,
    TemplateAttribute,
    with_values,
)
from ...dialects.objects import Parsed, Recovered, Ref
from ...dialects.ownership import address_in, in_written_order
from ...dialects.paths import value_at
from ...dialects.to_model import TemplatePool, in_one_sentence, lost_name, not_numbers, unknown_in, with_shared_locator
from ...model.network import MetricPreference
from ...model.policy import (
    BindingSid,
    CandidatePath,
    DataPlane,
    Metric,
    Policy,
    Segment,
    SegmentList,
    on_demand_color,
)
from ...model.template import Template
from ...schema.binding import entries, in_order
from ...schema.node import Tree
from .capabilities import USUAL_BEHAVIOR
from .dynamic import objective_of_color, objective_of_path
from .from_model import BEST_DISTANCE, METRIC_WORD
from .names import intent_name
from .objects import METRIC_RANKING, MPLS_LIST, ON_DEMAND_COLOR, POLICY, SRV6_LIST, list_ref, lists_of, paths_of
from .schema import DEFAULT_LOCATOR, MPLS_LISTS, ON_DEMAND_COLORS, POLICIES, RANK, SCHEMA

_METRIC_CODE = {word: code for code, word in METRIC_WORD.items()}
_NODES = {
    POLICY: SCHEMA.at(POLICIES),
    ON_DEMAND_COLOR: SCHEMA.at(ON_DEMAND_COLORS),
    MPLS_LIST: SCHEMA.at(MPLS_LISTS),
}


def to_model(parsed: Parsed) -> Recovered:
    return _Conversion(parsed).run()


class _Conversion:
    def __init__(self, parsed: Parsed) -> None:
        self._parsed, self._config = parsed, parsed.objects
        self._skipped: list[str] = []
        self._pool = TemplatePool()
        self._metric_types: dict[int, int] = {}  # by color
        self._bearers = Counter(entry.policy for ref, entry in self._config.items() if ref.kind == POLICY)

    def run(self) -> Recovered:
        default = self._preferred_type()
        bodies = {ref: entry.tree for ref, entry in self._config.items() if ref.kind in (POLICY, ON_DEMAND_COLOR)}
        locator, found = with_shared_locator([each for ref, body in bodies.items() if (each := self._whole(ref, body))])
        used = {each for ref, body in bodies.items() for each in lists_of(ref, body)}
        self._skipped += (f"{ref} is left out: no policy uses it" for ref in self._lists() if ref not in used)
        if shared := value_at(self._parsed.tree, f"{DEFAULT_LOCATOR}/locator/locator-name"):
            self._skipped.append(f"srv6 locator {shared}, for the policies that name none, stays the operator's")
        by_color = {color: code for color, code in sorted(self._metric_types.items()) if code != default}
        return Recovered(
            tuple(self._pool.templates.values()),
            metric_preference=MetricPreference(default, by_color),
            policies=in_order(each for each in found if each.endpoint),
            srv6_locator=locator,
            skipped=tuple(self._skipped),
            on_demand_colors=tuple(each for each in found if not each.endpoint),
        )

    def _lists(self) -> Iterator[Ref]:
        """Without the empty ones that mark the ranking and the on-demand colors."""
        for ref, entry in self._config.items():
            if ref.kind in (MPLS_LIST, SRV6_LIST) and entry.resource == "policies":
                yield ref

    def _preferred_type(self) -> int | None:
        if (ranking := self._config.get(Ref(METRIC_RANKING))) is None:
            return None
        first, *others = ranking.tree[RANK]
        if not others and first.get("admin-distance") == BEST_DISTANCE and first["metric-type"] in _METRIC_CODE:
            return _METRIC_CODE[first["metric-type"]]
        self._skipped.append(f"{METRIC_RANKING} is left out: an intent can only put one type at distance 1")
        return None

    def _whole(self, ref: Ref, body: Tree) -> Policy | None:
        """None if any part cannot be imported. It is then listed with every reason, and leaves no other trace."""
        reading = _Reading(self._parsed, ref, body)
        policy, reasons = reading.policy() if ref.kind == POLICY else reading.on_demand_color(), reading.reasons
        if ref.kind == POLICY and (key := self._config[ref].policy) and self._bearers[key] > 1:
            reasons.append("shares its color and endpoint with another policy")
        types = {metric.type for path in policy.paths for each in path.segment_lists for metric in each.metrics}
        if policy.color in self._metric_types:
            types.add(self._metric_types[policy.color])
        if len(types) > 1:
            reasons.append(f"brings a second type of metric to color {policy.color}")
        if reasons:
            self._skipped.append(f"{ref} is left out: it {in_one_sentence(reasons)}")
            return None
        self._skipped += lost_name(policy, body.get("policy-name", ""))
        if types:
            self._metric_types[policy.color] = types.pop()
        if (template := self._template(body)) is None:
            return policy
        return policy._replace(paths=tuple(path._replace(template=template) for path in policy.paths))

    def _template(self, body: Tree) -> int | None:
        if "bfd" not in body and "protection" not in body:
            return None
        return self._pool.id_if_any(with_values(Template(0), _attributes(body)))


class _Reading:
    """One policy or on-demand color. It reads on past an obstacle, so that `reasons` has them all."""

    def __init__(self, parsed: Parsed, ref: Ref, body: Tree) -> None:
        self.reasons: list[str] = []  # each completes "it ..."
        self._parsed, self._body = parsed, body
        self._data_plane: DataPlane = "srv6" if "srv6-options" in body else "mpls"
        self._check(ref, body, "has")

    def policy(self) -> Policy:
        body, key = self._body, self._body.get("policy-color-endpoint", {})
        color, endpoint = key.get("color", 0), key.get("end-point-address", "")
        if "shutdown" in body:
            self.reasons.append("is shut down")
        if not (color and endpoint):
            self.reasons.append("has no color and endpoint")
        elif not address_in(endpoint):
            self.reasons.append(f"has the endpoint {endpoint}, which is no address")
        elif self._data_plane == "srv6" and ":" not in endpoint and endpoint != "0.0.0.0":
            self.reasons.append("has srv6 and an IPv4 endpoint")
        if not paths_of(body):
            self.reasons.append("has no candidate path")
        paths = tuple(self._path(path, endpoint) for path in reversed(paths_of(body)))
        policy = self._with_options(Policy(color, endpoint, paths, delivery="static"))
        return policy._replace(name=intent_name(policy, body["policy-name"]))

    def on_demand_color(self) -> Policy:
        objective = objective_of_color(self._body, self._data_plane, self.reasons)
        return self._with_options(on_demand_color(self._body["color"], objective))

    def _check(self, ref: Ref, body: Tree, verb: str) -> None:
        self.reasons += unknown_in(self._parsed.unknown_nodes, ref, verb)
        if ref.kind in _NODES:
            self.reasons += (f"{verb} {each}, which is no number" for each in not_numbers(_NODES[ref.kind], body))

    def _with_options(self, policy: Policy) -> Policy:
        label = value_at(self._body, "binding-sid/mpls-label")
        if "binding-sid" in self._body and label is None:
            self.reasons.append("has a binding SID without a label")
        drops = "invalidation-drop" in self._body.get("steering", {})
        locator = self._locator()
        return policy._replace(
            binding_sid=BindingSid(label, drop_upon_invalid=drops) if label is not None or drops else None,
            source_address=value_at(self._body, "source-address/source-address"),
            srv6_locator=locator.get("locator-name"),
            binding_sid_behavior=None if locator.get("behavior") == USUAL_BEHAVIOR else locator.get("behavior"),
        )

    def _locator(self) -> Tree:
        if self._data_plane == "mpls":
            return {}
        own = self._body["srv6-options"].get("locator")
        locator: Tree = own or value_at(self._parsed.tree, f"{DEFAULT_LOCATOR}/locator") or {}
        if not {"locator-name", "behavior"} <= locator.keys():
            self.reasons.append("has srv6 without a locator and a behavior for its binding SID")
        return locator

    def _path(self, body: Tree, endpoint: str) -> CandidatePath:
        preference, infos = body["path-index"], entries(body, "path-infos", "path-info")
        reasons: list[str] = []
        if [info["type"] for info in infos] == ["dynamic"]:
            path = CandidatePath(preference, (), dynamic=objective_of_path(body, infos[0], self._data_plane, reasons))
            if infos[0].get("weight", 1) != 1:
                reasons.append("has a weight on a dynamic path")
            if _metrics(body, reasons):
                reasons.append("has an effective metric on a dynamic path")
        else:
            explicit = [info for info in infos if info["type"] == "explicit"]
            if not infos or explicit != infos:
                reasons.append(f"has a path that is {'both explicit and dynamic' if infos else 'empty'}")
            if explicit and (
                "constraints" in body or any(each.keys() & {"metric", "anycast", "pcep"} for each in explicit)
            ):
                reasons.append("has constraints on an explicit path")
            metrics = _metrics(body, reasons)
            lists = (
                SegmentList(self._segments(info["segment-list-name"], endpoint), info.get("weight"), metrics)
                for info in sorted(explicit, key=lambda info: in_written_order(info["segment-list-name"]))
            )
            path = CandidatePath(preference, tuple(lists))
        self.reasons += (f"{reason}, at preference {preference}" for reason in reasons)
        return path

    def _segments(self, name: str, endpoint: str) -> tuple[Segment, ...]:
        ref, config = list_ref(self._body, name), self._parsed.objects
        body = config[ref].tree if ref in config else {}
        self._check(ref, body, f"uses {ref}, which has")
        hops = entries(body, "segments", "segment")
        sids = entries(body.get("segment-list-srv6", {}), "srv6-segments", "srv6-segment")
        found = [*(_mpls_segment(hop, endpoint) for hop in hops), *map(_srv6_segment, sids)]
        if not found and ref not in self._parsed.unknown_nodes:
            self.reasons.append(f"uses {ref}, which is empty or missing")
        if None in found:
            self.reasons.append(f"uses {ref}, which has a segment that is no label, IPv4 address or SID")
        return tuple(filter(None, found))


def _mpls_segment(hop: Tree, endpoint: str) -> Segment | None:
    """The router looks an address up among nodes and links alike. Only the endpoint's is known to be a node's."""
    if "mpls-label" in hop:
        return Segment("A", hop["mpls-label"])
    if ":" in (address := hop.get("address", "")) or not address_in(address):
        return None
    return Segment("C", node=address) if address == endpoint else Segment("F", remote_address=address)


def _srv6_segment(hop: Tree) -> Segment | None:
    return Segment("B", sid=hop["address"]) if "address" in hop else None


def _attributes(policy: Tree) -> dict[TemplateAttribute, Any]:
    bfd = policy.get("bfd", {})
    return {
        HOT_STANDBY: "protection" in policy or None,
        SEAMLESS: "disable" not in bfd if bfd else None,
        INTERVAL: bfd.get("minimum-interval"),
        MULTIPLIER: bfd.get("multiplier"),
    }


def _metrics(path: Tree, reasons: list[str]) -> tuple[Metric, ...]:
    if (metric := value_at(path, "effective-metric/metric-value-type")) is None:
        return ()
    if metric.get("metric-type") not in _METRIC_CODE or "metric-value" not in metric:
        reasons.append("has an effective metric without a type or a value")
        return ()
    return (Metric(_METRIC_CODE[metric["metric-type"]], metric["metric-value"]),)
