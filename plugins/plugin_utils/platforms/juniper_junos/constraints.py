"""The rules of Junos that its capabilities cannot state as data."""

from collections.abc import Iterator
from dataclasses import replace

from ...capabilities.gap import Gap
from ...dialects.ownership import address_in
from ...model.network import Headend
from ...model.objective import Objective
from ...model.policy import CandidatePath, Policy, SegmentList
from ...model.problem import Where
from ...model.template import Template
from .capabilities import MOST_HOPS, MOST_SRV6_SIDS, SHORTEN
from .hops import address_of, needs_translation


def refine_template(template: Template, where: Where, gaps: list[Gap]) -> Template:
    bfd, where = template.bfd, where.template(template.id).leaf("bfd")
    transmit, receive = bfd.min_tx_interval, bfd.min_rx_interval
    if transmit is not None and receive not in (None, transmit):
        message = f"juniper_junos has one BFD interval for both directions, not {transmit} ms out and {receive} ms in"
        gaps.append(Gap(where.leaf("min-rx-interval"), message, f"Remove min-rx-interval, and both are {transmit} ms."))
        bfd = replace(bfd, min_rx_interval=None)
    if bfd.remote_discriminator and not bfd.seamless:
        message = "juniper_junos has a remote discriminator only with seamless BFD"
        gaps.append(Gap(where.leaf("remote-discriminator"), message, "Set seamless: true, or remove it."))
        bfd = replace(bfd, remote_discriminator=None)
    return replace(template, bfd=bfd)


def refine_policy(policy: Policy, where: Where, gaps: list[Gap]) -> Policy | None:
    if policy.delivery == "bgp":
        return policy
    paths: list[CandidatePath] = []
    for path in policy.paths:
        place = where.policy(policy).path(path)
        path = path._replace(
            segment_lists=tuple(_lists_that_fit(path, place, gaps)),
            dynamic=path.dynamic and _via_by_address(path.dynamic, place, gaps),
        )
        if path.dynamic or path.segment_lists:
            stays = path.secondary and _can_be_secondary(path, paths[-1] if paths else None, place, gaps)
            paths.append(path._replace(secondary=stays))
    return policy._replace(paths=tuple(paths)) if paths else None


def _lists_that_fit(path: CandidatePath, where: Where, gaps: list[Gap]) -> Iterator[SegmentList]:
    for position, each in enumerate(path.segment_lists):
        segments, micro = each.segments, {segment.micro_sid for segment in each.segments}
        if len(micro) > 1:
            lack, remedy = (
                "has no mix of micro-SIDs and whole SIDs",
                "Set micro-sid on all of its segments, or on none.",
            )
        elif each.data_plane == "srv6" and micro == {False} and len(segments) > MOST_SRV6_SIDS:
            lack, remedy = f"takes 1 to {MOST_SRV6_SIDS} for segments in a list, not {len(segments)}", SHORTEN
        elif needs_translation(segments) and not all(map(address_of, segments)):
            lack = "looks up labels only in a list where every hop has an address"
            remedy = "Give each segment a label, or each an address. A first link needs no label."
        else:
            yield each
            continue
        gaps.append(
            Gap(where.segment_list(position), f"juniper_junos cannot hold this segment list: it {lack}", remedy)
        )


def _via_by_address(objective: Objective, where: Where, gaps: list[Gap]) -> Objective:
    if all(map(address_in, objective.via)) and len(objective.via) <= MOST_HOPS:
        return objective
    message = f"juniper_junos takes up to {MOST_HOPS} addresses for via, and no names"
    gaps.append(Gap(where.leaf("dynamic", "via"), message, "Give each node as its router ID."))
    return objective._replace(via=())


def _can_be_secondary(path: CandidatePath, primary: CandidatePath | None, where: Where, gaps: list[Gap]) -> bool:
    if primary is None or primary.secondary:  # its primary was left out, and that has a gap of its own
        return False
    if len(path.segment_lists) > 1 or any(each.weight for each in path.segment_lists):
        lack = "gives a secondary path one segment list, without a weight"
    elif any(each.dynamic and each.dynamic.pce for each in (primary, path)):
        lack = "hands a path to the PCE together with its secondary"
    else:
        return True
    remedy = "Remove secondary, and it is a candidate path of its own."
    gaps.append(Gap(where.leaf("secondary"), f"juniper_junos {lack}", remedy))
    return False


def discriminator_cautions(headend: Headend) -> Iterator[Gap]:
    """Without a remote discriminator, S-BFD takes the endpoint's address for one, and only an IPv4 address fits."""
    where = Where().headend(headend.name)
    lacking = {
        each.id for each in headend.templates.values() if each.bfd.seamless and not each.bfd.remote_discriminator
    }
    for policy in headend.all_policies:
        watched = [path for path in policy.paths if path.template in lacking]
        if watched and (":" in policy.endpoint or watched[0].data_plane == "srv6"):
            yield Gap(
                where.policy(policy).path(watched[0]).leaf("template"),
                "juniper_junos needs a remote discriminator for seamless BFD over SRv6 or to an IPv6 endpoint",
                "The session stays down without one. Set bfd.remote-discriminator in the template, or do without BFD.",
                caution=True,
            )
