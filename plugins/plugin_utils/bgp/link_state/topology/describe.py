"""Topology NLRIs and their attribute as plain data, for `srte decode`."""

from contextlib import suppress
from typing import Any

from ...wire.reader import Malformed, Notes
from . import flags, sids
from .attribute import TopologyAttribute, decode_topology_attribute
from .nlri import PROTOCOL_NAMES, TopologyNlri, decode_topology_nlri
from .traffic_engineering import ApplicationAttributes
from .values import igp_id_text

Data = dict[str, Any]

_PLAIN_FLAGS = {"node_flags": flags.NODE, "igp_flags": flags.IGP, "prefix_flags": flags.PREFIX}
_SID_FLAGS = {sids.AdjacencySid: flags.ADJACENCY_SID, sids.PrefixSid: flags.PREFIX_SID, sids.EndXSid: flags.END_X_SID}
_RENAMED = {"sid_index": "index"}


def describe_topology(nlris: tuple[bytes, ...], attribute: bytes | None = None) -> list[Data]:
    """Each NLRI that can be read, with the attribute, whose flags are named as that NLRI's protocol has them."""
    decoded = decode_topology_attribute(attribute, Notes()) if attribute else None
    described = []
    for octets in nlris:
        with suppress(Malformed):  # the update's verdict tells of it
            nlri = decode_topology_nlri(octets)
            described.append(_nlri(nlri) | (_attribute(decoded, nlri.protocol) if decoded else {}))
    return described


def _nlri(nlri: TopologyNlri) -> Data:
    kind, protocol = nlri.kind.name.lower().replace("_", "-"), PROTOCOL_NAMES.get(nlri.protocol, nlri.protocol)
    return _record(nlri, nlri.protocol) | {"kind": kind, "protocol": protocol}


def _attribute(attribute: TopologyAttribute, protocol: int) -> Data:
    data = _record(attribute, protocol)
    for name in ("srgb", "srlb"):
        if name in data:
            data[name] = [f"{first}-{last}" for first, last in data[name]]
    return data


def _record(record: Any, protocol: int, within: str = "") -> Data:
    """What it does not state is left out."""
    data: Data = {}
    for name, value in record._asdict().items():
        if value is None or value in ((), b""):
            continue
        key = _RENAMED.get(name, name.replace("_", "-"))
        if name == "te":
            data |= _record(value, protocol)
        elif name == "flags":
            table = flags.PEER_SID if within.startswith("peer_") else _SID_FLAGS[type(record)]
            data[key] = flags.flag_names(table, protocol, value)
        elif name in _PLAIN_FLAGS:
            data[key] = flags.flag_names(_PLAIN_FLAGS[name], protocol, value)
        elif name in ("igp_id", "neighbor"):
            data[key] = igp_id_text(value)
        else:
            data[key] = _value(value, protocol, name)
    return data


def _value(value: Any, protocol: int, name: str) -> Any:
    if isinstance(value, ApplicationAttributes):
        return {"applications": list(value.applications)} | _record(value, protocol)
    if hasattr(value, "_asdict"):
        return _record(value, protocol, name)
    if isinstance(value, tuple):
        return [_value(each, protocol, name) for each in value]
    return value.hex() if isinstance(value, bytes) else value
