"""What makes a segment list unusable (RFC 9256, section 5.1).

There is no topology here. Every SID counts as reachable unless it is named among the failed.
"""

from collections.abc import Set

from .policy import Segment, SegmentList

Sid = int | str  # a label, or the canonical text of an SRv6 SID or of an address that a segment names


def sids_of(segment: Segment) -> tuple[Sid, ...]:
    """The labels, SIDs and addresses whose failure makes the segment unusable."""
    named = (segment.label, segment.sid, segment.node, segment.local_address, segment.remote_address)
    return tuple(sid for sid in named if sid is not None)


def flaw_of(segment_list: SegmentList) -> str | None:
    """Why the list could not be used in any network."""
    segments = segment_list.segments
    if not segments:
        return "it is empty"
    if segment_list.weight == 0:
        return "its weight is 0"
    if len({segment.data_plane for segment in segments}) > 1:
        return "it mixes SR-MPLS and SRv6"
    # The BLI draft has no error rules. Guessing which value goes with which segment would break a latency bound.
    if segment_list.bli and segment_list.shared_bli is not None:
        return "it has both a BLI list and a shared BLI"
    if segment_list.bli and len(segment_list.bli) != len(segments):
        return f"it has {len(segment_list.bli)} BLI values for {len(segments)} segments"
    return None


def failure_of(segment_list: SegmentList, failed: Set[Sid]) -> str | None:
    if not failed:
        return None
    hit = (sid for segment in segment_list.segments for sid in sids_of(segment) if sid in failed)
    return next((f"{sid} has failed" for sid in hit), None)
