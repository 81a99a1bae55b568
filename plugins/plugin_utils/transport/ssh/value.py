"""One connection setting as text, and the types that it can be read as."""

import math
import re
from dataclasses import dataclass, field

from ...model.errors import SrteError

SWITCH = dict.fromkeys(("yes", "true", "on", "y", "t", "1"), True) | dict.fromkeys(
    ("no", "false", "off", "n", "f", "0"), False
)


@dataclass(frozen=True)
class Value:
    """A setting with the name that it was given under, for error messages."""

    place: str
    text: str = field(repr=False)

    def is_true(self) -> bool:
        return SWITCH.get(self.text.lower().strip(), False)

    def switch(self) -> bool:
        if self.text.lower() not in SWITCH:
            raise SrteError(f"{self.place} is {self.text!r}; it must be true or false.")
        return SWITCH[self.text.lower()]

    def integer(self, lowest: int, highest: int) -> int:
        if not (self.text.isdecimal() and lowest <= int(self.text) <= highest):
            raise SrteError(f"{self.place} is {self.text!r}; it must be a number from {lowest} to {highest}.")
        return int(self.text)

    def seconds(self) -> float:
        if not (re.fullmatch(r"\d+(\.\d+)?", self.text) and 0 < float(self.text) < math.inf):
            raise SrteError(f"{self.place} is {self.text!r}; it must be a number of seconds above zero.")
        return float(self.text)
