"""Giving captured routes to their headends, as policies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..bgp.sr_policy.nlri import Nlri
from ..dialects.objects import Dependency
from ..model.network import Distinguishers, Headend
from ..model.policy import CandidatePath, Policy
from ..model.route import Route, distinguisher_of
from ..model.template import Nrp, Template
from ..model.validity import flaw_of
from .captures import CapturedRoute, name_of
from .draft import Draft

_OF_THE_POLICY = {"policy_name": "policy name", "binding_sid": "binding SID", "priority": "priority", "enlp": "ENLP"}


def _targets(captured: CapturedRoute, only_headend: str | None) -> Sequence[str]:
    """A route without a target is for the router that receives it (RFC 9830, section 4.2.2)."""
    receiver = captured.receiver.router_id if captured.receiver else only_headend
    return captured.route.targets or ([receiver] if receiver and not captured.update.as_route_targets else [])


def commonest_formula(captured: Iterable[CapturedRoute], only_headend: str | None) -> Distinguishers:
    """The one under which the fewest paths have to state their distinguisher."""
    routes = [(target, each.route) for each in captured for target in _targets(each, only_headend)]

    def matches(formula: Distinguishers) -> int:
        return sum(route.distinguisher == distinguisher_of(target, route.path, formula) for target, route in routes)

    return "hashed" if matches("hashed") > matches("xor") else "xor"


def by_headend(
    captured: Iterable[CapturedRoute], only_headend: str | None, formula: Distinguishers, notes: list[str]
) -> dict[str, list[Route]]:
    """By router ID."""
    routes: dict[str, dict[Nlri, Route]] = defaultdict(dict)
    for each in captured:
        route, targets = each.route, _targets(each, only_headend)
        notes += (f"{name_of(route)}: {loss}" for loss in each.losses())
        if not targets:
            notes.append(
                f"{name_of(route)} is left out: it names no headend, so give the router ID of the one it is for"
            )
        for target in targets:
            routes[target][Nlri(*route[:3])] = route
    owners: dict[Nlri, str] = {}
    for target in sorted(routes):
        for nlri, route in routes[target].items():
            if (owner := owners.setdefault(nlri, target)) != target:
                notes.append(f"{name_of(route)} is for both {owner} and {target}, which gets a route of its own")
                routes[target][nlri] = route._replace(distinguisher=distinguisher_of(target, route.path, formula))
    return {target: list(found.values()) for target, found in routes.items()}


def add_routes(draft: Draft, routes: Iterable[Route]) -> Iterator[str]:
    """Adds the routes to the draft as BGP policies. Yields a note for each thing that an intent cannot say."""
    groups, kept = defaultdict(list), []
    for route in sorted(routes, key=lambda route: (route.path.preference, route.distinguisher), reverse=True):
        yield from _invalid_lists(route)
        if lists := tuple(each for each in route.path.segment_lists if not flaw_of(each)):
            groups[route.color, route.endpoint].append(route._replace(path=route.path._replace(segment_lists=lists)))
        else:
            yield f"{name_of(route)} is left out: it has no valid segment list"
    for key, group in groups.items():
        if key in draft.policies:
            yield from (f"{name_of(route)} is left out: a static policy has its color and endpoint" for route in group)
            continue
        best, paths = group[0], dict[int, CandidatePath]()
        for route in group:
            if route.path.preference in paths:  # it loses the tie (RFC 9256, section 2.9)
                yield f"{name_of(route)} is left out: a route with a higher distinguisher has the same preference"
                continue
            for field, word in _OF_THE_POLICY.items():
                if getattr(route, field) != getattr(best, field):
                    yield f"{name_of(route)}: its {word} becomes that of preference {best.path.preference}"
            paths[route.path.preference] = _path(draft, route)
            kept.append(route)
        draft.policies[key] = Policy(
            *key, tuple(paths.values()), best.policy_name, None, "bgp", best.binding_sid, best.priority, best.enlp
        )
    yield from _name_templates(draft, kept)


def _invalid_lists(route: Route) -> Iterator[str]:
    """A headend passes over an invalid list, and uses the path's other lists (RFC 9256, section 5.1)."""
    for number, segment_list in enumerate(route.path.segment_lists, 1):
        if flaw := flaw_of(segment_list):
            yield f"{name_of(route)}: segment list {number} is left out, as no headend would use it: {flaw}"


def _path(draft: Draft, route: Route) -> CandidatePath:
    assert draft.router_id
    path = route.path
    if path.template is not None and path.template not in draft.templates:
        draft.templates[path.template] = Template(path.template)
        draft.only_named.add(("template", path.template))
    if path.nrp is not None and path.nrp not in draft.nrps:
        draft.nrps[path.nrp] = Nrp(path.nrp)
        draft.only_named.add(("nrp", path.nrp))
    derived = route.distinguisher == distinguisher_of(draft.router_id, path, draft.distinguishers)
    return path if derived else path._replace(distinguisher=route.distinguisher)


def _name_templates(draft: Draft, routes: list[Route]) -> Iterator[str]:
    """Sets advertise-name on a template whose routes carry its name. An intent cannot do so for only some."""
    naming = [(route.path.template, route) for route in routes if route.path.template in draft.templates]
    for number, route in naming:
        assert number is not None
        if route.template_name and not (template := draft.templates[number]).advertise_name:
            draft.templates[number] = replace(template, name=template.name or route.template_name, advertise_name=True)
    for number, route in naming:
        assert number is not None
        if (template := draft.templates[number]).advertise_name and route.template_name != template.name:
            yield f"{name_of(route)}: its name for template {number} becomes {template.name}"


def bind_templates(draft: Draft) -> None:
    """Where the router and not the route says which template a BGP path has, the path gets it from there."""
    bindings = {ref: entry for ref, entry in draft.objects.items() if entry.provides == Dependency("binding")}
    if not (bindings and draft.source):
        return
    dialect = draft.source.dialect

    def bound(policy: Policy, path: CandidatePath) -> CandidatePath:
        alone = policy._replace(paths=(path._replace(template=None),))
        headend = Headend(draft.name, draft.router_id or "", policies=(alone,), distinguishers=draft.distinguishers)
        refs = bindings.keys() & dialect.from_model(headend).keys()
        named = (need.id for ref in refs for need in bindings[ref].uses if need.id in draft.templates)
        return path._replace(template=next(named, path.template))

    for key, policy in draft.policies.items():
        if policy.delivery == "bgp" and all(path.segment_lists for path in policy.paths):
            draft.policies[key] = policy._replace(paths=tuple(bound(policy, path) for path in policy.paths))
