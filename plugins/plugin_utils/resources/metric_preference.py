"""The metric preference: one item, which has no key."""

from collections.abc import Collection
from functools import cached_property

from ..dialects.objects import Config
from ..model.network import MetricPreference
from ..schema import binding
from ..schema.node import Tree, canonical
from .base import Changes, ResourceHandler
from .options import HEADEND, Items, Key, checked, keyed


class MetricPreferenceHandler(ResourceHandler):
    path = f"{HEADEND}/metric-preference"

    @cached_property
    def items(self) -> Items:
        preference = self.recovered.metric_preference
        return keyed(self.node, [binding.metric_preference_tree(preference)] if preference else [])

    @cached_property
    def ours(self) -> Collection[Key]:
        return {() for entry in self._held.values() if entry.owned}

    @property
    def _held(self) -> Config:
        return {ref: entry for ref, entry in self.running.items() if entry.resource == self.task.resource}

    def why_unsupported(self) -> str | None:
        held = self.objects(self.fit(self.headend(metric_preference=MetricPreference(0)))[0])
        return None if held else f"{self.task.platform.name} has no metric preference."

    def remainder(self, held: Tree, named: Tree) -> Tree | None:
        colors = {entry["color"] for entry in named.get("by-color", [])}
        by_color = [entry for entry in held.get("by-color", []) if entry["color"] not in colors]
        return canonical(
            self.node, {"default": None if "default" in named else held.get("default"), "by-color": by_color}
        )

    def patched(self, changes: Changes) -> Config:
        if () not in changes or (changes[()] == self.items.get((), {}) and not self.adopts(())):
            return self.running
        stated = checked(self.task.host, headend={"metric-preference": changes[()] or {}})
        preference, held = stated.headends[self.task.host].metric_preference, self.recovered.metric_preference
        fitted, gaps = self.fit(self.headend(metric_preference=preference))
        # A platform that keeps a color's type in that color's policies goes on doing so.
        unchanged = {(color,) for color, code in preference.by_color.items() if held.by_color.get(color) == code}
        self.report(gap for gap in gaps if gap.where.steps[-1][1] not in unchanged)
        return self.exchanged(self._held, self.objects(fitted))
