"""A router's configuration as a set of objects. A rollout needs no more than this, whatever the platform."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ..model.candidate import PolicyKey
from ..model.network import Headend, MetricPreference
from ..model.policy import Policy
from ..model.template import Nrp, Template
from ..schema.node import Tree

# Our ownership mark, where a platform has an owner leaf or a description. Routers store it, so it can never change.
MARK = "srte.policy"

Resource = Literal["templates", "nrps", "metric-preference", "policies", "on-demand-colors"]


class Ref(NamedTuple):
    """Names an object on one router."""

    kind: str
    key: tuple[int | str, ...] = ()

    def __str__(self) -> str:
        return " ".join(map(str, (self.kind, *self.key)))


class Dependency(NamedTuple):
    """What a BGP route may rely on: a template, an NRP, or (without an ID) the binding of a route to its template."""

    kind: Literal["template", "nrp", "binding"]
    id: int = 0


@dataclass(frozen=True)
class Entry:
    """One object. It is created, claimed and removed as a whole; an edit sends only what differs inside it."""

    body: Any  # canonical and JSON-ready: two bodies are equal if the router would behave alike and is marked alike
    owned: bool  # it carries our mark
    resource: Resource
    provides: Dependency | None = None  # if set, it must be there before the routes and may go only after them
    uses: frozenset[Dependency] = frozenset()  # the templates and NRPs that it names
    # What it occupies under whatever name, such as a color and an endpoint. Another's object that shares a claim
    # with one of ours is in the way, and adopting it replaces it.
    claims: frozenset[tuple[int | str, ...]] = frozenset()

    @property
    def tree(self) -> Any:
        """Its part of the configuration's tree."""
        return self.body

    @property
    def policy(self) -> PolicyKey | None:
        """The color and the endpoint that it claims, if it is a policy or a part of one."""
        for claim in self.claims:
            match claim:
                case (*_, int(color), str(endpoint)):
                    return color, endpoint
        return None


Config = Mapping[Ref, Entry]


class UnknownNode(NamedTuple):
    """An element or a command that the platform's schema or grammar does not describe."""

    text: str  # the element's path within its object, or the command
    origin: str  # such as "line 7"
    children: tuple["UnknownNode", ...] = ()  # the commands under it


UnknownNodes = Mapping[Ref, list[UnknownNode]]


class UnknownStatement(NamedTuple):
    """An unknown node, or one below it, anywhere in a configuration and with its whole path from the top.

    An XML element reads as its name, then its value or the value of its child `name`.
    """

    levels: tuple[str, ...]  # one for each enclosing command or element; in a flat syntax, one for each word
    known: int  # how many of those the grammar or the schema describes
    origin: str
    holder: Ref | None  # the object that it stands in
    syntax: Literal["xml", "indented", "flat"]

    @property
    def text(self) -> str:
        return " ".join(self.levels)


@dataclass(frozen=True)
class Parsed:
    """A configuration, parsed once. What reads this need not know which syntax it came in."""

    tree: Tree  # in the platform's schema
    objects: Config  # those of the kinds that we manage, ours or not
    unknown_nodes: UnknownNodes = field(default_factory=dict)  # within those objects
    deactivated: tuple[str, ...] = ()  # the places of statements that are kept but not in force, and so not in the tree
    switches: frozenset[str] = frozenset()  # the operator's that are on, where one stands inside an object of ours
    # A function, because a router's whole configuration has many, and a rollout seldom needs them.
    unknown_statements: Callable[[], Iterable[UnknownStatement]] = field(default=tuple, compare=False, repr=False)


def provided_by(config: Config) -> set[Dependency]:
    return {entry.provides for entry in config.values() if entry.provides}


def external_dependencies(headend: Headend) -> set[Dependency]:
    """The templates and NRPs that the router must have, and that its operator defines."""
    templates = {Dependency("template", each.id) for each in headend.templates.values() if each.external}
    return templates | {Dependency("nrp", each.id) for each in headend.nrps.values() if each.external}


@dataclass(frozen=True)
class Recovered:
    """A router's configuration in the model's terms, ours or not."""

    templates: tuple[Template, ...] = ()
    nrps: tuple[Nrp, ...] = ()
    metric_preference: MetricPreference = field(default_factory=MetricPreference)
    policies: tuple[Policy, ...] = ()  # the static ones
    srv6_locator: str | None = None  # that of the policies and on-demand colors that have none of their own
    skipped: tuple[str, ...] = ()  # what the model cannot hold, each with its place
    on_demand_colors: tuple[Policy, ...] = ()
