"""What an intent asks for and cannot get."""

from dataclasses import dataclass

from ..model.problem import Where


@dataclass(frozen=True)
class Gap:
    """Something in an intent that a platform or a peer cannot honour."""

    where: Where
    message: str
    remedy: str  # the nearest alternative
    fatal: bool = False  # it cannot be left out, so `unsupported: warn` does not help
    caution: bool = False  # it is configured as stated, but may not act as its author expects; only ever a warning
