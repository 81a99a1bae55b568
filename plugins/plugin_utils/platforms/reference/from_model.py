"""A headend as a tree of srte-headend."""

from ...dialects.objects import MARK
from ...model.network import Headend
from ...schema import binding
from ...schema.compile import CONFIGURATION
from ...schema.node import Tree


def _marked(body: Tree) -> Tree:
    return body | {"owner": MARK}


def from_model(headend: Headend) -> Tree:
    preference = headend.metric_preference
    on_demand = [_marked(binding.on_demand_tree(each)) for each in headend.on_demand_colors]
    configuration = {
        "templates": {"template": [_marked(binding.template_tree(each)) for each in headend.written_templates]},
        "nrps": {"nrp": [_marked(binding.nrp_tree(nrp)) for nrp in headend.written_nrps]},
        "metric-preference": _marked(binding.metric_preference_tree(preference)) if preference else None,
        "on-demand-colors": {"on-demand-color": on_demand},
        "policies": {"policy": [_marked(binding.policy_tree(policy)) for policy in headend.static_policies]},
    }
    return {CONFIGURATION: configuration}
