"""What FRR's pathd can express."""

from ...capabilities.features import BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, Capabilities, Feature
from ...capabilities.rules import YES, Between, No, OneOf, Text, Yes
from .dynamic import BOUNDED, METRICS
from .objects import LONGEST, NOT_IN_A_WORD, PREFIX
from .segments import ALGORITHMS

_NO_BGP = No("FRR lacks the BGP SR Policy family. Set delivery: static.")
_NO_SRV6 = No("Use SR-MPLS labels, with delivery: static.")

CAPABILITIES = Capabilities(
    everywhere={
        Feature.TEMPLATE: No("Remove it. pathd has no BFD, protection or statistics for a policy."),
        Feature.POLICY_NAME: Text(LONGEST - len(PREFIX), NOT_IN_A_WORD),
        Feature.PATH_NAME: Text(LONGEST, NOT_IN_A_WORD),
    },
    paths={
        BGP_MPLS: _NO_BGP,
        BGP_SRV6: _NO_SRV6,
        STATIC_MPLS: {
            Feature.NULL_ENDPOINT: YES,
            Feature.BINDING_LABEL: Between(16, 1048575),
            Feature.LISTS: Between(1, 1, "Keep one list, or give each a policy with a color of its own."),
            # pathd takes a longer list, logs an error, and leaves the policy's old labels in the kernel.
            Feature.SEGMENTS: Between(1, 16, "Shorten the list with the binding SID of a policy further on."),
            Feature.SEGMENT_TYPE: OneOf(("A", "C", "E", "F"), "Give the segment as a label."),
            Feature.ALGORITHM: OneOf(ALGORITHMS, "Give the segment as the label of that algorithm's SID."),
            Feature.LABEL: Between(16, 1048575, "Leave the reserved label out."),
            Feature.DYNAMIC: No("pathd computes no paths. Set pce: true, or give the path segment-lists."),
            Feature.PCE: YES,
            Feature.PCE_REPORT: Yes("always"),
            Feature.MINIMIZE: OneOf(tuple(METRICS)),
            Feature.BOUND: OneOf(BOUNDED),
            Feature.MAX_SEGMENTS: YES,
            Feature.AFFINITY_BIT: Between(0, 31, "Use a bit from 0 to 31: PCEP's masks have no others."),
            Feature.AFFINITY_NAME: No("Give the affinity's bit, from 0 to 31."),
        },
        STATIC_SRV6: _NO_SRV6,
    },
)
