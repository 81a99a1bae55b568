"""Computed paths on small random topologies, beside every list that a brute force finds."""

import random

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.policy import metric_code
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.topology import search
from tests.support.intents import CONTROLLER
from tests.topology.brute_force import World

METRICS = ("igp", "te", "min-delay", "hop-count")
ROUNDS = 60


def some(rng, chance, **members):
    return {name.replace("_", "-"): value for name, value in members.items()} if rng.random() < chance else {}


def random_topology(rng, odd, size=None):
    """`odd` is the chance of each thing that is missing or unusual."""
    size = size or rng.randint(4, 6)
    nodes = [
        {"name": f"n{number}", "router-id": f"192.0.2.{number + 1}"}
        | some(rng, 1 - odd, index=number + 1)
        | some(rng, 1 - odd, srv6_sid=f"fc00:{number + 1}::")
        | some(rng, 0.4, srgb=f"{17000 + 1000 * number}-{17999 + 1000 * number}")
        | some(rng, odd / 2, srgb="15000-15003")
        | some(rng, odd / 3, sr_mpls=False)
        | some(rng, odd / 2, overload=True)
        | some(rng, odd / 3, drained=True)
        for number in range(size)
    ]
    pairs = [(at, (at + 1) % size) for at in range(size)] + [
        rng.sample(range(size), 2) for _ in range(rng.randint(1, 4))
    ]
    links = [
        {"from": f"n{one}", "to": f"n{other}", "name": f"l{at}", "igp": rng.choice((1, 1, 2, 3))}
        | some(rng, odd / 3, igp=2**24 - 1)
        | some(rng, 1 - odd / 2, te=rng.randint(0, 3))
        | some(rng, 1 - odd / 2, delay=rng.randint(0, 9))
        | some(rng, 0.8, affinities=rng.sample((0, 1, 2), rng.randint(1, 3)))
        | some(rng, 0.3, srlgs=[rng.randint(1, 2)])
        | some(rng, odd / 3, drained=True)
        | some(rng, 0.2, persistent=False)
        | sids(rng, odd, 2 * at)
        | {"reverse": sids(rng, odd, 2 * at + 1) | some(rng, 0.3, igp=rng.randint(1, 4), delay=rng.randint(0, 9))}
        for at, (one, other) in enumerate(pairs)
    ]
    return {"nodes": nodes, "links": links}


def sids(rng, odd, number):
    return some(rng, 1 - 2 * odd, label=90000 + number, srv6_sid=f"fc01:{number + 1}::")


def random_constraints(rng, topology):
    others = [node["name"] for node in topology["nodes"]][1:]
    return (
        {"minimize": rng.choice(METRICS)}
        | some(rng, 0.15, include_any=rng.sample((0, 1, 2), 2))
        | some(rng, 0.05, include_all=[rng.randint(0, 2)])
        | some(rng, 0.05, exclude_any=[rng.randint(0, 2)])
        | some(rng, 0.1, exclude_srlgs=[1])
        | some(rng, 0.1, exclude_nodes=[rng.choice(others)])
        | some(rng, 0.2, via=rng.sample(others, rng.randint(1, 2)))
        | some(rng, 0.3, bounds={name: rng.randint(3, 12) for name in rng.sample(METRICS, rng.randint(1, 2))})
    )


def intent_of(topology, *paths):
    policy = {"color": 1, "endpoint": "n2", "candidate-paths": list(paths)}
    headend = {"name": "n0", "platform": "reference", "policies": [policy]}
    return {"controller": CONTROLLER, "topology": topology, "headends": [headend]}


def computed(topology, *computes):
    """The SIDs and the metrics of each path, or None if a path is missing."""
    paths = [{"preference": 200 - 100 * at, "compute": each} for at, each in enumerate(computes)]
    try:
        (policy,) = compile_intent([intent_of(topology, *paths)]).headends["n0"].headend.policies
    except InvalidIntent as error:
        assert all("no " in each.message for each in error.problems if each.severity == "error"), error
        return None
    lists = [path.segment_lists[0] for path in policy.paths]
    found = [(tuple(segment.label or segment.sid for segment in each.segments), each) for each in lists]
    return found if len(found) == len(computes) else None


def case(seed):
    rng = random.Random(seed)
    topology, srv6 = random_topology(rng, rng.choice((0, 0.1, 0.2))), rng.random() < 0.4
    most = rng.randint(1, 3 if srv6 else 4)
    every = dict((world := World(topology)).lists("n0", "n2", srv6, most))
    return rng, topology, world, every, {"data-plane": "srv6" if srv6 else "mpls", "max-segments": most}


@pytest.mark.parametrize("first", range(0, 5 * ROUNDS, ROUNDS))
def test_a_path_is_optimal_in_the_worst_case_and_has_the_fewest_segments(first):
    solved = 0
    for seed in range(first, first + ROUNDS):
        rng, topology, world, every, limits = case(seed)
        compute = random_constraints(rng, topology) | limits | some(rng, 0.3, margin=rng.choice((2, "50%")))
        costs = {
            sids: world.worst(walks, compute["minimize"])
            for sids, walks in every.items()
            if world.allows(walks, compute)
        }
        found = computed(topology, compute)
        assert bool(found) == bool(costs), seed
        if found:
            ((sids, segment_list),), best = found, min(costs.values())
            limit = {None: best, 2: best + 2, "50%": best * 1.5}[compute.get("margin")]
            wanted = min((len(each), cost) for each, cost in costs.items() if cost <= limit)
            assert (len(sids), costs.get(sids)) == wanted, seed
            assert segment_list.metric(metric_code(compute["minimize"])) == wanted[1], seed
            solved += 1
    assert ROUNDS / 4 < solved < ROUNDS


@pytest.mark.parametrize("first", range(1000, 1000 + 3 * ROUNDS, ROUNDS))
def test_a_disjoint_pair_is_found_whenever_one_exists_with_the_best_primary_that_has_one(first):
    solved = 0
    for seed in range(first, first + ROUNDS):
        rng, topology, world, every, limits = case(seed)
        metric, kind = rng.choice(METRICS), rng.choice(("link", "node", "srlg", "srlg-node"))
        compute = {"minimize": metric} | limits | some(rng, 0.2, include_any=[0, 1])
        allowed = {sids: walks for sids, walks in every.items() if world.allows(walks, compute)}
        rank = {sids: (world.worst(walks, metric), len(sids)) for sids, walks in allowed.items()}
        in_order = sorted(allowed, key=rank.get)

        def backup_of(primary, allowed=allowed, in_order=in_order, world=world, kind=kind):
            return next((each for each in in_order if not world.share(allowed[primary], allowed[each], kind)), None)

        best = next(filter(backup_of, in_order), None)
        found = computed(topology, compute, compute | {"disjoint": {"from": 200, "type": kind}})
        assert bool(found) == bool(best), seed
        if found:
            (primary, _), (backup, _) = found
            assert not world.share(allowed[primary], allowed[backup], kind), seed
            assert (rank[primary], rank[backup]) == (rank[best], rank[backup_of(primary)]), seed
            solved += 1
    assert ROUNDS / 6 < solved < ROUNDS


def test_a_written_list_has_the_worst_case_and_leaves_its_nrp_just_as_its_packets_do():
    for seed in range(2000, 2000 + 2 * ROUNDS):
        rng, topology, world, every, _ = case(seed)
        for each in topology["nodes"] + topology["links"]:
            each.pop("drained", None)
        if not every:
            continue
        sids, walks = rng.choice(sorted(every.items()))
        path = {"preference": 1, "nrp": 1, "segment-lists": [{"segments": list(sids)}]}
        intent = intent_of(topology, path) | {"nrps": [{"id": 1, "include-any": [0, 1]}]}
        intent["headends"][0]["metric-preference"] = "min-delay"
        if all({0, 1} & set(world.hops[hop].get("affinities", ())) for walk in walks for hop in walk):
            (route,) = compile_intent([intent]).headends["n0"].routes
            delay = route.path.segment_lists[0].metric(metric_code("min-delay"))
            assert (float("inf") if delay is None else delay) == world.worst(walks, "min-delay"), seed
        else:
            with pytest.raises(InvalidIntent, match="leaves NRP 1"):
                compile_intent([intent])


def test_neither_the_order_nor_an_unrelated_edit_moves_a_path():
    for seed in range(3000, 3000 + ROUNDS):
        rng, topology, _, _, limits = case(seed)
        compute = {"minimize": rng.choice(METRICS)} | limits
        computes = compute, compute | {"disjoint": {"from": 200}}
        before = computed(topology, *computes)
        for name in ("nodes", "links"):
            rng.shuffle(topology[name])
        topology["nodes"].append({"name": "a-first-name", "index": 99, "srv6-sid": "fc00:99::"})
        topology["links"].append({"from": "a-first-name", "to": "n1", "igp": 1, "te": 1, "delay": 1})
        assert computed(topology, *computes) == before, seed


def large_graph(rng):
    """Too large for the brute force: paths of many hops, which need many segments. Some tie, and many do not."""
    topology = random_topology(rng, rng.choice((0, 0, 0.03, 0.1)), size := rng.randint(15, 30))
    for at in range(size // 2):
        ends = {"from": f"n{(one := rng.randrange(size))}", "to": f"n{(one + rng.randint(1, 4)) % size}"}
        link = {"name": f"chord{at}", "igp": rng.randint(1, 4), "te": rng.randint(0, 3), "delay": rng.randint(0, 30)}
        topology["links"].append(ends | link | sids(rng, 0.1, 200 + at) | {"reverse": sids(rng, 0.1, 300 + at)})
    for link in topology["links"]:
        link |= some(rng, 0.4, persistent=False)
    return compile_intent([{"topology": topology}]).routing


@pytest.mark.parametrize("first", range(4000, 4040, 10))
def test_the_shortcuts_give_the_very_list_that_the_general_search_does(first):
    lengths = []
    for seed in range(first, first + 10):
        routing = large_graph(rng := random.Random(seed))
        graph, searcher = routing.graph, routing.searcher
        for _ in range(60):
            source, target = rng.sample(range(len(graph.nodes)), 2)
            chances = 0.01, rng.choice((0, 0.05, 0.05))
            forbidden, avoided = (graph.as_links(rng.random() < each for _ in graph.links) for each in chances)
            kind = rng.choice(("mpls", "srv6")), rng.choice(METRICS)
            request = search.Request(source, target, *kind, forbidden, avoided, rng.choice((None, None, 2, 4)))
            found = searcher.best(request)
            assert found == search._Search(searcher, request, float("inf")).run(), (seed, request)
            lengths.append(found.length if found else 0)
    assert set(lengths) >= set(range(6))
