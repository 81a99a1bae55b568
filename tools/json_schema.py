"""A JSON Schema of intent files, for completion in editors. `srte validate` stays the judge."""

import json
from typing import Any

from plugins.plugin_utils.platforms import platform_names
from plugins.plugin_utils.schema.compile import NETWORK, network_schema
from plugins.plugin_utils.schema.node import LeafType, Node

Schema = dict[str, Any]


def json_schema() -> str:
    """A file may hold only a part of an intent, so nothing but list keys is required."""
    definitions: dict[str, Schema] = {}
    top = _object(network_schema().children[NETWORK], definitions)
    top["patternProperties"][r"^(x[-_]|[._]|\$schema$)"] = {"description": "Yours, for anchors."}
    definitions["headend"]["properties"]["platform"]["enum"] = list(platform_names())
    header = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "An srte.policy intent"}
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in (header | top).items()]
    named = ",\n".join(f"    {json.dumps(name)}: {json.dumps(value)}" for name, value in definitions.items())
    return "{\n" + ",\n".join([*lines, f'  "definitions": {{\n{named}\n  }}']) + "\n}\n"


def _schema(node: Node, definitions: dict[str, Schema]) -> Schema:
    described = {"description": node.description + (f" In {node.units}." if node.units else "")}
    if node.kind == "leaf":
        return described | _value(node.type, node.units) | ({} if node.default is None else {"default": node.default})
    node = node.wrapped or node
    if node.kind == "leaf-list":
        value = _value(node.type, node.units)
        return described | _any_of({"type": "array", "items": value}, value)
    values = [_value(node.children[name].type, None) for name in node.shorthand]
    if node.kind == "container":
        return described | _any_of(_object(node, definitions), *values)
    entry = _object(node, definitions) | ({} if node.positional else {"required": list(node.keys)})
    definitions.setdefault(node.name, entry)
    reference = {"$ref": f"#/definitions/{node.name}"}
    if node.positional or not values:
        return described | {"type": "array", "items": _any_of(reference, *values)}
    by_key = {"type": "object", "additionalProperties": values[0]}
    if names := [name for member in node.children[node.keys[0]].type.members for name in member.names]:
        by_key["properties"] = dict.fromkeys(names, values[0])
    return described | _any_of({"type": "array", "items": reference}, by_key)


def _object(node: Node, definitions: dict[str, Schema]) -> Schema:
    properties = {name: _schema(child, definitions) for name, child in node.children.items()}
    underscored = "|".join(name.replace("-", "[-_]") for name in properties if "-" in name)
    # Completion offers only the hyphens. A key with a prefix comes from a user's own module.
    patterns: Schema = {f"^({underscored}|<<|.+:.+)$" if underscored else "^(<<|.+:.+)$": {}}
    return {"type": "object", "properties": properties, "patternProperties": patterns, "additionalProperties": False}


def _value(kind: LeafType, units: str | None) -> Schema:
    match kind.kind:
        case "integer":
            spans = [{"type": "integer", "minimum": low, "maximum": high} for low, high in kind.ranges]
            spelled = r"^[0-9][0-9a-fA-Fx_.]*" + (r" ?[a-z]*$" if units else "$")
            dotted = [{"type": "number"}] if kind.name == "asn" else []
            return _any_of(*spans, *dotted, {"type": "string", "pattern": spelled})
        case "boolean":
            return _any_of({"type": "boolean"}, {"enum": ["yes", "no", "on", "off"]})
        case "enumeration":
            return {"enum": list(kind.names)}
        case "address":
            return {"type": "string", "pattern": "^[0-9a-fA-F:.]+$" if 6 in kind.versions else "^[0-9.]+$"}
        case "union":
            return _any_of(*(_value(member, units) for member in kind.members))
    return {"type": "string"} | ({"maxLength": kind.ranges[-1][1]} if kind.ranges else {})


def _any_of(*schemas: Schema) -> Schema:
    return schemas[0] if len(schemas) == 1 else {"anyOf": list(schemas)}
