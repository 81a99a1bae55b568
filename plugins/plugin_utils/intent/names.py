"""Names in the place of addresses and IDs. They are replaced in the merged tree, so that nothing later meets one."""

from collections import defaultdict
from collections.abc import Iterator

from ..model.objective import DataPlane
from ..model.problem import Problem, Where, did_you_mean, listing
from ..model.topology import Node
from ..schema.binding import entries, policy_from
from ..schema.node import Tree


class UnknownName(Exception):
    def __init__(self, message: str, remedy: str) -> None:
        self.message, self.remedy = message, remedy

    def at(self, where: Where) -> Problem:
        return Problem(where, self.message, self.remedy)


def fill_in_router_ids(tree: Tree) -> None:
    """A headend that states none has that of the node of its name."""
    nodes = entries(tree.get("topology", {}), "nodes", "node")
    known = {node["name"]: node["router-id"] for node in nodes if "router-id" in node}
    for headend in entries(tree, "headends", "headend"):
        if headend["name"] in known:
            headend.setdefault("router-id", known[headend["name"]])


class Routers:
    """The nodes and the headends, by name."""

    def __init__(self, tree: Tree) -> None:
        self._by_name: dict[str, Node] = {}
        for each in entries(tree.get("topology", {}), "nodes", "node"):
            node = Node(
                each["name"], each.get("router-id"), each.get("ipv6-router-id"), tuple(each.get("addresses", ()))
            )
            self._by_name[node.name] = node._replace(srv6_sid=each.get("srv6-sid"))
        by_id = {node.router_id: node for node in self._by_name.values() if node.router_id}
        for each in entries(tree, "headends", "headend"):
            name, router_id = each["name"], each.get("router-id")
            node = self._by_name.get(name) or by_id.get(router_id) or Node(name)
            self._by_name[name] = node._replace(router_id=node.router_id or router_id)
        self._by_address: defaultdict[str, list[Node]] = defaultdict(list)
        for node in self._by_name.values():
            for address in node.all_addresses:
                self._by_address[address].append(node)

    def __getitem__(self, name: str) -> Node:
        if name not in self._by_name:
            remedy = did_you_mean(name, sorted(self._by_name))
            raise UnknownName(f"{name} is no address, and no node or headend has that name", remedy)
        return self._by_name[name]

    def with_address(self, address: str) -> list[Node]:
        return self._by_address.get(address, [])

    def endpoint(self, written: str, data_plane: DataPlane) -> str:
        if not is_name(written) and written not in self._by_name:
            return written
        if (address := self[written].endpoint(data_plane)) is None:
            raise UnknownName(f"{written} has no address that could be an endpoint", "Give it a router-id.")
        return address


def is_name(endpoint: str) -> bool:
    return ":" not in endpoint and not endpoint.replace(".", "").isdigit()


class Numbers:
    """The IDs that names of templates and NRPs stand for on one headend."""

    def __init__(self, tree: Tree, headend: Tree) -> None:
        owners = {"template": (tree, headend), "nrp": (tree,)}
        self._ids: dict[str, defaultdict[str, list[int]]] = {kind: defaultdict(list) for kind in owners}
        for kind, some in owners.items():
            definitions = [each for owner in some for each in entries(owner, f"{kind}s", kind)]
            # A headend's own template shadows the network's of the same ID, and keeps its name unless it has one.
            names = {each["id"]: each["name"] for each in definitions if "name" in each}
            for number, name in sorted(names.items()):
                self._ids[kind][name].append(number)

    def of(self, kind: str, name: str) -> int:
        known, word = self._ids[kind], kind.replace("nrp", "NRP")
        if name not in known:
            remedy = did_you_mean(name, known) if known else f"Write its ID, or give the {word} that name."
            raise UnknownName(f"no {word} has the name {name}", remedy)
        if len(known[name]) > 1:
            raise UnknownName(f"{word}s {listing(known[name])} all have the name {name}", "Write the ID.")
        return known[name][0]

    def resolve(self, path: Tree, where: Where) -> Iterator[Problem]:
        for kind in ("template", "nrp"):
            if isinstance(path.get(kind), str):
                try:
                    path[kind] = self.of(kind, path[kind])
                except UnknownName as unknown:
                    del path[kind]
                    yield unknown.at(where.leaf(kind))


def resolve_names(tree: Tree, routers: Routers) -> Iterator[Problem]:
    """In the headends' own policies and on-demand colors. A policy whose endpoint is unknown stays as it is."""
    for headend in entries(tree, "headends", "headend"):
        where, numbers = Where().headend(headend["name"]), Numbers(tree, headend)
        policies = entries(headend, "policies", "policy")
        yield from _resolve_endpoints(policies, routers, where)
        for policy in policies:
            for path in entries(policy, "candidate-paths", "candidate-path"):
                if type(path.get("template")) is str or type(path.get("nrp")) is str:
                    place = where.entry("policy", policy["color"], policy["endpoint"])
                    yield from numbers.resolve(path, place.entry("candidate-path", path["preference"]))
        for color in entries(headend, "on-demand-colors", "on-demand-color"):
            yield from numbers.resolve(color, where.entry("on-demand-color", color["color"]))


def _resolve_endpoints(policies: list[Tree], routers: Routers, headend: Where) -> Iterator[Problem]:
    if not (named := [policy for policy in policies if is_name(policy["endpoint"])]):
        return
    taken = {(policy["color"], policy["endpoint"]) for policy in policies}
    for policy in named:
        color, name = policy["color"], policy["endpoint"]
        where = headend.entry("policy", color, name).leaf("endpoint")
        try:
            address = routers.endpoint(name, data_plane_of(policy))
        except UnknownName as unknown:
            yield unknown.at(where)
            continue
        if (color, address) in taken:
            message = f"{name} is {address}, and there is already a policy of this color to it"
            yield Problem(where, message, "Write both the same way, or remove one.")
        else:
            taken.add((color, address))
            policy["endpoint"] = address


def data_plane_of(policy: Tree) -> DataPlane:
    """That of the best path of a policy or a mesh."""
    paths = policy_from({"endpoint": ""} | policy).paths
    return next((path.data_plane for path in paths if path.segment_lists or path.dynamic or path.compute), "mpls")
