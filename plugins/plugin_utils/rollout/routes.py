"""The difference between the routes that a headend has been given and those that it should have."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..bgp.wire.layout import address_text
from ..bgp.wire.rewrite import nlri_of
from ..model.candidate import PolicyKey
from ..model.network import CodePoints
from ..model.policy import BindingSid, Segment, SegmentList, metric_name
from ..model.route import Route


@dataclass(frozen=True)
class RouteDiff:
    """All are whole UPDATE messages."""

    held: int = 0
    announced: tuple[bytes, ...] = ()
    replaced: tuple[bytes, ...] = ()  # the earlier forms of some of those announced
    withdrawn: tuple[bytes, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.announced or self.withdrawn)

    def texts(self, code_points: CodePoints) -> tuple[str, str]:
        """Before and after, for a diff."""
        return _text((*self.replaced, *self.withdrawn), code_points), _text(self.announced, code_points)


def route_diff(before: Sequence[bytes], after: Sequence[bytes]) -> RouteDiff:
    old, new = set(before), set(after)
    announced = tuple(update for update in after if update not in old)
    gone = [update for update in before if update not in new]
    keys = set(map(nlri_of, announced)) if gone else set()
    replaced = tuple(update for update in gone if nlri_of(update) in keys)
    return RouteDiff(len(before), announced, replaced, tuple(update for update in gone if nlri_of(update) not in keys))


def policy_of(update: bytes) -> PolicyKey:
    """The color and the endpoint of a route, without decoding the rest of it."""
    _, nlri = nlri_of(update)
    return int.from_bytes(nlri[5:9]), address_text(nlri[9:])


def distinguisher_in(update: bytes) -> int:
    return int.from_bytes(nlri_of(update)[1][1:5])


def routes_in(updates: Iterable[bytes], code_points: CodePoints) -> list[Route]:
    from ..bgp.decode import decode_update

    return [route for update in updates for route in decode_update(update, code_points).routes]


def name_of(route: Route) -> str:
    return f"color {route.color} to {route.endpoint}, preference {route.path.preference}"


def _text(updates: Sequence[bytes], code_points: CodePoints) -> str:
    routes = sorted(
        routes_in(updates, code_points), key=lambda each: (each.color, each.endpoint, -each.path.preference)
    )
    return "".join(f"{line}\n" for route in routes for line in _lines(route))


def _lines(route: Route) -> Iterable[str]:
    yield name_of(route)
    facts = {
        "distinguisher": route.distinguisher,
        "route target": " ".join(route.targets),
        "policy name": route.policy_name,
        "path name": route.path.name,
        "binding SID": route.binding_sid and _details(str(route.binding_sid.value), route.binding_sid, "value"),
        "priority": route.priority,
        "ENLP": route.enlp,
        "template": route.path.template,
        "template name": route.template_name,
        "NRP": route.path.nrp,
    }
    yield from (f"  {name}: {value}" for name, value in facts.items() if value is not None)
    for segment_list in route.path.segment_lists:
        yield from _list_lines(segment_list)


def _list_lines(segment_list: SegmentList) -> Iterable[str]:
    yield "  segment list" + ("" if segment_list.weight is None else f", weight {segment_list.weight}")
    yield from (f"    segment {_segment(segment)}" for segment in segment_list.segments)
    yield from (f"    metric {metric_name(metric.type)}: {metric.value}" for metric in segment_list.metrics)
    if segment_list.bli:
        yield f"    BLI: {' '.join(map(str, segment_list.bli))}"
    if segment_list.shared_bli is not None:
        yield f"    shared BLI: {segment_list.shared_bli}"


def _segment(segment: Segment) -> str:
    return _details(str(segment), segment, "label", "sid", *(("type",) if segment.type in ("A", "B") else ()))


def _details(head: str, record: Segment | BindingSid, *shown: str) -> str:
    fields = record._asdict().items()
    stated = (
        f"{name} {value}" for name, value in fields if name not in shown and value is not None and value is not False
    )
    return ", ".join([head, *stated]).replace("_", "-")
