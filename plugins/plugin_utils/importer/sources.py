"""What an import starts from, and telling which of those a file is."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from ipaddress import IPv4Address
from pathlib import Path
from typing import Any, NamedTuple

from ..bgp.capture.traffic import Traffic, read_traffic
from ..bgp.code_points import clashes
from ..bgp.wire.message import MARKER
from ..dialects.base import Dialect, Overrides, Transport
from ..dialects.netconf import XmlDialect
from ..dialects.objects import Parsed, Recovered
from ..intent.files import read_text
from ..intent.raw import Unreadable
from ..intent.scalars import Misfit, leaf_reader
from ..model.errors import SrteError
from ..model.network import CodePoints
from ..model.problem import did_you_mean, listing
from ..platforms import platform_named, platform_names
from ..platforms.base import Platform
from ..schema.compile import NETWORK, network_schema
from ..schema.xml import local_name, parse_xml

_ROUTER_ID = re.compile(r"(?<![\w-])router-id[ >\"]+([0-9.]{7,15})(?![\w.])")
_NOT_IN_A_NAME = re.compile(r"^[^A-Za-z0-9_]|[^A-Za-z0-9_.:-]")


@dataclass(frozen=True)
class Hints:
    """What the user knows and the sources may not tell."""

    router_ids: Mapping[str, str] = field(default_factory=dict)  # by headend name, as are `platforms`
    platforms: Mapping[str, str] = field(default_factory=dict)
    platform: str | None = None  # of a headend whose platform nothing else tells
    asn: int | str | None = None  # these two are the controller's
    controller_id: str | None = None
    code_points: CodePoints = field(default_factory=CodePoints)

    def __post_init__(self) -> None:
        for name in filter(None, (self.platform, *self.platforms.values())):
            if name not in platform_names():
                raise SrteError(f"There is no platform {name}.\n  {did_you_mean(name, platform_names())}")
        if self.asn is not None:
            _typed("controller/asn", self.asn)
        named: dict[str, str] = {}
        for name, router_id in {**self.router_ids, "the controller": self.controller_id}.items():
            if router_id is not None and not is_router_id(router_id):
                raise SrteError(f"{name}: {router_id!r} is not a router ID.\n  Give one such as 192.0.2.1.")
            if router_id is not None and (first := named.setdefault(router_id, name)) != name:
                raise SrteError(f"{name}: the router ID {router_id} is also that of {first}.\n  Give each its own.")

    @property
    def controller_asn(self) -> int | None:
        return None if self.asn is None else _typed("controller/asn", self.asn)


def code_points_from(numbers: Mapping[str, object]) -> CodePoints:
    known = network_schema().at(f"{NETWORK}/code-points").children
    fields: dict[str, Any] = {}
    for word, number in numbers.items():
        if (name := word.replace("_", "-")) not in known:
            raise SrteError(f"{word} is not a code point.\n  {did_you_mean(name, known)}")
        fields[name.replace("-", "_")] = _typed(f"code-points/{name}", number)
    code_points = CodePoints(**fields, stated=frozenset(fields))
    for _, clash in clashes(code_points):
        raise SrteError(f"{clash}.\n  Choose a free number.")
    return code_points


def _typed(path: str, value: object) -> int:
    """As the intent's leaf at `path` would be read."""
    node = network_schema().at(f"{NETWORK}/{path}")
    try:
        return int(leaf_reader(node)(value))
    except Misfit as misfit:
        raise SrteError(f"{node.name} {misfit.message}.\n  {misfit.remedy}") from None


@dataclass
class Configuration:
    """A router's, read from it or from a file."""

    name: str
    platform: Platform
    dialect: Dialect
    text: str
    router_id: str | None = None  # as the router itself reports it
    doubtful: bool = False  # it is a file in which its platform recognises nothing

    @cached_property
    def parsed(self) -> Parsed:
        return self.dialect.parse(self.text)

    @cached_property
    def recovered(self) -> Recovered:
        return self.dialect.model.to_model(self.parsed)


class Capture(NamedTuple):
    file: str
    traffic: Traffic


def is_router_id(text: str) -> bool:
    try:
        return not IPv4Address(text).is_unspecified
    except ValueError:
        return False


def router_id_in(text: str) -> str | None:
    """The router ID in XML or CLI text, where every platform spells it router-id. None if there are several."""
    found = set(filter(is_router_id, _ROUTER_ID.findall(text)))
    return found.pop() if len(found) == 1 else None


def read_files(paths: Iterable[Path], hints: Hints) -> Iterator[Configuration | Capture]:
    """A folder stands for the files in it that are not hidden."""
    for path in paths:
        try:
            files = sorted(each for each in path.glob("[!.]*") if each.is_file()) if path.is_dir() else [path]
            if not files:
                raise SrteError(f"{path}: this folder holds no file.\n  Name one with configurations or captures.")
            yield from (_read_file(file, hints) for file in files)
        except OSError as error:
            remedy = "Check the path and the file's permissions."
            raise SrteError(f"{error.filename}: cannot be read: {error.strerror}.\n  {remedy}") from None
        except Unreadable as unreadable:
            raise SrteError(str(unreadable.problem)) from None


def _read_file(path: Path, hints: Hints) -> Configuration | Capture:
    data = path.read_bytes()
    with suppress(SrteError):  # text that is not hex
        if (traffic := read_traffic(data)).messages:
            return Capture(str(path), traffic)
    text = "" if MARKER in data else read_text(path, []).replace("\r\n", "\n")
    name = _NOT_IN_A_NAME.sub("_", path.stem)
    try:
        if not text.strip() or "\0" in text:
            raise SrteError("it holds neither a configuration nor a whole BGP message.\n  Check it with srte decode.")
        return _configuration(name, text, hints)
    except SrteError as error:
        raise SrteError(f"{path}: {error}") from None


class _Reading(NamedTuple):
    """How much of a text one platform understands. FRR and IOS XR, for one, share their outer commands."""

    configuration: Configuration
    policies: int = 0
    objects: int = 0
    top_elements: int = 0
    skipped: int = 0
    error: SrteError | None = None

    @property
    def platform(self) -> str:
        return self.configuration.platform.name

    @property
    def score(self) -> tuple[int, ...]:
        return self.policies, self.objects, self.top_elements, -self.skipped


def _configuration(name: str, text: str, hints: Hints) -> Configuration:
    readings = list(_readings(name, text))
    highest = max(each.score for each in readings)
    best = [each for each in readings if each.score == highest and any(highest[:3])]
    if name in hints.platforms:
        chosen = _as_stated(name, hints.platforms[name], readings, best)
    elif len(found := [each for each in best or readings if each.platform == hints.platform] or best) == 1:
        chosen = found[0]
    else:
        raise SrteError(_why_unknown(name, readings, best))
    if chosen.error:
        raise chosen.error
    chosen.configuration.doubtful = not any(chosen.score[:3])
    return chosen.configuration


def _readings(name: str, text: str) -> Iterator[_Reading]:
    transport: Transport = "netconf" if text.lstrip().startswith("<") else "cli"
    tops = {local_name(element) for element in parse_xml(text)} if transport == "netconf" else set()
    for platform in map(platform_named, platform_names()):
        if transport in platform.transports:
            yield _reading(Configuration(name, platform, platform.dialect(transport, Overrides()), text), tops)


def _reading(configuration: Configuration, tops: set[str]) -> _Reading:
    dialect = configuration.dialect
    own = {child.name for child in dialect.model.schema.children.values()} if isinstance(dialect, XmlDialect) else set()
    if tops and not tops & own:
        return _Reading(configuration)
    try:
        recovered, objects = configuration.recovered, configuration.parsed.objects
    except SrteError as error:
        return _Reading(configuration, top_elements=len(tops & own), error=error)
    return _Reading(configuration, len(recovered.policies), len(objects), len(tops & own), len(recovered.skipped))


def _as_stated(name: str, platform: str, readings: list[_Reading], best: list[_Reading]) -> _Reading:
    """Reads the file as the stated platform, and refuses a wrong one, which would import an empty headend."""
    remedy = f"Check the platform that you gave for {name}."
    if not (stated := next((each for each in readings if each.platform == platform), None)):
        form = "XML" if readings[0].configuration.dialect.transport == "netconf" else "command lines"
        raise SrteError(f"{platform} has no {form}.\n  {remedy}")
    if best and best[0].objects and not (stated.objects or stated.error):
        raise SrteError(f"it holds SR Policy for {best[0].platform}, and none for {platform}.\n  {remedy}")
    return stated


def _why_unknown(name: str, readings: list[_Reading], best: list[_Reading]) -> str:
    remedy = f"state its platform (--platform {name}=PLATFORM; srte_file_platform in the playbook)"
    if best:
        return f"it reads alike as {listing(each.platform for each in best)}.\n  To decide, {remedy}."
    if refusals := [f"\n  As {each.platform}: {' '.join(str(each.error).split())}" for each in readings if each.error]:
        return f"no platform finds SR Policy in it.{''.join(refusals)}"
    return f"it shows no SR Policy, so its platform is not known.\n  If it is a configuration, {remedy}."
