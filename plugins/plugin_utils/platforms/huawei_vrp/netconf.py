"""VRP over NETCONF."""

from collections.abc import Iterable
from typing import Any

from ...dialects.netconf import NamedListsXml, UnknownNodes, value_at
from ...dialects.objects import Dependency, Recovered, Ref
from ...model.network import Headend
from ...schema.node import Tree
from ...schema.xml import from_xml, local_name, parse_xml
from . import prerequisites
from .from_model import from_model
from .objects import KINDS, TIMERS_MARK, lists_of, paths_of
from .schema import BFD_SWITCHES, LOCATOR, PLANES, PUBLIC, SCHEMA, SRV6_STATE, TEMPLATE_STATE
from .to_model import to_model


class VrpNetconf(NamedListsXml):
    handler = "huaweiyang"
    shape = SCHEMA
    kinds = KINDS
    setting_mark = TIMERS_MARK
    relies_on = prerequisites.RELIES_ON
    state_paths = (TEMPLATE_STATE, SRV6_STATE)

    def tree(self, headend: Headend) -> Tree:
        return from_model(headend)

    def lists_of(self, ref: Ref, body: Tree) -> Iterable[Ref]:
        return lists_of(ref, body)

    def is_idle(self, element: Any) -> bool:
        name, text = local_name(element), (element.text or "").strip()
        if local_name(element.getparent()) == "bfd":  # beside the global timers: the operator's switch, or a default
            return name == "enable" or (name, text) == ("bypass", "bypass")
        return len(element) == 0 and text in ("", "not-configured")

    def filter(self, paths: Iterable[str] | None = None) -> str:
        return super().filter([*(kind.path for kind in KINDS), LOCATOR] if paths is None else paths)

    def accompanied(self, tree: Tree) -> Tree:
        """Turns on each data plane that `tree` reaches into, as entering its view on the command line does.

        The switch is not an object of ours, so that nothing we do can turn segment routing off.
        """
        instance = value_at(tree, PUBLIC) or {}
        for plane in PLANES:
            if plane.container in instance:
                instance[plane.container]["enable"] = True
        return tree

    def recover_from(self, tree: Tree, unknown_nodes: UnknownNodes) -> Recovered:
        return to_model(self.objects(tree), unknown_nodes, value_at(tree, LOCATOR))

    def missing_prerequisites(self, text: str, headend: Headend) -> list[str]:
        switches = from_xml(BFD_SWITCHES, parse_xml(text))
        on = [each for each in PLANES if str(value_at(switches, f"{each.timers}/enable")).startswith("sbfd-enable")]
        return prerequisites.missing_prerequisites(self.parse_tree(text), headend, self.from_model(headend), on)

    def in_use(self, state: str) -> frozenset[Dependency] | None:
        tree = self.parse_tree(state)
        templates, policies = value_at(tree, TEMPLATE_STATE), value_at(tree, SRV6_STATE)
        if templates is None and policies is None:
            return None
        counters = ("bgp-path-refcnt", "configuratin-path-refcnt")
        paths = (path for policy in policies or [] for path in paths_of(policy))
        return frozenset(
            {Dependency("template", each["id"]) for each in templates or [] if any(map(each.get, counters))}
            | {Dependency("nrp", path["network-slice-id"]) for path in paths if "network-slice-id" in path}
        )
