"""VRP over NETCONF."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ...dialects.netconf import XmlDialect
from ...dialects.objects import Dependency, Parsed
from ...dialects.paths import value_at
from ...schema.node import Tree
from ...schema.xml import from_xml, local_name, parse_xml
from .objects import KINDS, paths_of
from .schema import BFD_SWITCHES, LOCATOR, PLANES, PUBLIC, SRV6_STATE, TEMPLATE_STATE
from .state import NETCONF_STATE


class VrpNetconf(XmlDialect):
    handler = "huaweiyang"
    state_query = NETCONF_STATE
    state_paths = (TEMPLATE_STATE, SRV6_STATE)

    def is_default(self, element: Any) -> bool:
        name, text = local_name(element), (element.text or "").strip()
        if local_name(element.getparent()) == "bfd":  # beside the global timers: the operator's switch, or a default
            return name == "enable" or (name, text) == ("bypass", "bypass")
        return len(element) == 0 and text in ("", "not-configured")

    def parse_elements(self, top: Any) -> Parsed:
        switches = from_xml(BFD_SWITCHES, top)
        on = (each for each in PLANES if str(value_at(switches, f"{each.timers}/enable")).startswith("sbfd-enable"))
        return replace(super().parse_elements(top), switches=frozenset(plane.bfd_switch for plane in on))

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

    def in_use(self, state: str) -> frozenset[Dependency] | None:
        tree = from_xml(self.model.schema, parse_xml(state))
        templates, policies = value_at(tree, TEMPLATE_STATE), value_at(tree, SRV6_STATE)
        if templates is None and policies is None:
            return None
        counters = ("bgp-path-refcnt", "configuratin-path-refcnt")
        paths = (path for policy in policies or [] for path in paths_of(policy))
        return frozenset(
            {Dependency("template", each["id"]) for each in templates or [] if any(map(each.get, counters))}
            | {Dependency("nrp", path["network-slice-id"]) for path in paths if "network-slice-id" in path}
        )
