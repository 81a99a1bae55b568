"""IOS XR's kinds of object, and how each is marked as ours."""

from collections.abc import Iterator

from ...dialects.data_model import ObjectKind, is_setting_mark, mark_entry, setting_entry
from ...dialects.objects import Entry, Ref
from ...dialects.ownership import ListUse, Marks
from ...dialects.paths import value_at
from ...schema.binding import entries
from ...schema.node import EMPTY_VALUE, Tree
from .from_model import LONGEST_NAME, RANKING_MARK
from .schema import MPLS_LISTS, POLICIES, RANKING, SRV6_LISTS

METRIC_RANKING = "metric ranking"
MPLS_LIST = "SR-MPLS segment list"
SRV6_LIST = "SRv6 segment list"
POLICY = "policy"

_MARKS = Marks(LONGEST_NAME)


def paths_of(policy: Tree) -> list[Tree]:
    return entries(policy.get("candidate-paths", {}), "preferences", "preference")


def list_ref(policy: Tree, name: str) -> Ref:
    return Ref(SRV6_LIST if "srv6-options" in policy else MPLS_LIST, (name,))


def lists_of(ref: Ref, body: Tree) -> Iterator[Ref]:
    if ref.kind == POLICY:
        yield from (list_ref(body, use.name) for use in _list_uses(body))


def _ranking(body: Tree, tree: Tree) -> Entry:
    marked = is_setting_mark(value_at(tree, f"{MPLS_LISTS}[path-name={RANKING_MARK}]"))
    return setting_entry(METRIC_RANKING, body, marked, "metric-preference")


def _mpls_list(body: Tree, _: Tree) -> Entry:
    if body["path-name"] == RANKING_MARK and is_setting_mark(body):
        return mark_entry(METRIC_RANKING, body, "metric-preference")
    return Entry(body, _MARKS.is_our_list(body["path-name"], "mpls"), "policies")


def _srv6_list(body: Tree, _: Tree) -> Entry:
    return Entry(body, _MARKS.is_our_list(body["path-name"], "srv6"), "policies")


def _policy(body: Tree, _: Tree) -> Entry:
    if "bfd" in body:  # the leaf repeats what the container's presence says, so a router may or may not show it
        body = body | {"bfd": body["bfd"] | {"enable": EMPTY_VALUE}}
    target = body.get("policy-color-endpoint", {})
    key = (target["color"], target["end-point-address"]) if {"color", "end-point-address"} <= target.keys() else None
    return _MARKS.policy_entry(body, body["policy-name"], key, _list_uses(body))


def _list_uses(policy: Tree) -> Iterator[ListUse]:
    for path in paths_of(policy):
        infos = (info for info in entries(path, "path-infos", "path-info") if info["type"] == "explicit")
        yield from (ListUse(path["path-index"], info["segment-list-name"]) for info in infos)


KINDS = (
    ObjectKind(METRIC_RANKING, RANKING, _ranking),
    ObjectKind(MPLS_LIST, MPLS_LISTS, _mpls_list),
    ObjectKind(SRV6_LIST, SRV6_LISTS, _srv6_list),
    ObjectKind(POLICY, POLICIES, _policy),
)
