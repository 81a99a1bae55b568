"""What a platform provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..model.network import CodePoints, Extension, Headend
from ..model.problem import Where
from .config import Config, Recovered

Transport = Literal["netconf", "cli"]


@dataclass(frozen=True)
class Overrides:
    """What users add without changing our code."""

    augments: tuple[Path, ...] = ()  # YANG modules that augment the template
    jinja: Path | None = None  # a folder whose PLATFORM/NAME.j2 files replace our CLI templates


@dataclass(frozen=True)
class Gap:
    """Something in an intent that a platform or a peer cannot honour."""

    where: Where
    message: str
    remedy: str  # the nearest alternative
    fatal: bool = False  # it cannot be left out, so `unsupported: warn` does not help


class Dialect(ABC):
    """How one platform's configuration is written over one transport. It does no I/O and keeps no state."""

    transport: Transport

    @abstractmethod
    def wanted(self, headend: Headend) -> Config:
        """The objects that a headend must have, all marked as ours. The headend has been fitted to the platform."""

    @abstractmethod
    def read(self, text: str) -> Config:
        """The objects of our kinds in a router's configuration, ours or not."""

    @abstractmethod
    def edit(self, before: Config, after: Config) -> str:
        """What to send to get from one to the other: XML, or a command a line. Empty if they are alike."""

    @abstractmethod
    def show(self, config: Config) -> str:
        """The objects as a file or a diff shows them."""

    @abstractmethod
    def recover(self, text: str) -> Recovered: ...

    def lacks(self, text: str, headend: Headend) -> list[str] | None:
        """What the headend's policies rely on, we do not own, and the router lacks. None if it cannot be read."""
        return None


class Platform(ABC):
    name: str
    transports: tuple[Transport, ...]  # the first is the default
    extensions: frozenset[Extension]  # the drafts' sub-TLVs that it reads

    @abstractmethod
    def fit(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        """The headend without what this platform cannot honour, and a gap for each thing that is left out.

        A BGP path keeps a template that the platform honours by other means than the Template ID sub-TLV.
        """

    @abstractmethod
    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        """`transport` is one of `transports`."""
