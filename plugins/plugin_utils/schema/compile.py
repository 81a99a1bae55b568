"""Our YANG modules, and a user's augments to them, compiled by pyang into Node trees."""

import sys
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ..model.errors import SrteError
from .node import LeafType, Node, Pattern, root
from .yang_limits import check_augments, refusing_runaway_recursion

YANG = Path(__file__).resolve().parents[3] / "yang"
NETWORK = "srte-network:network"
CONFIGURATION = "srte-headend:sr-policy"
STATE = "srte-headend:sr-policy-state"
TEMPLATE = f"{CONFIGURATION}/templates/template"

_OURS = ("srte-network", "srte-headend")
_ADDRESSES = {"ip-address": (4, 6), "ipv4-address": (4,), "ipv6-address": (6,)}
_PATTERN_LOCK = threading.Lock()  # pyang matches every pattern through one shared XML element


def search_path(augments: Sequence[Path] = ()) -> list[Path]:
    """The folders that hold our modules, the user's, and the IETF's type modules that pyang installs."""
    import pyang

    prefixes = [Path(sys.prefix), *Path(pyang.__file__).parents]
    folders = (prefix / "share/yang/modules/ietf" for prefix in prefixes)
    ietf = next((folder for folder in folders if folder.is_dir()), None)
    if ietf is None:
        raise SrteError(f"pyang's IETF modules are missing.\n  Run: {sys.executable} -m pip install -I pyang")
    return [YANG, ietf, *dict.fromkeys(path.parent for path in augments)]


def headend_schema(augments: Sequence[Path] = ()) -> Node:
    """The datastore of a reference headend: CONFIGURATION and STATE."""
    return _compile(tuple(augments))[1]


def network_schema(augments: Sequence[Path] = ()) -> Node:
    """The datastore of an intent. Its templates also take whatever `augments` add to a headend's template."""
    return _compile(tuple(augments))[0]


def modules_in_use(augments: tuple[Path, ...] = ()) -> list[dict[str, Any]]:
    """Our modules, the user's and all that they import, as a YANG library lists them (RFC 7895)."""
    return [
        {
            "name": module.arg,
            "revision": module.i_latest_revision or "",
            "namespace": _argument(module, "namespace"),
            "feature": list(module.i_features),
            "conformance-type": "import" if module.arg.startswith("ietf-") else "implement",
        }
        for module in _load(augments).modules.values()
        if module.keyword == "module"
    ]


@cache
def _compile(augments: tuple[Path, ...]) -> tuple[Node, Node]:
    with refusing_runaway_recursion(augments):
        network, headend = (_datastore(_load(augments).get_module(name)) for name in _OURS)
    added = {member: node for member, node in headend.at(TEMPLATE).children.items() if ":" in member}
    for path in ("templates/template", "headends/headend/templates/template"):
        network.at(f"{NETWORK}/{path}").children.update(added)
    for schema in (network, headend):
        for path, _ in schema.walk():
            parent, _, member = path.rpartition("/")
            if parent and ":" in member and not (parent.endswith("templates/template") and member in added):
                raise SrteError(
                    f"{', '.join(map(str, augments))}: {member} is added to /{parent}, where nothing would use it.\n"
                    '  Augment "/srte-he:sr-policy/srte-he:templates/srte-he:template"; the intent then takes it too.'
                )
    return network, headend


@cache
def _load(augments: tuple[Path, ...]) -> Any:
    from pyang import context, error, repository

    folders = ":".join(map(str, search_path(augments)))
    compiler = context.Context(repository.FileRepository(folders, use_env=False, no_path_recurse=True))
    try:
        check_augments(augments, search_path(augments))
        for path in (*(YANG / f"{name}.yang" for name in _OURS), *augments):
            compiler.add_module(str(path), path.read_text("utf-8-sig"))
    except (OSError, UnicodeError) as failure:
        raise SrteError(f"A YANG module cannot be read: {failure}.\n  Save it as UTF-8 text.") from None
    compiler.validate()
    errors = [
        f"{place.ref}:{place.line}: {error.err_to_str(tag, arguments)}."
        for place, tag, arguments in compiler.errors
        if error.is_error(error.err_level(tag))
    ]
    if errors:
        raise SrteError("\n".join(errors) + f"\n  Correct the module. To check it: pyang -p {YANG} FILE")
    return compiler


def _datastore(module: Any) -> Node:
    datastore = root()
    datastore.children = _children(module, None)
    return datastore


def _children(statement: Any, module: str | None) -> dict[str, Node]:
    children: dict[str, Node] = {}
    for child in statement.i_children:
        if child.keyword in ("choice", "case"):
            for member, node in _children(child, module).items():
                children[member] = replace(node, required=False)  # only its case requires it
        elif child.keyword in ("container", "list", "leaf", "leaf-list"):
            node = _node(child)
            if (own := child.i_module.i_modulename) == module:
                children[child.arg] = node
            else:
                node.namespace = _argument(child.main_module(), "namespace")
                children[f"{own}:{child.arg}"] = node
    return children


def _node(statement: Any) -> Node:
    node = Node(
        statement.keyword,
        statement.arg,
        keys=tuple((_argument(statement, "key") or "").split()),
        presence=_argument(statement, "presence") is not None,
        ordered=_argument(statement, "ordered-by") == "user",
        required=_argument(statement, "mandatory") == "true" or int(_argument(statement, "min-elements") or 0) > 0,
        description=" ".join((_argument(statement, "description") or "").split()),
        units=_argument(statement, "units"),
        shorthand=tuple((_argument(statement, ("srte-types", "shorthand")) or "").split()),
        positional=_argument(statement, ("srte-types", "positional")),
    )
    if node.kind in ("container", "list"):
        children = _children(statement, statement.i_module.i_modulename)
        node.children = {key: children[key] for key in node.keys} | children
    else:
        node.type = _type(statement.search_one("type"))
        if node.kind == "leaf" and (default := _argument(statement, "default")) is not None:
            node.default = node.type.parse(default)
    return node


def _argument(statement: Any, keyword: str | tuple[str, str]) -> str | None:
    found = statement.search_one(keyword)
    return None if found is None else str(found.arg)


def _type(statement: Any) -> LeafType:
    chain = [statement]  # from the leaf's own type statement down to a built-in type
    while chain[-1].i_typedef is not None:
        chain.append(chain[-1].i_typedef.search_one("type"))
    names = [link.arg.rpartition(":")[2] for link in chain]
    name, base, spec = names[0], names[-1], statement.i_type_spec
    if versions := _ADDRESSES.get(name.removesuffix("-no-zone")):
        return LeafType("address", name, versions=versions)
    if base == "leafref":
        return _type(spec.i_target_node.search_one("type"))
    if base == "union":
        return LeafType("union", name, members=tuple(_type(member) for member in spec.types))
    if base == "enumeration":
        return LeafType("enumeration", name, names=tuple(word for word, _ in spec.enums))
    if base == "boolean" or base == "empty":
        return LeafType(base, name)
    if base.startswith(("int", "uint")):
        return LeafType("integer", name, _ranges(spec, "ranges") or ((spec.min, spec.max),), wide=base.endswith("64"))
    return LeafType("string", name, _ranges(spec, "lengths"), patterns=_patterns(chain))


def _ranges(spec: Any, attribute: str) -> tuple[tuple[int, int], ...]:
    while spec is not None and not hasattr(spec, attribute):
        spec = spec.base
    if spec is None:
        return ()
    ends = {"min": spec.min, "max": spec.max}
    pairs = ((low, low if high is None else high) for low, high in getattr(spec, attribute))
    return tuple((ends.get(low, low), ends.get(high, high)) for low, high in pairs)


def _patterns(chain: list[Any]) -> tuple[Pattern, ...]:
    return tuple(_pattern(statement) for link in chain for statement in link.search("pattern"))


def _pattern(statement: Any) -> Pattern:
    from pyang.types import XSDPattern

    compiled = XSDPattern(statement.arg, statement.pos, _argument(statement, "modifier") == "invert-match")

    def matches(text: str) -> bool:
        with _PATTERN_LOCK:
            try:
                return bool(compiled(text))
            except ValueError:  # a character that XML, and so YANG, cannot hold
                return False

    return Pattern(statement.arg, _argument(statement, "error-message") or f"text like {statement.arg}", matches)
