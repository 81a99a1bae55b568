"""What the platforms share on the way from a parsed configuration back to the model."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from ..model.policy import BindingSid, CandidatePath, Policy
from ..model.template import Template
from ..schema.binding import in_order
from ..schema.node import INTEGER, Node, Tree
from .objects import Parsed, Ref, UnknownNodes
from .ownership import address_in, twin_id_in


class NotRepresentable(Exception):
    """The model has no words for an object. The message says why, and completes "NAME ...", as in "is disabled"."""


def unknown_in(unknown_nodes: UnknownNodes, ref: Ref, verb: str = "has") -> list[str]:
    """The reason to leave out an object with unknown nodes, if it has any: adopting it could lose them."""
    found = ", ".join(dict.fromkeys(node.text for node in unknown_nodes.get(ref, ())))
    return [f"{verb} {found}"] if found else []


def in_one_sentence(reasons: Iterable[str]) -> str:
    """Each reason once. Each completes "it ...", and so does the result."""
    return "; it ".join(dict.fromkeys(reasons))


def with_shared_locator(policies: Sequence[Policy]) -> tuple[str | None, tuple[Policy, ...]]:
    """The commonest locator becomes the headend's, and only the other policies keep their own."""
    locator = next((name for name, _ in Counter(each.srv6_locator for each in policies).most_common() if name), None)
    return locator, tuple(
        each._replace(srv6_locator=None) if each.srv6_locator == locator else each for each in policies
    )


def not_numbers(node: Node, tree: Tree) -> Iterator[str]:
    """The leaves, with their values, that must be numbers and are not. A file that was edited by hand may have some."""
    for member in (each for each in tree if each in node.children):
        child, value = node.children[member], tree[member]
        if child.kind in ("container", "list"):
            for inner in value if child.kind == "list" else [value]:
                yield from not_numbers(child, inner)
        elif child.kind == "leaf" and child.type is INTEGER and not isinstance(value, int):
            yield f"{member} {value}"


def lost_name(policy: Policy, on_router: str) -> list[str]:
    """A note if the policy has a name on the router that is not ASCII, as every name in an intent is."""
    return [] if on_router.isascii() else [f"{policy}: the name {on_router!r} is left out"]


class TemplatePool:
    """Gives IDs to sets of template attributes, the same ID to equal ones. It never gives out one that is `taken`."""

    def __init__(self, taken: Iterable[int | None] = ()) -> None:
        self.templates: dict[int, Template] = {}
        self._ids: dict[Template, int] = {}
        self._taken, self._last_id = frozenset(taken), 0

    def keep(self, template: Template) -> None:
        """Holds a template under its own ID, and offers it to later paths."""
        self.templates[template.id] = template
        self._ids.setdefault(replace(template, id=0, name=None, description=None), template.id)

    def id_for(self, attributes: Template, name: str | None = None) -> int:
        """`attributes` has the ID 0. If no template has them yet, a new one does, and it gets `name`."""
        if attributes not in self._ids:
            self._last_id += 1
            while self._last_id in self._taken:
                self._last_id += 1
            self.keep(replace(attributes, id=self._last_id, name=name))
        return self._ids[attributes]

    def id_if_any(self, attributes: Template) -> int | None:
        """Like `id_for`, but None if the attributes are all unset."""
        return None if attributes == Template(0) else self.id_for(attributes)

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """Forgets the templates added inside if NotRepresentable ends it, so that what is left out uses up no ID."""
        templates, ids, last_id = len(self.templates), len(self._ids), self._last_id
        try:
            yield
        except NotRepresentable:
            self._last_id = last_id
            while len(self.templates) > templates:
                self.templates.popitem()
            while len(self._ids) > ids:
                self._ids.popitem()
            raise


class FoundPath(NamedTuple):
    path: CandidatePath
    binding_label: int | None
    secondary: CandidatePath | None = None  # a second path that the same object holds
    of_policy: tuple[tuple[str, Any], ...] = ()  # other fields of Policy that each path repeats, with their values

    @property
    def paths(self) -> tuple[CandidatePath, ...]:
        return (self.path, self.secondary) if self.secondary else (self.path,)


class ModelBuilder:
    """Gathers templates and policies where each candidate path is an object of its own, and lists what it skips."""

    def __init__(self, parsed: Parsed, template_kind: str, skipped: Iterable[str]) -> None:
        self.skipped = list(skipped)
        self._config, self._unknown_nodes = parsed.objects, parsed.unknown_nodes
        self._template_kind = template_kind
        self._obstacles: list[str] | None = None  # of the path that is being read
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

    def refuse(self, reason: str) -> None:
        """Like raising NotRepresentable. But the reading of a path goes on, so that its note gives every reason."""
        if self._obstacles is None:
            raise NotRepresentable(reason)
        self._obstacles.append(reason)

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Turns a NotRepresentable from inside into `refuse`, for one part of a path such as a segment list."""
        try:
            yield
        except NotRepresentable as reason:
            self.refuse(str(reason))

    def check_whole(self, kind: str, name: str, *, used: bool = False) -> None:
        """Refuses an operator's object that holds something unknown, because adopting it would lose that."""
        for reason in unknown_in(self._unknown_nodes, Ref(kind, (name,))):
            if self.is_ours(kind, name):
                self.skipped.append(f"{kind} {name} {reason}")
            else:
                self.refuse(f"uses {kind} {name}, which {reason}" if used else reason)

    def check_numbers(self, node: Node, body: Tree) -> None:
        """Ends the reading of an object with a word where a number belongs, as that cannot be compared or sorted."""
        if found := [f"has {each}, which is no number" for each in not_numbers(node, body)]:
            raise NotRepresentable("; it ".join(found))

    def policy_in(self, kind: str, name: str, read: Callable[[], Policy]) -> Policy | None:
        """The policy that one object holds whole. If there is none, a note gives every reason."""
        obstacles: list[str] = []
        self._obstacles = obstacles
        with suppress(NotRepresentable), self._pool.tentatively():
            with self.going_on():
                self.check_whole(kind, name)
                policy = read()
            self._obstacles = None
            if obstacles:
                raise NotRepresentable
            return policy
        self.skipped.append(f"{kind} {name} {in_one_sentence(obstacles)}")
        return None

    def policies(
        self,
        kind: str,
        objects: Iterable[Tree],
        endpoint_leaf: str,
        read: Callable[[Tree], FoundPath],
        finish: Callable[[Policy], Policy] = lambda policy: policy,
    ) -> tuple[Policy, ...]:
        """A policy is skipped whole if one of its paths is, since adopting the rest would delete that path.

        `finish` gets each whole policy, and may still raise NotRepresentable. A skipped policy leaves no template.
        """
        groups = defaultdict(list)
        for body in objects:
            is_keyed = body.get("color") and endpoint_leaf in body
            groups[(body["color"], body[endpoint_leaf]) if is_keyed else (body["name"],)].append(body)
        policies = []
        for key, bodies in sorted(groups.items(), key=lambda group: len(group[0])):
            notes = len(self.skipped)
            try:
                with self._pool.tentatively():
                    policies.append(finish(self._policy(kind, bodies, endpoint_leaf, read)))
            except NotRepresentable as reason:
                del self.skipped[notes:]  # they tell how it would have been imported
                self.skipped.append(f"color {key[0]} to {key[-1]}: {reason}" if len(key) > 1 else str(reason))
        return in_order(policies)

    def _policy(self, kind: str, bodies: list[Tree], endpoint_leaf: str, read: Callable[[Tree], FoundPath]) -> Policy:
        found, reasons = [], []
        for body in bodies:
            lacking = {"color": not body.get("color"), "endpoint": endpoint_leaf not in body}
            self._obstacles = obstacles = [f"has no {what}" for what, lacks in lacking.items() if lacks]
            if endpoint_leaf in body and not address_in(body[endpoint_leaf]):
                obstacles.append(f"has {body[endpoint_leaf]} for its endpoint, which is no address")
            with self.going_on():
                self.check_whole(kind, body["name"])
                found.append(read(body))
            self._obstacles = None
            if obstacles:
                reasons.append(f"{kind} {body['name']} {in_one_sentence(obstacles)}")
        if reasons := [*reasons, *_disagreements(found)]:
            raise NotRepresentable("; ".join(reasons))
        paths = sorted((path for each in found for path in each.paths), key=lambda path: -path.preference)
        binding_sid = None if found[0].binding_label is None else BindingSid(found[0].binding_label)
        color, endpoint = bodies[0]["color"], bodies[0][endpoint_leaf]
        policy = Policy(color, endpoint, tuple(paths), delivery="static", binding_sid=binding_sid)
        return policy._replace(**dict(found[0].of_policy))


def _disagreements(found: list[FoundPath]) -> Iterator[str]:
    if len({each.binding_label for each in found}) > 1:
        yield "its paths have different binding SIDs"
    for field, _ in found[0].of_policy if found else ():
        if len({dict(each.of_policy)[field] for each in found}) > 1:
            yield f"its paths differ in {field.replace('_', '-')}"
    paths = [path for each in found for path in each.paths]
    if len({path.preference for path in paths}) < len(paths):
        yield "two of its paths have the same preference"
    pairs = [(each.secondary.preference, each.path.preference) for each in found if each.secondary]
    if any(low < path.preference < high for low, high in pairs for path in paths):
        yield "one of its paths ranks between another and that one's secondary"
    planes = {used.data_plane for path in paths for used in path.segment_lists if used.segments}
    if len(planes | {path.data_plane for path in paths if path.dynamic}) > 1:
        yield "it mixes SR-MPLS and SRv6"
