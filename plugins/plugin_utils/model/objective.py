"""What a path is to minimize, and the constraints on it (RFC 9256, section 5.2)."""

from typing import Literal, NamedTuple

DataPlane = Literal["mpls", "srv6"]
Affinity = int | str  # its bit, or its name

UNSPECIFIED = "unspecified"  # for `minimize`: whoever computes the path uses its own default


class Margin(NamedTuple):
    """How much more a path with fewer segments may cost."""

    value: int
    relative: bool = False  # in percent; otherwise in the metric's unit

    def __str__(self) -> str:
        return f"{self.value}%" if self.relative else str(self.value)


class Bound(NamedTuple):
    metric: str  # the name of its type
    value: int  # a delay is in microseconds


class Disjoint(NamedTuple):
    """From another path of the policy, or within a group that a PCE keeps apart."""

    type: str = "link"
    preference: int | None = None
    group: int | None = None


class Objective(NamedTuple):
    pce: bool = False  # the headend's PCE computes the path, and not the headend
    data_plane: DataPlane = "mpls"
    minimize: str | int | None = None  # a metric type as an intent writes it, or UNSPECIFIED
    margin: Margin | None = None
    max_segments: int | None = None
    bounds: tuple[Bound, ...] = ()  # in order of name
    include_any: tuple[Affinity, ...] = ()  # these five are sorted, numbers first
    include_all: tuple[Affinity, ...] = ()
    exclude_any: tuple[Affinity, ...] = ()
    exclude_nodes: tuple[str, ...] = ()
    exclude_srlgs: tuple[int, ...] = ()
    via: tuple[str, ...] = ()
    disjoint: Disjoint | None = None
    algorithm: int | None = None
    anycast_sid_inclusion: bool = False

    @property
    def computed_by(self) -> Literal["pce", "headend"]:
        return "pce" if self.pce else "headend"

    @property
    def affinities(self) -> tuple[Affinity, ...]:
        return (*self.include_any, *self.include_all, *self.exclude_any)

    @property
    def follows_preference(self) -> bool:
        """Whether the headend's metric preference decides what to minimize. A Flex-Algo has a metric of its own."""
        return self.minimize is None and (self.algorithm or 0) < 128

    def minimized(self, preferred: str | int | None) -> str | int:
        """The metric to minimize, given the headend's metric preference for the color."""
        if self.follows_preference:
            return "igp" if preferred is None else preferred
        return UNSPECIFIED if self.minimize is None else self.minimize
