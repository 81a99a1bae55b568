"""A vendor's YANG, from folders that the user names, and configuration XML checked against it."""

import re
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from ..model.errors import SrteError
from .foreign_modules import ModuleFiles, companions, modules_in
from .xml import local_name, parse_xml
from .yang_limits import OverLimit

_TOO_LARGE = re.compile(r'Regular expression "(.*)" is not valid \(.*too large', re.DOTALL)
# What depends on other parts of a configuration (RFC 7950, sections 15.4, 15.5 and 7.21.5).
_REFERENCE_TAGS = ("must-violation", "instance-required")
_UNMET_WHEN = "When condition"
_KEY = r"""\[(?:[\w.-]+:)?([\w.-]+)=('[^']*'|"[^"]*")\]"""
_STEP = re.compile(rf"/(?:[\w.-]+:)?([\w.-]+)((?:{_KEY})*)")
_MOST_UNPARSABLE = 20  # each costs a pass over the document

_Found = tuple[etree._Element, Any]  # libyang's error, after the element that it is about


class SchemaFault(NamedTuple):
    line: int | None
    message: str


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
        """The faults of XML that is in no file, so that its lines would tell the reader nothing."""
        return [fault.message for fault in self.faults(xml, partial=partial)]

    def faults(self, xml: str, *, partial: bool = False) -> list[SchemaFault]:
        """What is wrong with the children of a <config>, taken as a whole configuration.

        A `partial` one may refer to what only the router has, so its must, when and leafref statements may fail.
        """
        top = parse_xml(xml)
        namespaces = {namespace for element in top.iterdescendants() for namespace in element.nsmap.values()}
        needed = {name for namespace, name in self._named.items() if namespace in namespaces}
        with self._lock:
            self._context_with(needed)
            for name in sorted(needed & set(self._failures)):
                remedy = "Add the modules that it needs, or name a folder with a corrected copy first."
                raise SrteError(f"{self._failures[name]}\n  {remedy}")
            found = self._unparsable(top) or self._check(top, constraints=True)
        return [
            SchemaFault(None if element is top else int(str(element.sourceline)), _worded(error))
            for element, error in found
            if not (partial and _is_reference(error))
        ]

    def _unparsable(self, top: etree._Element) -> list[_Found]:
        """Asked for all errors at once, libyang crashes on a bad key. So each is cut out of `top` to find the next."""
        found: list[_Found] = []
        while len(found) < _MOST_UNPARSABLE and (first := self._check(top, constraints=False)[:1]):
            found += first
            element = first[0][0]
            if (parent := element.getparent()) is None or element is top:
                break
            gone = element if parent is top else parent  # it may be a key, without which its entry is an error too
            gone.getparent().remove(gone)  # type: ignore[union-attr]
        return found

    def _check(self, top: etree._Element, *, constraints: bool) -> list[_Found]:
        ly = self._libyang
        document = "".join(etree.tostring(element, encoding="unicode") for element in top)
        parsing = ly.ParseOptions.Strict | ly.ParseOptions.NoState
        try:
            if constraints:
                checks = ly.ValidationOptions.MultiError | ly.ValidationOptions.NoState | ly.ValidationOptions.Present
                self._context.parse_data(document, ly.DataFormat.XML, parsing, checks)
            else:
                self._context.parse_data(document, ly.DataFormat.XML, parsing | ly.ParseOptions.ParseOnly)
        except ly.Error as failure:
            if not (errors := self._errors(self._context)):
                raise SrteError(f"libyang failed: {failure}\n  Check the XML with yanglint.") from None
            return _located(errors, top, document)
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
                self._files.check_limits(name)
                context.load_module(name, None, ["*"])
            except OverLimit as error:
                self._failures[name] = error.problem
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
    chosen = []
    for folder in folders:
        named = f"{folder.name}_".startswith(f"{platform}_")
        if (folder / platform).is_dir():
            chosen += [*companions(folder / platform), folder / platform]
        elif named or any(is_of(platform, module.namespace or "") for module in modules_in(folder)):
            chosen.append(folder)
    return SchemaFolder(chosen) if chosen else None


def is_of(platform: str, namespace: str) -> bool:
    """A platform is named VENDOR_OS, and every vendor has its name in its namespaces."""
    return platform.partition("_")[0] in namespace.lower()


def _is_reference(error: Any) -> bool:
    return error.app_tag in _REFERENCE_TAGS or error.message.startswith(_UNMET_WHEN)


def _worded(error: Any) -> str:
    return ": ".join(filter(None, (error.data_path, error.message)))


def _located(errors: list[Any], top: etree._Element, document: str) -> list[_Found]:
    """libyang knows the line in `document` of what it cannot parse, but only the path of what breaks a constraint."""
    pairs = zip(etree.fromstring(f"<data>{document}</data>").iterdescendants(), top.iterdescendants(), strict=True)
    on_line = {theirs.sourceline: ours for theirs, ours in pairs}
    return [(on_line.get(error.line, _element_at(top, error.data_path or "")), error) for error in errors]


def _element_at(element: etree._Element, path: str) -> etree._Element:
    """As far along the path as the XML goes."""
    for step in _STEP.finditer(path):
        keys = {(key, quoted[1:-1]) for key, quoted in re.findall(_KEY, step[2])}
        named = (child for child in element if local_name(child) == step[1])
        found = next((each for each in named if keys <= {(local_name(leaf), leaf.text) for leaf in each}), None)
        if found is None:
            break
        element = found
    return element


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
