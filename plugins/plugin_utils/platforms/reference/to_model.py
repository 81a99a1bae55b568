"""A tree of srte-headend in the model's terms."""

from ...dialects.objects import Parsed, Recovered
from ...dialects.paths import local_names
from ...schema import binding
from ...schema.binding import entries
from ...schema.compile import CONFIGURATION
from .objects import KINDS


def to_model(parsed: Parsed) -> Recovered:
    tree = parsed.tree.get(CONFIGURATION, {})
    policies = (binding.policy_from(body | {"delivery": "static"}) for body in entries(tree, "policies", "policy"))
    paths = {kind.name: "/".join(local_names(kind.path)) for kind in KINDS}
    unknown = ((paths[ref.kind], node) for ref, nodes in parsed.unknown_nodes.items() for node in nodes)
    return Recovered(
        tuple(map(binding.template_from, entries(tree, "templates", "template"))),
        tuple(map(binding.nrp_from, entries(tree, "nrps", "nrp"))),
        binding.metric_preference_from(tree.get("metric-preference", {})),
        binding.in_order(policies),
        skipped=tuple(f"{path}/{node.text} ({node.origin})" for path, node in unknown),
        on_demand_colors=tuple(map(binding.on_demand_from, entries(tree, "on-demand-colors", "on-demand-color"))),
    )
