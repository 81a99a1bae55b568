"""FRR's kinds of object, and the names that mark them as ours. Routers store these, so they can never change."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from hashlib import sha256

from ...dialects.data_model import ObjectKind
from ...dialects.objects import Config, Entry, Ref
from ...model.policy import CandidatePath, Policy, Segment
from ...schema.node import Tree
from .schema import LISTS, POLICIES
from .segments import hop_of, segment_in

PREFIX = "srte-"  # the start of our mark, since pathd has no descriptions
LONGEST = 64
NOT_IN_A_WORD = r"""[^!-~]|["'?|\\]"""


def policy_name(policy: Policy) -> str:
    """A chosen name is no mark by itself. A policy without a segment list of ours has a checksum after it."""
    if policy.name and policy.paths and all(path.dynamic for path in policy.paths):
        return _with_checksum(policy.name, policy.color, policy.endpoint)
    return PREFIX + (policy.name or f"{policy.color}-{policy.endpoint}")


def _with_checksum(name: str, color: int, endpoint: str) -> str:
    return f"{PREFIX}{name}.{sha256(f'{name} {color} {endpoint}'.encode()).hexdigest()[:8]}"


def _before_checksum(name: str, color: int, endpoint: str) -> str | None:
    chosen = name.removeprefix(PREFIX).rpartition(".")[0]
    return chosen if is_policy_name(name) and name == _with_checksum(chosen, color, endpoint) else None


def name_in_intent(name: str, policy: Policy) -> str | None:
    """The name behind that of a policy on the router. None if it is derived from its color and endpoint."""
    if name == policy_name(policy._replace(name=None)):
        return None
    return _before_checksum(name, policy.color, policy.endpoint) or name.removeprefix(PREFIX) or None


def is_policy_name(name: str) -> bool:
    """Whether `policy_name` gives this for some name that an intent may state. That alone is no mark."""
    return name.startswith(PREFIX) and len(PREFIX) < len(name) <= LONGEST and not re.search(NOT_IN_A_WORD, name)


def path_name(path: CandidatePath) -> str:
    return path.name or f"preference-{path.preference}"


def list_name(path: CandidatePath) -> str:
    """Named by its segments, so a list never changes.

    pathd applies each line at once. A list edited in place would forward over half of the old and half of the new.
    """
    return _name_of_hops(hops_of(path))


def hops_of(path: CandidatePath) -> list[Tree]:
    return _indexed(path.segment_lists[0].segments)


def _indexed(segments: Iterable[Segment]) -> list[Tree]:
    return [{"index": 10 * at, **hop_of(segment)} for at, segment in enumerate(segments, 1)]


def _name_of_hops(hops: Sequence[Tree]) -> str:
    return name_of_labels([str(hop.get("sid-value") or hop["nai"]) for hop in hops])


def name_of_labels(labels: Sequence[str]) -> str:
    """A hash stands for labels that do not fit, and for a list with the words of an NAI among its labels."""
    joined = "-".join(labels)
    fits = len(PREFIX + joined) <= LONGEST and " " not in joined
    return PREFIX + (joined if fits else sha256(joined.encode()).hexdigest()[:32])


def _list_entry(body: Tree, _: Tree) -> Entry:
    """Ours holds just the segments that it is named for, at the indexes 10, 20 and so on."""
    hops = body.get("segment", [])
    as_we_write = _indexed(filter(None, map(segment_in, hops)))
    return Entry(body, bool(hops) and hops == as_we_write and body["name"] == _name_of_hops(hops), "policies")


def _policy_entry(body: Tree, _: Tree) -> Entry:
    """One that is named for its own color and endpoint is ours. `in_context` decides on the other chosen names."""
    key = body["color"], body["endpoint"]
    name = body.get("name", "")
    owned = bool(body["color"]) and (name == policy_name(Policy(*key, ())) or bool(_before_checksum(name, *key)))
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
