"""Which numbers the drafts' TLVs may take, by the IANA registries of August 2026."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..model.network import CodePoints


class _NumberSpace(NamedTuple):
    name: str
    highest: int
    ours: Mapping[str, str]  # fields of CodePoints, and what each numbers
    assigned: Mapping[int, str]


def _each(codes: range | tuple[int, ...], holder: str) -> dict[int, str]:
    return dict.fromkeys(codes, holder)


_SPACES = (
    _NumberSpace(
        "candidate path sub-TLV",
        255,
        {"template": "Template ID", "nrp": "NRP"},
        {
            **_each((0, 255), "IANA's reserve"),
            # Any BGP speaker may parse RFC 9012's own. Later tunnels' numbers stay open, as a vendor may use one.
            **_each(range(1, 12), "another kind of tunnel"),
            12: "Preference",
            13: "Binding SID",
            14: "ENLP",
            15: "Priority",
            20: "SRv6 Binding SID",
            123: "NRP",
            128: "Segment List",
            129: "Candidate Path Name",
            130: "Policy Name",
            131: "Reverse Segment List",
        },
    ),
    _NumberSpace(
        "segment list sub-TLV",
        255,
        {"metric": "Metric", "bli_list": "BLI List", "shared_bli": "Shared BLI"},
        {
            0: "IANA's reserve",
            **_each((1, *range(3, 9), *range(13, 17), *range(20, 24)), "a segment type"),
            **_each((2, 10, 11, 12), "a deprecated segment type"),
            9: "Weight",
            17: "ELP",
            18: "Path MTU",
            19: "Segment List ID",
            24: "Path Segment",
            221: "Metric",
        },
    ),
    # Only what can stand in the attribute of a candidate path can be mistaken for the NRP.
    _NumberSpace(
        "BGP-LS TLV",
        65535,
        {"link_state_nrp": "NRP"},
        {
            **_each(range(256), "IANA's reserve"),
            **_each((256, 554, *range(512, 518), 1028, 1029), "a descriptor of the headend or the path"),
            **_each(range(1201, 1218), "a TLV of RFC 9857"),
            **_each((1250, 1252), "a TLV of RFC 9514"),
        },
    ),
)


def clashes(code_points: CodePoints) -> Iterator[tuple[str, str]]:
    """Each field of `code_points` whose number is taken, with a message that says by what."""
    defaults = CodePoints()
    for space in _SPACES:
        # A field at its default claims its number first, so that the override gets the blame.
        fields = sorted(space.ours, key=lambda field: getattr(code_points, field) != getattr(defaults, field))
        taken = dict(space.assigned)
        for field in fields:
            code, name = getattr(code_points, field), space.ours[field]
            if not 0 <= code <= space.highest:
                yield field, f"{name} cannot be {space.name} {code}: the highest is {space.highest}"
            elif (holder := taken.setdefault(code, name)) != name:
                yield field, f"{name} cannot be {space.name} {code}, which belongs to {holder}"
