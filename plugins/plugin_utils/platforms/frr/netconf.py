"""A headend as a tree of frr-pathd. Debian's FRR has no NETCONF, so only the CLI dialect uses it."""

from collections import defaultdict
from dataclasses import replace

from ...dialects.netconf import ObjectKind, XmlDialect, value_at
from ...dialects.objects import Config, Recovered, Ref
from ...dialects.ownership import with_list_users
from ...model.network import Headend
from ...schema.binding import in_order
from ...schema.node import Tree, container, root
from .from_model import _policy_tree, segment_lists
from .objects import _list_entry, _lists_of, _policy_entry, is_policy_name
from .schema import _SRTE, CONFIGURED, LISTS, POLICIES
from .to_model import _policy_from


class Pathd(XmlDialect):
    shape = root(container("pathd", _SRTE, namespace="http://frrouting.org/yang/pathd"))
    kinds = (ObjectKind("segment list", LISTS, _list_entry), ObjectKind("policy", POLICIES, _policy_entry))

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

    def to_model(self, text: str) -> Recovered:
        tree = self.parse_tree(text)
        lists = {each["name"]: each.get("segment", []) for each in value_at(tree, LISTS) or []}
        bodies = value_at(tree, POLICIES) or []
        skipped: list[str] = []
        policies = in_order(filter(None, (_policy_from(body, lists, skipped) for body in bodies)))
        used = {path.get("segment-list-name") for body in bodies for path in body.get("candidate-path", [])}
        skipped += [f"segment list {name}: no policy uses it" for name in lists if name not in used]
        return Recovered(policies=policies, skipped=tuple(skipped))

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str]:
        return []
