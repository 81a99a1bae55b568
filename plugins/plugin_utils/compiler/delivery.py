"""What a policy may say, given how it reaches its headend."""

from collections.abc import Iterator

from ..model.policy import CONFIGURED_ONLY, CandidatePath, Policy
from ..model.problem import Problem, Where

_OF_SRV6 = ("srv6_locator", "binding_sid_behavior", "encapsulation_mode")


def check_policy(policy: Policy, headend: Where) -> Iterator[Problem]:
    where = headend.policy(policy)
    stated = [field for field in CONFIGURED_ONLY if getattr(policy, field)]
    if policy.delivery == "bgp":
        yield from (_no_field(where, field.replace("_", "-")) for field in stated)
        for path in policy.paths:
            yield from _bgp_path(path, where)
        return
    planes = {path.data_plane for path in policy.paths if path.dynamic or path.segment_lists}
    for name in (field.replace("_", "-") for field in stated if field in _OF_SRV6 and planes == {"mpls"}):
        remedy = "Remove it, or make the paths SRv6; a dynamic one takes data-plane: srv6."
        yield Problem(where.leaf(name), f"{name} belongs to SRv6, and the paths are SR-MPLS", remedy)
    if policy.source_address and policy.endpoint and (":" in policy.source_address) != (":" in policy.endpoint):
        message = "source-address and endpoint are of different IP versions"
        yield Problem(where.leaf("source-address"), message, "Make them alike.")
    for above, path in zip((None, *policy.paths), policy.paths, strict=False):
        yield from _configured_path(policy, path, above, where.path(path))


def _no_field(where: Where, leaf: str) -> Problem:
    return Problem(where.leaf(leaf), f"BGP has no field for {leaf}", "Set delivery: static, or remove it.")


def _bgp_path(path: CandidatePath, policy: Where) -> Iterator[Problem]:
    if path.dynamic:
        yield _no_field(policy.path(path), "dynamic")
    if path.secondary:
        yield _no_field(policy.path(path), "secondary")
    for position, each in enumerate(path.segment_lists):
        for at, segment in enumerate(each.segments):
            if segment.micro_sid:
                yield _no_field(policy.path(path).segment_list(position).segment(at), "micro-sid")
            if segment.type == "F" and not (segment.local_address and segment.remote_address):
                yield Problem(
                    policy.path(path).segment_list(position).segment(at).leaf("type"),
                    "type F needs the IPv4 addresses of a link",
                    "Set local-address and remote-address. Only a static policy can do with one of them.",
                )


def _configured_path(
    policy: Policy, path: CandidatePath, above: CandidatePath | None, where: Where
) -> Iterator[Problem]:
    if path.distinguisher is not None and any(each.dynamic for each in policy.paths):
        message = "a policy with a dynamic path is static, and a static path has no distinguisher"
        yield Problem(where.leaf("distinguisher"), message, "Remove it.")
    if path.secondary and (above is None or above.secondary):
        message = "a secondary path needs a primary, as the path with the next higher preference"
        yield Problem(where.leaf("secondary"), message, "Remove secondary, or add that path.")
    if not path.dynamic:
        return
    objective, where = path.dynamic, where.leaf("dynamic")
    others = {each.preference for each in policy.paths if each is not path}
    if objective.disjoint and (other := objective.disjoint.preference) is not None and other not in others:
        message = f"the policy has no other path with preference {other}"
        yield Problem(where.leaf("disjoint", "from"), message, "Name the preference of another of its paths.")
    for affinity in (each for each in objective.include_all if each in objective.exclude_any):
        message = f"affinity {affinity} is both required and excluded, so no link can be used"
        yield Problem(where.leaf("exclude-any"), message, "Remove it from include-all or from exclude-any.")
