"""What a platform provides."""

from abc import ABC, abstractmethod

from ..capabilities.features import Capabilities, Feature, PathKind
from ..capabilities.fit import fit_headend
from ..capabilities.gap import Gap
from ..capabilities.rules import No
from ..dialects.base import Dialect, Overrides, Transport
from ..dialects.releases import Release, release_numbers
from ..model.network import CodePoints, Extension, Headend
from ..model.problem import Where


class Platform(ABC):
    name: str
    transports: tuple[Transport, ...]  # the first is the default
    extensions: frozenset[Extension]  # the drafts' sub-TLVs that it reads
    network_os: tuple[str, ...] = ()  # the last part of each ansible_network_os that stands for it
    is_reference = False  # it holds our own YANG, and so can express and report all of an intent

    @property
    def breaks_ties_by_metric(self) -> bool:
        """Whether its BGP can choose between next hops by a policy's metric, as the metric draft has it."""
        return True

    def takes_metric(self, kind: PathKind, name: str | int, *, is_preferred: bool) -> bool:
        """Whether a segment list may have a metric of this type, which may be the one that the headend prefers."""
        return True

    @abstractmethod
    def fit(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        """The headend without what this platform cannot honour, and a gap for each thing that is left out.

        A BGP path keeps a template that the platform honours by other means than the Template ID sub-TLV.
        """

    @abstractmethod
    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        """`transport` is one of `transports`."""

    def release_gaps(self, headend: Headend) -> list[Gap]:
        """What a fitted headend needs, and the release that it states does not have."""
        if (release := headend.release) is None:
            return []
        where = Where().headend(headend.name).leaf("release")
        dialect = self.dialect(self.transports[0], Overrides()).for_release(Release(release))
        if (history := dialect.model.history) is None:
            message = f"release has no effect on {self.name}, where every release gets the same configuration"
            return [Gap(where, message, "Remove it.", caution=True)]
        if not release_numbers(release):
            remedy = f"Write three numbers, such as {history.nodes[-1].release}."
            return [Gap(where, f"{release!r} does not name a release of {self.name}", remedy, fatal=True)]
        lacks = dialect.release_lacks(dialect.from_model(headend)) if dialect.absent_nodes() else []
        remedy = "Do without that, or upgrade the router and correct release."
        return [Gap(where, f"{self.name} {release} lacks {each}", remedy, fatal=True) for each in lacks]


class Vendor(Platform):
    """A platform that declares its capabilities. One with rules that data cannot say also overrides `refine`."""

    capabilities: Capabilities

    @property
    def breaks_ties_by_metric(self) -> bool:
        return not isinstance(self.capabilities.general[Feature.METRIC_PREFERENCE], No)

    def takes_metric(self, kind: PathKind, name: str | int, *, is_preferred: bool) -> bool:
        """A vendor holds a metric only for BGP's tie-break."""
        rules = self.capabilities.by_kind.get(kind)
        return is_preferred and rules is not None and rules[Feature.METRICS].allows(name)

    def fit(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        fitted, gaps = fit_headend(headend, self.name, self.capabilities)
        refined, more_gaps = self.refine(fitted, code_points)
        return refined, gaps + more_gaps

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        """As `fit`, for a headend that already keeps to the capabilities."""
        return headend, []
