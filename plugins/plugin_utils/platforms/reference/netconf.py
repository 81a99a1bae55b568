"""srte-headend as a dialect. Every object has an owner leaf for our mark."""

from collections.abc import Sequence
from pathlib import Path

from ...dialects.netconf import ObjectKind, XmlDialect
from ...dialects.objects import MARK, Config, Dependency, Entry, Recovered
from ...model.network import Headend
from ...schema import binding
from ...schema.binding import entries
from ...schema.compile import CONFIGURATION, STATE, headend_schema
from ...schema.node import Tree
from ...schema.xml import to_xml


def _ours(body: Tree) -> bool:
    return body.get("owner") == MARK


def _marked(body: Tree) -> Tree:
    return body | {"owner": MARK}


def _named_by(policy: Tree) -> frozenset[Dependency]:
    paths = entries(policy, "candidate-paths", "candidate-path")
    templates = {Dependency("template", path["template"]) for path in paths if "template" in path}
    return frozenset(templates | {Dependency("nrp", path["nrp"]) for path in paths if "nrp" in path})


def _policy(body: Tree, _: Tree) -> Entry:
    claim = body["color"], body["endpoint"]
    return Entry(body, _ours(body), "policies", uses=_named_by(body), claims=frozenset({claim}))


class ReferenceNetconf(XmlDialect):
    kinds = (
        ObjectKind(
            "template",
            f"{CONFIGURATION}/templates/template",
            lambda body, _: Entry(body, _ours(body), "templates", provides=Dependency("template", body["id"])),
        ),
        ObjectKind(
            "NRP",
            f"{CONFIGURATION}/nrps/nrp",
            lambda body, _: Entry(body, _ours(body), "nrps", provides=Dependency("nrp", body["id"])),
        ),
        ObjectKind(
            "metric preference",
            f"{CONFIGURATION}/metric-preference",
            lambda body, _: Entry(body, _ours(body), "metric-preference"),
        ),
        ObjectKind(
            "policy",
            f"{CONFIGURATION}/policies/policy",
            _policy,
        ),
    )
    state_paths = (STATE,)

    def __init__(self, augments: Sequence[Path] = ()) -> None:
        self.shape = headend_schema(augments)

    def tree(self, headend: Headend) -> Tree:
        preference = headend.metric_preference
        configuration = {
            "templates": {"template": [_marked(binding.template_tree(each)) for each in headend.written_templates]},
            "nrps": {"nrp": [_marked(binding.nrp_tree(nrp)) for nrp in headend.written_nrps]},
            "metric-preference": _marked(binding.metric_preference_tree(preference)) if preference else None,
            "policies": {"policy": [_marked(binding.policy_tree(policy)) for policy in headend.static_policies]},
        }
        return {CONFIGURATION: configuration}

    def render(self, config: Config) -> str:
        return super().render(config) or to_xml(self.shape, {CONFIGURATION: {}})

    def to_model(self, text: str) -> Recovered:
        tree = self.parse_tree(text).get(CONFIGURATION, {})
        policies = (binding.policy_from(body | {"delivery": "static"}) for body in entries(tree, "policies", "policy"))
        return Recovered(
            tuple(map(binding.template_from, entries(tree, "templates", "template"))),
            tuple(map(binding.nrp_from, entries(tree, "nrps", "nrp"))),
            binding.metric_preference_from(tree.get("metric-preference", {})),
            binding.in_order(policies),
            skipped=tuple(self.unknown(text)),
        )

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str]:
        return []

    def in_use(self, state: str) -> frozenset[Dependency] | None:
        tree = self.parse_tree(state).get(STATE, {})
        if "router-id" not in tree:
            return None
        return frozenset().union(*map(_named_by, entries(tree, "policies", "policy")))
