"""On-demand colors. The model holds each as a policy without an endpoint, so most is as for static policies."""

from collections.abc import Iterable, Sequence

from ..dialects.objects import Recovered
from ..model.objective import UNSPECIFIED, Objective
from ..model.policy import Policy, on_demand_color
from ..schema import binding
from ..schema.node import Tree
from .options import HEADEND, Key
from .policies import PolicyHandler


class OnDemandColorHandler(PolicyHandler):
    path = f"{HEADEND}/on-demand-colors"

    def why_unsupported(self) -> str | None:
        kinds = (on_demand_color(1, Objective(pce=pce, minimize=UNSPECIFIED)) for pce in (False, True))
        if any(self.fit(self.headend(on_demand_colors=(each,)))[0].on_demand_colors for each in kinds):
            return None
        return f"{self.task.platform.name} has no on-demand colors."

    def held_in(self, recovered: Recovered) -> Sequence[Policy]:
        return recovered.on_demand_colors

    def tree_of(self, policy: Policy) -> Tree:
        return binding.on_demand_tree(policy)

    def key_of(self, policy: Policy) -> Key:
        return (policy.color,)

    def as_intent(self, trees: Iterable[Tree]) -> Tree:
        return {"on-demand-colors": list(trees)}

    def placeholder(self, key: Key) -> Policy:
        return on_demand_color(key[0], Objective(minimize=UNSPECIFIED))
