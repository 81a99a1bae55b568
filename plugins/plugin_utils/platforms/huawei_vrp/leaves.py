"""The leaf and the words that VRP has for each template attribute. Both directions read these tables."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...schema.node import Tree
from ..findings import Unholdable
from ..in_place import (
    HOT_STANDBY,
    IFIT_DELAY,
    IFIT_INTERVAL,
    IFIT_LOSS,
    IFIT_MODE,
    INTERVAL,
    MULTIPLIER,
    SEAMLESS,
    STATISTICS,
    Attribute,
    Setting,
)


class Leaf(NamedTuple):
    name: str
    words: Mapping[Any, str] | None = None  # None for a number


Leaves = Mapping[Attribute, Leaf]

_ON_OFF = {True: "enable", False: "disable"}

SWITCH_LEAVES: Leaves = {
    SEAMLESS: Leaf("bfd-enable", {True: "sbfd-enable", False: "disable"}),
    HOT_STANDBY: Leaf("hsb-enable", _ON_OFF),
    STATISTICS: Leaf("traffic-statistics-enable", _ON_OFF),
}
IFIT_LEAVES: Leaves = {
    IFIT_LOSS: Leaf("ifit-loss-rate-enable", _ON_OFF),
    IFIT_DELAY: Leaf("ifit-delay-enable", _ON_OFF),
    IFIT_MODE: Leaf("ifit-measure-mode", {"end-to-end": "e2e", "hop-by-hop": "trace"}),
    IFIT_INTERVAL: Leaf("ifit-interval"),
}


def timer_leaves(prefix: str = "") -> Leaves:
    return {INTERVAL: Leaf(f"{prefix}min-tx"), MULTIPLIER: Leaf(f"{prefix}multi-num")}


def written(leaves: Leaves, values: Mapping[Attribute, Any]) -> Tree:
    stated = ((leaf, values[attribute]) for attribute, leaf in leaves.items() if values.get(attribute) is not None)
    return {leaf.name: leaf.words[value] if leaf.words else value for leaf, value in stated}


def in_scope(leaves: Leaves, settings: Mapping[Setting, Any], scope: str) -> Tree:
    return written(leaves, {attribute: settings.get(Setting(scope, attribute)) for attribute in leaves})


def found(leaves: Leaves, body: Tree) -> dict[Attribute, Any]:
    return {attribute: _meaning(leaf, body[leaf.name]) for attribute, leaf in leaves.items() if leaf.name in body}


def _meaning(leaf: Leaf, word: Any) -> Any:
    if leaf.words is None and isinstance(word, int):
        return word
    for value, known in (leaf.words or {}).items():
        if known == word:
            return value
    raise Unholdable(f"has {leaf.name} {word}")
