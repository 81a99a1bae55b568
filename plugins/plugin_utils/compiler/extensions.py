"""Which of the drafts' sub-TLVs a path needs, and what becomes of those that cannot be sent."""

from dataclasses import replace

from ..capabilities.gap import Gap
from ..model.network import EXTENSIONS, Extension, Headend, Peer
from ..model.policy import CandidatePath
from ..model.problem import Where, listing

_NAMES = {"template": "Template ID", "metric": "Metric", "nrp": "NRP", "bli": "BLI"}


def needed_by(path: CandidatePath) -> dict[Extension, Where]:
    """Each extension that the path uses, with its first place below the path."""
    needed: dict[Extension, Where] = {}
    if path.template is not None:
        needed["template"] = Where().leaf("template")
    if path.nrp is not None:
        needed["nrp"] = Where().leaf("nrp")
    for position, segment_list in enumerate(path.segment_lists):
        if segment_list.metrics:
            needed.setdefault("metric", Where().segment_list(position).leaf("metrics"))
        if segment_list.bli or segment_list.shared_bli is not None:
            needed.setdefault("bli", Where().segment_list(position).leaf("bli" if segment_list.bli else "shared-bli"))
    return needed


def without(path: CandidatePath, extensions: frozenset[Extension]) -> CandidatePath:
    lists = path.segment_lists
    if "metric" in extensions:
        lists = tuple(each._replace(metrics=()) for each in lists)
    if "bli" in extensions:
        lists = tuple(each._replace(bli=(), shared_bli=None) for each in lists)
    return path._replace(
        segment_lists=lists,
        template=None if "template" in extensions else path.template,
        nrp=None if "nrp" in extensions else path.nrp,
    )


def fit_to_peers(headend: Headend, sent: frozenset[Extension], peers: list[Peer]) -> tuple[Headend, list[Gap]]:
    """Leaves out what any one of the headend's peers blocks: a route must read alike whichever way it comes."""
    blocked = sent - EXTENSIONS.intersection(*(peer.extensions for peer in peers))
    if not blocked:
        return headend, []
    gaps = []
    for policy in headend.bgp_policies:
        for path in policy.paths:
            above = Where().headend(headend.name).policy(policy).path(path).steps
            for extension, below in needed_by(path).items():
                if extension in blocked:
                    addresses = listing(peer.address for peer in peers if extension not in peer.extensions)
                    message = f"peer {addresses} does not pass the {_NAMES[extension]} sub-TLV"
                    remedy = f"Add {extension} to the peer's extensions if it can carry it, or remove it from the path."
                    gaps.append(Gap(Where(above + below.steps), message, remedy))
    policies = tuple(
        policy._replace(paths=tuple(without(path, blocked) for path in policy.paths))
        if policy.delivery == "bgp"
        else policy
        for policy in headend.policies
    )
    return replace(headend, policies=policies), gaps
