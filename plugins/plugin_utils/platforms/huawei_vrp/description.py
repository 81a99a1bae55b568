"""The description of a template or a slice: our mark, then what VRP has no leaf for.

    srte.policy(tx=10,multiplier=3) primary: Free text

The part in brackets says which template asked for the timers and IFIT settings that stand elsewhere in the
configuration. It lets an import give them back. Routers store this form, so it can only be extended.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..config import MARK
from ..in_place import IFIT_DELAY, IFIT_INTERVAL, IFIT_LOSS, IFIT_MODE, INTERVAL, MULTIPLIER, Attribute
from ..rules import spelled

_KEYS = {
    "tx": INTERVAL,
    "multiplier": MULTIPLIER,
    "loss": IFIT_LOSS,
    "delay": IFIT_DELAY,
    "mode": IFIT_MODE,
    "period": IFIT_INTERVAL,
}
_OURS = re.compile(rf"{re.escape(MARK)}(?:\((?P<values>\S*)\))?(?: (?P<name>.+?))?(?:: (?P<text>.+))?")
_WORDS = {"true": True, "false": False, "end-to-end": "end-to-end", "hop-by-hop": "hop-by-hop"}


class Description(NamedTuple):
    name: str | None
    text: str | None
    values: Mapping[Attribute, Any]

    def __str__(self) -> str:
        stated = ((key, self.values.get(attribute)) for key, attribute in _KEYS.items())
        values = ",".join(f"{key}={spelled(value)}" for key, value in stated if value is not None)
        parts = (values and f"({values})", self.name and f" {self.name}", self.text and f": {self.text}")
        return MARK + "".join(filter(None, parts))


def is_ours(description: str | None) -> bool:
    return bool(_OURS.fullmatch(description or ""))


def parse(description: str | None) -> Description:
    if not (match := _OURS.fullmatch(description or "")):
        return Description(None, description, {})
    pairs = re.findall(r"([a-z]+)=([a-z0-9-]+)", match["values"] or "")
    values = {_KEYS[key]: int(word) if word.isdigit() else _WORDS.get(word) for key, word in pairs if key in _KEYS}
    return Description(match["name"], match["text"], values)
