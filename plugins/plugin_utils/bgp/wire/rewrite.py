"""What a speaker does to UPDATEs of our own making, without decoding them."""

from collections.abc import Iterable, Iterator

from .framing import (
    AS_SEQUENCE,
    ATTRIBUTES_OFFSET,
    EXTENDED_LENGTH,
    INTERNAL,
    ORIGIN_IGP,
    Attribute,
    attribute,
    withdrawal,
)
from .framing import update as frame_update
from .layout import EncodeError
from .message import AS_TRANS, IPV4_SR_POLICY, Family

# The worst case is a 4-octet AS toward a 2-octet peer: AS_PATH grows by 4, AS4_PATH takes 9, and LOCAL_PREF frees 7.
EXTERNAL_GROWTH = 6


def nlri_of(update: bytes) -> tuple[int, bytes]:
    """The AFI and the NLRI that an UPDATE announces. Together they are the route's key."""
    start, end = _reach(update)
    next_hop_length = update[start + 3]
    return int.from_bytes(update[start : start + 2]), update[start + 5 + next_hop_length : end]


def withdrawals(afi: int, nlris: Iterable[bytes]) -> Iterator[bytes]:
    """An UPDATE for each SR Policy NLRI.

    BGP allows many in one. But GoBGP takes the rest of the attribute for an NLRI's endpoint, so it would act on only
    the last, and keep the other routes without a word.
    """
    family = Family(afi, IPV4_SR_POLICY.safi)
    return (withdrawal(family, nlri) for nlri in nlris)


def end_of_rib(afi: int, safi: int) -> bytes:
    """RFC 4724, section 2."""
    return withdrawal(Family(afi, safi), b"")


def for_external_peer(update: bytes, asn: int, four_octet_as: bool) -> bytes:
    """The UPDATE with our AS in its path and without LOCAL_PREF. A withdrawal has neither, and stays as it is."""
    if update[ATTRIBUTES_OFFSET + 1 : ATTRIBUTES_OFFSET + 2] == bytes([Attribute.MP_UNREACH_NLRI]):
        return update
    _, end = _reach(update)
    if not update.startswith(INTERNAL, end):
        raise _foreign()
    as4_path = b""
    if four_octet_as:
        as_path = _path(Attribute.AS_PATH, asn, 4)
    elif asn <= 0xFFFF:
        as_path = _path(Attribute.AS_PATH, asn, 2)
    else:  # RFC 6793, section 4.2.2
        as_path, as4_path = _path(Attribute.AS_PATH, AS_TRANS, 2), _path(Attribute.AS4_PATH, asn, 4)
    return frame_update(update[ATTRIBUTES_OFFSET:end] + ORIGIN_IGP + as_path + update[end + len(INTERNAL) :] + as4_path)


def _path(code: Attribute, asn: int, size: int) -> bytes:
    return attribute(code, bytes((AS_SEQUENCE, 1)) + asn.to_bytes(size))


def _reach(update: bytes) -> tuple[int, int]:
    """Where the value of MP_REACH_NLRI, always our first attribute, starts and ends."""
    at = ATTRIBUTES_OFFSET
    if len(update) < at + 4 or update[at + 1] != Attribute.MP_REACH_NLRI:
        raise _foreign()
    start = at + (4 if update[at] & EXTENDED_LENGTH else 3)
    end = start + int.from_bytes(update[at + 2 : start])
    if not start + 5 <= end <= len(update):
        raise _foreign()
    return start, end


def _foreign() -> EncodeError:
    return EncodeError("this is not an announcement as srte encodes it", "Build the routes from the intent again.")
