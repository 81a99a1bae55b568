"""What an import starts from: configurations, captures, and what the user adds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from ipaddress import IPv4Address
from typing import Any, NamedTuple

from ..bgp.capture.traffic import Traffic
from ..bgp.code_points import clashes
from ..dialects.base import Dialect
from ..dialects.objects import Parsed, Recovered
from ..dialects.to_model import NotRepresentable
from ..intent.scalars import Misfit, leaf_reader
from ..model.errors import SrteError
from ..model.network import CodePoints
from ..model.problem import did_you_mean
from ..platforms import platform_names
from ..platforms.base import Platform
from ..schema.compile import NETWORK, network_schema

_ROUTER_ID = re.compile(r"(?<![\w-])router-id[ >\"]+([0-9.]{7,15})(?![\w.])")
_LINE = re.compile(r"\bline ([0-9]{1,7})(?=[):,]| to line )")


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
    line_numbers: Sequence[int] = ()  # in its file, of each line of `text`, if that was rewritten
    notes: Sequence[str] = ()  # on what its file has and `text` does not

    @cached_property
    def parsed(self) -> Parsed:
        try:
            return self.dialect.parse(self.text)
        except SrteError as error:
            error.args = (self.with_file_lines(str(error)),)
            raise

    @cached_property
    def recovered(self) -> Recovered:
        try:
            recovered = self.dialect.model.to_model(self.parsed)
        except (NotRepresentable, LookupError, TypeError, ValueError) as error:
            from .flaws import explain  # late, as it loads Jinja

            explain(error, self.dialect, self.text)
            raise
        return replace(recovered, skipped=(*map(self.with_file_lines, recovered.skipped), *self.notes))

    def with_file_lines(self, message: str) -> str:
        """A message about `text`, with the line numbers of the file."""

        def in_file(found: re.Match[str]) -> str:
            number = int(found[1])
            return f"line {self.line_numbers[number - 1]}" if 0 < number <= len(self.line_numbers) else found[0]

        return _LINE.sub(in_file, message)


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
