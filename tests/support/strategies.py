"""Hypothesis strategies for the model. Each value is valid, and spelt the one way that a decoder gives back."""

from socket import AF_INET, AF_INET6, inet_ntop

from hypothesis import strategies as st

from plugins.plugin_utils.model.policy import (
    ENLP_VALUES,
    METRIC_TYPES,
    SRV6_SEGMENT_TYPES,
    BindingSid,
    CandidatePath,
    Metric,
    Segment,
    SegmentList,
    SidStructure,
)
from plugins.plugin_utils.model.route import ListReport, PathReport, Route


def made(kind, *args, **kwargs):
    """Unlike st.builds on a named tuple, it leaves the fields that are not given at their defaults."""
    return st.builds(lambda *values, **named: kind(*values, **named), *args, **kwargs)


def maybe(strategy):
    return st.none() | strategy


def tuples_of(strategy, least=0, most=3, **options):
    return st.lists(strategy, min_size=least, max_size=most, **options).map(tuple)


uint8, uint32, uint64 = (st.integers(0, 2**bits - 1) for bits in (8, 32, 64))
positive32 = st.integers(1, 2**32 - 1)
nrp_ids = st.integers(1, 2**32 - 2)
labels = st.integers(0, 2**20 - 1)
binding_labels = st.integers(16, 2**20 - 1)
names = st.text(st.characters(min_codepoint=0x20, max_codepoint=0x7E), min_size=1, max_size=40)
ipv4 = positive32.map(lambda number: inet_ntop(AF_INET, number.to_bytes(4)))
ipv6 = st.integers(1, 2**128 - 1).map(lambda number: inet_ntop(AF_INET6, number.to_bytes(16)))
endpoints = ipv4 | ipv6 | st.sampled_from(["0.0.0.0", "::"])
structures = made(SidStructure, st.integers(0, 0xFFFF), *[st.integers(0, 32)] * 4)
metrics = made(Metric, st.sampled_from([*METRIC_TYPES.values(), 128, 255]), uint32)

_INTERFACES = {
    "local_address": ipv6,
    "local_interface_id": uint32,
    "remote_address": maybe(ipv6),
    "remote_interface_id": maybe(positive32),
}
_DESCRIPTORS = {
    "A": {},
    "B": {},
    "C": {"node": ipv4, "algorithm": maybe(uint8)},
    "D": {"node": ipv6, "algorithm": maybe(uint8)},
    "E": {"node": ipv4, "local_interface_id": uint32},
    "F": {"local_address": ipv4, "remote_address": ipv4},
    "G": _INTERFACES,
    "H": {"local_address": ipv6, "remote_address": ipv6},
    "I": {"node": ipv6, "algorithm": maybe(uint8)},
    "J": {**_INTERFACES, "algorithm": maybe(uint8)},
    "K": {"local_address": ipv6, "remote_address": ipv6, "algorithm": maybe(uint8)},
}


def _segments_of(letter):
    if letter in SRV6_SEGMENT_TYPES:
        sid = {"sid": ipv6, "structure": maybe(structures)}
    else:
        sid = {"label": labels, "traffic_class": maybe(st.integers(1, 7)), "ttl": maybe(st.integers(0, 254))}
    choices = [sid] if letter in "AB" else [sid, {}]
    return st.one_of(
        made(Segment, st.just(letter), verify=st.booleans(), **_DESCRIPTORS[letter], **fields) for fields in choices
    )


mpls_segments = st.one_of(_segments_of(letter) for letter in "ACDEFGH")
srv6_segments = st.one_of(_segments_of(letter) for letter in "BIJK")


@st.composite
def segment_lists(draw):
    segments = draw(tuples_of(mpls_segments, 1, 4) | tuples_of(srv6_segments, 1, 4))
    plain = SegmentList(
        segments, draw(maybe(positive32)), draw(tuples_of(metrics, unique_by=lambda metric: metric.type))
    )
    bli = st.fixed_dictionaries({"bli": tuples_of(uint64, len(segments), len(segments))})
    return plain._replace(**draw(st.just({}) | bli | st.fixed_dictionaries({"shared_bli": uint64})))


candidate_paths = made(
    CandidatePath, uint32, tuples_of(segment_lists(), 1), maybe(names), maybe(uint32), maybe(nrp_ids)
)
binding_sids = st.one_of(
    made(BindingSid, maybe(binding_labels), st.booleans(), st.booleans()),
    made(BindingSid, ipv6, st.booleans(), st.booleans(), maybe(structures)),
)
routes = made(
    Route,
    uint32,
    positive32,
    endpoints,
    tuples_of(ipv4),
    candidate_paths,
    maybe(names),
    maybe(binding_sids),
    maybe(uint8),
    maybe(st.sampled_from(list(ENLP_VALUES.values()))),
    maybe(names),
).map(lambda route: route._replace(template_name=None) if route.path.template is None else route)


def _as_reported(segment_list):
    """Less what BGP-LS has no field for."""
    segments = tuple(
        segment._replace(
            verify=False, traffic_class=None, ttl=None, algorithm=None if segment.type in "JK" else segment.algorithm
        )
        for segment in segment_list.segments
    )
    return SegmentList(segments, segment_list.weight or 1, segment_list.metrics)


path_reports = made(
    PathReport,
    router_id=ipv4,
    color=positive32,
    endpoint=endpoints,
    origin=st.sampled_from(["pcep", "bgp", "configuration"]),
    originator_asn=uint32,
    originator=endpoints,
    discriminator=uint32,
    preference=uint32,
    valid=st.booleans(),
    active=st.booleans(),
    standby=st.booleans(),
    lists=tuples_of(made(ListReport, segment_lists().map(_as_reported), st.booleans())),
    nrp=maybe(nrp_ids),
    name=maybe(names),
    policy_name=maybe(names),
    binding_sid=maybe(binding_labels | ipv6),
    priority=uint8,
)
