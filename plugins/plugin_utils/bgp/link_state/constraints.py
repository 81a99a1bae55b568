"""The constraints of a reported path (RFC 9857, section 5.6). An intent has none: they are only checked and shown."""

from functools import partial

from ..sr_policy.segment_list import METRIC_TYPE
from ..wire.layout import RESERVED, RESERVED_2, U8, U16, U32, Layout, flags
from ..wire.reader import Reader, Tlv
from .segment_lists import BANDWIDTH, fixed, registry

_CONSTRAINTS = Layout(flags=flags("DPUATSFH", 2), reserved=RESERVED_2, MTID=U16, algorithm=U8, padding=RESERVED)
_AFFINITY = Layout(exclude_any_words=U8, include_any_words=U8, include_all_words=U8, reserved=RESERVED)
_MASKS = (Layout(exclude_any=U32), Layout(include_any=U32), Layout(include_all=U32))
_SRLG = Layout(SRLG=U32)
_DISJOINT_GROUP = Layout(request=flags("SNLFI"), status=flags("SNLFIX"), reserved=RESERVED_2)
_BIDIRECTIONAL_GROUP = Layout(flags=flags("RC", 2), reserved=RESERVED_2)
_GROUP_ID = Layout(identifier=U32)
_METRIC = Layout(metric_type=METRIC_TYPE, flags=flags("OMAB"), reserved=RESERVED_2, margin=U32, bound=U32)


def _read_affinity(reader: Reader) -> None:
    sizes = reader.read(_AFFINITY)
    reader.expect(_AFFINITY.size + 4 * sum(sizes))
    for words, mask in zip(sizes, _MASKS, strict=True):
        for _ in range(words):
            reader.read(mask)


def _read_srlgs(reader: Reader) -> None:
    for _ in range(reader.expect_multiple(_SRLG.size)):
        reader.read(_SRLG)


def _read_group(opening: Layout, reader: Reader) -> None:
    reader.read(opening)
    if reader.left > _GROUP_ID.size:
        reader.rest("PCEP association object")
    else:
        reader.read(_GROUP_ID)


_SUB_TLVS = registry(
    "BGP-LS constraints",
    {
        1208: Tlv("Affinity", _read_affinity),
        1209: Tlv("SRLG", _read_srlgs),
        1210: Tlv("Bandwidth", fixed(BANDWIDTH)),
        1211: Tlv("Disjoint Group", partial(_read_group, _DISJOINT_GROUP)),
        1214: Tlv("Bidirectional Group", partial(_read_group, _BIDIRECTIONAL_GROUP)),
        1215: Tlv("Metric Constraint", fixed(_METRIC), "metrics"),
    },
)


def read_constraints(reader: Reader) -> None:
    reader.read(_CONSTRAINTS)
    _SUB_TLVS.read(reader)
