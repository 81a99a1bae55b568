"""The structure of a micro-SID as the behavior-and-structure of an SR OS segment, and back."""

from ...model.policy import SidStructure
from ...schema.node import Tree

# By their code points in IANA's registry of SRv6 endpoint behaviors.
BEHAVIORS = {
    43: "end-next-csid",
    52: "end-x-next-csid",
    85: "end-t-next-csid",
    93: "end-b6-encaps-next-csid",
    94: "end-b6-encaps-red-next-csid",
}
_CODE_POINTS = {name: code for code, name in BEHAVIORS.items()}
_LENGTHS = ("block-length", "node-length", "function-length")


def is_expressible(structure: SidStructure) -> bool:
    """SR OS has no leaf for the argument, which in a micro-SID is the rest of the address (RFC 9800, section 4.1)."""
    behavior, block, node, function, argument = structure
    lengths_fit = block in range(8, 65, 8) and {node, function} <= {0, 16}
    return behavior in BEHAVIORS and lengths_fit and argument in (0, 128 - block - node - function)


def structure_tree(structure: SidStructure) -> Tree:
    lengths = structure.block, structure.node, structure.function
    return {"behavior": BEHAVIORS[structure.behavior], **dict(zip(_LENGTHS, lengths, strict=True))}


def structure_in(body: Tree) -> SidStructure | None:
    """None if a leaf is missing, or holds what SR OS would not take."""
    block, node, function = (body.get(name) for name in _LENGTHS)
    if not (isinstance(block, int) and isinstance(node, int) and isinstance(function, int)):
        return None
    structure = SidStructure(_CODE_POINTS.get(body.get("behavior", ""), 0), block, node, function, 0)
    return structure if is_expressible(structure) else None
