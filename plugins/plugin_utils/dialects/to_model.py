"""The way back to the model, for platforms that configure each candidate path as an object of its own."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ..model.policy import BindingSid, CandidatePath, Policy
from ..model.template import Template
from ..schema.binding import in_order
from ..schema.node import Tree
from .objects import Config, Ref
from .ownership import twin_id_in


class NotRepresentable(Exception):
    """The model has no words for an object. The message says why, and completes "NAME ...", as in "is disabled"."""


def unknown_nodes_in(unknown_nodes: Mapping[Ref, list[str]], ref: Ref) -> str:
    """What an object holds beyond the nodes or commands that we know. Empty if nothing."""
    return ", ".join(dict.fromkeys(unknown_nodes.get(ref, [])))


class FoundPath(NamedTuple):
    path: CandidatePath
    binding_label: int | None


class ModelBuilder:
    """The fewest templates that say what a router's do, and a list of all that was skipped."""

    def __init__(
        self, config: Config, template_kind: str, unknown_nodes: Mapping[Ref, list[str]], skipped: Iterable[str]
    ) -> None:
        """An ID that stands in the name of one of the router's templates is not given to another."""
        self._config = config
        self._template_kind = template_kind
        self.skipped = list(skipped)
        self._unknown_nodes = unknown_nodes
        self._templates: dict[int, Template] = {}
        self._by_settings: dict[Template, int] = {}
        taken = {twin_id_in(str(ref.key[0])) for ref in config if ref.kind == template_kind}
        self._free_ids = (number for number in count(1) if number not in taken)

    @property
    def templates(self) -> tuple[Template, ...]:
        return tuple(self._templates[number] for number in sorted(self._templates))

    def is_ours(self, kind: str, name: str) -> bool:
        entry = self._config.get(Ref(kind, (name,)))
        return entry is not None and entry.owned

    def template(self, settings: Template, name: str = "") -> int:
        """The ID for `settings`, whose own ID means nothing. Give ours first, so that others can share them."""
        ours = twin_id_in(name) if self.is_ours(self._template_kind, name) else None
        number = self._by_settings.get(settings) if ours is None else ours
        if number is None:
            number = next(self._free_ids)
        self._by_settings.setdefault(settings, number)
        label = name if name and name.isascii() and ours is None else None
        self._templates.setdefault(number, replace(settings, id=number, name=label))
        return number

    def check_whole(self, kind: str, name: str, *, used: bool = False) -> None:
        """Adopting an object replaces it, and would lose what we do not know in it. Ours need no adopting."""
        if not (unknown_nodes := unknown_nodes_in(self._unknown_nodes, Ref(kind, (name,)))):
            return
        if not self.is_ours(kind, name):
            raise NotRepresentable(f"uses {kind} {name}, which has {unknown_nodes}" if used else f"has {unknown_nodes}")
        self.skipped.append(f"{kind} {name} has {unknown_nodes}")

    def policies(
        self, kind: str, objects: Iterable[Tree], endpoint_leaf: str, read: Callable[[Tree], FoundPath]
    ) -> tuple[Policy, ...]:
        """A policy is skipped whole if one of its paths is, since adopting the rest would delete that path."""
        groups = defaultdict(list)
        for body in objects:
            if body.get("color") and endpoint_leaf in body:
                groups[body["color"], body[endpoint_leaf]].append(body)
            else:
                self.skipped.append(f"{kind} {body['name']} has no color or no endpoint")
        policies = []
        for (color, endpoint), bodies in groups.items():
            try:
                policies.append(_policy(color, endpoint, [self._path(kind, body, read) for body in bodies]))
            except NotRepresentable as reason:
                self.skipped.append(f"color {color} to {endpoint}: {reason}")
        return in_order(policies)

    def _path(self, kind: str, body: Tree, read: Callable[[Tree], FoundPath]) -> FoundPath:
        try:
            self.check_whole(kind, body["name"])
            return read(body)
        except NotRepresentable as reason:
            raise NotRepresentable(f"{kind} {body['name']} {reason}") from None


def _policy(color: int, endpoint: str, found: list[FoundPath]) -> Policy:
    paths = sorted((each.path for each in found), key=lambda path: -path.preference)
    label, *others = {each.binding_label for each in found}
    if others:
        raise NotRepresentable("its paths have different binding SIDs")
    if len({path.preference for path in paths}) < len(paths):
        raise NotRepresentable("two of its paths have the same preference")
    if len({each.data_plane for path in paths for each in path.segment_lists}) > 1:
        raise NotRepresentable("it mixes SR-MPLS and SRv6")
    binding_sid = None if label is None else BindingSid(label)
    return Policy(color, endpoint, tuple(paths), delivery="static", binding_sid=binding_sid)


class TemplatePool:
    """The way back: turns attributes found in place into the fewest templates."""

    def __init__(self, taken: Iterable[int] = ()) -> None:
        self.templates: dict[int, Template] = {}
        self._ids: dict[Template, int] = {}
        in_use = frozenset(taken)
        self._free = (number for number in count(1) if number not in in_use)

    def keep(self, template: Template) -> None:
        """Holds a template under its own ID, and offers it to later paths."""
        self.templates[template.id] = template
        self._ids.setdefault(replace(template, id=0, name=None, description=None), template.id)

    def id_for(self, template: Template) -> int | None:
        """For a template of ID 0. None if it states nothing."""
        if template == Template(0):
            return None
        if template not in self._ids:
            self.keep(replace(template, id=next(self._free)))
        return self._ids[template]
