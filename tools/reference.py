"""The intent's reference page and the YANG trees."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from plugins.plugin_utils.intent.scalars import expected
from plugins.plugin_utils.schema.compile import NETWORK, YANG, network_schema
from plugins.plugin_utils.schema.node import Node

_NOTICE = "Generated from the modules in `yang/` by `make docs`."


def reference_page() -> str:
    sections: dict[str, Node] = {"the top level": network_schema().children[NETWORK]}
    lines = ["# Intent reference", "", f"{_NOTICE} [Writing an intent](intent.md) explains the format."]
    done: set[str] = set()
    while pending := [title for title in sections if title not in done]:
        title, node = pending[0], sections[pending[0]]
        done.add(title)
        lines += ["", f"## {title[0].upper()}{title[1:]}", "", "| Key | Value | Meaning |", "|---|---|---|"]
        lines += _rows(node, sections)
    return "\n".join(lines) + "\n"


def _rows(node: Node, sections: dict[str, Node], prefix: str = "") -> Iterator[str]:
    for name, child in node.children.items():
        listed = child.wrapped or child
        if node.positional and name in node.keys:
            need = " Optional."
        else:
            need = " Required." if name in node.keys or listed.required else ""
        if listed.kind == "container":
            short = f", or just its `{child.shorthand[0]}`" if child.shorthand else ""
            yield f"| `{prefix}{name}` | a map{short} | {child.description} |"
            yield from _rows(child, sections, f"{prefix}{name}.")
        else:
            yield f"| `{prefix}{name}` | {_value(listed, sections)} | {child.description}{need} |"


def _value(node: Node, sections: dict[str, Node]) -> str:
    if node.kind == "list":
        sections.setdefault(node.name, node)
        entries, shorthand = f"a list of [{node.name}](#{node.name})", " or ".join(f"`{n}`" for n in node.shorthand)
        if shorthand and node.positional:
            return f"{entries}; an entry may be just its {shorthand}"
        return f"{entries}, or a map from `{node.keys[0]}` to {shorthand}" if shorthand else entries
    value = expected(node.type) + (f" ({node.units})" if node.units else "")
    if node.kind == "leaf-list":
        return f"a list; each {value}"
    return value if node.default is None else f"{value}; default {node.default}"


def tree_page() -> str:
    pyang = Path(sys.executable).with_name("pyang")
    parts = [f"# YANG trees\n\n{_NOTICE} The notation is that of RFC 8340."]
    for module, title in (("srte-network", "The intent"), ("srte-headend", "A reference headend")):
        tree = subprocess.check_output([pyang, "-f", "tree", "-p", YANG, YANG / f"{module}.yang"], text=True)
        parts.append(f"## {title}\n\n```text\n{tree.strip()}\n```")
    return "\n\n".join(parts) + "\n"
