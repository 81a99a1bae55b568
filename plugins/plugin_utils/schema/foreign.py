"""A vendor's YANG, from folders that the user names, and configuration XML checked against it."""

import os
import re
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lxml import etree

from ..model.errors import SrteError
from .xml import parse_xml

_COMMENT = re.compile(r"/\*.*?\*/|^\s*//[^\n]*", re.DOTALL | re.MULTILINE)
_HEAD = re.compile(r"\s*(module|submodule)\s+[\"']?([\w.-]+)")


class SchemaFolder:
    """Every module in some folders, loaded into libyang with all its features.

    If two folders hold a module of one name, the first wins, so a corrected copy can stand before a vendor's own.
    """

    def __init__(self, folders: Iterable[Path]) -> None:
        self.folders = tuple(folders)
        self._libyang = _import_libyang()
        self._lock = threading.Lock()
        self.context: Any = self._load()

    def problems(self, xml: str) -> list[str]:
        """What is wrong with the children of a <config>, taken as a whole configuration."""
        ly = self._libyang
        document = "".join(etree.tostring(element, encoding="unicode") for element in parse_xml(xml))
        with self._lock:
            try:
                self.context.parse_data(
                    document,
                    ly.DataFormat.XML,
                    ly.ParseOptions.Strict | ly.ParseOptions.NoState,
                    ly.ValidationOptions.MultiError | ly.ValidationOptions.NoState | ly.ValidationOptions.Present,
                )
            except ly.Error as error:
                return self._errors(self.context) or [str(error)]
        return []

    def _load(self) -> Any:
        ly = self._libyang
        options = ly.ContextOptions.DisableSearchCwd | ly.ContextOptions.NoYangLibrary
        modules = self._modules()
        context = ly.Context(os.pathsep.join(map(str, self.folders)), options)
        built_in = {module.name for module in context.modules()}
        for path in (path for name, path in modules.items() if name not in built_in):
            try:
                context.parse_module(path, ly.SchemaFormat.YANG, ["*"])
            except ly.Error:
                reasons = " ".join(self._errors(context)[:3])
                remedy = "Add the modules that it imports, or name a folder with a corrected copy first."
                raise SrteError(f"{path}: this module does not load. {reasons}\n  {remedy}") from None
        context.clean_all_errors()
        return context

    def _modules(self) -> dict[str, Path]:
        modules: dict[str, Path] = {}
        for folder in self.folders:
            if not (files := sorted(folder.glob("*.yang"))):
                raise SrteError(f"{folder}: there is no .yang file here.\n  Name the folder that holds the modules.")
            for path in files:
                head = _HEAD.match(_COMMENT.sub("", path.read_text("utf-8", "replace")[:20_000]))
                if not head or head[1] == "module":
                    modules.setdefault(head[2] if head else path.stem, path)
        return modules

    def _errors(self, context: Any) -> list[str]:
        errors = [error for error in context.errors() if error.level == self._libyang.LogLevel.Error]
        context.clean_all_errors()
        return [f"{error.data_path}: {error.message}" if error.data_path else error.message for error in errors]


def _import_libyang() -> Any:
    try:
        import oopt_gnpy_libyang as ly
    except ImportError:
        raise SrteError(
            "Checking against a vendor's YANG needs libyang, which is not installed.\n"
            "  Install oopt-gnpy-libyang or, where it has no wheel, run yanglint on the output of srte build."
        ) from None
    ly.set_log_options(ly.LogOptions.Store)
    return ly
