"""The names that we give on FRR. Routers store them, so they can never change."""

import re
from collections.abc import Sequence
from hashlib import sha256

from ...model.policy import CandidatePath, Policy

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
