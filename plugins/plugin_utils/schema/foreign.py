"""A vendor's YANG, from folders that the user names, and configuration XML checked against it."""

import re
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lxml import etree

from ..model.errors import SrteError
from .foreign_modules import ModuleFiles, companions, modules_in
from .xml import parse_xml

_TOO_LARGE = re.compile(r'Regular expression "(.*)" is not valid \(.*too large', re.DOTALL)
# What depends on other parts of a configuration (RFC 7950, sections 15.4, 15.5 and 7.21.5).
_REFERENCE_TAGS = ("must-violation", "instance-required")
_UNMET_WHEN = "When condition"


class SchemaFolder:
    """The modules in some folders, in libyang with all their features.

    A vendor's release holds a thousand modules, not all of which load. So only those that the XML names are loaded,
    with the modules that deviate them.
    """

    def __init__(self, folders: Iterable[Path]) -> None:
        self.folders = tuple(folders)
        self._libyang = _import_libyang()
        self._files = ModuleFiles(self.folders)
        self._named = {module.namespace: name for name, module in self._files.modules.items() if module.namespace}
        self._lock = threading.Lock()
        self._context: Any = None
        self._asked: set[str] = set()
        self._failures: dict[str, str] = {}

    @property
    def skipped(self) -> list[str]:
        """Where the checks so far were weaker than the vendor's YANG."""
        return [*self._files.notes, *self._failures.values()]

    @property
    def context(self) -> Any:
        """libyang's, with every module that loads."""
        with self._lock:
            return self._context_with(set(self._named.values()))

    def problems(self, xml: str, *, partial: bool = False) -> list[str]:
        """What is wrong with the children of a <config>, taken as a whole configuration.

        A `partial` one may refer to what only the router has, so its must, when and leafref statements may fail.
        """
        ly, top = self._libyang, parse_xml(xml)
        namespaces = {namespace for element in top.iterdescendants() for namespace in element.nsmap.values()}
        needed = {name for namespace, name in self._named.items() if namespace in namespaces}
        document = "".join(etree.tostring(element, encoding="unicode") for element in top)
        with self._lock:
            context = self._context_with(needed)
            for name in sorted(needed & set(self._failures)):
                remedy = "Add the modules that it needs, or name a folder with a corrected copy first."
                raise SrteError(f"{self._failures[name]}\n  {remedy}")
            try:
                context.parse_data(
                    document,
                    ly.DataFormat.XML,
                    ly.ParseOptions.Strict | ly.ParseOptions.NoState,
                    ly.ValidationOptions.MultiError | ly.ValidationOptions.NoState | ly.ValidationOptions.Present,
                )
            except ly.Error as failure:
                if not (errors := self._errors(context)):
                    return [str(failure)]
                lines = _source_lines(xml, top, document)
                return [_worded(error, lines) for error in errors if not (partial and _is_reference(error))]
        return []

    def _context_with(self, names: set[str]) -> Any:
        if self._context is None or not names <= self._asked:
            self._asked |= names
            # Each module makes libyang compile again all that depends on it, so the basic ones go first.
            asked = sorted(self._asked, key=lambda name: (len(self._files.modules[name].imports), name))
            while not self._load([*asked, *self._files.deviating(self._asked)]):
                pass
        return self._context

    def _load(self, names: Sequence[str]) -> bool:
        """Returns False if it changed a file, and has to start again."""
        options = self._libyang.ContextOptions
        flags = options.DisableSearchCwd | options.NoYangLibrary | options.RefImplemented | options.EnableImpFeatures
        context = self._context = self._libyang.Context(str(self._files.folder), flags)
        built_in = {module.name for module in context.modules()}
        self._failures = {}
        for name in (name for name in dict.fromkeys(names) if name not in built_in):
            try:
                context.load_module(name, None, ["*"])
            except self._libyang.Error:
                reasons = [error.message for error in self._errors(context)]
                if any((found := _TOO_LARGE.match(each)) and self._files.drop_pattern(found[1]) for each in reasons):
                    return False
                self._failures[name] = f"{self._files.modules[name].path}: it does not load. {' '.join(reasons[:3])}"
        context.clean_all_errors()
        return True

    def _errors(self, context: Any) -> list[Any]:
        errors = [error for error in context.errors() if error.level == self._libyang.LogLevel.Error]
        context.clean_all_errors()
        return errors


def schemas_for(folders: Iterable[Path], platform: str) -> SchemaFolder | None:
    """A folder holds one vendor's modules, or else folders named PLATFORM and PLATFORM_*. None if none is for it."""
    vendor = platform.partition("_")[0]
    chosen = []
    for folder in folders:
        if (folder / platform).is_dir():
            chosen += [*companions(folder / platform), folder / platform]
        elif f"{folder.name}_".startswith(f"{platform}_") or _holds_modules_of(vendor, folder):
            chosen.append(folder)
    return SchemaFolder(chosen) if chosen else None


def _holds_modules_of(vendor: str, folder: Path) -> bool:
    """A platform is named VENDOR_OS, and every vendor has its name in its namespaces."""
    return any(vendor in (module.namespace or "").lower() for module in modules_in(folder))


def _is_reference(error: Any) -> bool:
    return error.app_tag in _REFERENCE_TAGS or error.message.startswith(_UNMET_WHEN)


def _source_lines(xml: str, top: etree._Element, document: str) -> dict[Any, int]:
    """From a line of the document that libyang read to the line of the user's, which has comments and an envelope."""
    blank = xml[: len(xml) - len(xml.lstrip("\ufeff \t\r\n"))].count("\n")
    pairs = zip(etree.fromstring(f"<data>{document}</data>").iterdescendants(), top.iterdescendants(), strict=True)
    return {theirs.sourceline: int(str(ours.sourceline)) + blank for theirs, ours in pairs}


def _worded(error: Any, lines: dict[Any, int]) -> str:
    line = f"line {lines[error.line]}" if error.line in lines else None
    return ": ".join(filter(None, (line, error.data_path, error.message)))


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
