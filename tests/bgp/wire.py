"""Messages put together by hand from the RFCs' figures, with nothing from the encoder."""

import struct

from plugins.plugin_utils.bgp.decode import decode_update
from plugins.plugin_utils.model.network import CodePoints

DEFAULTS = CodePoints()


def octets(*parts):
    """Hex text and bytes, joined."""
    return b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)


def sized(opening, length_size, *parts):
    value = octets(*parts)
    return octets(opening, len(value).to_bytes(length_size), value)


def attribute(flags_and_type, *parts):
    flags, code = bytes.fromhex(flags_and_type)
    if len(octets(*parts)) > 255:
        return sized(bytes([flags | 0x10, code]), 2, *parts)
    return sized(flags_and_type, 1, *parts)


def message(message_type, *parts):
    body = octets(*parts)
    return b"\xff" * 16 + (19 + len(body)).to_bytes(2) + bytes([message_type]) + body


def update(*attributes):
    return message(2, sized("0000", 2, *attributes))


NLRI = "60 00000007 00000064 c0000202"  # distinguisher 7, color 100, endpoint 192.0.2.2
ORIGIN, AS_PATH, LOCAL_PREF = "4001 01 00", "4002 00", "4005 04 00000064"
TARGET = "c010 08 0102 c0000201 0000"  # 192.0.2.1:0
NO_ADVERTISE = "c008 04 ffffff02"
PREFERENCE = "0c06 0000 000000c8"  # 200
LABEL = "0106 0000 03e810ff"  # 16001


def reach(*nlris, family="0001 49", next_hop="c00002fe"):
    return attribute("800e", sized(family, 1, next_hop), "00", *nlris)


def tunnel(*sub_tlvs):
    return attribute("c017", sized("000f", 2, *sub_tlvs))


def segment_list(*sub_tlvs):
    return sized("80", 2, "00", *sub_tlvs)


def announcement(**changes):
    """A sound announcement, with attributes replaced, added, or left out as None."""
    attributes = {
        "reach": reach(NLRI),
        "origin": ORIGIN,
        "as_path": AS_PATH,
        "local_pref": LOCAL_PREF,
        "target": TARGET,
        "tunnel": tunnel(PREFERENCE, segment_list(LABEL)),
    }
    return update(*filter(None, (attributes | changes).values()))


def with_sub_tlvs(*sub_tlvs):
    return announcement(tunnel=tunnel(*sub_tlvs))


def tlv(code, *parts):
    return sized(code.to_bytes(2), 2, *parts)


HEADEND = tlv(256, tlv(512, "0000fde8"), tlv(516, "c0000201"), tlv(1028, "c0000201"))
DESCRIPTOR = tlv(554, "02 00 0000 c0000202 00000064 0000fde8 c00002fe 00000007")
STATE = tlv(1202, "80 00 5900 000000c8")  # active, evaluated, valid, from a controller


def path_nlri(*tlvs):
    return tlv(5, "09 0000000000000000", *(tlvs or (HEADEND, DESCRIPTOR)))


def link_state(*tlvs, nlri=None):
    state = [attribute("801d", *tlvs)] if tlvs else []
    return update(
        reach(nlri or path_nlri(), family="4004 47", next_hop="c0000201"), ORIGIN, AS_PATH, LOCAL_PREF, *state
    )


def decode(data, code_points=DEFAULTS, **session):
    return decode_update(data, code_points, **session)


def ip(sequence, payload, *, syn=False, ports=(50000, 179), version=4, reply=False):
    """A TCP segment between ::1 and ::2, or 10.0.0.1 and 10.0.0.2, without checksums."""
    step = -1 if reply else 1
    tcp = (
        struct.pack("!HHIIBBHI", *ports[::step], sequence % 2**32, 0, 0x50, 0x02 if syn else 0x10, 0xFFFF, 0) + payload
    )
    if version == 6:
        return octets("60000000", len(tcp).to_bytes(2), "0640", *[(1).to_bytes(16), (2).to_bytes(16)][::step], tcp)
    return octets("4500", (20 + len(tcp)).to_bytes(2), "00000000 4006 0000", *["0a000001", "0a000002"][::step], tcp)


def ethernet(packet):
    return octets("00" * 12, "86dd" if packet[0] >> 4 == 6 else "0800", packet).ljust(60, b"\0")


def pcap(frames, link_type=1, order="<"):
    records = (struct.pack(f"{order}IIII", 0, 0, len(frame), len(frame)) + frame for frame in frames)
    return struct.pack(f"{order}IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 0xFFFF, link_type) + b"".join(records)


# BGP-LS topology: a link NLRI with its protocol and identifier, and no descriptors.
LINK_UPDATE = update(
    "4001 01 00", "4002 00", "4005 04 00000064", "800e 16 4004 47 04 c0000201 00", "0002 0009 02 0000000000000000"
)
