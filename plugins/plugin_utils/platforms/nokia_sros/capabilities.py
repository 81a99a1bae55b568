"""What SR OS can express. The ranges are those of its YANG, release 26.3."""

from ...model.network import Headend
from ...model.policy import NULL_ENDPOINTS, CandidatePath, Policy
from ...model.problem import Where
from ..as_sent import AS_SENT
from ..base import Gap
from ..capabilities import BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, Capabilities, Feature
from ..rules import YES, Between, No, Text, Yes
from .mapping import behaviour

_BINDING_LABEL = Between(32, 1048575)

CAPABILITIES = Capabilities(
    everywhere={
        Feature.TEMPLATE: Yes("maintenance policy"),
        Feature.EXTERNAL_TEMPLATE: No(
            "A maintenance policy has a name and no ID: remove external from the template and state its attributes."
        ),
        Feature.HOT_STANDBY: Yes("ecmp-protected"),
        Feature.TRAFFIC_STATISTICS: No(
            "SR OS counts all policies or none: remove it, and enable sr-policies egress-statistics on the router."
        ),
        Feature.SEAMLESS_BFD: YES,
        Feature.BFD_TX: Between(10, 100000),
        Feature.BFD_RX: Between(10, 100000),
        Feature.BFD_MULTIPLIER: Between(1, 20),
        Feature.NULL_ENDPOINT: YES,
        Feature.WEIGHT: YES,
        Feature.LISTS: Between(1, 32, "Keep the 32 lists that matter most."),
        Feature.SEGMENTS: Between(1, 24, "Shorten the list with the binding SID of a policy further on."),
        Feature.LOCATOR: Text(64, r'[^ -~]|["?\\@]'),
    },
    paths={
        BGP_MPLS: {**AS_SENT, Feature.BINDING_LABEL: _BINDING_LABEL},
        BGP_SRV6: {**AS_SENT, Feature.BINDING_SRV6_SID: YES},
        STATIC_MPLS: {Feature.BINDING_LABEL: _BINDING_LABEL},
        STATIC_SRV6: {
            Feature.BINDING_SRV6_SID: No("Remove it and the router takes one from srv6-locator, or deliver by bgp."),
        },
    },
)


def refine_policy(policy: Policy, headend: Headend, gaps: list[Gap]) -> Policy | None:
    """The rules of the Segment Routing and PCE User Guide that the YANG does not hold."""
    where = Where().headend(headend.name).policy(policy)
    if (
        policy.delivery == "static"
        and policy.paths[0].segment_lists[0].data_plane == "srv6"
        and not headend.srv6_locator
    ):
        message = "nokia_sros cannot hold this policy: a static SRv6 policy takes its binding SID from a locator"
        gaps.append(Gap(where, message, "Name one of the router's locators in the headend's srv6-locator."))
        return None
    if policy.endpoint in NULL_ENDPOINTS:
        message = "nokia_sros has no template on a policy with a null endpoint, which names no S-BFD reflector"
        gaps += (
            Gap(where.path(path).leaf("template"), message, "Remove template, or write a policy for each endpoint.")
            for path in policy.paths
            if path.template is not None
        )
        return _all_with(None, policy)
    best, *others = policy.paths
    gaps += (
        _disagreement(best, path, headend, where)
        for path in others
        if path.template != best.template and _behaviour(path, headend) != _behaviour(best, headend)
    )
    return _all_with(best.template, policy)


def _behaviour(path: CandidatePath, headend: Headend) -> object:
    return None if path.template is None else behaviour(headend.templates[path.template])


def _disagreement(best: CandidatePath, path: CandidatePath, headend: Headend, where: Where) -> Gap:
    def has(each: CandidatePath) -> str:
        return "no template" if each.template is None else f"template {headend.templates[each.template]}"

    return Gap(
        where.path(path).leaf("template"),
        f"nokia_sros needs the paths of a policy to agree on BFD and hot-standby, but preference {best.preference} "
        f"has {has(best)} and preference {path.preference} has {has(path)}",
        f"The router would hold one of them back. The nearest is {has(best)} on both.",
    )


def _all_with(template: int | None, policy: Policy) -> Policy:
    if all(path.template == template for path in policy.paths):
        return policy
    return policy._replace(paths=tuple(path._replace(template=template) for path in policy.paths))
