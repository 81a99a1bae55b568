"""A folder for each router OS. Its package defines `PLATFORM`; nothing else needs to know of it."""

from functools import cache
from importlib import import_module
from pathlib import Path

from .base import Platform


@cache
def platform_names() -> tuple[str, ...]:
    return tuple(sorted(path.parent.name for path in Path(__file__).parent.glob("*/__init__.py")))


def platform_named(name: str) -> Platform:
    platform: Platform = import_module(f".{name}", __package__).PLATFORM
    return platform
