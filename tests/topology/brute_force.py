"""What a segment list does, worked out the slow way from an intent's own data. It imports nothing of the product."""

from functools import cache
from itertools import product
from math import inf

FIELDS = {"igp": "igp", "te": "te", "min-delay": "delay"}


class World:
    """A hop is one direction of a link: (its position in `links`, from, to)."""

    def __init__(self, topology):
        self.nodes = {node["name"]: node for node in topology["nodes"]}
        self.hops = {}
        for at, link in enumerate(topology["links"]):
            shared = {key: value for key, value in link.items() if key not in ("label", "srv6-sid")}
            self.hops[at, link["from"], link["to"]] = link
            self.hops[at, link["to"], link["from"]] = shared | link.get("reverse", {})
        self.igp_paths = cache(self._igp_paths)

    def _walks(self, start, end, seen):
        if start == end:
            yield ()
        elif len(seen) == 1 or not self.nodes[start].get("overload"):
            for hop, link in self.hops.items():
                if hop[1] == start and hop[2] not in seen and link["igp"] != 2**24 - 1:
                    yield from ((hop, *rest) for rest in self._walks(hop[2], end, seen | {hop[2]}))

    def _igp_paths(self, start, end):
        walks = list(self._walks(start, end, {start}))
        return [walk for walk in walks if self.cost(walk, "igp") == min(self.cost(each, "igp") for each in walks)]

    def cost(self, walk, metric):
        return len(walk) if metric == "hop-count" else sum(self.hops[hop].get(FIELDS[metric], inf) for hop in walk)

    def label(self, reader, index):
        first, last = map(int, self.nodes[reader].get("srgb", "16000-23999").split("-"))
        return first + index if first + index <= last and self.nodes[reader].get("sr-mpls", True) else None

    def segments_at(self, start, srv6):
        """Each SID that this node can use, with all the walks that it allows."""
        found = {}
        for name, node in self.nodes.items():
            if name != start and (walks := self.igp_paths(start, name)):
                on_the_way = {start} | {hop[2] for walk in walks for hop in walk}
                if srv6 and "srv6-sid" in node:
                    found[node["srv6-sid"]] = walks
                elif not srv6 and "index" in node and all(self.label(each, node["index"]) for each in on_the_way):
                    found[self.label(start, node["index"])] = walks
        for hop, link in self.hops.items():
            if srv6 and "srv6-sid" in link and (walks := self.igp_paths(start, hop[1])):
                found[link["srv6-sid"]] = [(*walk, hop) for walk in walks]
            elif not srv6 and "label" in link and hop[1] == start:
                found[link["label"]] = [(hop,)]
        return found

    def lists(self, source, target, srv6, most):
        """Every list of at most so many segments, with every walk that a packet may take."""
        segments_at = cache(self.segments_at)
        partial = [((), [()], source)]
        for _ in range(most):
            partial = [
                ((*sids, sid), [one + other for one, other in product(walks, more)], more[0][-1][2])
                for sids, walks, here in partial
                for sid, more in segments_at(here, srv6).items()
            ]
            yield from ((sids, walks) for sids, walks, here in partial if here == target)

    def worst(self, walks, metric):
        return max(self.cost(walk, metric) for walk in walks)

    def allows(self, walks, compute):
        for walk in walks:
            nodes = [walk[0][1], *(hop[2] for hop in walk)]
            transit, remaining = [self.nodes[name] for name in nodes[1:-1]], iter(nodes)
            if (
                any(node.get("overload") or node.get("drained") for node in transit)
                or set(nodes) & set(compute.get("exclude-nodes", ()))
                or not all(name in remaining for name in compute.get("via", ()))
                or not all(_takes(self.hops[hop], compute) for hop in walk)
            ):
                return False
        within = all(self.worst(walks, metric) <= most for metric, most in compute.get("bounds", {}).items())
        return within and self.worst(walks, compute["minimize"]) < inf

    def share(self, walks, others, kind):
        def risks(some):
            hops = {hop for walk in some for hop in walk}
            ends = {some[0][0][1], some[0][-1][2]}
            nodes = {hop[2] for hop in hops} - ends if "node" in kind else set()
            srlgs = {("srlg", each) for hop in hops for each in self.hops[hop].get("srlgs", ()) if "srlg" in kind}
            return {hop[0] for hop in hops} | nodes | srlgs

        return bool(risks(walks) & risks(others))


def _takes(link, compute):
    affinities = set(link.get("affinities", ()))
    return not (
        link.get("drained")
        or set(link.get("srlgs", ())) & set(compute.get("exclude-srlgs", ()))
        or affinities & set(compute.get("exclude-any", ()))
        or set(compute.get("include-all", ())) - affinities
        or ("include-any" in compute and not affinities & set(compute["include-any"]))
    )
