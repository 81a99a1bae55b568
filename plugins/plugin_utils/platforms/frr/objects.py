"""FRR's kinds of object, and the names that mark them as ours. Routers store these, so they can never change."""

import re
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256

from ...dialects.data_model import ObjectKind
from ...dialects.objects import Config, Entry, Ref
from ...model.policy import CandidatePath, Policy
from ...schema.node import Tree
from .schema import LISTS, POLICIES

PREFIX = "srte-"  # the start of our mark, since pathd has no descriptions
LONGEST = 64
NOT_IN_A_WORD = r"""[^!-~]|["'?|\\]"""


def policy_name(policy: Policy) -> str:
    return PREFIX + (policy.name or f"{policy.color}-{policy.endpoint}")


def is_policy_name(name: str) -> bool:
    """Whether `policy_name` gives this for some name that an intent may state. That alone is no mark."""
    return name.startswith(PREFIX) and len(PREFIX) < len(name) <= LONGEST and not re.search(NOT_IN_A_WORD, name)


def path_name(path: CandidatePath) -> str:
    return path.name or f"preference-{path.preference}"


def list_name(path: CandidatePath) -> str:
    """Named by its labels, so a list never changes.

    pathd applies each line at once. A list edited in place would forward over half of the old and half of the new.
    """
    return name_of_labels([str(segment) for segment in path.segment_lists[0].segments])


def name_of_labels(labels: Sequence[str]) -> str:
    joined = "-".join(labels)
    return PREFIX + (joined if len(PREFIX + joined) <= LONGEST else sha256(joined.encode()).hexdigest()[:32])


_LABELS = range(16, 1 << 20)


def _list_entry(body: Tree, _: Tree) -> Entry:
    """Ours holds just the labels that it is named for, at the indexes 10, 20 and so on."""
    segments = body.get("segment", [])
    labels = [segment.get("sid-value", 0) for segment in segments]
    as_we_write = [{"index": 10 * at, "sid-value": label} for at, label in enumerate(labels, 1) if label in _LABELS]
    owned = bool(segments) and segments == as_we_write and body["name"] == name_of_labels(list(map(str, labels)))
    return Entry(body, owned, "policies")


def _policy_entry(body: Tree, _: Tree) -> Entry:
    """One that is named for its own color and endpoint is ours. `in_context` decides on those with a chosen name."""
    key = body["color"], body["endpoint"]
    owned = bool(body["color"]) and body.get("name") == policy_name(Policy(*key, ()))
    return Entry(body, owned, "policies", claims=frozenset({key}))


def lists_of(_: Ref, policy: Tree) -> set[Ref]:
    names = (path.get("segment-list-name") for path in policy.get("candidate-path", []))
    return {Ref("segment list", (name,)) for name in names if name}


def in_context(config: Config, _: Tree) -> Config:
    """An operator may well choose srte-gold too. So such a policy is ours only if all its segment lists are."""
    our_lists = {ref for ref, entry in config.items() if ref.kind == "segment list" and entry.owned}
    result = dict(config)
    for ref, entry in config.items():
        if (lists := lists_of(ref, entry.body)) and lists <= our_lists and is_policy_name(entry.body.get("name", "")):
            result[ref] = replace(entry, owned=True)
    return result


KINDS = (ObjectKind("segment list", LISTS, _list_entry), ObjectKind("policy", POLICIES, _policy_entry))
