"""A small topology as data, for tests that vary one thing.

     p1 ---- p2         Both ways cost 30 in the IGP. The upper takes 300 us and is gold, the lower 3,000 us.
   /            \\       Node N has the index N, and its link to node M the label 24000 + M.
pe1              pe2
   \\            /
     p3 ---- p4
"""

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.intents import intent

INDEXES = {"pe1": 1, "pe2": 2, "p1": 11, "p2": 12, "p3": 13, "p4": 14}
UPPER, LOWER = [16011, 16002], [16013, 16002]


def node(name, **more):
    index = INDEXES[name]
    return {"name": name, "router-id": f"192.0.2.{index}", "index": index, "srv6-sid": f"fc00:0:{index}::", **more}


def link(one, other, **more):
    def sids(start, end):
        return {"label": 24000 + INDEXES[end], "srv6-sid": f"fc00:0:{INDEXES[start]}:e{INDEXES[end]}::"}

    return {"from": one, "to": other, "igp": 10, **sids(one, other), "reverse": sids(other, one), **more}


def ring(**changes):
    """`changes` are by a node's name, or by a link's two names, as in p1_p2={"te": 5}. None removes a key."""
    upper = [link(*ends, delay=100, affinities=["gold"]) for ends in (("pe1", "p1"), ("p1", "p2"), ("p2", "pe2"))]
    lower = [link(*ends, delay=1000) for ends in (("pe1", "p3"), ("p3", "p4"), ("p4", "pe2"))]

    def changed(entry):
        entry |= changes.pop(entry.get("name") or f"{entry['from']}_{entry['to']}", {})
        return {key: value for key, value in entry.items() if value is not None}

    nodes, links = [changed(node(name)) for name in INDEXES], list(map(changed, upper + lower))
    assert not changes
    return {"affinities": [{"name": "gold", "bit": 0}], "nodes": nodes, "links": links}


def computed(preference=100, **compute):
    return {"preference": preference, "compute": {key.replace("_", "-"): value for key, value in compute.items()}}


def on_ring(*paths, topology=None, policy=None, **headend):
    """pe1 with one policy to pe2. Template 1 has hot-standby, and NRP 1 the gold links."""
    policies = [{"color": 100, "endpoint": "pe2", "candidate-paths": list(paths), **(policy or {})}]
    own = {key.replace("_", "-"): value for key, value in headend.items()}
    return intent(
        {"name": "pe1", "platform": "reference", "policies": policies, **own},
        templates=[{"id": 1, "name": "protected", "hot-standby": True}],
        nrps=[{"id": 1, "name": "video", "include-any": ["gold"]}],
        topology=topology or ring(),
    )


def lists_of(*sources):
    """The SIDs of each list of pe1's first policy, by preference."""
    policy = compile_intent(sources).headends["pe1"].headend.policies[0]
    return {
        path.preference: [[each.label or each.sid for each in some.segments] for some in path.segment_lists]
        for path in policy.paths
    }


def problems_of(*sources):
    """Each as one line."""
    try:
        problems = compile_intent(sources).warnings
    except InvalidIntent as error:
        problems = error.problems
    return [f"{each.severity}: {each.message}. {each.remedy}" for each in problems]
