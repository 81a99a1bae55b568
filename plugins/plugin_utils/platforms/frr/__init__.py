"""FRRouting's pathd: static SR-MPLS policies, over vtysh."""

from dataclasses import replace

from ...model.network import CodePoints, Headend
from ...model.policy import Policy
from ...model.problem import Where
from ..base import Dialect, Gap, Overrides, Transport
from ..capabilities import BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, Capabilities, Feature
from ..fitting import Vendor
from ..rules import YES, Between, No, OneOf, Text
from .names import LONGEST, NOT_IN_A_WORD, PREFIX, path_name, policy_name

_NO_BGP = No("FRR lacks the BGP SR Policy family. Set delivery: static.")
_NO_SRV6 = No("Use SR-MPLS labels, with delivery: static.")

CAPABILITIES = Capabilities(
    everywhere={
        Feature.TEMPLATE: No("Remove it. pathd has no BFD, protection or statistics for a policy."),
        Feature.POLICY_NAME: Text(LONGEST - len(PREFIX), NOT_IN_A_WORD),
        Feature.PATH_NAME: Text(LONGEST, NOT_IN_A_WORD),
    },
    paths={
        BGP_MPLS: _NO_BGP,
        BGP_SRV6: _NO_SRV6,
        STATIC_MPLS: {
            Feature.NULL_ENDPOINT: YES,
            Feature.BINDING_LABEL: Between(16, 1048575),
            Feature.LISTS: Between(1, 1, "Give each list a candidate path of its own, as a backup."),
            Feature.SEGMENT_TYPE: OneOf(("A",), "Give the segment as a label."),
            Feature.LABEL: Between(16, 1048575, "Leave the reserved label out."),
        },
        STATIC_SRV6: _NO_SRV6,
    },
)


class Frr(Vendor):
    name = "frr"
    transports = ("cli",)
    extensions = frozenset()
    capabilities = CAPABILITIES

    def refine(self, headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
        """frr-pathd wants a policy's name unique on the router, and a path's in its policy."""
        gaps: list[Gap] = []
        taken = {policy_name(policy._replace(name=None)) for policy in headend.policies}
        policies = []
        for policy in headend.policies:
            where = Where().headend(headend.name).policy(policy)
            own = policy_name(policy._replace(name=None))
            if policy_name(policy) != own and policy_name(policy) in taken:
                gaps.append(_name_taken(where, "policies", policy.name))
                policy = policy._replace(name=None)
            taken.add(policy_name(policy))
            policies.append(_with_unique_path_names(policy, where, gaps))
        return replace(headend, policies=tuple(policies)), gaps

    def dialect(self, transport: Transport, overrides: Overrides) -> Dialect:
        from .cli import FrrCli

        return FrrCli(overrides)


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


PLATFORM = Frr()
