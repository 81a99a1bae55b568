"""A tree of frr-pathd in the model's terms."""

from collections.abc import Iterable, Iterator

from ...dialects.objects import Parsed, Recovered, Ref, UnknownNode
from ...dialects.ownership import address_in
from ...dialects.paths import value_at
from ...dialects.to_model import in_one_sentence
from ...model.policy import BindingSid, CandidatePath, Policy, SegmentList
from ...schema.binding import in_order
from ...schema.node import Tree
from .dynamic import objective_in
from .objects import name_in_intent, path_name
from .schema import LISTS, PCE_PEERS, POLICIES, TED
from .segments import segment_in, words_of


def to_model(parsed: Parsed) -> Recovered:
    lists = {each["name"]: each.get("segment", []) for each in value_at(parsed.tree, LISTS) or []}
    bodies = value_at(parsed.tree, POLICIES) or []
    policies, skipped = [], []
    for body in bodies:
        ref = Ref("policy", (body["color"], body["endpoint"]))
        obstacles: list[str] = []
        policy = _policy(body, lists, parsed, obstacles)
        # Adopting a hand-made policy would remove a line that we do not know. In one of ours, such a line is drift.
        unknown = [f"has {line}" for line in _lines(parsed.unknown_nodes.get(ref, ()))]
        if obstacles or (unknown and not parsed.objects[ref].owned):
            skipped.append(f"policy {policy} is left out whole: it {in_one_sentence(obstacles + unknown)}")
        else:
            policies.append(policy)
            skipped += (f"policy {policy} {line}" for line in unknown)
    used = {path.get("segment-list-name") for body in bodies for path in body.get("candidate-path", [])}
    for name in (name for name in lists if name not in used):
        unknown = [f"; it has {line}" for line in _lines(parsed.unknown_nodes.get(Ref("segment list", (name,)), ()))]
        skipped.append(f"segment list {name}: no policy uses it{''.join(unknown)}")
    return Recovered(policies=in_order(policies), skipped=(*skipped, *_prerequisites(parsed.tree)))


def _lines(nodes: Iterable[UnknownNode]) -> Iterator[str]:
    for node in nodes:
        yield f"{node.text} ({node.origin})"
        yield from _lines(node.children)


def _prerequisites(tree: Tree) -> Iterator[str]:
    ted = value_at(tree, TED) or {}
    lines = ["mpls-te on"] if ted.get("enabled") else []
    lines += [f"mpls-te import {ted['import']}"] if "import" in ted else []
    lines += (f"pcep pcc peer {peer['name']}" for peer in value_at(tree, PCE_PEERS) or [])
    if lines:
        yield f"{', '.join(lines)}: policies rely on this, and it stays the operator's"


def _policy(body: Tree, lists: dict[str, list[Tree]], parsed: Parsed, obstacles: list[str]) -> Policy:
    paths = tuple(_path(each, lists, parsed, obstacles) for each in reversed(body.get("candidate-path", [])))
    if not paths:
        obstacles.append("has no candidate path")
    if not isinstance(body["color"], int) or not body["color"]:
        obstacles.append(f"has color {body['color']}")
    if address_in(body["endpoint"]) is None:
        obstacles.append("has an endpoint that is no address")
    binding = BindingSid(body["binding-sid"]) if "binding-sid" in body else None
    policy = Policy(body["color"], body["endpoint"], paths, delivery="static", binding_sid=binding)
    return policy._replace(name=name_in_intent(body.get("name", ""), policy))


def _path(body: Tree, lists: dict[str, list[Tree]], parsed: Parsed, obstacles: list[str]) -> CandidatePath:
    path = CandidatePath(body["preference"], ())
    if not isinstance(path.preference, int):
        obstacles.append(f"has preference {path.preference}")
    if body["type"] == "dynamic":
        path = path._replace(dynamic=objective_in(body.get("constraints", {}), obstacles))
    else:
        name = body["segment-list-name"]
        hops = lists.get(name, [])
        segments = list(map(segment_in, hops))
        odd = [f"index {hop['index']} {words_of(hop)}" for hop, each in zip(hops, segments, strict=True) if not each]
        if odd := [*odd, *_lines(parsed.unknown_nodes.get(Ref("segment list", (name,)), ()))]:
            obstacles.append(f"uses segment list {name}, which has {', '.join(odd)}")
        elif not hops:
            obstacles.append(f"uses segment list {name}, which is empty or missing")
        path = path._replace(segment_lists=(SegmentList(tuple(filter(None, segments))),))
    return path if body["name"] == path_name(path) else path._replace(name=body["name"])
