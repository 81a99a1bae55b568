"""A headend as a tree of frr-pathd. Debian's FRR has no NETCONF, so only the CLI dialect uses it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...model.network import Headend
from ...model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from ...schema.binding import in_order
from ...schema.node import ADDRESS, INTEGER, Tree, container, keyed_list, leaf, root
from ..config import Config, Entry, Recovered, Ref
from ..named_lists import with_list_users
from ..xml_dialect import Kind, XmlDialect, value_at
from .names import PREFIX, is_policy_name, list_name, name_of_labels, path_name, policy_name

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
_LABELS = range(16, 1 << 20)


def _list_entry(body: Tree, _: Tree) -> Entry:
    """Ours holds just the labels that it is named for, at the indexes 10, 20 and so on."""
    segments = body.get("segment", [])
    labels = [segment.get("sid-value", 0) for segment in segments]
    as_we_write = [{"index": 10 * at, "sid-value": label} for at, label in enumerate(labels, 1) if label in _LABELS]
    owned = bool(segments) and segments == as_we_write and body["name"] == name_of_labels(list(map(str, labels)))
    return Entry(body, owned, "policies")


def _policy_entry(body: Tree, _: Tree) -> Entry:
    """One that is named for its own color and endpoint is ours. `objects` decides on those with a chosen name."""
    key = body["color"], body["endpoint"]
    owned = bool(body["color"]) and body.get("name") == policy_name(Policy(*key, ()))
    return Entry(body, owned, "policies", claims=frozenset({key}))


def _lists_of(policy: Tree) -> set[Ref]:
    names = (path.get("segment-list-name") for path in policy.get("candidate-path", []))
    return {Ref("segment list", (name,)) for name in names if name}


class Pathd(XmlDialect):
    shape = root(container("pathd", _SRTE, namespace="http://frrouting.org/yang/pathd"))
    kinds = (Kind("segment list", LISTS, _list_entry), Kind("policy", POLICIES, _policy_entry))

    def tree(self, headend: Headend) -> Tree:
        lists = [
            {"name": name, **CONFIGURED, "segment": [{"index": at, "sid-value": label} for at, label in labels]}
            for name, labels in segment_lists(headend).items()
        ]
        return {"pathd": {"srte": {"segment-list": lists, "policy": list(map(_policy_tree, headend.static_policies))}}}

    def objects(self, tree: Tree) -> Config:
        """An operator may well choose srte-gold too. So such a policy is ours only if all its segment lists are."""
        config = dict(super().objects(tree))
        our_lists = {ref for ref, entry in config.items() if ref.kind == "segment list" and entry.owned}
        users: dict[Ref, set[Ref]] = defaultdict(set)
        for ref, entry in config.items():
            lists = _lists_of(entry.body)
            if lists and lists <= our_lists and is_policy_name(entry.body.get("name", "")):
                config[ref] = replace(entry, owned=True)
            for segment_list in lists:
                users[segment_list].add(ref)
        return with_list_users(config, users)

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
