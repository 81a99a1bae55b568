"""Holds values to a platform's rules, and words the gaps."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..model.problem import Where, spelled
from .features import Feature, PathKind, Rules
from .gap import Gap
from .rules import No, OneOf, Text


class Leaf(NamedTuple):
    """A field of the model that can be left out by itself."""

    field: str
    feature: Feature
    leaf: str = ""  # its name in the intent, if that is not the field's
    absent: Any = None  # the field's value when the intent does not state it
    neutral: Any = False  # a value that asks for what a platform without the feature does anyway
    spell: Callable[[Any], Any] | None = None  # from the model's value to the intent's


@dataclass(frozen=True)
class Checker:
    platform: str
    rules: Rules
    gaps: list[Gap]
    kind: PathKind | None = None  # None for what belongs to no path

    def accepts(self, feature: Feature, value: Any, where: Where, leaf: str = "", whole: str = "") -> bool:
        """Notes a gap if not. `whole` names what cannot stay without the value."""
        rule = self.rules[feature]
        if rule.allows(value):
            return True
        subject = f"{self.platform} cannot hold this {whole}: it" if whole else self.platform
        paths = f" on {self.kind} paths" if self.kind else ""
        if isinstance(rule, Text):
            message = f"{subject} cannot hold the {feature} {value!r}"
        elif isinstance(rule, No) or rule == OneOf((), rule.remedy(value)):
            message = f"{subject} has no {feature}{paths}"
        else:
            message = f"{subject} takes {rule} for {feature}{paths}, not {spelled(value)}"
        self.gaps.append(Gap(where.leaf(leaf) if leaf else where, message, rule.remedy(value)))
        return False

    def removals(self, record: Any, settings: Iterable[Leaf], where: Where) -> dict[str, Any]:
        """The fields of `record` that must go, each with its absent value."""
        removed = {}
        for field, feature, leaf, absent, neutral, spell in settings:
            value = getattr(record, field)
            if value == absent:
                continue
            needless = isinstance(self.rules[feature], No) and type(value) is type(neutral) and value == neutral
            leaf = leaf or field.replace("_", "-")
            if needless or not self.accepts(feature, spell(value) if spell else value, where, leaf):
                removed[field] = absent
        return removed
