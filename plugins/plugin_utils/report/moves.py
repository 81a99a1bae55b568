"""The paths that cross other links after a change than before it."""

from collections.abc import Iterator
from itertools import takewhile
from operator import eq

from ..model.candidate import PolicyKey
from ..model.network import Headend
from .changes import Move
from .ways import Ways

_SHORT_WAY = 8  # hops. One of no more is shown whole


def moves_of(before: Ways, old: Headend, after: Ways, new: Headend) -> Iterator[tuple[PolicyKey, Move]]:
    earlier = {(each.color, each.endpoint, path.preference): path for each in old.policies for path in each.paths}
    for policy in new.policies:
        for path in policy.paths:
            if (
                not (was := earlier.get((policy.color, policy.endpoint, path.preference)))
                or was.dynamic
                or path.dynamic
            ):
                continue
            left, taken = before.footprint(old, was), after.footprint(new, path)
            if left != taken:
                lines = tuple(before.lines(old, was)), tuple(after.lines(new, path))
                if len(lines[0]) == len(lines[1]) == 1 and lines[0] != lines[1]:
                    lines = _where_they_differ(*lines[0], *lines[1])
                elif lines[0] == lines[1]:  # equal-cost paths that pass the same nodes by other links
                    lines = before.link_names(left - taken), after.link_names(taken - left)
                yield (policy.color, policy.endpoint), Move(path.preference, *lines)


def _where_they_differ(old: str, new: str) -> tuple[tuple[str], tuple[str]]:
    """Of two long ways, only from the last node before they part to the first after they meet."""
    ways = old.split(" > "), new.split(" > ")
    if max(map(len, ways)) <= _SHORT_WAY:
        return (old,), (new,)
    head = max(_common(*ways) - 1, 0)
    tail = max(_common(*(way[head + 1 :][::-1] for way in ways)) - 1, 0)
    one, other = (" > ".join(["..."] * bool(head) + way[head : len(way) - tail] + ["..."] * bool(tail)) for way in ways)
    return (one,), (other,)


def _common(one: list[str], other: list[str]) -> int:
    """How many hops two ways have in common from their start."""
    return sum(1 for _ in takewhile(bool, map(eq, one, other)))
