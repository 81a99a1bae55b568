"""Meshes as the policies that they stand for, and the way back from a problem in one of those to its mesh."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..model.candidate import PolicyKey
from ..model.policy import Policy
from ..model.problem import Problem, Where, did_you_mean
from ..schema.binding import entries, policy_from
from ..schema.node import Tree
from .names import Numbers, Routers, UnknownName, data_plane_of

MOST_POLICIES = 1_000_000


class Meshes:
    def __init__(self, tree: Tree, routers: Routers, problems: list[Problem]) -> None:
        """The names in the headends' own policies must be resolved."""
        self._routers, self._problems = routers, problems
        self._headends = {each["name"]: each for each in entries(tree, "headends", "headend")}
        self._numbers = {name: Numbers(tree, each) for name, each in self._headends.items()}
        self.policies: defaultdict[str, dict[PolicyKey, Policy]] = defaultdict(dict)  # by headend
        self._origins: defaultdict[str, dict[PolicyKey, Where]] = defaultdict(dict)
        self._size = 0
        for position, mesh in enumerate(entries(tree, "meshes", "mesh")):
            if "color" in mesh:
                self._expand(mesh, Where().entry("mesh", position, mesh["color"]))

    def _expand(self, mesh: Tree, where: Where) -> None:
        stated = mesh.get("headends", self._headends)
        names = sorted(name for name in stated if name in self._headends)
        for name in (each for each in stated if each not in self._headends):
            remedy = f"{did_you_mean(name, self._headends)} Each needs an entry under headends, with its platform."
            self._problems.append(Problem(where.entry("headends", name), f"there is no headend {name}", remedy))
        endpoints = dict.fromkeys(self._endpoints(mesh, names, where))
        self._size += len(names) * len(endpoints)
        if self._size > MOST_POLICIES:
            message = f"the meshes stand for more than {MOST_POLICIES:,} policies"
            self._problems.append(Problem(where, message, "Name fewer headends or endpoints."))
            return
        for name in names:
            self._add(name, self._pattern(mesh, name, where), endpoints, where)

    def _endpoints(self, mesh: Tree, headends: list[str], where: Where) -> Iterator[str]:
        data_plane = data_plane_of(mesh)
        for written in mesh.get("endpoints", headends):
            try:
                yield self._routers.endpoint(written, data_plane)
            except UnknownName as unknown:
                self._problems.append(unknown.at(where.entry("endpoints", written)))

    def _pattern(self, mesh: Tree, headend: str, where: Where) -> Policy:
        """The mesh's policy on one headend, without an endpoint. IDs are a headend's own, so the names are too."""
        paths = [dict(path) for path in entries(mesh, "candidate-paths", "candidate-path")]
        for path in paths:
            self._problems += self._numbers[headend].resolve(path, where.entry("candidate-path", path["preference"]))
        return policy_from(mesh | {"endpoint": "", "candidate-paths": {"candidate-path": paths}})

    def _add(self, headend: str, pattern: Policy, endpoints: Iterable[str], where: Where) -> None:
        tree, policies = self._headends[headend], self.policies[headend]
        own = {each["endpoint"] for each in entries(tree, "policies", "policy") if each["color"] == pattern.color}
        own |= {*self._routers[headend].all_addresses, tree.get("router-id")}
        excludes_nodes = any(path.compute and path.compute.exclude_nodes for path in pattern.paths)
        for endpoint in (each for each in endpoints if each not in own):
            policy = pattern._replace(endpoint=endpoint)
            policy = self._sparing_its_ends(policy, headend) if excludes_nodes else policy
            if policies.setdefault((policy.color, endpoint), policy) == policy:
                self._origins[headend].setdefault((policy.color, endpoint), where)
                continue
            message = f"another mesh also gives {headend} a policy to {endpoint}"
            remedy = "Leave that pair to one mesh, or give one of them another color."
            self._problems.append(Problem(where, message, remedy, cause="another mesh"))

    def _sparing_its_ends(self, policy: Policy, headend: str) -> Policy:
        """A mesh may exclude its own routers, so that none carries the traffic of two others."""
        ends = [self._routers[headend], *self._routers.with_address(policy.endpoint)]
        spared = {name for node in ends for name in (node.name, *node.all_addresses)} | {headend}
        paths = list(policy.paths)
        for position, path in enumerate(paths):
            if objective := path.compute:
                others = tuple(each for each in objective.exclude_nodes if each not in spared)
                paths[position] = path._replace(compute=objective._replace(exclude_nodes=others))
        return policy._replace(paths=tuple(paths))

    def folded(self, problems: Iterable[Problem]) -> Iterator[Problem]:
        """A problem of a mesh's policy is told at the mesh, and once for all the policies that share its cause."""
        alike: dict[tuple[Where, str, str], list[Problem]] = defaultdict(list)
        for problem in dict.fromkeys(problems):
            steps = problem.where.steps
            if problem.file is not None:
                yield problem
            elif (mesh := self._mesh_of(problem.where)) is not None:
                alike[Where(mesh.steps + steps[2:]), problem.severity, problem.cause or problem.message].append(problem)
            elif steps and steps[0][0] == "mesh" and problem.cause:
                alike[problem.where, problem.severity, problem.cause].append(problem)
            else:
                yield problem
        for (where, _, _), (first, *others) in alike.items():
            policy = "" if first.where == where else str(Where(first.where.steps[:2])).replace(", ", "'s ", 1)
            yield replace(first, where=where, message=first.message + _extent(policy, len(others)))

    def _mesh_of(self, where: Where) -> Where | None:
        match where.steps:
            case (("headend", (str(headend),)), ("policy", (int(color), str(endpoint))), *_):
                return self._origins[headend].get((color, endpoint))
        return None


def _extent(policy: str, others: int) -> str:
    more = f"{others:,} more of the mesh's policies" if others else ""
    if policy:
        return f" (in {policy}{more and f', and in {more}'})"
    return more and f" (likewise {more})"
