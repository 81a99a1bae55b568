"""Junos keeps a deactivated statement in its configuration, but acts as if it were not there."""

from dataclasses import replace
from typing import NamedTuple

from lxml import etree

from ...model.errors import SrteError
from ...schema.xml import local_name, parse_xml
from ..config import Recovered
from ..names import path_key_in, twin_id_in
from .objects import is_our_list_name
from .shape import MAPPING_POLICY

_SPRING = "protocols source-packet-routing"
_MAPPING = f"policy-options policy-statement {MAPPING_POLICY}"
_AROUND_OURS = ("protocols", "policy-options", _SPRING, f"{_SPRING} source-routing-path-template-map")


class Active(NamedTuple):
    text: str  # the configuration that is in force
    deactivated: list[str]  # the places of the rest, as the CLI writes them

    def noted_in(self, recovered: Recovered) -> Recovered:
        skipped = (f"{place} is deactivated" for place in self.deactivated if place.startswith(_SPRING))
        return replace(recovered, skipped=(*recovered.skipped, *skipped))

    def refuse_ours(self) -> None:
        """Setting a deactivated statement does not bring it back, and whoever deactivated it had a reason."""
        for place in filter(_holds_ours, self.deactivated):
            remedy = "Activate it, or delete it and deploy again."
            raise SrteError(f"The router has deactivated {place}, which we configure.\n  {remedy}")


def active_xml(text: str) -> Active:
    if "inactive" not in text:
        return Active(text, [])
    top = parse_xml(text)
    elements = top.findall(".//*[@inactive]")
    places = list(map(_place, elements))
    for element in elements:
        next(element.iterancestors()).remove(element)
    return Active(etree.tostring(top, encoding="unicode"), places)


def active_lines(text: str) -> Active:
    lines = text.split("\n")
    places = [line.strip().removeprefix("deactivate ") for line in lines if line.strip().startswith("deactivate ")]
    gone = ("deactivate ", *(f"set {place} " for place in places))
    # Blanked, so that the other lines keep their numbers.
    return Active("\n".join("" if f"{line.strip()} ".startswith(gone) else line for line in lines), places)


def _holds_ours(place: str) -> bool:
    """It goes by the name alone, since what is deactivated is not read."""
    if place in (*_AROUND_OURS, _MAPPING):
        return True
    if place.startswith(f"{_MAPPING} "):
        kind, name, *_ = *place.removeprefix(_MAPPING).split(), ""
        return kind != "term" or path_key_in(name) is not None
    match place.removeprefix(_SPRING).split() if place.startswith(f"{_SPRING} ") else []:
        case ["source-routing-path-template", name, *_]:
            return twin_id_in(name) is not None
        case ["source-routing-path", name, *_]:
            return path_key_in(name) is not None
        case ["segment-list", name, *_]:
            return is_our_list_name(name)
    return False


def _place(element: etree._Element) -> str:
    levels = [*reversed(list(element.iterancestors())), element]
    words = [word for level in levels for word in (local_name(level), level.findtext("{*}name")) if word]
    return " ".join(words).partition("configuration ")[2]
