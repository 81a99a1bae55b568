"""The two-way check: a link exists only if both its ends report it (RFC 9552, section 5.2.2)."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from ..model.link_state import HalfLink, Note, Router
from ..model.topology import OUT_OF_SPF

Halves = dict[tuple[str, str], list[HalfLink]]  # by source and target


class Pair(NamedTuple):
    """Both directions of a link between two routers."""

    forward: HalfLink
    reverse: HalfLink
    lan: str | None = None  # the pseudonode's ID, if more than two routers are on it

    def by(self, names: Mapping[str, str]) -> "Pair":
        """With `forward` from the lesser name, as in a Link."""
        in_order = names[self.forward.source] < names[self.reverse.source]
        return self if in_order else Pair(self.reverse, self.forward, self.lan)


def pairs_of(
    links: Iterable[HalfLink], routers: Mapping[str, Router], names: Mapping[str, str], notes: list[Note]
) -> list[Pair]:
    """`names` has a name for every end of a half-link."""
    pseudonodes = {each.id for each in routers.values() if each.pseudonode}
    halves: Halves = defaultdict(list)
    for link in sorted(links, key=lambda each: (each.igp or 0, each.te or 0, each.admin_groups, repr(each))):
        if link.source == link.target or {link.source, link.target} <= pseudonodes:
            notes.append(Note("A link that does not lead to another router is left out", _called(link, names)))
        elif link.igp is None and link.source not in pseudonodes:
            notes.append(Note("A link whose IGP metric is unknown is left out", _called(link, names)))
        else:
            halves[link.source, link.target].append(link)
    pairs: list[Pair] = []
    lans: defaultdict[str, list[HalfLink]] = defaultdict(list)
    for (source, target), forward in halves.items():
        if not (reverse := halves.get((target, source))):
            notes += (Note("A link that only one end reports is left out", _called(each, names)) for each in forward)
        elif target in pseudonodes:
            lans[target] += forward
        elif source not in pseudonodes and source < target:
            pairs += _paired(list(forward), list(reverse), names, notes)
    for lan, members in lans.items():
        pairs += _mesh(lan, members, halves, names, notes)
    return pairs


def _called(link: HalfLink, names: Mapping[str, str]) -> str:
    return f"{names[link.source]} > {names[link.target]}" + "".join(f" ({each})" for each in link.addresses[:1])


def _paired(
    forward: list[HalfLink], reverse: list[HalfLink], names: Mapping[str, str], notes: list[Note]
) -> list[Pair]:
    """By the best evidence first. It empties the two lists of all that it pairs."""

    def take(belong: Callable[[HalfLink, HalfLink], bool]) -> Iterator[Pair]:
        for one in list(forward):
            if other := next((each for each in reverse if belong(one, each)), None):
                forward.remove(one)
                reverse.remove(other)
                yield Pair(one, other)

    pairs = [
        *take(lambda one, other: True in _by_addresses(one, other) and False not in _by_identifiers(one, other)),
        *take(lambda one, other: True in _by_identifiers(one, other) and False not in _by_addresses(one, other)),
        *take(lambda one, other: True in _by_addresses(one, other)),
        *take(lambda one, other: set(_by_identifiers(one, other)) == {True}),
    ]
    has_choice = len(forward) > 1 or len(reverse) > 1
    guessed = list(take(lambda one, other: False not in (*_by_addresses(one, other), *_by_identifiers(one, other))))
    if guessed and has_choice:
        what = "Parallel links that no address or identifier tells apart are paired in the order of their metrics"
        notes.append(Note(what, " - ".join(sorted(names[each.source] for each in guessed[0][:2]))))
    what = "A link that matches none of those that its other end reports is left out, though the IGP may use it"
    notes += (Note(what, _called(each, names)) for each in forward + reverse)
    return pairs + guessed


def _by_addresses(one: HalfLink, other: HalfLink) -> list[bool]:
    """For each end and address family that both half-links know, whether they agree."""

    def of_family(addresses: Collection[str], ipv6: bool) -> set[str]:
        return {each for each in addresses if (":" in each) == ipv6}

    ends = ((one.addresses, other.remote_addresses), (one.remote_addresses, other.addresses))
    views = ((of_family(mine, ipv6), of_family(theirs, ipv6)) for mine, theirs in ends for ipv6 in (False, True))
    return [bool(mine & theirs) for mine, theirs in views if mine and theirs]


def _by_identifiers(one: HalfLink, other: HalfLink) -> list[bool]:
    """An identifier of 0 is unknown (RFC 5307, section 1.1)."""
    ends = ((one.local_id, other.remote_id), (one.remote_id, other.local_id))
    return [mine == theirs for mine, theirs in ends if mine and theirs]


def _mesh(lan: str, members: list[HalfLink], halves: Halves, names: Mapping[str, str], notes: list[Note]) -> list[Pair]:
    """A link between each two routers on a LAN. All that is known of it is on their half-links into the pseudonode."""
    is_shared = len({each.source for each in members}) > 2

    def across(start: HalfLink, end: str) -> HalfLink:
        meant = (end,) if is_shared else (end, None)
        igp = min((start.igp or 0) + (halves[lan, end][0].igp or 0), OUT_OF_SPF)
        return start._replace(target=end, igp=igp, sids=tuple(each for each in start.sids if each.neighbor in meant))

    for member in members:
        if is_shared and any(each.neighbor is None for each in member.sids):
            notes.append(Note("An adjacency SID on a LAN that names no neighbor is left out", _called(member, names)))
    return [
        Pair(across(one, other.source), across(other, one.source), lan if is_shared else None)
        for one, other in combinations(members, 2)
        if one.source != other.source
    ]
