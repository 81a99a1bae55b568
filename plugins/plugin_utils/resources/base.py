"""What the resources have in common: from a state and the router's items to the configuration that is wanted."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from ..capabilities.gap import Gap
from ..compiler.headend import problem_of
from ..dialects.base import Dialect
from ..dialects.objects import Config, Entry, Parsed, Recovered, Ref, Resource
from ..intent.write import as_options
from ..model.errors import SrteError
from ..model.network import CodePoints, Headend
from ..model.problem import Problem, listing
from ..platforms.base import Platform
from ..rollout.stages import without
from ..schema.node import Node, Tree, canonical
from .options import ANY_ROUTER_ID, Items, Key, merged, node_at, refuse, typed

State = Literal["merged", "replaced", "overridden", "deleted", "gathered", "rendered", "parsed"]
Changes = Mapping[Key, Tree | None]  # None is an item that is to go


@dataclass(frozen=True)
class Task:
    """A resource module's options, which the module documents."""

    host: str
    resource: Resource
    platform: Platform
    state: State = "merged"
    config: Any = None
    running_config: str | None = None
    adopt: bool = False
    unsupported: Literal["error", "warn"] = "error"
    schemas: Sequence[Path] = ()
    templates: Any = None  # these two only for policies and on-demand colors
    srv6_locator: str | None = None
    release: str | None = None


class ResourceHandler(ABC):
    """One resource in one router's configuration."""

    path: str  # of its container in the intent's YANG

    def __init__(self, task: Task, dialect: Dialect, parsed: Parsed) -> None:
        self.task, self.dialect, self.parsed = task, dialect, parsed
        self.running = parsed.objects
        self.warnings: list[str] = []

    @cached_property
    @abstractmethod
    def items(self) -> Items:
        """Ours or not."""

    @cached_property
    @abstractmethod
    def ours(self) -> Collection[Key]: ...

    @abstractmethod
    def patched(self, changes: Changes) -> Config:
        """The router's whole configuration, with these items changed and all else as it is."""

    def why_unsupported(self) -> str | None:
        """Why the platform cannot hold this resource, if it cannot."""
        return None

    def remainder(self, held: Tree, named: Tree) -> Tree | None:
        """What the state `deleted` leaves of an item."""
        return None

    def context(self) -> dict[str, Any]:
        """The other options that the items need in order to mean the same on another router."""
        return {}

    @cached_property
    def recovered(self) -> Recovered:
        return self.dialect.model.to_model(self.parsed)

    def recovered_from(self, some: Config) -> Recovered:
        return self.dialect.model.to_model(self.dialect.assemble(some))

    @property
    def node(self) -> Node:
        container = node_at(self.path)
        return container.wrapped or container

    def shown(self, items: Items) -> Any:
        trees = [as_options(self.node, tree) for tree in items.values()]
        return trees if self.node.kind == "list" else next(iter(trees), {})

    @cached_property
    def given(self) -> Items:
        return {} if self.task.config is None else typed(self.task.host, node_at(self.path), self.task.config)

    def wanted(self) -> Config:
        state, given = self.task.state, self.given
        changes: dict[Key, Tree | None] = {}
        if state == "overridden" or (state == "deleted" and self.task.config is None):
            changes = dict.fromkeys(self.ours)
        for key, tree in given.items():
            if state == "deleted":
                changes[key] = self.remainder(self.items.get(key, {}), tree)
            else:
                changes[key] = self.merge(key, tree) if state == "merged" else canonical(self.node, tree)
        wanted = self.patched(changes)
        self._check_against_schemas(wanted)
        return wanted

    def _check_against_schemas(self, wanted: Config) -> None:
        task = self.task
        if not task.schemas or self.dialect.transport != "netconf" or task.platform.is_reference:
            return
        from ..schema.foreign import schemas_for

        if (schemas := schemas_for(task.schemas, task.platform.name)) is None:
            raise SrteError(f"{task.host}: none of the schema folders is for {task.platform.name}.\n  Add one that is.")
        checked = {ref: entry for ref, entry in wanted.items() if entry.owned or entry.provides}
        if problems := schemas.problems(self.dialect.render(checked), partial=True):
            raise SrteError(
                f"{task.host}: the vendor's YANG refuses the configuration: {' '.join(problems)}\n"
                "  Check that the modules, and the option release, are the router's."
            )

    def merge(self, key: Key, given: Tree) -> Tree:
        return merged(self.node, self.items.get(key, {}), given)

    def adopts(self, key: Key) -> bool:
        """Whether an item that is already as wanted must still get our mark."""
        return self.task.adopt and self.task.state != "deleted" and key not in self.ours

    def headend(self, **content: Any) -> Headend:
        task = self.task
        return Headend(task.host, ANY_ROUTER_ID, task.platform.name, unsupported=task.unsupported, **content)

    def fit(self, headend: Headend) -> tuple[Headend, list[Gap]]:
        return self.task.platform.fit(headend, CodePoints())

    def cannot_hold(self, headend: Headend) -> bool:
        return any(not gap.caution for gap in self.fit(headend)[1])

    def objects(self, headend: Headend) -> dict[Ref, Entry]:
        """Only this resource's."""
        entries = self.dialect.from_model(headend).items()
        return {ref: entry for ref, entry in entries if entry.resource == self.task.resource}

    def report(self, gaps: Iterable[Gap], others: Iterable[Problem] = ()) -> None:
        problems = [*others, *(problem_of(gap, self.headend()) for gap in gaps)]
        refuse(self.task.host, problems)
        self.warnings += (str(problem).replace("warning: ", "", 1) for problem in problems)

    def exchanged(self, old: Config, new: Config, spared: Collection[Ref] = ()) -> Config:
        """The configuration with `new` in place of `old`.

        Whatever occupies the place of either goes, whatever its name.
        """
        places = {place for config in (old, new) for ref, entry in config.items() for place in _places(ref, entry)}
        holders: dict[Hashable, list[Ref]] = defaultdict(list)
        for ref, entry in self.running.items():
            for place in _places(ref, entry):
                holders[place].append(ref)
        going = {ref for place in places for ref in holders[place] if ref not in spared}
        foreign = [
            ref
            for ref, entry in self.running.items()
            if ref in going and not entry.owned and (ref not in new or new[ref].body != entry.body)
        ]
        if foreign and not self.task.adopt:
            raise SrteError(
                f"{self.task.host}: this would change configuration that is not ours: {listing(foreign)}.\n"
                "  Leave it out of config, or set adopt to take it over."
            )
        return {**without(self.running, going), **new}


def _places(ref: Ref, entry: Entry) -> list[Hashable]:
    return [("name", ref), *(("claim", claim) for claim in entry.claims), *([entry.provides] if entry.provides else [])]
