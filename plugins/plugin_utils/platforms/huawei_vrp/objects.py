"""VRP's kinds of object, and how each is marked as ours."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...schema.binding import entries
from ...schema.node import Tree
from ..config import Entry, Need, Ref
from ..named_lists import ListUse, Marks
from ..named_lists_xml import is_setting_mark, mark_entry, setting_entry
from ..xml_dialect import Kind, value_at
from .description import OF_SLICE, OF_TEMPLATE
from .mapping import LONGEST_NAME, TIMERS_MARK
from .shape import PLANES, SLICES, TEMPLATES, Plane

TEMPLATE = "template"
SLICE = "network slice"

_MARKS = Marks(LONGEST_NAME, most_lists=64)


def timers_ref(plane: Plane) -> Ref:
    return Ref(f"{plane.title} BFD timers")


def list_ref(plane: Plane, name: str) -> Ref:
    return Ref(f"{plane.title} segment list", (name,))


def policy_kind(plane: Plane) -> str:
    return f"{plane.title} policy"


def paths_of(policy: Tree) -> list[Tree]:
    return entries(policy, "candidate-paths", "candidate-path")


def lists_of(ref: Ref, body: Tree) -> Iterator[Ref]:
    for plane in (plane for plane in PLANES if ref.kind == policy_kind(plane)):
        yield from (list_ref(plane, use.name) for use in _list_uses(body))


def _template(body: Tree, _: Tree) -> Entry:
    return Entry(body, OF_TEMPLATE.is_ours(body.get("description")), "templates", meets=Need("template", body["id"]))


def _slice(body: Tree, _: Tree) -> Entry:
    return Entry(body, OF_SLICE.is_ours(body.get("description")), "nrps", meets=Need("nrp", body["id"]))


def _timers(plane: Plane, body: Tree, tree: Tree) -> Entry:
    marked = is_setting_mark(value_at(tree, f"{plane.lists}[name={TIMERS_MARK}]"))
    return setting_entry(timers_ref(plane).kind, body, marked, "policies")


def _segment_list(plane: Plane, body: Tree, _: Tree) -> Entry:
    if body["name"] == TIMERS_MARK and is_setting_mark(body):
        return mark_entry(timers_ref(plane).kind, body, "policies")
    return Entry(body, _MARKS.is_our_list(body["name"], plane.name), "policies")


def _policy(body: Tree, _: Tree) -> Entry:
    templates = {Need("template", path["template-id"]) for path in paths_of(body) if "template-id" in path}
    slices = {Need("nrp", path["network-slice-id"]) for path in paths_of(body) if "network-slice-id" in path}
    key = (body["color"], body["endpoint"])
    entry = _MARKS.policy_entry(body, body.get("name", ""), key, _list_uses(body))
    return replace(entry, uses=frozenset(templates | slices))


def _list_uses(policy: Tree) -> Iterator[ListUse]:
    for path in paths_of(policy):
        used = entries(path, "segment-lists", "segment-list")
        yield from (ListUse(path.get("preference"), each["name"]) for each in used)


def _kinds_of(plane: Plane) -> Iterator[Kind]:
    yield Kind(timers_ref(plane).kind, plane.timers, partial(_timers, plane))
    yield Kind(list_ref(plane, "").kind, plane.lists, partial(_segment_list, plane))
    yield Kind(policy_kind(plane), plane.policies, _policy)


KINDS = (
    Kind(TEMPLATE, TEMPLATES, _template),
    Kind(SLICE, SLICES, _slice),
    *(kind for plane in PLANES for kind in _kinds_of(plane)),
)
