"""Fixed runs of fields. One layout serves the encoder, the decoder and the labels of a hex dump."""

from collections.abc import Callable
from socket import AF_INET, AF_INET6, inet_ntop, inet_pton
from struct import Struct, calcsize
from typing import Any, NamedTuple

from ...model.errors import SrteError


class EncodeError(SrteError):
    """The wire has no form for this."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message = message
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.message}. {self.remedy}"


def misfit(error: Exception) -> EncodeError:
    """The error for what struct refuses: a number out of range, or a value too long for its length field."""
    return EncodeError(
        f"a number or a length does not fit its field ({error})",
        "Keep each number in its range, and the UPDATE within 4,096 octets.",
    )


def pack_address(address: str) -> bytes:
    try:
        return inet_pton(AF_INET6 if ":" in address else AF_INET, address)
    except (OSError, ValueError):
        raise EncodeError(f"{address!r} is not an IP address", "Write an IPv4 or IPv6 address.") from None


def pack_sized_address(address: str | None, size: int, what: str) -> bytes:
    """For a field that holds one family only, which struct would pad or cut without a word."""
    if address is None or len(packed := pack_address(address)) != size:
        family = "IPv4" if size == 4 else "IPv6"
        raise EncodeError(f"{what} is {address or 'missing'}", f"Set it to an {family} address.")
    return packed


def address_text(octets: bytes) -> str:
    return inet_ntop(AF_INET if len(octets) == 4 else AF_INET6, octets)


def pack_name(name: str) -> bytes:
    """Names are ASCII (RFC 9256, section 2.1). Latin-1 lets any other octets that we receive go out unchanged."""
    try:
        return name.encode("latin-1")
    except UnicodeEncodeError:
        raise EncodeError(f"the name {name!r} is not ASCII", "Use printable ASCII.") from None


def name_text(octets: bytes) -> str:
    return octets.decode("latin-1")


class FieldKind(NamedTuple):
    """A field's format for struct, and how its octets are shown to a person."""

    format: str
    show: Callable[[bytes], int | str] = int.from_bytes

    @property
    def size(self) -> int:
        return calcsize(f"!{self.format}")


U8, U16, U32, U64 = FieldKind("B"), FieldKind("H"), FieldKind("I"), FieldKind("Q")
RESERVED, RESERVED_2 = FieldKind("x"), FieldKind("2x")
IPV4, IPV6 = FieldKind("4s", address_text), FieldKind("16s", address_text)


def flags(letters: str, size: int = 1) -> FieldKind:
    """Flags by their letters from the top bit down. A dot is an undefined bit."""

    def show(octets: bytes) -> str:
        bits = f"{int.from_bytes(octets):0{size * 8}b}"
        named = "".join(letter for letter, bit in zip(letters, bits, strict=False) if bit == "1" and letter != ".")
        return f"0x{octets.hex()} {named}".rstrip()

    return FieldKind("B" if size == 1 else "H", show)


def named(kind: FieldKind, names: dict[int, str]) -> FieldKind:
    def show(octets: bytes) -> int | str:
        number = int.from_bytes(octets)
        return f"{number} ({names[number]})" if number in names else number

    return FieldKind(kind.format, show)


class Layout:
    """Reserved fields are sent as zero, and are absent from what is packed and unpacked."""

    def __init__(self, **fields: FieldKind) -> None:
        struct = Struct("!" + "".join(kind.format for kind in fields.values()))
        self.fields = fields
        self.size = struct.size
        self.pack: Callable[..., bytes] = struct.pack
        self.unpack_from: Callable[[bytes, int], tuple[Any, ...]] = struct.unpack_from
