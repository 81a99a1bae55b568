"""IOS XR's kinds of object, and how each is marked as ours."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...dialects.data_model import (
    DataModel,
    ObjectKind,
    is_setting_mark,
    mark_entry,
    setting_entry,
    without_setting_mark,
)
from ...dialects.objects import MARK, Config, Entry, Ref
from ...dialects.ownership import ListUse
from ...dialects.paths import value_at
from ...schema.binding import entries
from ...schema.node import EMPTY_VALUE, Tree
from .names import MARKS, RANKING_MARK, color_mark, color_marked_by, is_policy_mark, policy_mark
from .schema import MPLS_LISTS, ON_DEMAND_COLORS, POLICIES, RANKING, SRV6_LISTS

METRIC_RANKING = "metric ranking"
MPLS_LIST = "SR-MPLS segment list"
SRV6_LIST = "SRv6 segment list"
ON_DEMAND_COLOR = "on-demand color"
POLICY = "policy"


class XrModel(DataModel):
    def tree(self, config: Config, refs: Iterable[Ref]) -> Tree:
        """Leaves out the note that `with_marks` adds to a body, as the router has no node for it."""
        tree = super().tree(config, refs)
        for path in (ON_DEMAND_COLORS, POLICIES):
            bodies = value_at(tree, path) or []
            bodies[:] = map(without_setting_mark, bodies)
        return tree


def paths_of(policy: Tree) -> list[Tree]:
    return entries(policy.get("candidate-paths", {}), "preferences", "preference")


def list_ref(policy: Tree, name: str) -> Ref:
    return Ref(SRV6_LIST if "srv6-options" in policy else MPLS_LIST, (name,))


def lists_of(ref: Ref, body: Tree) -> Iterator[Ref]:
    if ref.kind == POLICY:
        yield from (list_ref(body, use.name) for use in _list_uses(body))
    if ref.kind == POLICY and MARK in body and (mark := _mark_of(ref, body)):
        yield mark


def with_marks(config: Config, _: Tree) -> Config:
    """Owns each policy and on-demand color whose mark, an empty segment list, is there.

    Its body then says so too: an operator's object with the same values must not become ours unasked.
    """
    marked = {
        ref: replace(entry, body=entry.body | {MARK: True}, owned=True)
        for ref, entry in config.items()
        if (mark := _mark_of(ref, entry.body)) and mark in config and is_setting_mark(config[mark].body)
    }
    return {**config, **marked}


def _mark_of(ref: Ref, body: Tree) -> Ref | None:
    if ref.kind == ON_DEMAND_COLOR:
        return Ref(MPLS_LIST, (color_mark(body["color"]),))
    if ref.kind == POLICY and (key := _key_of(body)):
        return Ref(MPLS_LIST, (policy_mark(*key, body["policy-name"]),))
    return None


def _ranking(body: Tree, tree: Tree) -> Entry:
    marked = is_setting_mark(value_at(tree, f"{MPLS_LISTS}[path-name={RANKING_MARK}]"))
    return setting_entry(METRIC_RANKING, body, marked, "metric-preference")


def _mpls_list(body: Tree, _: Tree) -> Entry:
    name, is_empty = body["path-name"], is_setting_mark(body)
    if is_empty and name == RANKING_MARK:
        return mark_entry(METRIC_RANKING, body, "metric-preference")
    if is_empty and (color := color_marked_by(name)):
        return Entry(body, True, "on-demand-colors", claims=frozenset({(ON_DEMAND_COLOR, color)}))
    return Entry(body, MARKS.is_our_list(name, "mpls") or (is_empty and is_policy_mark(name)), "policies")


def _srv6_list(body: Tree, _: Tree) -> Entry:
    return Entry(body, MARKS.is_our_list(body["path-name"], "srv6"), "policies")


def _on_demand_color(body: Tree, _: Tree) -> Entry:
    return Entry(
        _with_bfd_enabled(body), False, "on-demand-colors", claims=frozenset({(ON_DEMAND_COLOR, body["color"])})
    )


def _policy(body: Tree, _: Tree) -> Entry:
    return MARKS.policy_entry(_with_bfd_enabled(body), body["policy-name"], _key_of(body), _list_uses(body))


def _with_bfd_enabled(body: Tree) -> Tree:
    """The leaf repeats what the container's presence says, so a router may or may not show it."""
    return body | {"bfd": body["bfd"] | {"enable": EMPTY_VALUE}} if "bfd" in body else body


def _key_of(policy: Tree) -> tuple[int, str] | None:
    target = policy.get("policy-color-endpoint", {})
    return (target["color"], target["end-point-address"]) if {"color", "end-point-address"} <= target.keys() else None


def _list_uses(policy: Tree) -> Iterator[ListUse]:
    for path in paths_of(policy):
        infos = (info for info in entries(path, "path-infos", "path-info") if info["type"] == "explicit")
        yield from (ListUse(path["path-index"], info["segment-list-name"]) for info in infos)


KINDS = (
    ObjectKind(METRIC_RANKING, RANKING, _ranking),
    ObjectKind(MPLS_LIST, MPLS_LISTS, _mpls_list),
    ObjectKind(SRV6_LIST, SRV6_LISTS, _srv6_list),
    ObjectKind(ON_DEMAND_COLOR, ON_DEMAND_COLORS, _on_demand_color),
    ObjectKind(POLICY, POLICIES, _policy),
)
