"""What differs between two intents, in the terms of a change review."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from typing import Any, Literal, NamedTuple

from ..model.candidate import PolicyKey, policy_order
from ..model.network import Headend, Network
from ..model.outcome import outcomes_of
from ..model.policy import CandidatePath, Policy, SegmentList, metric_name
from ..model.selection import PolicyOutcome
from ..model.template import Nrp, Template
from ..model.topology import Topology
from ..schema.binding import nrp_tree, policy_tree, template_tree
from ..schema.objective_binding import objective_tree
from . import wording
from .explanation import stated_policies
from .topology_facts import Facts, subjects

Action = Literal["added", "changed", "removed"]
Edit = tuple[Template | Nrp | None, Template | Nrp | None]  # before and after


class Detail(NamedTuple):
    what: str
    before: tuple[str, ...]
    after: tuple[str, ...]


class PathPlace(NamedTuple):
    headend: str
    color: int
    endpoint: str
    preference: int


class Change(NamedTuple):
    action: Action
    subject: str
    details: tuple[Detail, ...]
    headends: tuple[str, ...] = ()
    touches: tuple[PathPlace, ...] = ()  # the paths that name an edited template or NRP
    policy: PolicyKey | None = None
    moved: tuple[int, ...] = ()  # the preferences of the policy's paths that now cross other links


class Move(NamedTuple):
    """A path that crosses other links than before. Its segments may be the same, if the IGP's paths are not."""

    preference: int
    before: tuple[str, ...]  # the way of each list
    after: tuple[str, ...]


Moves = Mapping[PolicyKey, list[Move]]  # those of one headend


def changes_between(old: Network, new: Network, moves: Mapping[str, Moves] | None = None) -> list[Change]:
    """The widest first: the controller, the topology, templates and NRPs, then each headend with its policies."""
    moves = moves or {}
    names = sorted(old.headends.keys() | new.headends.keys())
    pairs = [(old.headends.get(name), new.headends.get(name)) for name in names]
    pairs = [(before, after) for before, after in pairs if before != after or (after and after.name in moves)]
    before, after = _settings(old), _settings(new)
    return [
        *(change for name in before | after for change in _change(name, before.get(name), after.get(name))),
        *_topology_changes(old.topology, new.topology),
        *_shared_changes("template", pairs, lambda headend: headend.templates, lambda path: path.template),
        *_shared_changes("NRP", pairs, lambda headend: headend.nrps, lambda path: path.nrp),
        *(change for pair in pairs for change in _headend_changes(*pair, moves)),
    ]


def _change(subject: str, before: Facts | None, after: Facts | None) -> Iterator[Change]:
    if before == after:
        return
    old, new = before or {}, after or {}
    details = (_detail(what, old.get(what, ()), new.get(what, ())) for what in new | old)
    action: Action = "added" if before is None else "removed" if after is None else "changed"
    yield Change(action, subject, tuple(detail for detail in details if detail.before != detail.after))


def _detail(what: str, before: tuple[str, ...], after: tuple[str, ...]) -> Detail:
    """Without the lines that stay, unless only their order or number differs."""
    common = set(before) & set(after) if set(before) != set(after) else set()
    return Detail(what, *(tuple(line for line in lines if line not in common) for lines in (before, after)))


def _topology_changes(old: Topology | None, new: Topology | None) -> Iterator[Change]:
    if old is None or new is None:
        sizes = (_facts({"nodes": len(each.nodes), "links": len(each.links)}) if each else None for each in (old, new))
        yield from _change("topology", *sizes)
    elif old != new:
        before, after = dict(subjects(old)), dict(subjects(new))
        for subject in after | before:
            yield from _change(subject, before.get(subject), after.get(subject))


def _shared_changes(
    kind: str,
    pairs: list[tuple[Headend | None, Headend | None]],
    held_by: Callable[[Headend], Mapping[int, Template | Nrp]],
    named_by: Callable[[CandidatePath], int | None],
) -> Iterator[Change]:
    """One change for all the headends on which an edit has the same effect. IDs are local, so they may differ."""
    edits: defaultdict[Edit, list[str]] = defaultdict(list)
    touches: defaultdict[Edit, list[PathPlace]] = defaultdict(list)
    for old, new in pairs:
        if new is None:
            continue  # a headend that leaves the intent keeps what it has
        before, after = held_by(old) if old else {}, held_by(new)
        users = _users(new, named_by)
        for number in sorted(before.keys() | after.keys()):
            edit = before.get(number), after.get(number)
            if edit[0] != edit[1]:
                edits[edit].append(new.name)
                touches[edit] += users[number]
    for edit, names in edits.items():
        for change in _change(f"{kind} {edit[1] or edit[0]}", *map(_shared_facts, edit)):
            yield change._replace(headends=tuple(names), touches=tuple(touches[edit]))


def _users(headend: Headend, named_by: Callable[[CandidatePath], int | None]) -> Mapping[int | None, list[PathPlace]]:
    users = defaultdict(list)
    for policy in headend.all_policies:
        for path in policy.paths:
            users[named_by(path)].append(PathPlace(headend.name, policy.color, policy.endpoint, path.preference))
    return users


def _headend_changes(old: Headend | None, new: Headend | None, moves: Mapping[str, Moves]) -> Iterator[Change]:
    headend = new or old
    assert headend
    for change in _change(f"headend {headend.name}", _headend_facts(old), _headend_facts(new)):
        yield change._replace(headends=(headend.name,))
    if new is None:
        return
    before, after = _policies(old) if old else {}, _policies(new)
    stated = before | after
    for key in sorted(stated, key=policy_order):
        sides = before.get(key), after.get(key)
        moved = {f"preference {each.preference}, moved": each for each in moves.get(new.name, {}).get(key, ())}
        if moved or sides[0] != sides[1]:
            ways = (
                {label: each.before for label, each in moved.items()},
                {label: each.after for label, each in moved.items()},
            )
            facts = (side and way | _policy_facts(side[0]) | side[1] for side, way in zip(sides, ways, strict=True))
            preferences = tuple(each.preference for each in moved.values())
            for change in _change(str(stated[key][0]), *facts):
                yield change._replace(headends=(headend.name,), policy=key, moved=preferences)


def _policies(headend: Headend) -> dict[PolicyKey, tuple[Policy, Facts]]:
    """Each with its outcome, which an edit elsewhere may change."""
    outcomes = {(each.color, each.endpoint): _outcome_facts(each) for each in outcomes_of(headend, None)}
    return {key: (each, outcomes.get(key, {})) for key, each in stated_policies(headend).items()}


def _settings(network: Network) -> dict[str, Facts]:
    settings = {"code points": _facts(asdict(network.code_points) | {"stated": None})}
    if controller := network.controller:
        settings["controller"] = _facts(asdict(controller) | {"peers": None, "replicas": None})
        for peer in controller.peers:
            stated = asdict(peer) | {"address": None, "send_names": None if peer.send_names else False}
            settings[f"peer {peer.address}"] = _facts(stated)
        settings |= {f"replica {each.name}": _facts(asdict(each) | {"name": None}) for each in controller.replicas}
    return settings


def _shared_facts(shared: Template | Nrp | None) -> Facts | None:
    if shared is None:
        return None
    common = {"id": None, "external": shared.external or None}
    if isinstance(shared, Nrp):
        return _facts(nrp_tree(shared) | common)
    return _facts(template_tree(shared) | common | {"advertise-name": shared.advertise_name or None})


def _headend_facts(headend: Headend | None) -> Facts | None:
    if headend is None:
        return None
    preference = headend.metric_preference
    return _facts(
        {
            "router-id": headend.router_id,
            "platform": headend.platform,
            "release": headend.release,
            "srv6-locator": headend.srv6_locator,
            "unsupported": None if headend.unsupported == "error" else headend.unsupported,
            "send-names": None if headend.send_names else False,
            "metric-preference": {
                "default": None if preference.default is None else metric_name(preference.default),
                **{f"color {color}": metric_name(code) for color, code in preference.by_color.items()},
            },
        }
    )


def _policy_facts(policy: Policy) -> Facts:
    own = policy_tree(policy._replace(paths=())) | {"color": None, "endpoint": None, "candidate-paths": None}
    facts = _facts(own | {"delivery": policy.delivery})
    for path in policy.paths:
        stated = {"name": path.name, "template": path.template, "NRP": path.nrp, "distinguisher": path.distinguisher}
        facts |= _facts(stated | {"secondary": path.secondary or None}, f"preference {path.preference}, ")
        if path.dynamic:
            objective = objective_tree(path.dynamic, "mpls") | {"pce": None, "computed by": path.dynamic.computed_by}
            facts |= _facts(objective, f"preference {path.preference}, ")
        if path.compute:
            objective = objective_tree(path.compute, "mpls") | {"via": " > ".join(path.compute.via) or None}
            facts |= _facts({"computed": True, "compute": objective}, f"preference {path.preference}, ")
        facts[f"preference {path.preference}, segment lists"] = tuple(map(_list_line, path.segment_lists))
    return facts


def _outcome_facts(outcome: PolicyOutcome) -> Facts:
    active, standby = outcome.active, outcome.standby
    return _facts(
        {
            "active path": active and f"preference {active.preference}",
            "standby path": standby and f"preference {standby.preference}",
            "metric": outcome.metric,
        },
        "resulting ",
    )


def _list_line(written: SegmentList) -> str:
    hops = (f"{each} ({more})" if (more := wording.segment_details(each)) else str(each) for each in written.segments)
    parts = (
        " > ".join(hops),
        written.weight is not None and f"weight {written.weight}",
        *(f"{metric_name(metric.type)} {metric.value}" for metric in written.metrics),
        written.bli and f"BLI {' '.join(map(str, written.bli))}",
        written.shared_bli is not None and f"shared BLI {written.shared_bli}",
    )
    return ", ".join(part for part in parts if part)


def _facts(tree: Mapping[str, Any], prefix: str = "") -> Facts:
    facts: Facts = {}
    for member, value in tree.items():
        label = prefix + member.replace("_", "-")
        if isinstance(value, Mapping):
            facts |= _facts(value, f"{label} ")
        elif isinstance(value, frozenset):
            facts[label] = tuple(sorted(value)) or ("none",)
        elif isinstance(value, list):
            facts |= {label: tuple(map(str, value))} if value else {}
        elif value is not None:
            facts[label] = (str(value).lower() if isinstance(value, bool) else str(value),)
    return facts
