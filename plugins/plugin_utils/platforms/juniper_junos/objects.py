"""The kinds of object that we manage on Junos, and what a rollout must know of each."""

from dataclasses import replace
from typing import NamedTuple

from lxml import etree

from ...dialects.netconf import ObjectKind, user_entries, value_at
from ...dialects.objects import Config, Dependency, Entry, Recovered
from ...dialects.ownership import SRV6_SUFFIX, number_in, path_key_in, twin_id_in
from ...model.errors import SrteError
from ...schema.node import Tree
from ...schema.xml import local_name, parse_xml
from .schema import MAPPING_POLICY, PATHS, SEGMENT_LISTS, STATEMENTS, TEMPLATE_MAP, TEMPLATES, TERMS

_MOST_LISTS = 128  # in one path


def is_our_list_name(name: str) -> bool:
    path, _, position = name.rpartition("-")
    return path_key_in(path) is not None and number_in(position, 1, _MOST_LISTS) is not None


def _need(name: str) -> Dependency | None:
    number = twin_id_in(name)
    return None if number is None else Dependency("template", number)


def _uses(term: Tree) -> frozenset[Dependency]:
    return frozenset(filter(None, [_need(term.get("then", {}).get("source-routing-path-template", ""))]))


def _template(body: Tree, _: Tree) -> Entry:
    need = _need(body["name"]) if body["name"].endswith(SRV6_SUFFIX) == ("srv6" in body) else None
    return Entry(body, need is not None, "templates", provides=need)


def _term(body: Tree, _: Tree) -> Entry:
    match = body.get("from", {}).get("source-routing-path", {})
    route = match.get("color"), match.get("dest"), match.get("route-distinguisher")
    owned = match.get("tunnel-source") == "bgp" and path_key_in(body["name"]) == route
    return Entry(body, owned, "policies", provides=Dependency("binding") if owned else None, uses=_uses(body))


def _attachment(_: list[str], __: Tree) -> Entry:
    """Our one name in the chain of mapping policies. The others are the operator's."""
    return Entry([MAPPING_POLICY], True, "policies", provides=Dependency("binding"))


def _segment_list(body: Tree, _: Tree) -> Entry:
    return Entry(body, is_our_list_name(body["name"]), "policies")


def _path(body: Tree, _: Tree) -> Entry:
    claim = "policy", body.get("color", 0), body.get("to", "")
    owned = path_key_in(body["name"]) == (body.get("color"), body.get("to"), body.get("sr-preference"))
    return Entry(body, owned, "policies", claims=frozenset({claim}))


def statements_using_ours(tree: Tree) -> Config:
    """Junos's YANG does not tie the name in a policy statement to a template, so nothing else keeps what it names."""
    uses = {}
    for statement in value_at(tree, STATEMENTS) or []:
        terms = [] if statement["name"] == MAPPING_POLICY else statement.get("term", [])  # those are objects
        uses[statement["name"]] = frozenset().union(*map(_uses, (*terms, statement)))
    return user_entries("policy-statement", uses)


KINDS = (
    ObjectKind("source-routing-path-template", TEMPLATES, _template),
    ObjectKind("mapping term", TERMS, _term),
    ObjectKind("template map", TEMPLATE_MAP, _attachment),
    ObjectKind("segment-list", SEGMENT_LISTS, _segment_list),
    ObjectKind("source-routing-path", PATHS, _path),
)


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
