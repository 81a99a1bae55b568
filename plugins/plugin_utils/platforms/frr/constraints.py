"""The rules of FRR that its capabilities cannot state as data."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ...capabilities.gap import Gap
from ...model.network import Headend
from ...model.objective import UNSPECIFIED, Objective
from ...model.policy import CandidatePath, Policy, Segment
from ...model.problem import Where
from .dynamic import HIGHEST_BOUND, bounds_of
from .objects import LONGEST, path_name, policy_name

_DEFAULT_BLOCKS = {"local": range(15000, 16000), "global": range(16000, 24000)}  # of isisd


def refine(headend: Headend) -> tuple[Headend, list[Gap]]:
    """frr-pathd wants a policy's name unique on the router, and a path's in its policy."""
    gaps: list[Gap] = []
    taken = {policy_name(policy._replace(name=None)) for policy in headend.policies}
    policies = []
    for policy in headend.policies:
        where = Where().headend(headend.name).policy(policy)
        own = policy_name(policy._replace(name=None))
        policy = policy._replace(paths=tuple(_writable(path, where.path(path), gaps) for path in policy.paths))
        if (excess := len(policy_name(policy)) - LONGEST) > 0:
            message = "frr has no room for our mark beside this name, in a policy whose paths are all dynamic"
            gaps.append(Gap(where.leaf("name"), message, f"Shorten it by {excess}."))
            policy = policy._replace(name=None)
        if policy_name(policy) != own and policy_name(policy) in taken:
            gaps.append(_name_taken(where, "policies", policy.name))
            policy = policy._replace(name=None)
        taken.add(policy_name(policy))
        policies.append(_with_unique_path_names(policy, where, gaps))
        gaps += (*_unused_paths(policy, where), *_binding_sid_in_a_block(policy, where))
    gaps += _first_labels_of_both_families(headend)
    return replace(headend, policies=tuple(policies)), gaps


def _writable(path: CandidatePath, where: Where, gaps: list[Gap]) -> CandidatePath:
    if path.dynamic:
        return path._replace(dynamic=_writable_objective(path.dynamic, where.leaf("dynamic"), gaps))
    (only,) = path.segment_lists
    if all(segment.type == "A" for segment in only.segments):
        return path
    place = where.segment_list(0)
    segments = tuple(_writable_segment(each, place.segment(at), gaps) for at, each in enumerate(only.segments))
    return path._replace(segment_lists=(only._replace(segments=segments),))


def _writable_segment(segment: Segment, where: Where, gaps: list[Gap]) -> Segment:
    if segment.type == "A" or segment.label is None:
        return segment
    message = "frr takes a label or an address for a segment, and not both"
    gaps.append(Gap(where.leaf("label"), message, "Remove the label, or give only the label."))
    return segment._replace(label=None)


def _writable_objective(objective: Objective, where: Where, gaps: list[Gap]) -> Objective:
    for bound in (each for each in objective.bounds if each.value > HIGHEST_BOUND):
        message = f"frr rounds a bound above {HIGHEST_BOUND}"
        gaps.append(Gap(where.leaf("bounds", bound.metric), message, "Lower it, or remove it."))
    objective = objective._replace(bounds=tuple(each for each in objective.bounds if each.value <= HIGHEST_BOUND))
    if any(bound.metric == objective.minimize for bound in bounds_of(objective)):
        message = f"frr has one line for each metric, so it cannot both minimize and bound {objective.minimize}"
        remedy = "Minimize another metric, set minimize: unspecified, or remove the bound."
        gaps.append(Gap(where.leaf("minimize"), message, remedy))
        return objective._replace(minimize=UNSPECIFIED)
    return objective


def _with_unique_path_names(policy: Policy, where: Where, gaps: list[Gap]) -> Policy:
    taken = {path_name(path._replace(name=None)) for path in policy.paths}
    paths = []
    for path in policy.paths:
        if path.name in taken and path.name != path_name(path._replace(name=None)):
            gaps.append(_name_taken(where.path(path), "paths of a policy", path.name))
            path = path._replace(name=None)
        taken.add(path_name(path))
        paths.append(path)
    return policy._replace(paths=tuple(paths))


def _name_taken(where: Where, what: str, name: str | None) -> Gap:
    return Gap(where.leaf("name"), f"frr cannot give two {what} the name {name}", "Choose another name.")


def _unused_paths(policy: Policy, where: Where) -> Iterator[Gap]:
    """pathd picks the highest preference that has segments, where RFC 9256, section 2.9, picks among the valid ones.

    So only a dynamic path that is not computed yet gives way to a lower one.
    """
    paths = sorted(policy.paths, key=lambda path: -path.preference)
    for above, below in [pair for pair in pairwise(paths) if not pair[0].dynamic][:1]:
        yield Gap(
            where.path(below),
            f"frr never falls back to a lower preference, "
            f"so this path does not take over when {above.preference} fails",
            "The policy goes down instead. Keep one path, and deploy other segments to move the traffic.",
            caution=True,
        )
    if paths[0].preference - paths[-1].preference >= 2**31:  # pathd compares them by a signed subtraction
        message = f"frr ranks preferences that differ by {2**31} or more in the wrong order"
        yield Gap(where.path(paths[-1]), message, "Bring the preferences closer together.", caution=True)


def _binding_sid_in_a_block(policy: Policy, where: Where) -> Iterator[Gap]:
    label = policy.binding_sid.value if policy.binding_sid else None
    for name, block in _DEFAULT_BLOCKS.items():
        if isinstance(label, int) and label in block:
            yield Gap(
                where.leaf("binding-sid"),
                f"binding SID {label} is in frr's default {name} block, {block[0]} to {block[-1]}, "
                "and the router refuses it while its IGP holds that block",
                "Choose a label from 24000 up, unless you have moved the block.",
                caution=True,
            )


def _first_labels_of_both_families(headend: Headend) -> Iterator[Gap]:
    """zebra resolves a first label in one address family, and only a policy with such an endpoint comes up."""
    ipv4 = {_first_label(policy): policy for policy in headend.policies if ":" not in policy.endpoint}
    for policy in headend.policies:
        if ":" in policy.endpoint and _first_label(policy) and (other := ipv4.get(_first_label(policy))):
            yield Gap(
                Where().headend(headend.name).policy(policy),
                f"it starts with label {_first_label(policy)}, as {Where().policy(other)} does, "
                "and on frr a first label serves only one address family, so one of the two stays down",
                "Start each policy with a SID of its endpoint's address family.",
                caution=True,
            )


def _first_label(policy: Policy) -> int | None:
    lists = max(policy.paths, key=lambda path: path.preference).segment_lists
    return lists[0].segments[0].label if lists else None
