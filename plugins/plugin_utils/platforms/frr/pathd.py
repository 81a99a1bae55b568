"""A headend as a tree of frr-pathd. Debian's FRR has no NETCONF, so only the CLI dialect uses it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...model.network import Headend
from ...model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from ...schema.binding import in_order
from ...schema.node import ADDRESS, INTEGER, Tree, container, keyed_list, leaf, root
from ..config import Config, Entry, Recovered, Ref
from ..xml_dialect import Kind, XmlDialect, value_at
from .names import PREFIX, list_name, path_name, policy_name

LISTS = "pathd/srte/segment-list"
POLICIES = "pathd/srte/policy"
CONFIGURED = {"protocol-origin": "local", "originator": "config"}

_ORIGIN = (leaf("protocol-origin"), leaf("originator"))
_SEGMENT = keyed_list(
    "segment",
    "index",
    leaf("index", INTEGER),
    leaf("sid-value", INTEGER),
    leaf("nai"),  # the words of the command, which we only ever put back
)
_PATH = keyed_list(
    "candidate-path",
    "preference",
    *(leaf("preference", INTEGER), leaf("name"), *_ORIGIN, leaf("type"), leaf("segment-list-name")),
)
_POLICY = keyed_list(
    "policy",
    "color endpoint",
    *(leaf("color", INTEGER), leaf("endpoint", ADDRESS), leaf("name"), leaf("binding-sid", INTEGER), _PATH),
)
_SRTE = container("srte", keyed_list("segment-list", "name", leaf("name"), *_ORIGIN, _SEGMENT), _POLICY)


def _entry(body: Tree, _: Tree) -> Entry:
    return Entry(body, body.get("name", "").startswith(PREFIX), "policies")


class Pathd(XmlDialect):
    shape = root(container("pathd", _SRTE, namespace="http://frrouting.org/yang/pathd"))
    kinds = (Kind("segment list", LISTS, _entry), Kind("policy", POLICIES, _entry))

    def tree(self, headend: Headend) -> Tree:
        lists = [
            {"name": name, **CONFIGURED, "segment": [{"index": at, "sid-value": label} for at, label in labels]}
            for name, labels in segment_lists(headend).items()
        ]
        return {"pathd": {"srte": {"segment-list": lists, "policy": list(map(_policy_tree, headend.static_policies))}}}

    def objects(self, tree: Tree) -> Config:
        """A list that only one policy uses goes with that policy when it is adopted."""
        users: dict[str, set[tuple[int | str, ...]]] = defaultdict(set)
        config = dict(super().objects(tree))
        for ref, entry in config.items():
            if ref.kind == "policy":
                config[ref] = replace(entry, claims=frozenset({ref.key}))
                for path in entry.body.get("candidate-path", []):
                    users[path.get("segment-list-name")].add(ref.key)
        for name, policies in users.items():
            if len(policies) == 1 and (ref := Ref("segment list", (name,))) in config:
                config[ref] = replace(config[ref], claims=frozenset(policies))
        return config

    def recover(self, text: str) -> Recovered:
        tree = self.parse(text)
        lists = {each["name"]: each.get("segment", []) for each in value_at(tree, LISTS) or []}
        bodies = value_at(tree, POLICIES) or []
        skipped: list[str] = []
        policies = in_order(filter(None, (_policy_from(body, lists, skipped) for body in bodies)))
        used = {path.get("segment-list-name") for body in bodies for path in body.get("candidate-path", [])}
        skipped += [f"segment list {name}: no policy uses it" for name in lists if name not in used]
        return Recovered(policies=policies, skipped=tuple(skipped))

    def lacks(self, text: str, headend: Headend) -> list[str]:
        return []


def segment_lists(headend: Headend) -> dict[str, list[tuple[int, int | None]]]:
    """Each list's indexes and labels, by its name."""
    return {
        list_name(path): [(10 * at, each.label) for at, each in enumerate(path.segment_lists[0].segments, 1)]
        for policy in headend.static_policies
        for path in policy.paths
    }


def _policy_tree(policy: Policy) -> Tree:
    return {
        "color": policy.color,
        "endpoint": policy.endpoint,
        "name": policy_name(policy),
        "binding-sid": policy.binding_sid.value if policy.binding_sid else None,
        "candidate-path": [
            {"preference": path.preference, "name": path_name(path), "segment-list-name": list_name(path)}
            | {"type": "explicit", **CONFIGURED}
            for path in policy.paths
        ],
    }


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
