"""A link's TE attributes (RFC 9552, RFC 8571, RFC 9104), also those that are for some applications alone (RFC 9294)."""

from collections.abc import Sequence
from functools import partial
from math import isfinite
from typing import Any, NamedTuple

from ....model.link_state import admin_groups
from ...wire.layout import RESERVED, RESERVED_2, U8, U32, Layout, flags
from ...wire.reader import Malformed, Reader, Tlv
from ..segment_lists import BANDWIDTH, registry
from .values import U24, number, repeated

APPLICATIONS = ("rsvp-te", "sr-policy", "lfa", "flex-algo")  # by their bits in the standard mask, from the top

_ANOMALOUS = flags("A")
_DELAY = Layout(flags=_ANOMALOUS, microseconds=U24)
_DELAY_RANGE = Layout(flags=_ANOMALOUS, minimum=U24, reserved=RESERVED, maximum=U24)
_VARIATION = Layout(reserved=RESERVED, microseconds=U24)
_LOSS = Layout(flags=_ANOMALOUS, units=U24)
_MASK_LENGTHS = Layout(standard_mask_length=U8, user_mask_length=U8, reserved=RESERVED_2)


class DelayRange(NamedTuple):
    min: int
    max: int


class TeAttributes(NamedTuple):
    """Delays are in microseconds, bandwidths in bytes a second, and loss in units of 0.000003%."""

    te_metric: int | None = None
    admin_group: tuple[int, ...] | None = None  # the numbers of the bits that are set
    extended_admin_group: tuple[int, ...] | None = None
    srlgs: tuple[int, ...] | None = None
    average_delay: int | None = None
    delay_range: DelayRange | None = None
    delay_variation: int | None = None
    loss: int | None = None
    maximum_bandwidth: int | None = None
    reservable_bandwidth: int | None = None
    unreserved_bandwidth: tuple[int, ...] | None = None
    residual_bandwidth: int | None = None
    available_bandwidth: int | None = None
    utilized_bandwidth: int | None = None


class ApplicationAttributes(NamedTuple):
    """One ASLA TLV. With both masks empty, it is for every application that has none of its own."""

    standard_mask: bytes
    user_mask: bytes
    te: TeAttributes

    @property
    def applications(self) -> tuple[str, ...]:
        first = int.from_bytes(self.standard_mask[:1])
        return tuple(name for bit, name in enumerate(APPLICATIONS) if first & 0x80 >> bit)


def read_admin_groups(reader: Reader) -> tuple[int, ...]:
    return admin_groups(repeated(U32, "groups", reader))


def _read_admin_group(reader: Reader) -> tuple[int, ...]:
    reader.expect(4)
    return read_admin_groups(reader)


def _last_number(layout: Layout, reader: Reader) -> int:
    return int.from_bytes(reader.read_all(layout)[-1])


def _read_delay_range(reader: Reader) -> DelayRange:
    _, least, most = reader.read_all(_DELAY_RANGE)
    return DelayRange(int.from_bytes(least), int.from_bytes(most))


def _read_bandwidths(count: int, reader: Reader) -> tuple[int, ...]:
    reader.expect(count * BANDWIDTH.size)
    values = [reader.read(BANDWIDTH)[0] for _ in range(count)]
    if not all(map(isfinite, values)):
        raise Malformed(f"{reader.name} is not a number")
    return tuple(map(round, values))


def _read_bandwidth(reader: Reader) -> int:
    return _read_bandwidths(1, reader)[0]


TE_TLVS = {
    1088: Tlv("Admin Group", _read_admin_group),
    1089: Tlv("Maximum Bandwidth", _read_bandwidth),
    1090: Tlv("Reservable Bandwidth", _read_bandwidth),
    1091: Tlv("Unreserved Bandwidth", partial(_read_bandwidths, 8)),
    1092: Tlv("TE Metric", number(U32, "metric")),
    1096: Tlv("SRLGs", partial(repeated, U32, "SRLG"), "srlgs"),
    1114: Tlv("Average Delay", partial(_last_number, _DELAY)),
    1115: Tlv("Delay Range", _read_delay_range),
    1116: Tlv("Delay Variation", partial(_last_number, _VARIATION)),
    1117: Tlv("Loss", partial(_last_number, _LOSS)),
    1118: Tlv("Residual Bandwidth", _read_bandwidth),
    1119: Tlv("Available Bandwidth", _read_bandwidth),
    1120: Tlv("Utilized Bandwidth", _read_bandwidth),
    1173: Tlv("Extended Admin Group", read_admin_groups),
}
_IN_AN_ASLA = registry("BGP-LS application-specific attributes", TE_TLVS)


def by_field(found: dict[str, Any]) -> dict[str, Any]:
    """What a registry has read, under the names of a record's fields: "TE Metric" goes to `te_metric`."""
    return {
        name.lower().replace(" ", "_"): tuple(value) if isinstance(value, list) else value
        for name, value in found.items()
    }


def take_te_attributes(fields: dict[str, Any]) -> TeAttributes:
    """Removes them from `fields`."""
    taken = {name: fields.pop(name) for name in TeAttributes._fields if name in fields}
    if "srlgs" in taken:
        taken["srlgs"] = tuple(srlg for each in taken["srlgs"] for srlg in each)
    return TeAttributes(**taken)


def read_application_attributes(reader: Reader) -> ApplicationAttributes:
    standard_size, user_size = reader.read(_MASK_LENGTHS)
    standard, user = reader.take(standard_size, "standard mask"), reader.take(user_size, "user mask")
    return ApplicationAttributes(standard, user, take_te_attributes(by_field(_IN_AN_ASLA.read(reader))))


def for_sr_policy(top_level: TeAttributes, specific: Sequence[ApplicationAttributes]) -> TeAttributes:
    """Those of the ASLAs with SR Policy's bit, or else of those with empty masks (RFC 9479, section 4.2).

    What these do not state is taken from the top-level TLVs.
    """
    chosen = [each.te for each in specific if "sr-policy" in each.applications]
    chosen = chosen or [each.te for each in specific if not each.standard_mask and not each.user_mask]
    if any(each.admin_group is not None or each.extended_admin_group is not None for each in chosen):
        top_level = top_level._replace(admin_group=None, extended_admin_group=None)  # two forms of one attribute
    stated = (each._asdict().items() for each in reversed(chosen))
    return top_level._replace(**{name: value for each in stated for name, value in each if value is not None})
