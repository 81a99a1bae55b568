"""What every dialect provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..model.network import Headend
from .objects import Config, Recovered

Transport = Literal["netconf", "cli"]


@dataclass(frozen=True)
class Overrides:
    """What users add without changing our code."""

    augments: tuple[Path, ...] = ()  # YANG modules that augment the template
    jinja: Path | None = None  # a folder whose PLATFORM/NAME.j2 files replace our CLI templates


class Dialect(ABC):
    """How one platform's configuration is written over one transport. It does no I/O and keeps no state."""

    transport: Transport

    @abstractmethod
    def from_model(self, headend: Headend) -> Config:
        """The objects that a headend must have, all marked as ours. The headend has been fitted to the platform."""

    @abstractmethod
    def parse(self, text: str) -> Config:
        """The objects of our kinds in a router's configuration, ours or not."""

    @abstractmethod
    def diff(self, before: Config, after: Config) -> str:
        """What to send to get from one to the other: XML, or a command a line. Empty if they are alike."""

    @abstractmethod
    def render(self, config: Config) -> str:
        """The objects as a file or a diff shows them."""

    @abstractmethod
    def to_model(self, text: str) -> Recovered: ...

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str] | None:
        """What the headend's policies rely on, we do not own, and the router lacks. None if it cannot be read."""
        return None
