"""The YANG modules that a router announces: in its hello (RFC 6020), or in its YANG library (RFC 7950, 5.6.4)."""

from collections.abc import Set
from urllib.parse import parse_qs

from ..transport.errors import Refused
from ..transport.netconf.session import NetconfSession

_LIBRARY = "urn:ietf:params:xml:ns:yang:ietf-yang-library"
# By capability: the container of RFC 8525, or else that of RFC 7895, and the path to its modules.
_LIBRARIES = {
    ":yang-library:1.1": ("yang-library", "{*}yang-library/{*}module-set/{*}module"),
    ":yang-library:1.0": ("modules-state", "{*}modules-state/{*}module"),
}


def announced_modules(session: NetconfSession, namespaces: Set[str]) -> dict[str, str]:
    """The revision of each of `namespaces` that the router may have, or "" if it names none.

    A router that announces none of them, as Junos does by default, or that withholds its library, may have them all.
    """
    found = _in_hello(session)
    library = _in_library(session) if namespaces - found.keys() else {}
    found = (library or {}) | found
    present = namespaces & found.keys()
    return {each: found.get(each, "") for each in (present if present and library is not None else namespaces)}


def _in_hello(session: NetconfSession) -> dict[str, str]:
    parts = (uri.partition("?") for uri in session.capabilities)
    return {namespace: parse_qs(query).get("revision", [""])[0] for namespace, _, query in parts}


def _in_library(session: NetconfSession) -> dict[str, str] | None:
    """None if the router has a library that cannot be read."""
    if (capability := next(filter(session.supports, _LIBRARIES), None)) is None:
        return {}
    container, path = _LIBRARIES[capability]
    try:
        modules = session.get(f'<{container} xmlns="{_LIBRARY}"/>').findall(path)
    except Refused:
        return None
    return {
        module.findtext("{*}namespace", "").strip(): module.findtext("{*}revision", "").strip()
        for module in modules
        if module.findtext("{*}conformance-type", "").strip() != "import"
    } or None
