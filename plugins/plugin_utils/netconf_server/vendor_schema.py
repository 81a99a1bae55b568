"""A server's knowledge of any YANG that libyang can load."""

import copy
import re
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lxml import etree

from ..schema.foreign import SchemaFolder
from ..transport.netconf.framing import Element, local_name, parse
from .errors import Rejected
from .modules import read_modules
from .tree import OPERATION, Shape, is_bare_removal, operation_of

# libyang keeps an attribute only if a module declares it (RFC 7952). The vendor's set may or may not hold ietf-netconf,
# so NETCONF's operation attribute passes through libyang under a name of ours.
_ANNOTATION = "{urn:srte:policy:lab}operation"
_ANNOTATION_MODULE = """
module srte-lab {
  namespace "urn:srte:policy:lab";
  prefix srte-lab;
  import ietf-yang-metadata { prefix md; }
  md:annotation operation { type string; }
}
"""
_PREDICATE = re.compile(r"""\[([^=\]]+)=(?:'[^']*'|"[^"]*")\]""")


class VendorSchema:
    """libyang's binding does not show schema nodes, so their shapes are learnt from the data that it parses."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folder = SchemaFolder(folders)
        import oopt_gnpy_libyang  # SchemaFolder has said what to do if it is missing.

        self._ly = oopt_gnpy_libyang
        self._context = self._folder.context
        self._context.parse_module(_ANNOTATION_MODULE, self._ly.SchemaFormat.YANG)
        self._lock = threading.Lock()
        self.shape = Shape("container")
        self.modules = read_modules(path for folder in folders for path in sorted(folder.glob("*.yang")))

    def problems(self, xml: str) -> list[str]:
        with self._lock:
            return self._folder.problems(xml)

    def normalised(self, config: Element) -> Element:
        ly = self._ly
        if not len(config):
            return config
        without_removals = copy.deepcopy(config)
        for element in list(filter(is_bare_removal, without_removals.iterdescendants())):
            element.getparent().remove(element)  # type: ignore[union-attr]
        with self._lock:
            self._parse(without_removals, ly.ParseOptions.Strict)
            # Now the only values that can be wrong are those of bare removals, which Opaque lets through.
            data = self._parse(config, ly.ParseOptions.Strict | ly.ParseOptions.Opaque)
            everything = ly.PrintFlags.Siblings | ly.PrintFlags.EmptyContainers | ly.PrintFlags.WithDefaultsAll
            printed = data.print(ly.DataFormat.XML, everything | ly.PrintFlags.Shrink)
            result = parse(f"<config>{printed}</config>".encode())
            self._learn(self.shape, data.siblings(), result, "")
        for element in result.iterdescendants():
            if operation := element.attrib.pop(_ANNOTATION, ""):
                element.set(OPERATION, operation)
        return result

    def _parse(self, config: Element, options: Any) -> Any:
        ly = self._ly
        config = copy.deepcopy(config)
        for element in config.iterdescendants():
            if operation := operation_of(element):
                del element.attrib[OPERATION]
                element.set(_ANNOTATION, operation)
        xml = "".join(etree.tostring(element, encoding="unicode", with_tail=False) for element in config)
        try:
            options |= ly.ParseOptions.ParseOnly | ly.ParseOptions.NoState
            return self._context.parse_data(xml, ly.DataFormat.XML, options)
        except ly.Error as failure:
            errors = [error for error in self._context.errors() if error.level == ly.LogLevel.Error]
            unknown = any(error.validation_code == ly.ValidationErrorCode.Reference for error in errors)
            messages = [f"{error.data_path or '/'}: {error.message}" for error in errors] or [str(failure)]
            raise Rejected("unknown-element" if unknown else "invalid-value", *messages) from None
        finally:
            self._context.clean_all_errors()

    def _learn(self, parent: Shape, nodes: Iterable[Any], elements: Element, parent_path: str) -> None:
        for node, element in zip(nodes, elements, strict=True):
            if _is_opaque(node):
                self._learn_bare_removal(parent, element, node.path)
                continue
            if element.tag not in parent.children:
                parent.children[element.tag] = self._shape_of(node, element, parent_path)
            if not node.is_term:
                self._learn(parent.children[element.tag], node.immediate_children(), element, node.path)

    def _learn_bare_removal(self, parent: Shape, element: Element, path: str) -> None:
        """It is a leaf whose type has no empty value, unless it names a whole list, which NETCONF does not allow."""
        if element.tag not in parent.children:
            try:
                self._context.create(path)
            except self._ly.Error:
                if any("predicate" in error.message.lower() for error in self._context.errors()):
                    name = local_name(element)
                    raise Rejected("missing-element", f"A {name} lacks its keys.", bad_element=name) from None
            finally:
                self._context.clean_all_errors()
            parent.children[element.tag] = Shape("leaf")

    def _shape_of(self, node: Any, element: Element, parent_path: str) -> Shape:
        predicates = _PREDICATE.findall(node.path[len(parent_path) :])
        if node.is_term:
            return Shape("leaf-list" if predicates else "leaf")
        if predicates:
            return Shape("list", tuple(key.tag for key in list(element)[: len(predicates)]))
        # An empty container is printed only if its presence means something.
        try:
            top = self._context.create(node.path)  # The binding frees a tree as soon as its top has no name.
        except self._ly.Error:
            self._context.clean_all_errors()
            raise Rejected("invalid-value", f"{node.path}: a key cannot hold both kinds of quotation mark.") from None
        (empty,) = top.find(node.path)
        return Shape("presence" if empty.print(self._ly.DataFormat.XML, self._ly.PrintFlags.Shrink) else "container")


def _is_opaque(node: Any) -> bool:
    try:
        node.schema  # noqa: B018 (the binding has no other test)
    except RuntimeError:
        return True
    return False
