"""VRP over NETCONF."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any
from xml.sax.saxutils import escape

from ...dialects.netconf import XmlDialect
from ...dialects.objects import Config, Dependency, Parsed, Ref
from ...dialects.paths import value_at
from ...model.problem import listing
from ...schema.node import Tree
from ...schema.xml import from_xml, local_name, parse_xml
from .objects import CONSTRAINT_PATH, CONSTRAINT_TEMPLATE, KINDS, ON_DEMAND_COLOR, paths_of
from .schema import BFD_SWITCHES, CLI_ONLY, DYNAMIC, LOCATOR, PLANES, PUBLIC, SRV6_STATE, TEMPLATE_STATE
from .state import NETCONF_STATE

NO_YANG = "YANG for dynamic paths and on-demand colors (set srte_transport: cli)"
# Huawei's containers that mean nothing while they are empty. Any other empty element may be a switch.
_CONTAINER = re.compile(
    "adjacency-sid|attribute|bfds?|binding-sid|bindings|color-dscp-matchs|diffserv-mode|dynamic-candidate-paths"
    "|encapsulation|ends|end-[a-z0-9-]+s|flex-algo-sbfds|flex-algo-traffic-statis|globals?|ipv6addrs|opcodes"
    "|(global|local)-block-ranges|policy-attributes|policy-groups|prefix-sid-mappings|remote-end-ops"
    "|reverse-binding-sid|srlbs|srv6lbs|static-label-blocks|traffic-statistics"
)


class VrpNetconf(XmlDialect):
    handler = "huaweiyang"
    state_query = NETCONF_STATE
    state_paths = (TEMPLATE_STATE, SRV6_STATE)

    def is_default(self, element: Any) -> bool:
        name, text = local_name(element), (element.text or "").strip()
        if local_name(element.getparent()) == "bfd":  # beside the global timers: the operator's switch, or a default
            return name == "enable" or (name, text) == ("bypass", "bypass")
        return len(element) == 0 and (text == "not-configured" if text else bool(_CONTAINER.fullmatch(name)))

    def parse_elements(self, top: Any) -> Parsed:
        switches = from_xml(BFD_SWITCHES, top)
        on = (each for each in PLANES if str(value_at(switches, f"{each.timers}/enable")).startswith("sbfd-enable"))
        return replace(super().parse_elements(top), switches=frozenset(plane.bfd_switch for plane in on))

    def filter(self, paths: Iterable[str] | None = None) -> str:
        paths = [*(kind.path for kind in KINDS), LOCATOR] if paths is None else paths
        return super().filter(path for path in paths if not path.startswith(DYNAMIC))

    def release_lacks(self, config: Config) -> list[str]:
        """A rollout asks this before it sends anything."""
        return [*super().release_lacks(config), *_no_yang(config)]

    def render(self, config: Config) -> str:
        return _refusal(config) or super().render(config)

    def diff(self, before: Config, after: Config) -> str:
        return _refusal(after) or super().diff(before, after)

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


def _no_yang(config: Config) -> list[str]:
    refs = [ref for ref, entry in config.items() if _is_dynamic(ref, entry.body)]
    users = [ref for ref in refs if ref.kind not in (CONSTRAINT_PATH, CONSTRAINT_TEMPLATE)]
    return [f"{NO_YANG}, for {listing(users or refs, most=3)}"] if refs else []


def _is_dynamic(ref: Ref, body: Tree) -> bool:
    return ref.kind in (ON_DEMAND_COLOR, CONSTRAINT_PATH, CONSTRAINT_TEMPLATE) or CLI_ONLY in body


def _refusal(config: Config) -> str:
    """An element that says why there is no XML. No router takes it, so none can get only a part of its intent."""
    return "".join(f"<error>huawei_vrp has no {escape(lack)}.</error>\n" for lack in _no_yang(config))
