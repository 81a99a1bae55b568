"""Colour, tables and progress on a terminal; plain text in a pipe."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console


def console(*, stderr: bool = False) -> "Console":
    """Users' text is never taken for markup."""
    from rich.console import Console

    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=10_000 if piped else None)


@contextmanager
def progress(doing: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    with console(stderr=True).status(doing):
        yield


def complain(problems: Iterable[object]) -> None:
    """Errors and warnings go to stderr, their place in bold and their remedy dimmed."""
    text = "\n".join(map(str, problems))
    if text and sys.stderr.isatty():
        from rich.text import Text

        styled = Text(text)
        for pattern, style in ((r"(?m)^\S+:\d+:", "bold"), (r"\bwarning:", "yellow"), (r"(?m)^  .*", "dim")):
            styled.highlight_regex(pattern, style)
        console(stderr=True).print(styled, soft_wrap=True)
    elif text:
        print(text, file=sys.stderr)


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or f'{noun}s'}"
