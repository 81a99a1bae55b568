"""VRP's kinds of object, and how each is marked as ours."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...schema.binding import entries
from ...schema.node import Tree
from ..config import Entry, Need, Ref
from ..named_lists import is_our_list, policy_entry
from ..named_lists_xml import mark_entry, setting_entry
from ..xml_dialect import Kind, value_at
from .description import is_ours
from .mapping import LONGEST_NAME, TIMERS_MARK
from .shape import PLANES, SLICES, TEMPLATES, Plane

TEMPLATE = "template"
SLICE = "network slice"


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
        yield from (list_ref(plane, name) for name in _list_names(body))


def _template(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_ours(body.get("description")), "templates", meets=Need("template", body["id"]))


def _slice(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_ours(body.get("description")), "nrps", meets=Need("nrp", body["id"]))


def _timers(plane: Plane, body: Tree, tree: Tree) -> Entry:
    marked = value_at(tree, f"{plane.lists}[name={TIMERS_MARK}]") is not None
    return setting_entry(timers_ref(plane).kind, body, marked, "policies")


def _segment_list(plane: Plane, body: Tree, _: Tree) -> Entry:
    if body["name"] == TIMERS_MARK:
        return mark_entry(timers_ref(plane).kind, body, "policies")
    return Entry(body, is_our_list(body["name"]), "policies")


def _policy(body: Tree, _: Tree) -> Entry:
    templates = {Need("template", path["template-id"]) for path in paths_of(body) if "template-id" in path}
    slices = {Need("nrp", path["network-slice-id"]) for path in paths_of(body) if "network-slice-id" in path}
    key = (body["color"], body["endpoint"])
    entry = policy_entry(body, body.get("name", ""), key, _list_names(body), LONGEST_NAME)
    return replace(entry, uses=frozenset(templates | slices))


def _list_names(policy: Tree) -> Iterator[str]:
    return (used["name"] for path in paths_of(policy) for used in entries(path, "segment-lists", "segment-list"))


def _kinds_of(plane: Plane) -> Iterator[Kind]:
    yield Kind(timers_ref(plane).kind, plane.timers, partial(_timers, plane))
    yield Kind(list_ref(plane, "").kind, plane.lists, partial(_segment_list, plane))
    yield Kind(policy_kind(plane), plane.policies, _policy)


KINDS = (
    Kind(TEMPLATE, TEMPLATES, _template),
    Kind(SLICE, SLICES, _slice),
    *(kind for plane in PLANES for kind in _kinds_of(plane)),
)
