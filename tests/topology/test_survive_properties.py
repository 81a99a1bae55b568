"""Every single failure on small random topologies, beside a brute force that lists each walk of each packet."""

import json
import random
from collections import Counter
from itertools import product

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.topology.brute_force import World
from tests.topology.test_properties import intent_of, random_topology

ROUNDS = 40
ANYCAST_INDEX, ANYCAST_SID = 40, "fc00:40::"


def failures_of(topology):
    """Each with the positions of the links that it takes."""
    links = list(enumerate(topology["links"]))
    for at, link in links:
        yield ("link", ",".join((*sorted((link["from"], link["to"])), link["name"]))), {at}
    for name in (node["name"] for node in topology["nodes"]):
        yield ("node", name), {at for at, link in links if name in (link["from"], link["to"])}
    for srlg in {each for _, link in links for each in link.get("srlgs", ())}:
        yield ("srlg", str(srlg)), {at for at, link in links if srlg in link.get("srlgs", ())}


def without(topology, down):
    world = World(topology)
    world.hops = {hop: link for hop, link in world.hops.items() if hop[0] not in down}
    return world


def onward(world, here, sid):
    """The walks of one SID. Anycast goes to the nearest of its owners."""
    owners = [name for name, node in world.nodes.items() if "other-indexes" in node]
    if owners and sid in (ANYCAST_SID, world.label(here, ANYCAST_INDEX)):
        walks = [walk for owner in owners for walk in world.igp_paths(here, owner)]
        return [walk for walk in walks if world.cost(walk, "igp") == min(world.cost(each, "igp") for each in walks)]
    own = world.nodes[here]
    if sid == own.get("srv6-sid") or ("index" in own and sid == world.label(here, own["index"])):
        return [()]
    return world.segments_at(here, isinstance(sid, str)).get(sid, [])


def end_of(walk):
    return walk[-1][2] if walk else "n0"


def walks_of(world, sids):
    """None if any packet fails to arrive."""
    walks = [()]
    for sid in sids:
        more = [onward(world, end_of(walk), sid) for walk in walks]
        if not all(more):
            return None
        walks = [walk + each for walk, some in zip(walks, more, strict=True) for each in some]
    return walks if {end_of(walk) for walk in walks} == {"n2"} else None


def first_sid_has_a_route(rest, world, sid):
    if isinstance(sid, str):  # by its owner's locator, unless that is the headend
        owners = [hop[1] for hop, link in rest.hops.items() if link.get("srv6-sid") == sid and hop[1] != "n0"]
    else:
        owners = [
            name for name, node in rest.nodes.items() if "index" in node and rest.label("n0", node["index"]) == sid
        ]
    return bool(onward(world, "n0", sid) or any(world.igp_paths("n0", owner) for owner in owners))


def expected(rest, world, paths):
    """The active preference, and the effects."""
    for path in paths:
        walks = [walks_of(world, sids) for sids in path["lists"]]
        kept = [
            some
            for sids, some in zip(path["lists"], walks, strict=True)
            if some or ("template" not in path and first_sid_has_a_route(rest, world, sids[0]))
        ]
        if not kept:
            continue
        arriving = [walk for some in kept for walk in some or ()]
        bounds = path.get("compute", {}).get("bounds", {}) if arriving else {}
        effects = {
            "blackholed": None in kept,
            "outside-nrp": "nrp" in path and not inside(world, arriving),
            "over-bounds": any(most < world.worst(arriving, name) < float("inf") for name, most in bounds.items()),
        }
        return path["preference"], {effect for effect, holds in effects.items() if holds}
    return None, {"down"}


def inside(world, walks):
    return all({0, 1} & set(world.hops[hop].get("affinities", ())) for walk in walks for hop in walk)


def random_case(seed):
    """An intent, and its paths with the SIDs of their lists. None if the topology has no room for them."""
    rng = random.Random(seed)
    anycast, srv6 = rng.random() < 0.4, rng.random() < 0.4
    topology = random_topology(rng, 0 if anycast else rng.choice((0, 0.15)))
    for each in topology["nodes"] + topology["links"]:
        each.pop("drained", None)
    for node in rng.sample(topology["nodes"][1:], 2) if anycast else ():
        node |= {"other-indexes": [ANYCAST_INDEX], "other-srv6-sids": [ANYCAST_SID]}
    world = World(topology)
    choices = [sids for sids, _ in world.lists("n0", "n2", srv6, 2 if srv6 else 3)]
    if anycast:
        first = ANYCAST_SID if srv6 else world.label("n0", ANYCAST_INDEX)
        lasts = ["fc00:3::"] if srv6 else [world.label(name, 3) for name in world.nodes]
        choices += [sids for sids in product([first], lasts) if walks_of(world, sids)] * len(choices)
    if not choices:
        return None
    paths = []
    for preference in (300, 200, 100)[: rng.randint(1, 3)]:
        path = {"preference": preference} | ({"template": 1} if rng.random() < 0.5 else {})
        if rng.random() < 0.3:
            path["compute"] = {"data-plane": "srv6" if srv6 else "mpls", "bounds": {"min-delay": rng.randint(8, 14)}}
        else:
            lists = list(dict.fromkeys(rng.choices(choices, k=rng.randint(1, 2))))
            path["segment-lists"] = [{"segments": list(sids)} for sids in lists]
            path |= {"nrp": 1} if all(inside(world, walks_of(world, sids)) for sids in lists) else {}
        paths.append(path)
    shared = {"templates": [{"id": 1, "bfd": {"seamless": True}}], "nrps": [{"id": 1, "include-any": [0, 1]}]}
    intent = intent_of(topology, *paths) | shared
    try:
        (built,) = compile_intent([intent]).headends["n0"].headend.policies
    except InvalidIntent as error:
        assert all("there is no path" in each.message for each in error.problems if each.severity == "error"), error
        return None
    lists = [
        [[each.label or each.sid for each in some.segments] for some in path.segment_lists] for path in built.paths
    ]
    return intent, [path | {"lists": sids} for path, sids in zip(paths, lists, strict=True)]


@pytest.fixture
def srte(tmp_path, capsys):
    def run(command, intent, *words):
        (file := tmp_path / "intent.json").write_text(json.dumps(intent))
        return main([command, str(file), "--json", *words]), json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("first", range(0, 4 * ROUNDS, ROUNDS))
def test_survive_finds_just_the_failures_that_a_brute_force_finds(srte, first):
    seen = Counter()
    for seed in range(first, first + ROUNDS):
        if not (case := random_case(seed)):
            continue
        intent, paths = case
        rest, wanted = World(intent["topology"]), set()
        for failure, down in failures_of(intent["topology"]):
            active, effects = expected(rest, without(intent["topology"], down), paths)
            if failure not in (("node", "n0"), ("node", "n2")):
                wanted |= {(*failure, effect, active) for effect in effects}
                seen.update(effects or ["stays" if active == 300 else "fails over"])
        status, document = srte("survive", intent)
        found = {
            (failure["kind"], failure["name"], each["effect"], each["active-preference"])
            for failure in document["failures"]
            for each in failure["policies"]
        }
        assert found == wanted, seed
        assert status == (bool(wanted) and len(paths) > 1), seed
    assert set(seen) == {"down", "blackholed", "outside-nrp", "over-bounds", "stays", "fails over"}


def test_explain_agrees_with_the_brute_force_on_two_failures_at_once(srte):
    rerouted = 0
    for seed in range(1000, 1000 + 2 * ROUNDS):
        if not (case := random_case(seed)):
            continue
        intent, paths = case
        topology = intent["topology"]
        failures = random.Random(seed).sample([each for each in failures_of(topology) if each[0][1] != "n0"], 2)
        world = without(topology, failures[0][1] | failures[1][1])
        _, document = srte("explain", intent, *(f"--fail-{kind}={name}" for (kind, name), _ in failures))
        (policy,) = document["headends"][0]["policies"]
        effects = {each["effect"] for each in policy["effects"]}
        assert (policy["active-preference"], effects) == expected(World(topology), world, paths), seed
        for each in (one for path in policy["candidate-paths"] for one in path["segment-lists"]):
            walks = walks_of(world, each["segments"])
            assert each["works"] == bool(walks), seed
            if walks:
                hops = {hop for walk in walks for hop in walk}
                assert {name[name.index("(") + 1 : -1] for name in each["links"]} == {f"l{hop[0]}" for hop in hops}, (
                    seed
                )
                assert {node for hop in each["nodes"] for node in hop} == {"n0", *(hop[2] for hop in hops)}, seed
                rerouted += each["rerouted"]
    assert rerouted > 10
