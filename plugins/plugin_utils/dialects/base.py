"""What every dialect provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..model.network import Headend
from ..schema.node import canonical
from .data_model import DataModel
from .objects import Config, Parsed

Transport = Literal["netconf", "cli"]


@dataclass(frozen=True)
class Overrides:
    """What users add without changing our code."""

    augments: tuple[Path, ...] = ()  # YANG modules that augment the template
    jinja: Path | None = None  # a folder whose PLATFORM/NAME.j2 files replace our CLI templates


class Dialect(ABC):
    """How one platform's configuration is written over one transport. It does no I/O and keeps no state."""

    transport: Transport

    def __init__(self, model: DataModel) -> None:
        self.model = model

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
