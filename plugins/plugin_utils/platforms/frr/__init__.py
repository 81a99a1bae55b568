"""FRRouting's pathd: static SR-MPLS policies, over vtysh."""

from dataclasses import replace

from ...capabilities.features import BGP_MPLS as BGP_MPLS
from ...capabilities.features import BGP_SRV6 as BGP_SRV6
from ...capabilities.features import STATIC_MPLS as STATIC_MPLS
from ...capabilities.features import STATIC_SRV6 as STATIC_SRV6
from ...capabilities.features import Capabilities as Capabilities
from ...capabilities.features import Feature as Feature
from ...capabilities.gap import Gap
from ...capabilities.rules import YES as YES
from ...capabilities.rules import Between as Between
from ...capabilities.rules import No as No
from ...capabilities.rules import OneOf as OneOf
from ...capabilities.rules import Text as Text
from ...dialects.base import Dialect, Overrides, Transport
from ...model.network import CodePoints, Headend
from ...model.policy import Policy as Policy
from ...model.problem import Where
from .. import platform_names
from ..base import Vendor
from .capabilities import CAPABILITIES
from .constraints import _name_taken, _with_unique_path_names
from .objects import LONGEST as LONGEST
from .objects import NOT_IN_A_WORD as NOT_IN_A_WORD
from .objects import PREFIX as PREFIX
from .objects import path_name as path_name
from .objects import policy_name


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

        return FrrCli(overrides, platform_names())


PLATFORM = Frr()
