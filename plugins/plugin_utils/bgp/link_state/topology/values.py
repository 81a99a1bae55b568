"""The plain values that many TLVs of the topology hold."""

from collections.abc import Callable
from functools import cache

from ...wire.layout import FieldKind, Layout, address_text, name_text
from ...wire.reader import Reader

U24 = FieldKind("3s")


@cache
def _single(kind: FieldKind, name: str) -> Layout:
    return Layout(**{name: kind})


def number(kind: FieldKind, name: str) -> Callable[[Reader], int]:
    return lambda reader: int(reader.read_all(_single(kind, name))[0])


def address(kind: FieldKind) -> Callable[[Reader], str]:
    return lambda reader: address_text(reader.read_all(_single(kind, "address"))[0])


def repeated(kind: FieldKind, name: str, reader: Reader) -> tuple[int, ...]:
    layout = _single(kind, name)
    return tuple(reader.read(layout)[0] for _ in range(reader.expect_multiple(layout.size))) if reader.left else ()


def read_name(reader: Reader) -> str:
    return name_text(reader.rest("name", name_text))


def igp_id_text(octets: bytes) -> str:
    """As routers show it: 0000.0000.0001, 192.0.2.1, or for a pseudonode 0000.0000.0001.03, 192.0.2.1-10.0.0.1."""
    if len(octets) in (4, 8):
        return "-".join(address_text(octets[at : at + 4]) for at in range(0, len(octets), 4))
    return octets.hex(".", -2)
