"""A tree of frr-pathd in the model's terms."""

from collections.abc import Iterable, Iterator

from ...dialects.objects import Parsed, Recovered, UnknownNode
from ...dialects.paths import value_at
from ...model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from ...schema.binding import in_order
from ...schema.node import Tree
from .objects import PREFIX, path_name, policy_name
from .schema import LISTS, POLICIES


def to_model(parsed: Parsed) -> Recovered:
    lists = {each["name"]: each.get("segment", []) for each in value_at(parsed.tree, LISTS) or []}
    bodies = value_at(parsed.tree, POLICIES) or []
    skipped: list[str] = []
    policies = in_order(filter(None, (_policy_from(body, lists, skipped) for body in bodies)))
    used = {path.get("segment-list-name") for body in bodies for path in body.get("candidate-path", [])}
    skipped += [f"segment list {name}: no policy uses it" for name in lists if name not in used]
    skipped += (f"{ref}: {line}" for ref, nodes in parsed.unknown_nodes.items() for line in _lines(nodes))
    # A hand-made policy with a line that we do not know, such as a dynamic path, would lose it if adopted.
    odd = {ref.key for ref in parsed.unknown_nodes if not parsed.objects[ref].owned}
    lost = [policy for policy in policies if (policy.color, policy.endpoint) in odd]
    skipped += (f"policy {policy} is left out whole, as adopting it would remove a line" for policy in lost)
    return Recovered(policies=tuple(policy for policy in policies if policy not in lost), skipped=tuple(skipped))


def _lines(nodes: Iterable[UnknownNode]) -> Iterator[str]:
    for node in nodes:
        yield f"{node.text} ({node.origin})"
        yield from _lines(node.children)


def _policy_from(body: Tree, lists: dict[str, list[Tree]], skipped: list[str]) -> Policy | None:
    binding = BindingSid(body["binding-sid"]) if "binding-sid" in body else None
    policy = Policy(body["color"], body["endpoint"], (), delivery="static", binding_sid=binding)
    paths = tuple(_paths_from(body, lists, f"policy {policy}", skipped))
    if not paths or not policy.color:
        skipped.append(f"policy {policy}: it has {'color 0' if paths else 'no path of labels'}")
        return None
    if len(paths) < len(body["candidate-path"]):
        skipped.append(f"policy {policy} is left out whole, as adopting it would remove a path")
        return None
    name = body.get("name", "")
    return policy._replace(paths=paths, name=None if name == policy_name(policy) else name.removeprefix(PREFIX) or None)


def _paths_from(body: Tree, lists: dict[str, list[Tree]], place: str, skipped: list[str]) -> Iterator[CandidatePath]:
    for each in reversed(body.get("candidate-path", [])):
        segments = lists.get(each.get("segment-list-name"), [])
        if not segments or any("sid-value" not in segment or "nai" in segment for segment in segments):
            skipped.append(f"{place}, preference {each['preference']}: its segment list is not one of labels")
            continue
        labels = tuple(Segment("A", segment["sid-value"]) for segment in segments)
        path = CandidatePath(each["preference"], (SegmentList(labels),))
        yield path if each["name"] == path_name(path) else path._replace(name=each["name"])
