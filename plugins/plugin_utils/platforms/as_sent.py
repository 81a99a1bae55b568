"""Rules for BGP paths on a platform whose sources do not say which options of RFC 9830 it honours."""

from .capabilities import Feature, Rules
from .rules import Yes

# They are standard, so they are sent as the intent states them, and the support table says what we do not know.
AS_SENT: Rules = dict.fromkeys(
    (
        *(Feature.PRIORITY, Feature.ENLP, Feature.SPECIFIED_BSID_ONLY, Feature.DROP_UPON_INVALID, Feature.VERIFY),
        *(Feature.TRAFFIC_CLASS, Feature.TTL, Feature.SID_STRUCTURE, Feature.BINDING_STRUCTURE),
    ),
    Yes("unverified"),
)
