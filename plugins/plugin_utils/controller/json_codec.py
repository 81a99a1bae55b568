"""Typed values to JSON and back, for the control socket and the store. Type hints are the only schema."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

Loader = Callable[[Any], Any]

# What a loader, or json.loads, raises for data of another shape.
MISSHAPEN = (ValueError, TypeError, KeyError, AttributeError, RecursionError)


def _plain(value: Any) -> object:
    if isinstance(value, bytes):
        return b64encode(value).decode()
    if isinstance(value, frozenset | set):
        return sorted(value)
    if isinstance(value, Mapping):
        return dict(value)
    return {field.name: getattr(value, field.name) for field in fields(value)}


dumps = json.JSONEncoder(default=_plain, separators=(",", ":")).encode


def loads(hint: Any, text: str | bytes) -> Any:
    return loader(hint)(json.loads(text))


@cache
def loader(hint: Any) -> Loader:
    """The function that turns parsed JSON into a value of the type `hint`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _union(arguments)
    if origin is Literal:
        return _scalar(str)
    if origin in (tuple, frozenset):
        item, is_list = loader(arguments[0]), _scalar(list)
        return lambda data: origin(map(item, is_list(data)))
    if origin in (dict, Mapping):
        value = loader(arguments[1])
        return lambda data: {key: value(each) for key, each in data.items()}
    if hint is bytes:
        return b64decode
    if hint in _SCALARS:
        return _scalar(hint)
    return _record(hint)


_SCALARS = {str, int, float, bool, NoneType}


def _scalar(*types: type) -> Loader:
    allowed = (*types, int) if float in types else types

    def load(data: object) -> object:
        if not isinstance(data, allowed):
            raise TypeError(f"expected {types[0].__name__}, found {type(data).__name__}")
        return data

    return load


def _union(options: tuple[Any, ...]) -> Loader:
    if _SCALARS.issuperset(options):
        return _scalar(*options)
    (present,) = (loader(option) for option in options if option is not NoneType)
    return lambda data: None if data is None else present(data)


def _record(kind: Any) -> Loader:
    """A dataclass is an object, so a later release may add fields with defaults. A named tuple is an array."""
    members = {name: loader(hint) for name, hint in get_type_hints(kind).items()}
    if is_dataclass(kind):
        make: Any = kind
        return lambda data: make(**{name: members[name](value) for name, value in data.items()})
    return lambda data: kind(*[load(value) for load, value in zip(members.values(), data, strict=True)])
