"""FRR's `show isis mpls-te database json`: its traffic engineering database, which holds less than the LSPs."""

import json
import re
from collections.abc import Iterator, Sequence
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any

from ...model.errors import SrteError
from ...model.link_state import AdjacencySid, Database, HalfLink, Note, Prefix, PrefixSid, Router, Scope, admin_groups
from ..saved.limits import Line

_START = re.compile(r'\{\s*"ted"\s*:')
_LEVELS = {"ISIS_L1": 1, "ISIS_L2": 2}
_LACKS = "FRR's JSON does not show overload, LANs or links without TE. Add `show isis database detail`, which does"


def databases_in(file: str, output: Sequence[Line]) -> Iterator[Database]:
    text = "\n".join(line for _, line in output)

    def refusal(position: int, problem: str) -> SrteError:
        line = output[text.count("\n", 0, position)][0]
        return SrteError(f"{file}:{line}: {problem}.\n  Save all of `show isis mpls-te database json`, unedited.")

    for start in _START.finditer(text):
        try:
            yield _database(json.JSONDecoder().raw_decode(text, start.start())[0]["ted"])
        except json.JSONDecodeError as error:
            raise refusal(error.pos, f"the JSON is cut off or damaged ({error.msg})") from None
        except KeyError as error:
            raise refusal(start.start(), f"an entry of this database lacks {error}") from None
        except (ValueError, TypeError, AttributeError, RecursionError) as error:
            raise refusal(start.start(), f"this is not a database of IS-IS as FRR writes it ({error})") from None


def _database(ted: dict[str, Any]) -> Database:
    vertices, edges, subnets = (ted.get(name, []) for name in ("vertices", "edges", "subnets"))
    scopes = {_scope(each) for each in (*vertices, *edges)}  # a router of both levels is there only once
    joined = [each for each in edges if {"local-vertex-id", "remote-vertex-id"} <= each.keys()]
    notes = [Note(_LACKS, scope=scope) for scope in scopes]
    notes += (
        Note("A link that only one end reports is left out", f"at {each['advertised-router']}", _scope(each))
        for each in edges
        if not {"local-vertex-id", "remote-vertex-id"} <= each.keys()
    )
    return Database(
        tuple(_router(each, scope) for each in vertices for scope in scopes),
        tuple(map(_half_link, joined)),
        tuple(map(_prefix, subnets)),
        notes=tuple(notes),
    )


def _scope(entry: dict[str, Any]) -> Scope:
    if entry["origin"] not in _LEVELS:
        raise ValueError(f"an entry is from {entry['origin']!a}")
    return Scope(level=_LEVELS[entry["origin"]])


def _system_id(vertex_id: object) -> str:
    digits = f"{_number(vertex_id, 48):012x}"
    return f"{digits[:4]}.{digits[4:8]}.{digits[8:]}"


def _number(value: object, bits: int = 32) -> int:
    if type(value) is not int or value >> bits:
        raise ValueError(f"{value!a} is not a number of {bits} bits")
    return value


def _optional(entry: dict[str, Any], key: str, bits: int = 32) -> int | None:
    return _number(entry[key], bits) if key in entry else None


def _addresses(entry: dict[str, Any], key: str) -> tuple[str, ...]:
    addresses = (ip_address(str(entry[each])) for each in (key, f"{key}-v6") if each in entry)
    return tuple(str(each) for each in addresses if not each.is_unspecified)


def _router(vertex: dict[str, Any], scope: Scope) -> Router:
    sr = vertex.get("segment-routing", {})
    first, size = _optional(sr, "srgb-lower"), _optional(sr, "srgb-size")
    return Router(
        scope,
        _system_id(vertex["vertex-id"]),
        hostname=str(vertex.get("name", "")) or None,
        router_ids=_addresses(vertex, "router-id"),
        srgb=((first, first + size - 1),) if first and size else (),
        msd=_optional(sr, "msd", 8) or None,  # FRR writes 0 for one that is not advertised
        overload=None,
    )


def _half_link(edge: dict[str, Any]) -> HalfLink:
    attributes = edge.get("edge-attributes", {})
    bits = map(_number, attributes.get("extAdminGroup", {}).get("bitPositions", ()))
    return HalfLink(
        _scope(edge),
        _system_id(edge["local-vertex-id"]),
        _system_id(edge["remote-vertex-id"]),
        addresses=_addresses(attributes, "local-address"),
        remote_addresses=_addresses(attributes, "remote-address"),
        local_id=_optional(attributes, "local-identifier"),
        remote_id=_optional(attributes, "remote-identifier"),
        igp=_optional(edge, "metric", 24),
        te=_optional(attributes, "te-metric"),
        delay=_optional(attributes, "min-delay", 24),
        average_delay=_optional(attributes, "delay", 24),
        admin_groups=(*admin_groups([_number(attributes.get("admin-group", 0))]), *bits),
        srlgs=tuple(_number(each["srlg"]) for each in attributes.get("srlgs", ())),
        sids=(*map(_label, edge.get("segment-routing", ())), *map(_end_x, edge.get("segment-routing-ipv6", ()))),
        has_bandwidth="max-link-bandwidth" in attributes,
    )


def _label(entry: dict[str, Any]) -> AdjacencySid:
    """The flags are those of RFC 8667, section 2.2.1."""
    ipv6, protected, value, _, shared, persistent = (bool(int(entry["flags"], 16) & 0x80 >> bit) for bit in range(6))
    return AdjacencySid(_number(entry["adj-sid"]), persistent, protected, shared, ipv6, not value)


def _end_x(entry: dict[str, Any]) -> AdjacencySid:
    """The flags are those of RFC 9352, section 8.1."""
    protected, shared, persistent = (bool(int(entry["flags"], 16) & 0x80 >> bit) for bit in range(3))
    return AdjacencySid(str(IPv6Address(str(entry["adj-sid"]))), persistent, protected, shared)


def _prefix(subnet: dict[str, Any]) -> Prefix:
    """The flags are those of RFC 8667, section 2.1.1."""
    network = str(ip_network(str(subnet["subnet-id"]), strict=False))
    prefix = Prefix(_scope(subnet), _system_id(subnet["vertex-id"]), network, metric=_optional(subnet, "metric"))
    if not (sr := subnet.get("segment-routing")):
        return prefix
    readvertised, node, _, _, value = (bool(int(sr["flags"], 16) & 0x80 >> bit) for bit in range(5))
    sid = PrefixSid(_number(sr["pref-sid"]), _number(sr["algo"], 8), node, value)
    return prefix._replace(sids=(sid,), readvertised=readvertised)
