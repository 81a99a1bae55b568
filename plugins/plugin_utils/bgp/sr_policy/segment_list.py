"""The value of a Segment List sub-TLV (RFC 9830, section 2.4.4), with the Metric and BLI of the drafts."""

from collections.abc import Iterable
from functools import lru_cache
from struct import Struct

from ...model.network import CodePoints
from ...model.policy import METRIC_TYPES, Metric, SegmentList, metric_name
from ..wire.layout import RESERVED, U8, U32, U64, EncodeError, Layout, flags, named
from ..wire.reader import Reader, Registry, Tlv
from .segments import SEGMENT_TLVS, encode_segments

WEIGHT = 9
MOST_BLI = 31  # entries of 8 octets under a length of one octet

# Here a length is one octet whatever the type. The rule for types from 128 belongs to the outer registry.
_HEADER = Struct("!BB")
METRIC_TYPE = named(U8, {code: name for name, code in METRIC_TYPES.items()})
RESERVED_OCTET = Layout(reserved=RESERVED)
_WEIGHT = Layout(flags=flags(""), reserved=RESERVED, weight=U32)
_METRIC = Layout(metric_type=METRIC_TYPE, flags=flags(""), value=U32)
_BLI = Layout(BLI=U64)


def _encode_weight(weight: int) -> bytes:
    return _HEADER.pack(WEIGHT, _WEIGHT.size) + _WEIGHT.pack(0, weight)


def _decode_weight(reader: Reader) -> int:
    return int(reader.read_all(_WEIGHT)[1])


def _encode_metric(metric: Metric, code: int) -> bytes:
    """draft-ietf-idr-sr-policy-metric-05. Unlike its neighbours, it opens with the metric type and not with flags."""
    return _HEADER.pack(code, _METRIC.size) + _METRIC.pack(metric.type, 0, metric.value)


def _decode_metric(reader: Reader) -> Metric:
    metric_type, _, value = reader.read_all(_METRIC)
    return Metric(metric_type, value)


def first_of_each_type(metrics: Iterable[Metric], reader: Reader) -> tuple[Metric, ...]:
    first: dict[int, Metric] = {}
    for metric in metrics:
        if first.setdefault(metric.type, metric) is not metric:
            reader.notes.warnings.append(
                f"metric {metric_name(metric.type)} is repeated with value {metric.value}; the first counts"
            )
    return tuple(first.values())


def _encode_bli_list(bli: tuple[int, ...], code: int) -> bytes:
    """draft-zhang-sr-policy-enhanced-detnet-01 draws the last segment's entry first."""
    if len(bli) > MOST_BLI:
        raise EncodeError(
            f"a BLI list holds {MOST_BLI} entries at most, and this one has {len(bli)}",
            "Use fewer segments, or shared-bli.",
        )
    return _HEADER.pack(code, len(bli) * _BLI.size) + b"".join(map(_BLI.pack, reversed(bli)))


def _decode_bli_list(reader: Reader) -> tuple[int, ...]:
    return tuple(reversed([reader.read(_BLI)[0] for _ in range(reader.expect_multiple(_BLI.size))]))


def _encode_shared_bli(bli: int, code: int) -> bytes:
    return _HEADER.pack(code, _BLI.size) + _BLI.pack(bli)


def _decode_shared_bli(reader: Reader) -> int:
    return int(reader.read_all(_BLI)[0])


def _bli_conflict(segment_list: SegmentList) -> str | None:
    """What is wrong with a list that has a BLI List."""
    if segment_list.shared_bli is not None:
        return "a segment list has both a BLI list and a shared BLI"
    if len(segment_list.bli) != len(segment_list.segments):
        return f"a list of {len(segment_list.segments)} segments has {len(segment_list.bli)} BLI entries"
    return None


def encode_segment_list(segment_list: SegmentList, code_points: CodePoints) -> bytes:
    """In the order that the drafts draw: BLI, weight, metrics, segments."""
    segments, weight, metrics, bli, shared_bli = segment_list
    value = b"\0"
    if bli:
        if conflict := _bli_conflict(segment_list):
            raise EncodeError(conflict, "Give one BLI for each segment, or shared-bli alone.")
        value += _encode_bli_list(bli, code_points.bli_list)
    elif shared_bli is not None:
        value += _encode_shared_bli(shared_bli, code_points.shared_bli)
    if weight is not None:
        value += _encode_weight(weight)
    for metric in metrics:
        value += _encode_metric(metric, code_points.metric)
    return value + encode_segments(segments)


@lru_cache(maxsize=8)
def _registry(code_points: CodePoints) -> Registry:
    known = {
        **SEGMENT_TLVS,
        WEIGHT: Tlv("Weight", _decode_weight),
        code_points.metric: Tlv("Metric", _decode_metric, "metrics"),
        code_points.bli_list: Tlv("BLI List", _decode_bli_list),
        code_points.shared_bli: Tlv("Shared BLI", _decode_shared_bli),
    }
    return Registry("segment list", lambda _: _HEADER, known)


def decode_segment_list(code_points: CodePoints, reader: Reader) -> SegmentList:
    reader.read(RESERVED_OCTET)
    found = _registry(code_points).read(reader)
    segment_list = SegmentList(
        tuple(found.get("segments", ())),
        found.get("Weight"),
        first_of_each_type(found.get("metrics", ()), reader),
        found.get("BLI List", ()),
        found.get("Shared BLI"),
    )
    if segment_list.bli and (conflict := _bli_conflict(segment_list)):
        reader.notes.warnings.append(f"{conflict}, which makes that list invalid")
    return segment_list
