"""Where a platform keeps its SR Policy configuration, whether or not our schema describes it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scope:
    cli: tuple[str, ...] = ()  # the words that start each SR Policy statement
