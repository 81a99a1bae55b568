"""Holds values to a platform's rules, and words the gaps."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from ..model.problem import Where, spelled
from .features import Feature, PathKind, Rules
from .gap import Gap
from .leaves import Leaf, optional_fields
from .rules import No, OneOf, Text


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

    def removals(self, record: Any, where: Where, only: Container[Feature | None] | None = None) -> dict[str, Any]:
        """The fields of `record` that must go, each with its absent value. `only` limits the features to look at."""
        kind: type = type(record)
        removed = {}
        for field, name, absent, leaf in optional_fields(kind):
            value = getattr(record, field)
            if value == absent or (only is not None and (leaf and leaf.feature) not in only):
                continue
            if leaf is None:
                self.gaps.append(Gap(where.leaf(name), f"{self.platform} has no {name}", "Remove it."))
            elif not self._is_needless(leaf, value) and self.accepts(
                leaf.feature, leaf.spell(value) if leaf.spell else value, where, name
            ):
                continue
            removed[field] = absent
        return removed

    def _is_needless(self, leaf: Leaf, value: Any) -> bool:
        return isinstance(self.rules[leaf.feature], No) and type(value) is type(leaf.neutral) and value == leaf.neutral
