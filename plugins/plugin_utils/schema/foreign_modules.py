"""The YANG files in a user's folders, as one flat folder in which each name stands for one file."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..model.errors import SrteError
from .yang_header import header_of
from .yang_limits import MOST_VENDOR_FILES, VENDORS, OverLimit, check_file, check_modules

_STRING = r"""(?:"(?:\\.|[^"\\])*"|'[^']*')"""
_PATTERN = re.compile(rf"\bpattern\s+({_STRING}(?:\s*\+\s*{_STRING})*)", re.DOTALL)
_HEAD = 30_000  # the header and the linkage statements come first (RFC 7950, section 7.1)


class ModuleFile(NamedTuple):
    name: str
    path: Path
    namespace: str | None  # None for a submodule
    imports: frozenset[str]  # and includes


class ModuleFiles:
    """If two folders hold a module of one name, the first wins, so a corrected copy can stand before a vendor's own."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.notes: list[str] = []
        self.modules: dict[str, ModuleFile] = {}
        for folder in folders:
            if not (found := modules_in(folder)):
                raise SrteError(f"{folder}: there is no .yang file here.\n  Name the folder that holds the modules.")
            for module in found:
                self.modules.setdefault(module.name, module)
        self._borrow(folders)
        self.folder = Path(tempfile.mkdtemp(prefix="srte-yang-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        for module in self.modules.values():
            (self.folder / f"{module.name}.yang").symlink_to(module.path.resolve())

    def deviating(self, names: set[str]) -> list[str]:
        importers = (module for module in self.modules.values() if module.namespace and module.imports & names)
        return [each.name for each in importers if re.search(rb"(?m)^\s*deviation\s+[\"'/]", each.path.read_bytes())]

    def check_limits(self, name: str) -> None:
        """Raises OverLimit if the module, with all that it imports, is too large or too deep to give to libyang."""

        def files_of(module: str) -> list[Path]:
            return [self.modules[module].path] if module in self.modules else []

        check_modules(files_of(name), files_of, VENDORS)

    def drop_pattern(self, regex: str) -> bool:
        """Let any text pass for a pattern that libyang cannot compile. Returns whether one was found."""
        for module in self.modules.values():
            link = self.folder / f"{module.name}.yang"
            text = link.read_text("utf-8", "replace")
            if found := next((each for each in _PATTERN.finditer(text) if _bare(each[1]) == _bare(regex)), None):
                link.unlink()
                link.write_text(f"{text[: found.start(1)]}'.*'{text[found.end(1) :]}", "utf-8")
                line = text.count("\n", 0, found.start()) + 1
                self.notes.append(f"{module.path}:{line}: this pattern is too large for libyang, and is not checked")
                return True
        return False

    def _borrow(self, folders: Sequence[Path]) -> None:
        """What the modules need and lack may be in FOLDER_*, beside FOLDER."""
        lacking = {name for module in self.modules.values() for name in module.imports} - set(self.modules)
        for folder in folders if lacking else ():
            for module in (each for other in companions(folder.resolve()) for each in modules_in(other)):
                if module.name in lacking and self.modules.setdefault(module.name, module) is module:
                    self.notes.append(f"{folder} lacks {module.name}, so {module.path} was used")


def companions(folder: Path) -> list[Path]:
    return sorted(path for path in folder.parent.glob(f"{folder.name}_*") if path.is_dir())


def modules_in(folder: Path) -> list[ModuleFile]:
    """At any depth: the shallowest first, and of several revisions the newest."""
    found = list(islice(folder.rglob("*.yang"), MOST_VENDOR_FILES + 1))
    if len(found) > MOST_VENDOR_FILES:
        what = f"it holds more than {MOST_VENDOR_FILES:,} modules"
        raise OverLimit(folder, what, VENDORS, "Name the folder of one release.")
    paths = sorted(sorted(found, reverse=True), key=lambda path: len(path.parts))
    try:
        return [_module(path, path.stat().st_mtime_ns) for path in paths]
    except OSError as error:
        raise SrteError(f"{error.filename}: {error.strerror}.\n  Make it readable, or remove it.") from None


@cache
def _module(path: Path, _changed: int) -> ModuleFile:
    check_file(path, VENDORS)
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        header = header_of(file.read(_HEAD))
    namespace = None if header.is_submodule else header.namespace
    imports = frozenset(each.module for each in header.imports)
    return ModuleFile(header.name or path.stem.partition("@")[0], path, namespace, imports)


def _bare(regex: str) -> str:
    """Without what quoting and joining strings add to it."""
    return re.sub(r"""[\s"'+\\]""", "", regex)
