"""What the platforms share on the way from a parsed configuration back to the model."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ..model.policy import BindingSid, CandidatePath, Policy
from ..model.template import Template
from ..schema.binding import in_order
from ..schema.node import Tree
from .objects import Parsed, Ref, UnknownNodes
from .ownership import twin_id_in


class NotRepresentable(Exception):
    """The model has no words for an object. The message says why, and completes "NAME ...", as in "is disabled"."""


def refuse_unknown_nodes(unknown_nodes: UnknownNodes, ref: Ref, verb: str = "has") -> None:
    """An object is imported whole or not at all, as adopting it could lose whatever the intent cannot say."""
    if found := _listed(unknown_nodes, ref):
        raise NotRepresentable(f"{verb} {found}")


def _listed(unknown_nodes: UnknownNodes, ref: Ref) -> str:
    return ", ".join(dict.fromkeys(node.text for node in unknown_nodes.get(ref, [])))


class TemplatePool:
    """Gives IDs to sets of template attributes, the same ID to equal ones. It never gives out one that is `taken`."""

    def __init__(self, taken: Iterable[int | None] = ()) -> None:
        self.templates: dict[int, Template] = {}
        self._ids: dict[Template, int] = {}
        in_use = frozenset(taken)
        self._free = (number for number in count(1) if number not in in_use)

    def keep(self, template: Template) -> None:
        """Holds a template under its own ID, and offers it to later paths."""
        self.templates[template.id] = template
        self._ids.setdefault(replace(template, id=0, name=None, description=None), template.id)

    def id_for(self, attributes: Template, name: str | None = None) -> int:
        """`attributes` has the ID 0. If no template has them yet, a new one does, and it gets `name`."""
        if attributes not in self._ids:
            self.keep(replace(attributes, id=next(self._free), name=name))
        return self._ids[attributes]

    def id_if_any(self, attributes: Template) -> int | None:
        """Like `id_for`, but None if the attributes are all unset."""
        return None if attributes == Template(0) else self.id_for(attributes)


class FoundPath(NamedTuple):
    path: CandidatePath
    binding_label: int | None


class ModelBuilder:
    """Gathers templates and policies where each candidate path is an object of its own, and lists what it skips."""

    def __init__(self, parsed: Parsed, template_kind: str, skipped: Iterable[str]) -> None:
        self.skipped = list(skipped)
        self._config, self._unknown_nodes = parsed.objects, parsed.unknown_nodes
        self._template_kind = template_kind
        self._pool = TemplatePool(twin_id_in(str(ref.key[0])) for ref in self._config if ref.kind == template_kind)

    @property
    def templates(self) -> tuple[Template, ...]:
        return tuple(template for _, template in sorted(self._pool.templates.items()))

    def is_ours(self, kind: str, name: str) -> bool:
        entry = self._config.get(Ref(kind, (name,)))
        return entry is not None and entry.owned

    def template(self, attributes: Template, name: str = "") -> int:
        """A template of ours keeps the ID in its name. Give ours first, so that others can share them."""
        ours = twin_id_in(name) if self.is_ours(self._template_kind, name) else None
        if ours is None:
            return self._pool.id_for(attributes, name if name and name.isascii() else None)
        if ours not in self._pool.templates:
            self._pool.keep(replace(attributes, id=ours))
        return ours

    def check_whole(self, kind: str, name: str, *, used: bool = False) -> None:
        """Refuses an operator's object that holds something unknown, because adopting it would lose that."""
        if not (unknown_nodes := _listed(self._unknown_nodes, Ref(kind, (name,)))):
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
