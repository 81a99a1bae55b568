"""What is wrong with an intent, and where in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

from .errors import SrteError
from .policy import CandidatePath, Policy

Key = tuple[int | str, ...]


@dataclass(frozen=True)
class Where:
    """A place in the intent by list keys, so that the model needs no line numbers. The reader finds the line.

    A step is a node's name, with the key if it is a list entry. Wrapping containers are left out.
    """

    steps: tuple[tuple[str, Key | None], ...] = ()

    def entry(self, name: str, *key: int | str) -> "Where":
        return Where((*self.steps, (name, key)))

    def leaf(self, *names: str) -> "Where":
        return Where((*self.steps, *((name, None) for name in names)))

    def headend(self, name: str) -> "Where":
        return self.entry("headend", name)

    def peer(self, address: str) -> "Where":
        return self.leaf("controller").entry("peer", address)

    def replica(self, name: str) -> "Where":
        return self.leaf("controller").entry("replica", name)

    def template(self, template_id: int) -> "Where":
        """Below a headend: its own template if it has one, and otherwise the network's."""
        return self.entry("template", template_id)

    def nrp(self, nrp_id: int) -> "Where":
        return self.entry("nrp", nrp_id)

    def policy(self, policy: Policy) -> "Where":
        if policy.delivery == "on-demand":
            return self.entry("on-demand-color", policy.color)
        return self.entry("policy", policy.color, policy.endpoint)

    def path(self, path: CandidatePath) -> "Where":
        """The leaves of an on-demand color's one path stand in the color itself."""
        on_demand = self.steps and self.steps[-1][0] == "on-demand-color"
        return self if on_demand else self.entry("candidate-path", path.preference)

    def segment_list(self, position: int) -> "Where":
        """`position` counts from 0 in CandidatePath.segment_lists."""
        return self.entry("segment-list", position)

    def segment(self, position: int) -> "Where":
        return self.entry("segment", position)

    def __str__(self) -> str:
        return ", ".join(_LABELS[name].format(*key) for name, key in self.steps if key and name in _LABELS)


_LABELS = {
    "headend": "{}",
    "policy": "color {} to {}",
    "on-demand-color": "on-demand color {}",
    "candidate-path": "preference {}",
    "template": "template {}",
    "nrp": "NRP {}",
    "peer": "peer {}",
    "replica": "replica {}",
    "node": "node {}",
    "mesh": "mesh of color {1}",  # its key is its position and its color
}


@dataclass(frozen=True)
class Problem:
    where: Where
    message: str
    remedy: str
    severity: Literal["error", "warning"] = "error"
    file: str | None = None
    line: int | None = None
    waivable: bool = False  # it is about something that `unsupported: warn` leaves out
    cause: str = ""  # where the message tells of one policy: what it has in common with that of the rest of its mesh

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        parts = (place, "warning" if self.severity == "warning" else None, str(self.where), self.message)
        return ": ".join(part for part in parts if part) + f".\n  {self.remedy}"

    def as_data(self) -> dict[str, str | int | None]:
        shown = {key: value for key, value in vars(self).items() if key not in ("waivable", "cause")}
        return shown | {"where": str(self.where)}


class InvalidIntent(SrteError):
    """Everything that is wrong with an intent, warnings included."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


def did_you_mean(word: str, choices: Iterable[str], *, most: int = 20) -> str:
    """A remedy for a word that is not one of `choices`."""
    known = list(choices)
    if close := get_close_matches(word.lower(), known, n=1):
        return f"Did you mean {close[0]}?"
    return f"Expected one of: {listing(known, most=most)}."


def listing(things: Iterable[object], *, most: int = 10) -> str:
    names = [str(thing) for thing in things]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more or "none"


def spelled(value: Any) -> str:
    """As an intent writes it."""
    return str(value).lower() if isinstance(value, bool) else str(value)
