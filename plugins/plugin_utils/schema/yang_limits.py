"""Limits on the YANG that a user gives us, checked before pyang or libyang reads it.

Both put a copy of a grouping wherever it is used, so thirty short groupings that each use the one before twice fill any
memory. Here the copies are counted, and not made.
"""

import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..model.errors import SrteError
from .yang_outline import Block, Name, Outline, Reference, Scope, outline_of, yin_as_yang


class Limits(NamedTuple):
    of: str
    mebibytes: int  # of one file
    statements: int  # of a module and all that it imports, with each grouping counted wherever it is used
    depth: int  # of statements, also through groupings and typedefs; and of a chain of imports
    expression: int  # characters of a must, a when, a path or an if-feature, which pyang reads in quadratic time
    expands_definitions: bool  # the compiler also expands a grouping where it is defined


AUGMENTS = Limits("an intent's YANG", 4, 200_000, 64, 16_000, expands_definitions=True)  # pyang's objects are large
VENDORS = Limits("a vendor's YANG", 64, 5_000_000, 200, 1_000_000, expands_definitions=False)
MOST_VENDOR_FILES = 50_000  # in one folder


class OverLimit(SrteError):
    def __init__(self, place: object, what: str, limits: Limits, remedy: str) -> None:
        self.problem = f"{place}: {what}, the limit for {limits.of}."
        super().__init__(f"{self.problem}\n  {remedy}")


def check_file(path: Path, limits: Limits) -> None:
    """Raises OSError too. A module is read several times, so a pipe or a device would not do even if it ended."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise SrteError(f"{path}: it is not a regular file.\n  Save the YANG module in one, or remove this.")
    if status.st_size > limits.mebibytes * 2**20:
        remedy = "Check that this is the right file, or remove it."
        raise OverLimit(path, f"it is larger than {limits.mebibytes} MiB", limits, remedy)


def check_augments(augments: Sequence[Path], folders: Sequence[Path]) -> None:
    """Raises OSError too. `folders` are where their imports are looked for."""

    def files_of(module: str) -> list[Path]:
        return [path for path in files if path.stem.partition("@")[0] == module]

    if augments:
        files = [path for folder in folders for path in folder.glob("*.y*") if path.suffix in (".yang", ".yin")]
        check_modules(augments, files_of, AUGMENTS)


@contextmanager
def refusing_runaway_recursion(augments: Sequence[Path]) -> Iterator[None]:
    """pyang also recurses inside one statement and along leafrefs, which an outline does not show."""
    try:
        yield
    except RecursionError:
        if not augments:
            raise
        raise SrteError(
            f"{', '.join(map(str, augments))}: an expression, a joined string or a chain of leafrefs is too deep to "
            "compile.\n  Look for leafrefs that form a circle, and for a statement with hundreds of operators."
        ) from None


def check_modules(paths: Sequence[Path], files_of: Callable[[str], Iterable[Path]], limits: Limits) -> None:
    """Checks these modules together with all that they import. Raises OSError too."""
    modules = _Modules(files_of, limits)
    for path in paths:
        modules.add(path)
    modules.expand()


@cache
def _outline(path: Path, _changed: int, limits: Limits) -> Outline:
    return outline_of(_text(path), limits.statements, limits.depth)


def _text(path: Path) -> str:
    text = path.read_text("utf-8-sig", "replace")
    return yin_as_yang(text) if path.suffix == ".yin" else text


class _Size(NamedTuple):
    statements: int
    depth: int


class _Modules:
    def __init__(self, files_of: Callable[[str], Iterable[Path]], limits: Limits) -> None:
        self._files_of = files_of
        self._limits = limits
        self._outlines: dict[Path, Outline] = {}
        self._exported: dict[tuple[str, Name], Block] = {}
        self._files: dict[Block, Path] = {}
        self._sizes: dict[Block, _Size] = {}
        self._used: set[Block] = set()
        self._written = 0

    def add(self, path: Path, importers: int = 0) -> None:
        """A circle of imports ends at the file that is here already. The compiler reports it."""
        if path in self._outlines:
            return
        if importers > self._limits.depth:
            what = f"it ends a chain of more than {self._limits.depth} imports"
            raise OverLimit(path, what, self._limits, "Join some of these modules.")
        check_file(path, self._limits)
        outline = self._outlines[path] = _outline(path, path.stat().st_mtime_ns, self._limits)
        if outline.too_deep_at is not None:
            raise self._too_deep(path, outline.too_deep_at)
        length, offset = outline.longest_expression
        if length > self._limits.expression:
            what = f"this expression has more than {self._limits.expression:,} characters"
            raise OverLimit(_place(path, offset), what, self._limits, "Split it into several statements.")
        self._written += sum(block.statements for block in outline.blocks)
        if self._written > self._limits.statements:
            raise self._too_many(path, 0)
        self._files |= dict.fromkeys(outline.blocks, path)
        self._exported |= {(outline.module, name): block for name, block in outline.exported.items()}
        for module in outline.needs:
            for file in self._files_of(module):
                self.add(file, importers + 1)

    def expand(self) -> None:
        for block in self._files:
            self._size(block, 0)
        counted = [block for block in self._files if self._limits.expands_definitions or block not in self._used]
        if sum(self._sizes[block].statements for block in counted) > self._limits.statements:
            largest = max(counted, key=self._sizes.__getitem__)
            raise self._too_many(self._files[largest], largest.offset)

    def _size(self, block: Block, levels_above: int) -> _Size:
        path = self._files[block]
        if block not in self._sizes and levels_above <= self._limits.depth:
            statements, depth = self._sizes[block] = _Size(block.statements, block.depth)  # this ends a circle
            for reference in block.references:
                if target := self._target(reference, self._outlines[path]):
                    self._used.add(target)
                    size = self._size(target, levels_above + reference.depth)
                    statements, depth = statements + size.statements, max(depth, reference.depth + size.depth)
            self._sizes[block] = _Size(statements, depth)
        if block not in self._sizes or levels_above + self._sizes[block].depth > self._limits.depth:
            raise self._too_deep(path, block.offset)
        if self._sizes[block].statements > self._limits.statements:
            raise self._too_many(path, block.offset)
        return self._sizes[block]

    def _target(self, reference: Reference, outline: Outline) -> Block | None:
        """None for a built-in type, and for what is not defined (RFC 7950, section 5.5)."""
        prefix, _, word = reference.name[1].rpartition(":")
        name, module = (reference.name[0], word), outline.prefixes.get(prefix, outline.module)
        scope: Scope | None = reference.scope if module == outline.module else None
        while scope:
            if name in scope.definitions:
                return scope.definitions[name]
            scope = scope.outer
        return self._exported.get((module, name))

    def _too_deep(self, path: Path, offset: int) -> OverLimit:
        what = f"with the groupings and types that they use, statements are nested more than {self._limits.depth} deep"
        return OverLimit(_place(path, offset), what, self._limits, "Check its braces, or make the module flatter.")

    def _too_many(self, path: Path, offset: int) -> OverLimit:
        what = f"with the groupings and types that are used, there are more than {self._limits.statements:,} statements"
        remedy = "Leave out what is not needed, and look for groupings that use one another many times."
        return OverLimit(_place(path, offset), what, self._limits, remedy)


def _place(path: Path, offset: int) -> str:
    line = _text(path).count("\n", 0, offset) + 1
    return f"{path}:{line}"
