"""Writes every file that derives from the YANG, the platforms' data or the modules' documentation."""

import re
from pathlib import Path

from . import resource_docs
from .json_schema import json_schema
from .reference import reference_page, tree_page
from .role_specs import argument_specs
from .support_table import support_table

ROOT = Path(__file__).resolve().parents[1]


def generated() -> dict[Path, str]:
    """By path from the root."""
    platforms = re.sub(
        r"(?s)(<!-- generated: support -->\n).*(<!-- end generated -->)",
        lambda match: f"{match[1]}{support_table().strip()}\n{match[2]}",
        (ROOT / "docs/platforms.md").read_text(),
    )
    return {
        Path("docs/intent-reference.md"): reference_page(),
        Path("docs/yang-tree.md"): tree_page(),
        Path("docs/platforms.md"): platforms,
        Path("yang/intent.schema.json"): json_schema(),
        **{Path(f"roles/{role}/meta/argument_specs.yml"): argument_specs(role) for role in ("deploy", "verify")},
        **resource_docs.generated(),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        (ROOT / path).write_text(text)
