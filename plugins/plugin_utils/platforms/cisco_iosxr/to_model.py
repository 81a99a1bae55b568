"""From IOS XR's objects back to the model."""

from collections import Counter
from typing import Any

from ...capabilities.shared_attributes import (
    HOT_STANDBY,
    INTERVAL,
    MULTIPLIER,
    SEAMLESS,
    TemplateAttribute,
    with_values,
)
from ...dialects.objects import Config, Parsed, Recovered, Ref, UnknownNodes
from ...dialects.ownership import in_written_order, name_in_intent
from ...dialects.paths import value_at
from ...dialects.to_model import NotRepresentable, TemplatePool, refuse_unknown_nodes
from ...model.network import MetricPreference
from ...model.policy import BindingSid, CandidatePath, Metric, Policy, Segment, SegmentList
from ...model.template import Template
from ...schema.binding import entries, in_order
from ...schema.node import Tree
from .from_model import BEST_DISTANCE, DYNAMIC_BINDING_SID, METRIC_WORD, RANKING_MARK
from .objects import METRIC_RANKING, MPLS_LIST, POLICY, SRV6_LIST, list_ref, lists_of, paths_of
from .schema import RANK

_METRIC_CODE = {word: code for code, word in METRIC_WORD.items()}


def to_model(parsed: Parsed) -> Recovered:
    return _Conversion(parsed.objects, parsed.unknown_nodes).run()


class _Conversion:
    def __init__(self, config: Config, unknown_nodes: UnknownNodes) -> None:
        self._config, self._unknown_nodes = config, unknown_nodes
        self._bodies = {ref: entry.tree for ref, entry in config.items() if ref.kind == POLICY}
        self._skipped: list[str] = []
        self._pool = TemplatePool()
        self._metric_types: dict[int, int] = {}  # by color
        locators = Counter(value_at(body, "srv6-options/locator/locator-name") for body in self._bodies.values())
        self._locator: str | None = next((name for name, _ in locators.most_common() if name), None)

    def run(self) -> Recovered:
        default, policies = self._preferred_type(), []
        for ref, body in self._bodies.items():
            try:
                policies.append(self._policy(ref, body))
            except NotRepresentable as reason:
                self._skipped.append(f"{ref} is left out: it {reason}")
        used = {each for ref, body in self._bodies.items() for each in lists_of(ref, body)}
        lists = (ref for ref in self._config if ref.kind in (MPLS_LIST, SRV6_LIST) and ref.key != (RANKING_MARK,))
        self._skipped += (f"{ref} is left out: no policy uses it" for ref in lists if ref not in used)
        by_color = {color: code for color, code in sorted(self._metric_types.items()) if code != default}
        return Recovered(
            tuple(self._pool.templates.values()),
            metric_preference=MetricPreference(default, by_color),
            policies=in_order(policies),
            srv6_locator=self._locator,
            skipped=tuple(self._skipped),
        )

    def _preferred_type(self) -> int | None:
        if (ranking := self._config.get(Ref(METRIC_RANKING))) is None:
            return None
        first, *others = ranking.tree[RANK]
        if not others and first.get("admin-distance") == BEST_DISTANCE and first["metric-type"] in _METRIC_CODE:
            return _METRIC_CODE[first["metric-type"]]
        self._skipped.append(f"{METRIC_RANKING} is left out: an intent can only put one type at distance 1")
        return None

    def _policy(self, ref: Ref, body: Tree) -> Policy:
        refuse_unknown_nodes(self._unknown_nodes, ref)
        if "shutdown" in body:
            raise NotRepresentable("is shut down")
        if not (key := body.get("policy-color-endpoint")) or not paths_of(body):
            raise NotRepresentable("has no candidate path" if key else "has no color and endpoint")
        ours = {"locator": {"locator-name": self._locator, **DYNAMIC_BINDING_SID}}
        if body.get("srv6-options", ours) != ours:
            raise NotRepresentable("does not use the headend's one locator with behavior ub6-insert-reduced")
        paths = [self._path(body, path) for path in reversed(paths_of(body))]
        binding = _binding_sid(body)
        self._note_metric_type(key["color"], paths)
        template = self._pool.id_if_any(with_values(Template(0), _attributes(body)))
        return Policy(
            key["color"],
            key["end-point-address"],
            tuple(path._replace(template=template) for path in paths),
            name_in_intent(body["policy-name"]),
            delivery="static",
            binding_sid=binding,
        )

    def _note_metric_type(self, color: int, paths: list[CandidatePath]) -> None:
        types = {metric.type for path in paths for metric in path.segment_lists[0].metrics}
        if color in self._metric_types:
            types.add(self._metric_types[color])
        if len(types) > 1:
            raise NotRepresentable(f"brings a second type of metric to color {color}")
        if types:
            self._metric_types[color] = types.pop()

    def _path(self, policy: Tree, body: Tree) -> CandidatePath:
        infos = entries(body, "path-infos", "path-info")
        if not infos or any(info["type"] != "explicit" for info in infos):
            raise NotRepresentable(f"has a path that is not explicit, at preference {body['path-index']}")
        metrics = _metrics(body)
        lists = (
            SegmentList(self._segments(list_ref(policy, info["segment-list-name"])), info.get("weight"), metrics)
            for info in sorted(infos, key=lambda info: in_written_order(info["segment-list-name"]))
        )
        return CandidatePath(body["path-index"], tuple(lists))

    def _segments(self, ref: Ref) -> tuple[Segment, ...]:
        refuse_unknown_nodes(self._unknown_nodes, ref, f"uses {ref}, which has")
        body = self._config[ref].tree if ref in self._config else {}
        labels = entries(body, "segments", "segment")
        sids = entries(body.get("segment-list-srv6", {}), "srv6-segments", "srv6-segment")
        if not labels and not sids:
            raise NotRepresentable(f"uses {ref}, which is empty or missing")
        if any("mpls-label" not in hop for hop in labels) or any("address" not in hop for hop in sids):
            raise NotRepresentable(f"uses {ref}, which has a segment that is neither a label nor a SID")
        return (
            *(Segment("A", hop["mpls-label"]) for hop in labels),
            *(Segment("B", sid=hop["address"]) for hop in sids),
        )


def _binding_sid(policy: Tree) -> BindingSid | None:
    label = value_at(policy, "binding-sid/mpls-label")
    if "binding-sid" in policy and label is None:
        raise NotRepresentable("has a binding SID without a label")
    drops = "steering" in policy
    return BindingSid(label, drop_upon_invalid=drops) if label or drops else None


def _attributes(policy: Tree) -> dict[TemplateAttribute, Any]:
    bfd = policy.get("bfd", {})
    return {
        HOT_STANDBY: "protection" in policy or None,
        SEAMLESS: "disable" not in bfd if bfd else None,
        INTERVAL: bfd.get("minimum-interval"),
        MULTIPLIER: bfd.get("multiplier"),
    }


def _metrics(path: Tree) -> tuple[Metric, ...]:
    if (metric := value_at(path, "effective-metric/metric-value-type")) is None:
        return ()
    if metric.get("metric-type") not in _METRIC_CODE or "metric-value" not in metric:
        raise NotRepresentable(f"has an effective metric without a type or a value, at preference {path['path-index']}")
    return (Metric(_METRIC_CODE[metric["metric-type"]], metric["metric-value"]),)
