"""How much of a capture is read. It is held in memory whole, because its TCP segments can be in any order."""

from ...model.errors import SrteError

# 100,000 routes are about 15 MB as raw bytes, 25 MB as a pcap file and 45 MB as hex text.
MAX_BYTES = 128 * 2**20
MAX_MESSAGES = 1_000_000
MAX_PACKETS = 1_000_000  # of any protocol
MAX_LINES = 4_000_000  # of hex text
MAX_PACKET_BYTES = 2**20  # four times what tcpdump captures of one packet
MAX_HEADERS = 32  # in one packet, as of tunnels inside tunnels

REMEDY = "Keep only the BGP session (tcpdump -r FILE -w SMALLER tcp port 179), or split the file."


class OverLimit(SrteError):
    """Unlike damage, this costs the whole file: its first part alone would show routes that were withdrawn later."""

    def __init__(self, what: str, remedy: str = REMEDY) -> None:
        super().__init__(f"{what}, the limit for a capture.\n  {remedy}")
