"""The BGP tie between next hops that resolve over SR Policies (draft-ietf-idr-sr-policy-metric-05).

The policy's metric stands in for the interior cost of RFC 4271, section 9.1.2.2, step (e).
"""

from collections.abc import Iterable
from typing import NamedTuple

from .candidate import policy_order
from .selection import PolicyOutcome


class NextHop(NamedTuple):
    address: str
    policy: PolicyOutcome | None  # the one of the route's color that ends there

    @property
    def up(self) -> bool:
        return self.policy is not None and self.policy.state == "up"

    @property
    def metric(self) -> int | None:
        return self.policy.metric if self.policy else None


class Choice(NamedTuple):
    best: str | None  # None if the policies do not decide
    why: str
    next_hops: tuple[NextHop, ...]  # best first


def choose_next_hop(outcomes: Iterable[PolicyOutcome], color: int, addresses: Iterable[str]) -> Choice:
    """The lowest metric wins, for every type of metric. An unknown metric ranks behind any known one."""
    policies = {outcome.endpoint: outcome for outcome in outcomes if outcome.color == color}
    hops = sorted(
        (NextHop(address, policies.get(address)) for address in set(addresses)),
        key=lambda hop: (not hop.up, hop.metric is None, hop.metric or 0, policy_order((color, hop.address))),
    )
    return Choice(*_verdict([hop for hop in hops if hop.up]), tuple(hops))


def _verdict(up: list[NextHop]) -> tuple[str | None, str]:
    if not up:
        return None, "no policy of this color is up to any of them, so no metric applies"
    best = up[0]
    if len(up) == 1:
        return best.address, "it is the only one with a policy that is up"
    if best.metric is None:
        return None, "no policy's metric is known, so BGP's later steps decide"
    if up[1].metric is None:
        return best.address, f"its metric is {best.metric}, and no other is known"
    if up[1].metric == best.metric:
        return best.address, f"the metrics tie at {best.metric}; the lowest address stands in for BGP's later steps"
    return best.address, f"its metric of {best.metric} is lower than {up[1].metric}"
