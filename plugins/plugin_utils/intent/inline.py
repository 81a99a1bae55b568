"""An intent given as data, such as Ansible variables, as a raw document.

Its scalars keep the types that YAML 1.1 gave them, so that scalars.py can tell when one was mangled.
"""

from collections.abc import Mapping
from typing import Any

from .raw import MAX_DEPTH, MAX_VALUES, Unreadable, raw_list, raw_map

INLINE = "inline intent"


def read_inline(data: Mapping[Any, Any]) -> Any:
    values = 0

    def convert(value: Any, depth: int) -> Any:
        nonlocal values
        values += 1
        if depth > MAX_DEPTH or values > MAX_VALUES:
            message = f"the data is more than {MAX_DEPTH} levels deep, or holds more than {MAX_VALUES:,} values"
            raise Unreadable(INLINE, None, message, "Check the variable, or move the intent into files.")
        if isinstance(value, Mapping):
            members = raw_map(INLINE, None)
            for key, member in value.items():
                members.put(str(key), convert(member, depth + 1), None)
            return members
        if isinstance(value, list | tuple):
            items = raw_list(INLINE, None)
            for item in value:
                items.put(convert(item, depth + 1), None)
            return items
        return value

    return convert(data, 0)
