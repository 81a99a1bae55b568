"""Instance validation against our YANG: by libyang, or by yangson where libyang has no wheel.

libyang reports every violation. yangson is slower and stops at the first.
"""

import json
import re
import threading
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ..model.errors import SrteError
from .compile import YANG, modules_in_use, search_path
from .node import Tree

Rule = Literal["must", "missing", "choice", "reference", "other"]
Step = tuple[str, dict[str, str]]  # a member's name, and the keys if it is a list entry

_STEP = re.compile(r"""/([^/\[]+)((?:\[[^=]+=(?:'[^']*'|"[^"]*")\])*)""")
_PREDICATE = re.compile(r"""\[([^=]+)=['"](.*?)['"]\]""")
_QUOTED = re.compile(r'"([^"]*)"')
_LOCK = threading.Lock()  # a libyang context keeps one list of errors


class Violation(NamedTuple):
    path: tuple[Step, ...]
    rule: Rule
    message: str
    names: tuple[str, ...] = ()  # what is missing, the cases that clash, or the value that refers to nothing


def violations(tree: Tree, augments: Sequence[Path] = ()) -> list[Violation]:
    """What is wrong with a datastore's configuration: an intent, or a reference headend's."""
    engine = by_libyang if find_spec("oopt_gnpy_libyang") else by_yangson
    return engine(tree, tuple(augments))


def by_libyang(tree: Tree, augments: tuple[Path, ...] = ()) -> list[Violation]:
    import oopt_gnpy_libyang as ly
    import orjson

    checks = ly.ValidationOptions.MultiError | ly.ValidationOptions.NoState | ly.ValidationOptions.Present
    document = orjson.dumps(tree).decode()  # json would add a third to the time of a validation
    with _LOCK:
        context = _libyang_context(augments)
        try:
            context.parse_data(document, ly.DataFormat.JSON, ly.ParseOptions.Strict | ly.ParseOptions.NoState, checks)
        except ly.Error as failure:
            errors = [error for error in context.errors() if error.level == ly.LogLevel.Error]
            context.clean_all_errors()
            return [_from_libyang(error) for error in errors] or [Violation((), "other", str(failure))]
    return []


@cache
def _libyang_context(augments: tuple[Path, ...]) -> Any:
    import oopt_gnpy_libyang as ly

    ly.set_log_options(ly.LogOptions.Store)
    folders = ":".join(map(str, search_path(augments)))
    context = ly.Context(folders, ly.ContextOptions.DisableSearchCwd | ly.ContextOptions.NoYangLibrary)
    context.load_module("srte-network")
    context.load_module("srte-headend")
    for path in augments:
        try:
            context.parse_module(path.read_text("utf-8-sig"), ly.SchemaFormat.YANG, ["*"])
        except ly.Error as failure:  # libyang has limits of its own, and is stricter than pyang
            reasons = [error.message for error in context.errors() if error.level == ly.LogLevel.Error]
            reason = " ".join(reasons[:3]) or str(failure)
            remedy = f"Correct the module. To check it: yanglint -p {YANG} FILE"
            raise SrteError(f"{path}: it does not load. {reason}\n  {remedy}") from None
    return context


def _from_libyang(error: Any) -> Violation:
    path = tuple((name, dict(_PREDICATE.findall(keys))) for name, keys in _STEP.findall(error.data_path or ""))
    message, names = error.message, tuple(_QUOTED.findall(error.message))
    if error.app_tag == "must-violation":
        return Violation(path, "must", message)
    if error.app_tag == "instance-required":
        return Violation(path, "reference", message, names[:1])
    if error.app_tag == "too-few-elements" or message.startswith(("Mandatory node", "Mandatory choice")):
        return Violation(path[:-1] if path and path[-1] == (names[0], {}) else path, "missing", message, names)
    return Violation(path, "choice" if message.startswith("Data for both cases") else "other", message, names)


def by_yangson(tree: Tree, augments: tuple[Path, ...] = ()) -> list[Violation]:
    from yangson.enumerations import ContentType
    from yangson.exceptions import RawDataError, ValidationError

    try:
        _yangson_model(augments).from_raw(tree).validate(ctype=ContentType.config)
    except RawDataError as error:
        return [Violation((), "other", str(error))]
    except ValidationError as error:
        return [_from_yangson(error)]
    return []


@cache
def _yangson_model(augments: tuple[Path, ...]) -> Any:
    from yangson import DataModel

    library = {"ietf-yang-library:modules-state": {"module-set-id": "", "module": modules_in_use(augments)}}
    return DataModel(json.dumps(library), [str(folder) for folder in search_path(augments)])


def _from_yangson(error: Any) -> Violation:
    path: list[Step] = []
    for selector in error.instance.instance_route():
        if hasattr(selector, "name"):
            path.append((selector.iname(), {}))
        elif hasattr(selector, "keys"):
            path[-1][1].update({name: str(value) for (name, _), value in selector.keys.items()})
    message = str(error.message or error.tag)
    if error.tag == "must-violation":
        return Violation(tuple(path), "must", message)
    if error.tag == "instance-required":
        return Violation(tuple(path), "reference", message, (str(error.instance.value),))
    if error.tag == "missing-data":
        return Violation(tuple(path), "missing", message, tuple(re.findall(r"'([^']*)'", message)))
    return Violation(tuple(path), "other", f"{error.tag}: {message}" if error.message else message)
