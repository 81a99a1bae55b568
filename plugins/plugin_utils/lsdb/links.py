"""Pairs of half-links as links: their names, their shared risks, and the SIDs of each direction."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping
from zlib import crc32

from ..model.link_state import AdjacencySid, HalfLink, Note
from ..model.topology import OUT_OF_SPF, Adjacency, Link, Node
from .nodes import LABELS, other_algorithm
from .pairing import Pair

_LAN_SRLGS = range(4_200_000_000, 4_290_000_000)
_MOST_AFFINITY_BITS = 256
_AT_LEAST = 2**24 - 1  # a delay that is too long to be stated (RFC 8570, section 4.2)


class Links:
    def __init__(self, pairs: Collection[Pair], nodes: Mapping[str, Node], notes: list[Note]) -> None:
        """`nodes` are by the routers' IDs."""
        self._pairs, self._nodes, self._notes = pairs, nodes, notes
        self._uses = Counter(key for pair in pairs for half in pair[:2] for key in {_key(half, x) for x in half.sids})
        self._uses.update(sid for node in nodes.values() for sid in (node.srv6_sid, *node.other_srv6_sids))

    def all(self) -> list[Link]:
        risks, between = self._lan_risks(), defaultdict(list)
        for pair in sorted(self._pairs, key=repr):
            between[self._nodes[pair.forward.source].name, self._nodes[pair.reverse.source].name].append(pair)
        links = [
            Link(
                *ends,
                name,
                self._adjacency(pair.forward),
                self._adjacency(pair.reverse),
                tuple(sorted({*pair.forward.srlgs, *pair.reverse.srlgs, *([risks[pair.lan]] if pair.lan else [])})),
            )
            for ends, pairs in between.items()
            for name, pair in zip(_names(pairs), pairs, strict=True)
        ]
        return sorted(links, key=lambda link: link[:3])

    def _lan_risks(self) -> dict[str, int]:
        """An SRLG for each LAN. It comes from the routers' names, as an election changes the pseudonode's ID."""
        members: defaultdict[str, set[str]] = defaultdict(set)
        for forward, reverse, lan in self._pairs:
            if lan:
                members[lan] |= {self._nodes[forward.source].name, self._nodes[reverse.source].name}
        taken = {srlg for pair in self._pairs for half in pair[:2] for srlg in half.srlgs}
        risks = {}
        for routers, lan in sorted((" ".join(sorted(names)), lan) for lan, names in members.items()):
            srlg = _LAN_SRLGS[crc32(routers.encode()) % len(_LAN_SRLGS)]
            while srlg in taken:
                srlg += 1
            taken.add(srlg)
            risks[lan] = srlg
            what = (
                "A LAN is a mesh of links that share a made-up SRLG, so only disjointness by SRLG keeps a path off it"
            )
            self._notes.append(Note(what, f"{srlg} ({routers})"))
        return risks

    def _adjacency(self, half: HalfLink) -> Adjacency:
        if half.has_bandwidth:
            self._notes.append(Note("Bandwidth is out of scope, and is left out"))
        if not half.igp:
            self._note("An IGP metric of 0 is written as 1, so the routers may use other paths than we expect", half)
        if half.delay is None and half.average_delay is not None:
            self._note("A link has an average delay and no minimum, so its delay is unknown", half)
        if half.delay == _AT_LEAST:
            self._note("A delay is too long for the IGP to state, so it is unknown", half)
        if any(bit >= _MOST_AFFINITY_BITS for bit in half.admin_groups):
            self._note(f"Admin groups from {_MOST_AFFINITY_BITS} on are left out", half)
        sids = sorted((each for each in half.sids if self._is_usable(half, each)), key=_rank)
        own = [each for each in sids if not each.shared and self._uses[_key(half, each)] == 1]
        label = next((each.sid for each in own if isinstance(each.sid, int)), None)
        srv6_sid = next((each.sid for each in own if isinstance(each.sid, str)), None)
        return Adjacency(
            min(half.igp or 1, OUT_OF_SPF),
            half.te,
            None if half.delay == _AT_LEAST else half.delay,
            tuple(bit for bit in half.admin_groups if bit < _MOST_AFFINITY_BITS),
            {label, srv6_sid} <= {None, *(each.sid for each in own if each.persistent)},
            label,
            tuple(sorted({each.sid for each in sids if isinstance(each.sid, int) and each.sid != label})),
            srv6_sid,
            tuple(sorted({each.sid for each in sids if isinstance(each.sid, str) and each.sid != srv6_sid})),
            half.addresses,
        )

    def _is_usable(self, half: HalfLink, sid: AdjacencySid) -> bool:
        if sid.algorithm:
            self._notes.append(other_algorithm(sid.algorithm, half.source))
            return False
        if isinstance(sid.sid, str):
            return True
        if sid.is_index or sid.sid not in LABELS or self._nodes[half.source].index_of(sid.sid) is not None:
            self._note("An adjacency SID that is not a local label is left out", half)
            return False
        return True

    def _note(self, what: str, half: HalfLink) -> None:
        self._notes.append(Note(what, f"{self._nodes[half.source].name} > {self._nodes[half.target].name}"))


def _key(half: HalfLink, sid: AdjacencySid) -> Hashable:
    """A label is its node's own, and an SRv6 SID the whole network's."""
    return sid.sid if isinstance(sid.sid, str) else (half.source, sid.sid)


def _rank(sid: AdjacencySid) -> tuple[bool, bool, bool, int, str]:
    """We compute with the first. A protected SID comes later, because its repair path knows no constraints."""
    return sid.ipv6, not sid.persistent, sid.protected, len(str(sid.sid)), str(sid.sid)


def _names(parallel: list[Pair]) -> list[str]:
    """By what a flap does not change, if they have it."""
    if len(parallel) == 1:
        return [""]
    by_address = [(*pair.forward.addresses, *pair.reverse.addresses, "")[0] for pair in parallel]
    by_id = [f"id-{pair.forward.local_id}" if pair.forward.local_id else "" for pair in parallel]
    for names in ([address or number for address, number in zip(by_address, by_id, strict=True)], by_id):
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"link-{number}" for number, _ in enumerate(parallel, 1)]
