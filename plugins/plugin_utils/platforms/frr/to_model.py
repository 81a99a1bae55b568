"""A tree of frr-pathd in the model's terms."""

from collections.abc import Iterator

from ...model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from ...schema.node import Tree
from .objects import PREFIX, path_name, policy_name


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
