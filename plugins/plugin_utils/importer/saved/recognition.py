"""Telling a saved configuration's platform, by which one understands most of it."""

from collections.abc import Iterator
from typing import NamedTuple

from ...dialects.base import Overrides
from ...dialects.netconf import XmlDialect
from ...model.errors import SrteError
from ...model.problem import listing
from ...platforms import platform_named, platform_names
from ..sources import Configuration, Hints
from .forms import SavedText
from .limits import OverLimit
from .signs import has_banner_of, likeness, possible_platforms, refuse_unsupported


class NoSrPolicy(SrteError):
    """A file in which no platform finds anything."""


class _Reading(NamedTuple):
    """How much of a text one platform understands. FRR and IOS XR, for one, share their outer commands."""

    configuration: Configuration
    policies: int = 0  # with the on-demand colors
    objects: int = 0
    top_elements: int = 0
    has_banner: bool = False
    skipped: int = 0
    error: SrteError | None = None

    @property
    def platform(self) -> str:
        return self.configuration.platform.name

    @property
    def finds_something(self) -> bool:
        return bool(self.policies or self.objects or self.top_elements or (self.has_banner and self.skipped))

    @property
    def score(self) -> tuple[int, ...]:
        return self.policies, self.objects, self.top_elements, self.has_banner, -self.skipped


def recognise(name: str, text: str, hints: Hints) -> Configuration:
    saved = SavedText(text)
    if saved.transport == "cli":
        refuse_unsupported(saved.text)
    readings = list(_readings(name, saved, hints))
    highest = max((each.score for each in readings if each.finds_something), default=None)
    best = [each for each in readings if each.finds_something and each.score == highest]
    if name in hints.platforms:
        chosen = _as_stated(name, hints.platforms[name], readings, best)
    elif len(found := [each for each in best or readings if each.platform == hints.platform] or best) == 1:
        chosen = found[0]
    else:
        raise _why_unknown(name, readings, best)
    if chosen.error:
        raise chosen.error
    chosen.configuration.doubtful = not chosen.finds_something
    return chosen.configuration


def _readings(name: str, saved: SavedText, hints: Hints) -> Iterator[_Reading]:
    """The likeliest platform first. No two write a policy alike, so the first that finds one is the last to try."""
    stated = hints.platforms.get(name)
    names = platform_names() if saved.transport == "netconf" else possible_platforms(platform_names(), saved.text)
    wanted = (each for each in platform_names() if each in (*names, stated, hints.platform))
    platforms = [each for each in map(platform_named, wanted) if saved.transport in each.transports]
    dialects = {platform: platform.dialect(saved.transport, Overrides()) for platform in platforms}
    for platform in sorted(platforms, key=lambda each: (each.name != stated, -likeness(saved.text, dialects[each]))):
        configuration = Configuration(name, platform, dialects[platform], "")
        yield (reading := _reading(configuration, saved))
        if reading.policies or (reading.objects and any(each.policy for each in configuration.parsed.objects.values())):
            return


def _reading(configuration: Configuration, saved: SavedText) -> _Reading:
    platform, dialect = configuration.platform.name, configuration.dialect
    own = {child.name for child in dialect.model.schema.children.values()} if isinstance(dialect, XmlDialect) else set()
    tops = len(saved.top_elements & own)
    if saved.top_elements and not tops:
        return _Reading(configuration)
    try:
        configuration.text, configuration.line_numbers, configuration.notes = saved.for_dialect(platform, dialect)
        recovered, objects = configuration.recovered, configuration.parsed.objects
    except OverLimit:
        raise
    except SrteError as error:
        return _Reading(configuration, top_elements=tops, error=error)
    policies = len(recovered.policies) + len(recovered.on_demand_colors)
    has_banner = not policies and has_banner_of(platform, saved.text)
    return _Reading(configuration, policies, len(objects), tops, has_banner, len(recovered.skipped))


def _as_stated(name: str, platform: str, readings: list[_Reading], best: list[_Reading]) -> _Reading:
    """Reads the file as the stated platform, and refuses a wrong one, which would import an empty headend."""
    remedy = f"Check the platform that you gave for {name}."
    if not (stated := next((each for each in readings if each.platform == platform), None)):
        form = "command lines" if "netconf" in platform_named(platform).transports else "XML"
        raise SrteError(f"{platform} has no {form}.\n  {remedy}")
    if best and best[0].objects and not (stated.objects or stated.error):
        raise SrteError(f"it holds SR Policy for {best[0].platform}, and none for {platform}.\n  {remedy}")
    return stated


def _why_unknown(name: str, readings: list[_Reading], best: list[_Reading]) -> SrteError:
    remedy = f"state its platform (--platform {name}=PLATFORM; srte_file_platform in the playbook)"
    if best:
        return SrteError(
            f"it reads alike as {listing(sorted(each.platform for each in best))}.\n  To decide, {remedy}."
        )
    if refusals := [f"\n  As {each.platform}: {' '.join(str(each.error).split())}" for each in readings if each.error]:
        return SrteError(f"no platform finds SR Policy in it.{''.join(refusals)}")
    return NoSrPolicy(f"it shows no SR Policy, so its platform is not known.\n  If it is a configuration, {remedy}.")
