"""The values that a platform takes for one feature. Each rule can say what it takes, and what to do instead."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from ..model.problem import listing, spelled


class Rule(ABC):
    @abstractmethod
    def allows(self, value: Any) -> bool: ...

    @abstractmethod
    def __str__(self) -> str:
        """As the support table and a gap show it."""

    def remedy(self, value: Any) -> str:
        """The nearest alternative to a value that is not allowed."""
        return "Remove it."


@dataclass(frozen=True)
class Yes(Rule):
    note: str = ""  # a word or two for the support table, such as "global"

    def allows(self, value: Any) -> bool:
        return True

    def __str__(self) -> str:
        return self.note or "yes"


@dataclass(frozen=True)
class No(Rule):
    """The platform lacks the feature. Asking for it to be off is no gap; where it is, use OneOf."""

    instead: str = "Remove it."

    def allows(self, value: Any) -> bool:
        return False

    def remedy(self, value: Any) -> str:
        return self.instead

    def __str__(self) -> str:
        return "no"


@dataclass(frozen=True)
class Between(Rule):
    low: int
    high: int
    instead: str = ""  # by default, the nearest value

    def allows(self, value: int) -> bool:
        return self.low <= value <= self.high

    def remedy(self, value: int) -> str:
        return self.instead or f"The nearest is {min(max(value, self.low), self.high)}."

    def __str__(self) -> str:
        return str(self.low) if self.low == self.high else f"{self.low} to {self.high}"


@dataclass(frozen=True)
class OneOf(Rule):
    """Metric types are given by name, and segment types by letter."""

    values: tuple[Any, ...]
    instead: str = ""  # by default, the nearest number or else the choices

    def allows(self, value: Any) -> bool:
        return value in self.values

    def remedy(self, value: Any) -> str:
        if self.instead or not self.values:
            return self.instead or "Remove it."
        if all(type(each) is int for each in (value, *self.values)):
            return f"The nearest is {min(self.values, key=lambda each: abs(each - value))}."
        return f"Use {' or '.join(map(spelled, self.values))}."

    def __str__(self) -> str:
        return listing(map(spelled, self.values), most=12) if self.values else "no"


@dataclass(frozen=True)
class Text(Rule):
    longest: int
    forbidden: str = r'[^ -~]|["?\\]'  # matches what the text cannot hold, over any of the platform's transports

    def allows(self, value: str) -> bool:
        return len(value) <= self.longest and not re.search(self.forbidden, value)

    def remedy(self, value: str) -> str:
        if found := dict.fromkeys(match[0] for match in re.finditer(self.forbidden, value)):
            return f"Write it without {listing(map(repr, found))}."
        return f"Shorten it from {len(value)} to {self.longest} characters."

    def __str__(self) -> str:
        return f"up to {self.longest} plain characters"


YES = Yes()
