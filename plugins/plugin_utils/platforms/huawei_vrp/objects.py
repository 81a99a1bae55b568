"""VRP's kinds of object, and how each is marked as ours."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...capabilities.shared_attributes import (
    IFIT_DELAY,
    IFIT_INTERVAL,
    IFIT_LOSS,
    IFIT_MODE,
    INTERVAL,
    MULTIPLIER,
    TemplateAttribute,
)
from ...dialects.data_model import ObjectKind, is_setting_mark, mark_entry, setting_entry
from ...dialects.objects import MARK, Dependency, Entry, Ref
from ...dialects.ownership import PREFIX, ListUse, Marks, number_in
from ...dialects.paths import value_at
from ...model.problem import spelled
from ...schema.binding import entries
from ...schema.node import Tree
from .schema import (
    CLI_ONLY,
    CONSTRAINT_PATHS,
    CONSTRAINT_TEMPLATES,
    MPLS,
    ON_DEMAND_COLORS,
    PLANES,
    SLICES,
    TEMPLATES,
    Plane,
)

LONGEST_NAME = 31
# The global timers cannot carry a mark. An empty segment list of this name beside them says that they are ours.
TIMERS_MARK = f"{PREFIX}bfd-timers"


TEMPLATE = "template"
SLICE = "network slice"
ON_DEMAND_COLOR = "on-demand color"
CONSTRAINT_TEMPLATE = "constraint template"
CONSTRAINT_PATH = "constraint path"

_ON_DEMAND_PREFIX = f"{PREFIX}on-demand-"

_MARKS = Marks(LONGEST_NAME, most_lists=64)


def timers_ref(plane: Plane) -> Ref:
    return Ref(f"{plane.title} BFD timers")


def list_ref(plane: Plane, name: str) -> Ref:
    return Ref(f"{plane.title} segment list", (name,))


def policy_kind(plane: Plane) -> str:
    return f"{plane.title} policy"


def on_demand_name(color: int) -> str:
    """Of an on-demand color's constraint template, which is its mark, and of its constraint path."""
    return f"{_ON_DEMAND_PREFIX}{color}"


def _is_on_demand_name(name: str) -> bool:
    return name.startswith(_ON_DEMAND_PREFIX) and bool(number_in(name.removeprefix(_ON_DEMAND_PREFIX), 1))


def paths_of(policy: Tree) -> list[Tree]:
    return entries(policy, "candidate-paths", "candidate-path")


def lists_of(ref: Ref, body: Tree) -> Iterator[Ref]:
    """The segment lists and the named constraints that an object uses."""
    for plane in (plane for plane in PLANES if ref.kind == policy_kind(plane)):
        yield from (list_ref(plane, use.name) for use in _list_uses(body))
    if ref.kind == policy_kind(MPLS):
        holders = [each[CLI_ONLY] for each in (body, *paths_of(body)) if CLI_ONLY in each]
    else:
        holders = [body, *body.get("candidate-path", [])]
    for leaf, kind in (("constraint-template", CONSTRAINT_TEMPLATE), ("constraint-path", CONSTRAINT_PATH)):
        yield from (Ref(kind, (holder[leaf],)) for holder in holders if leaf in holder)


def _constraint_path(body: Tree, _: Tree) -> Entry:
    if _is_on_demand_name(body["name"]):
        return Entry(body, True, "on-demand-colors")
    return Entry(body, _MARKS.is_our_list(body["name"], MPLS.name), "policies")


def _constraint_template(body: Tree, _: Tree) -> Entry:
    return Entry(body, _is_on_demand_name(body["name"]), "on-demand-colors")


def _on_demand_color(body: Tree, _: Tree) -> Entry:
    uses = frozenset({Dependency("template", body["attribute-template"])} if "attribute-template" in body else ())
    owned = body.get("constraint-template") == on_demand_name(body["color"])
    return Entry(body, owned, "on-demand-colors", uses=uses, claims=frozenset({(body["color"],)}))


def _template(body: Tree, _: Tree) -> Entry:
    return Entry(
        body, OF_TEMPLATE.is_ours(body.get("description")), "templates", provides=Dependency("template", body["id"])
    )


def _slice(body: Tree, _: Tree) -> Entry:
    return Entry(body, OF_SLICE.is_ours(body.get("description")), "nrps", provides=Dependency("nrp", body["id"]))


def _timers(plane: Plane, body: Tree, tree: Tree) -> Entry:
    marked = is_setting_mark(value_at(tree, f"{plane.lists}[name={TIMERS_MARK}]"))
    return setting_entry(timers_ref(plane).kind, body, marked, "policies")


def _segment_list(plane: Plane, body: Tree, _: Tree) -> Entry:
    if body["name"] == TIMERS_MARK and is_setting_mark(body):
        return mark_entry(timers_ref(plane).kind, body, "policies")
    return Entry(body, _MARKS.is_our_list(body["name"], plane.name), "policies")


def _policy(body: Tree, _: Tree) -> Entry:
    templates = {Dependency("template", path["template-id"]) for path in paths_of(body) if "template-id" in path}
    slices = {Dependency("nrp", path["network-slice-id"]) for path in paths_of(body) if "network-slice-id" in path}
    key = (body["color"], body["endpoint"])
    entry = _MARKS.policy_entry(body, body.get("name", ""), key, _list_uses(body))
    return replace(entry, uses=frozenset(templates | slices))


def _list_uses(policy: Tree) -> Iterator[ListUse]:
    for path in paths_of(policy):
        used = entries(path, "segment-lists", "segment-list")
        yield from (ListUse(path.get("preference"), each["name"]) for each in used)


def _kinds_of(plane: Plane) -> Iterator[ObjectKind]:
    yield ObjectKind(timers_ref(plane).kind, plane.timers, partial(_timers, plane))
    yield ObjectKind(list_ref(plane, "").kind, plane.lists, partial(_segment_list, plane))
    yield ObjectKind(policy_kind(plane), plane.policies, _policy)


KINDS = (
    ObjectKind(TEMPLATE, TEMPLATES, _template),
    ObjectKind(SLICE, SLICES, _slice),
    ObjectKind(CONSTRAINT_PATH, CONSTRAINT_PATHS, _constraint_path),
    ObjectKind(CONSTRAINT_TEMPLATE, CONSTRAINT_TEMPLATES, _constraint_template),
    *(kind for plane in PLANES for kind in _kinds_of(plane)),
    ObjectKind(ON_DEMAND_COLOR, ON_DEMAND_COLORS, _on_demand_color),
)


_KEYS = {
    "tx": INTERVAL,
    "multiplier": MULTIPLIER,
    "loss": IFIT_LOSS,
    "delay": IFIT_DELAY,
    "mode": IFIT_MODE,
    "period": IFIT_INTERVAL,
}
_PARTS = re.compile(rf"{re.escape(MARK)}(?:\((?P<values>[^ )]+)\))?(?P<words>(?: |: ).+)?")
_PLAIN = re.compile(r"[!->@-~]+(?: [!->@-~]+)*")  # ASCII words without a question mark, one space apart
_SWITCH = {"true": True, "false": False}
# How each value is read. These limits are part of the mark: they may grow with what VRP takes, and never shrink.
_READERS: Mapping[str, Callable[[str], Any]] = {
    "tx": lambda word: number_in(word, 3, 20000),
    "multiplier": lambda word: number_in(word, 3, 50),
    "loss": _SWITCH.get,
    "delay": _SWITCH.get,
    "mode": {mode: mode for mode in ("end-to-end", "hop-by-hop")}.get,
    "period": {str(seconds): seconds for seconds in (2, 10, 30, 60, 300)}.get,
}


class Description(NamedTuple):
    """The description of a template or a slice: our mark, then what VRP has no leaf for.

        srte.policy(tx=10,multiplier=3) primary: Free text

    The part in brackets says which template asked for the timers and IFIT settings that stand elsewhere in the
    configuration. It lets an import give them back. Routers store this form, so it can only be extended.
    """

    name: str | None
    text: str | None
    values: Mapping[TemplateAttribute, Any]

    def __str__(self) -> str:
        stated = ((key, self.values.get(attribute)) for key, attribute in _KEYS.items())
        values = ",".join(f"{key}={spelled(value)}" for key, value in stated if value is not None)
        parts = (values and f"({values})", self.name and f" {self.name}", self.text and f": {self.text}")
        return MARK + "".join(filter(None, parts))


class Form(NamedTuple):
    """The descriptions that we write on one kind of object."""

    longest_name: int
    longest_text: int
    has_values: bool

    def is_ours(self, description: str | None) -> bool:
        return self._ours(description or "") is not None

    def parse(self, description: str | None) -> Description:
        """An operator's description is all free text."""
        return self._ours(description or "") or Description(None, description, {})

    def _ours(self, description: str) -> Description | None:
        """The parts from which we would write exactly this description, if there are any."""
        if not (parts := _PARTS.fullmatch(description)) or (parts["values"] and not self.has_values):
            return None
        pairs = (pair.partition("=") for pair in (parts["values"] or "").split(","))
        values = {_KEYS[key]: _READERS[key](word) for key, _, word in pairs if key in _KEYS}
        for name, text in _splits(parts["words"] or ""):
            found = Description(name, text, values)
            if _fits(name, self.longest_name) and _fits(text, self.longest_text) and str(found) == description:
                return found
        return None


OF_TEMPLATE = Form(40, 110, has_values=True)
OF_SLICE = Form(20, 46, has_values=False)


def _splits(words: str) -> Iterator[tuple[str | None, str | None]]:
    """Each way to read " NAME: TEXT", the shortest name first. There may be several, as a name may hold a colon."""
    for colon in re.finditer(": ", words):
        yield words[1 : colon.start()] or None, words[colon.end() :]
    yield words[1:] or None, None


def _fits(words: str | None, longest: int) -> bool:
    return words is None or (len(words) <= longest and bool(_PLAIN.fullmatch(words)))
