"""What every dialect provides."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from ..model.network import Headend
from ..model.problem import listing
from ..schema.node import canonical
from .data_model import DataModel
from .objects import Config, Parsed
from .paths import holds
from .releases import Release, module_name
from .state import StateCommands, StateSubtree

Transport = Literal["netconf", "cli"]


@dataclass(frozen=True)
class Overrides:
    """What users add without changing our code."""

    augments: tuple[Path, ...] = ()  # YANG modules that augment the template
    jinja: Path | None = None  # a folder whose PLATFORM/NAME.j2 files replace our CLI templates


class Dialect(ABC):
    """How one platform's configuration is written over one transport. It does no I/O and keeps no state."""

    transport: Transport
    release = Release()
    state_query: StateSubtree | StateCommands | None = None  # how to ask whether the policies are up

    def __init__(self, model: DataModel) -> None:
        self.model = model

    def for_release(self, release: Release) -> Self:
        dialect = copy(self)
        dialect.release = release
        return dialect

    def absent_nodes(self) -> dict[str, str]:
        """The paths that the release has under no name, each with a phrase for what is then missing."""
        model, modules = self.model, self.release.modules
        absent = {
            node.path: f"{node.feature}, which came with release {node.release}"
            for node in self.release.missing(model.history)
            if not node.old_name
        }
        for path in model.paths if modules is not None else ():
            if (namespace := model.namespace_at(path)) not in (modules or ()):
                absent[path] = f"the YANG module {module_name(namespace)}"
        return absent

    def release_lacks(self, config: Config) -> list[str]:
        """What these objects need and the release does not have, each with the objects that need it."""
        absent = self.absent_nodes()
        trees = {ref: self.model.tree(config, [ref]) for ref in config} if absent else {}
        users = {path: [ref for ref, tree in trees.items() if holds(tree, path)] for path in absent}
        return [f"{absent[path]}, for {listing(refs, most=3)}" for path, refs in users.items() if refs]

    @abstractmethod
    def from_model(self, headend: Headend) -> Config:
        """The objects that a headend must have, all marked as ours. The headend has been fitted to the platform."""

    @abstractmethod
    def parse(self, text: str) -> Parsed: ...

    @abstractmethod
    def render(self, config: Config) -> str:
        """The objects as a file shows them."""

    @abstractmethod
    def diff(self, before: Config, after: Config) -> str:
        """What to send to get from one to the other: XML, or a command a line. Empty if they are alike."""

    def assemble(self, config: Config) -> Parsed:
        """A configuration that holds these objects and nothing else."""
        return Parsed(canonical(self.model.schema, self.model.tree(config, config)), config)
