"""The kinds of object in srte-headend. Each has an owner leaf for our mark."""

from ...dialects.data_model import ObjectKind
from ...dialects.objects import MARK, Dependency, Entry
from ...schema.binding import entries
from ...schema.compile import CONFIGURATION
from ...schema.node import Tree


def _ours(body: Tree) -> bool:
    return body.get("owner") == MARK


def named_by(policy: Tree) -> frozenset[Dependency]:
    return _named_in(entries(policy, "candidate-paths", "candidate-path"))


def _named_in(paths: list[Tree]) -> frozenset[Dependency]:
    templates = {Dependency("template", path["template"]) for path in paths if "template" in path}
    return frozenset(templates | {Dependency("nrp", path["nrp"]) for path in paths if "nrp" in path})


def _policy(body: Tree, _: Tree) -> Entry:
    claim = body["color"], body["endpoint"]
    return Entry(body, _ours(body), "policies", uses=named_by(body), claims=frozenset({claim}))


KINDS = (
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
        "on-demand color",
        f"{CONFIGURATION}/on-demand-colors/on-demand-color",
        lambda body, _: Entry(body, _ours(body), "on-demand-colors", uses=_named_in([body])),
    ),
    ObjectKind(
        "policy",
        f"{CONFIGURATION}/policies/policy",
        _policy,
    ),
)
