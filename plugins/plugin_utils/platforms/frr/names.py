"""The names that we give on FRR. Routers store them, so they can never change."""

from hashlib import sha256

from ...model.policy import CandidatePath, Policy

PREFIX = "srte-"  # our mark, since pathd has no descriptions
LONGEST = 64


def policy_name(policy: Policy) -> str:
    return PREFIX + (policy.name or f"{policy.color}-{policy.endpoint}")


def path_name(path: CandidatePath) -> str:
    return path.name or f"preference-{path.preference}"


def list_name(path: CandidatePath) -> str:
    """Named by its labels, so a list never changes.

    pathd applies each line at once. A list edited in place would forward over half of the old and half of the new.
    """
    labels = "-".join(map(str, path.segment_lists[0].segments))
    return PREFIX + (labels if len(PREFIX + labels) <= LONGEST else sha256(labels.encode()).hexdigest()[:32])
