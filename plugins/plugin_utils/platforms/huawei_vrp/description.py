"""The description of a template or a slice: our mark, then what VRP has no leaf for.

    srte.policy(tx=10,multiplier=3) primary: Free text

The part in brackets says which template asked for the timers and IFIT settings that stand elsewhere in the
configuration. It lets an import give them back. Routers store this form, so it can only be extended.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from ..config import MARK
from ..in_place import IFIT_DELAY, IFIT_INTERVAL, IFIT_LOSS, IFIT_MODE, INTERVAL, MULTIPLIER, Attribute
from ..names import number_in
from ..rules import spelled

_KEYS = {
    "tx": INTERVAL,
    "multiplier": MULTIPLIER,
    "loss": IFIT_LOSS,
    "delay": IFIT_DELAY,
    "mode": IFIT_MODE,
    "period": IFIT_INTERVAL,
}
_PARTS = re.compile(rf"{re.escape(MARK)}(?:\((?P<values>[^ )]+)\))?(?P<words>(?: |: ).+)?")
_PLAIN = re.compile(r"[!->@-~]+(?: [!->@-~]+)*")  # ASCII words without a question mark, one space apart
_SWITCH = {"true": True, "false": False}
# How each value is read. These limits are part of the mark: they may grow with what VRP takes, and never shrink.
_READERS: Mapping[str, Callable[[str], Any]] = {
    "tx": lambda word: number_in(word, 3, 20000),
    "multiplier": lambda word: number_in(word, 3, 50),
    "loss": _SWITCH.get,
    "delay": _SWITCH.get,
    "mode": {mode: mode for mode in ("end-to-end", "hop-by-hop")}.get,
    "period": {str(seconds): seconds for seconds in (2, 10, 30, 60, 300)}.get,
}


class Description(NamedTuple):
    name: str | None
    text: str | None
    values: Mapping[Attribute, Any]

    def __str__(self) -> str:
        stated = ((key, self.values.get(attribute)) for key, attribute in _KEYS.items())
        values = ",".join(f"{key}={spelled(value)}" for key, value in stated if value is not None)
        parts = (values and f"({values})", self.name and f" {self.name}", self.text and f": {self.text}")
        return MARK + "".join(filter(None, parts))


class Form(NamedTuple):
    """The descriptions that we write on one kind of object."""

    longest_name: int
    longest_text: int
    has_values: bool

    def is_ours(self, description: str | None) -> bool:
        return self._ours(description or "") is not None

    def parse(self, description: str | None) -> Description:
        """An operator's description is all free text."""
        return self._ours(description or "") or Description(None, description, {})

    def _ours(self, description: str) -> Description | None:
        """The parts from which we would write exactly this description, if there are any."""
        if not (parts := _PARTS.fullmatch(description)) or (parts["values"] and not self.has_values):
            return None
        pairs = (pair.partition("=") for pair in (parts["values"] or "").split(","))
        values = {_KEYS[key]: _READERS[key](word) for key, _, word in pairs if key in _KEYS}
        for name, text in _splits(parts["words"] or ""):
            found = Description(name, text, values)
            if _fits(name, self.longest_name) and _fits(text, self.longest_text) and str(found) == description:
                return found
        return None


OF_TEMPLATE = Form(40, 110, has_values=True)
OF_SLICE = Form(20, 46, has_values=False)


def _splits(words: str) -> Iterator[tuple[str | None, str | None]]:
    """Each way to read " NAME: TEXT", the shortest name first. There may be several, as a name may hold a colon."""
    for colon in re.finditer(": ", words):
        yield words[1 : colon.start()] or None, words[colon.end() :]
    yield words[1:] or None, None


def _fits(words: str | None, longest: int) -> bool:
    return words is None or (len(words) <= longest and bool(_PLAIN.fullmatch(words)))
