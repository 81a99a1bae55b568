"""Where a template's attributes go. A VRP template holds three switches, and no timers or IFIT.

              switches    BFD timers                          IFIT
BGP SR-MPLS   template    global
BGP SRv6      template    global, primary and backup
static MPLS   policy      global
static SRv6   template    policy, primary and backup          policy
"""

from ...model.policy import CandidatePath, Policy
from ..capabilities import BGP_MPLS, BGP_SRV6, STATIC_MPLS, PathKind
from ..in_place import Attribute, Setting
from .leaves import IFIT_LEAVES, SWITCH_LEAVES, timer_leaves

SWITCHES = tuple(SWITCH_LEAVES)
TIMERS = tuple(timer_leaves())
IFIT = tuple(IFIT_LEAVES)

ALL_MPLS = "all SR-MPLS paths"
BGP_PRIMARIES = "all primary SRv6 paths from BGP"
BGP_BACKUPS = "all backup SRv6 paths from BGP"
GLOBAL_SCOPES = (ALL_MPLS, BGP_PRIMARIES, BGP_BACKUPS)


def backups_of(policy: Policy) -> str:
    return f"the backup paths of {policy}"


def placement(policy: Policy, path: CandidatePath) -> list[Setting]:
    kind, primary = PathKind.of(policy, path), path.preference == policy.paths[0].preference
    if kind == BGP_MPLS:
        return _settings(ALL_MPLS, TIMERS)
    if kind == BGP_SRV6:
        return _settings(BGP_PRIMARIES if primary else BGP_BACKUPS, TIMERS)
    if kind == STATIC_MPLS:
        return _settings(ALL_MPLS, TIMERS) + _settings(str(policy), SWITCHES)
    return _settings(str(policy) if primary else backups_of(policy), TIMERS) + _settings(str(policy), IFIT)


def _settings(scope: str, attributes: tuple[Attribute, ...]) -> list[Setting]:
    return [Setting(scope, attribute) for attribute in attributes]
