"""What a candidate path names by number: templates and network resource partitions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Bfd:
    seamless: bool | None = None
    min_tx_interval: int | None = None  # milliseconds
    min_rx_interval: int | None = None  # milliseconds
    detect_multiplier: int | None = None
    remote_discriminator: int | None = None


@dataclass(frozen=True)
class Ifit:
    loss: bool | None = None
    delay: bool | None = None
    mode: Literal["end-to-end", "hop-by-hop"] | None = None
    interval: int | None = None  # seconds


@dataclass(frozen=True)
class Template:
    """A switch that is None is left to the router; one that is False is turned off."""

    id: int
    name: str | None = None
    description: str | None = None
    advertise_name: bool = False
    hot_standby: bool | None = None
    traffic_statistics: bool | None = None
    bfd: Bfd = Bfd()
    ifit: Ifit = Ifit()
    # YANG nodes that have no field above, such as a user's augments: RFC 7951 member name to value.
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)
    external: bool = False  # the router's operator defines it, and we know only its ID

    def __str__(self) -> str:
        return f"{self.id} ({self.name})" if self.name else str(self.id)


@dataclass(frozen=True)
class Nrp:
    id: int
    name: str | None = None
    description: str | None = None
    external: bool = False  # the router's operator defines it, and we know only its ID

    def __str__(self) -> str:
        return f"{self.id} ({self.name})" if self.name else str(self.id)
