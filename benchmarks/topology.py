"""Computing full meshes on real and generated maps, and trying every single failure."""

import json
import shutil
import statistics
from collections.abc import Iterator
from itertools import islice, permutations
from pathlib import Path

from .maps import choose_headends, load_map, mesh_intent
from .measure import Figure, Usage, seconds_of, side_by_side, timed
from .mesh_check import MeshCheck, both_ways, least_delay

# Two shapes of about 300 nodes: a carrier's network with hubs and short paths, and a generated mesh with long ones.
_MEDIUM = ("caida/2024-08/20115", "gabriel/300/0")
_LARGE = "backbone/eurasia_nosc"


class _Mesh:
    def __init__(self, folder: Path, name: str, headends: int) -> None:
        self.graph = load_map(name)
        self.headends = choose_headends(self.graph, headends)
        self.paths = 2 * headends * (headends - 1)
        self.title = f"{self.paths:,} paths on {name} ({len(self.graph):,} nodes)"
        self.intent = folder / f"{name.replace('/', '-')}-{headends}.yml"
        self.intent.write_text(mesh_intent(self.graph, self.headends))
        self._output = self.intent.with_suffix(".out")

    def build(self) -> Usage:
        shutil.rmtree(self._output, ignore_errors=True)
        return timed(["srte", "build", self.intent, "-o", self._output])

    def search_by_networkx(self) -> None:
        for source, target in permutations(self.headends, 2):
            primary = least_delay(self.graph, source, target)
            assert primary
            least_delay(self.graph, source, target, both_ways(primary[1]))

    def check(self, every: int = 1) -> None:
        faults = MeshCheck(self.graph).faults(self._output / "bgp/updates.bin", self.headends, every)
        if first := list(islice(faults, 10)):
            raise SystemExit("\n".join((f"The build of {self.title} is wrong:", *first)))


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    yield from _growth(_Mesh(folder, _LARGE, 71), _Mesh(folder, _LARGE, 225), repeats)
    for name in _MEDIUM:
        mesh = _Mesh(folder, name, 100)
        yield _beside_networkx(mesh, 5 * repeats)  # one round's ratio can be twice another's
        yield _survive(mesh, repeats)


def _growth(tenth: _Mesh, whole: _Mesh, repeats: int) -> Iterator[Figure]:
    """This goes first, while our own memory is too small to show in the command's."""
    for mesh in (tenth, whole):
        runs = [mesh.build() for _ in range(repeats)]
        seconds = statistics.median(each.seconds for each in runs)
        megabytes = statistics.median(each.megabytes for each in runs)
        figure = Figure(f"srte build of {mesh.title}", f"{seconds:.1f} s, {megabytes:,.0f} MB")
        within = seconds < 60 and megabytes < 2000
        yield figure._replace(target="under 60 s and 2 GB", met=within) if mesh is whole else figure
    tenth.check(every=5)
    whole.check(every=25)


def _beside_networkx(mesh: _Mesh, repeats: int) -> Figure:
    """networkx is charged for its searches alone, and not for starting or for reading the map."""
    ours, theirs = side_by_side(repeats, lambda: mesh.build().seconds, lambda: seconds_of(mesh.search_by_networkx))
    mesh.check()
    value = f"{ours:.1f} s against {theirs:.1f} s: {ours / theirs:.2f}"
    return Figure(f"srte build of {mesh.title}, beside networkx", value, "at most 0.5", ours <= theirs / 2)


def _survive(mesh: _Mesh, repeats: int) -> Figure:
    """A link-disjoint pair survives the failure of any link. It may not that of a node, and then the status is 1."""
    runs = [timed(["srte", "survive", "--assume-bfd", "--json", mesh.intent], statuses=(0, 1)) for _ in range(repeats)]
    result = json.loads(runs[-1].output)
    tried = {"links": mesh.graph.number_of_edges(), "nodes": len(mesh.graph), "srlgs": 0}
    if result["tried"] != tried or result["not-tried"] or any(each["kind"] == "link" for each in result["failures"]):
        raise SystemExit(f"srte survive of {mesh.title} left a failure out, or found that a link takes both paths.")
    seconds = statistics.median(each.seconds for each in runs)
    value = f"{seconds:.1f} s for {sum(tried.values()):,} failures"
    return Figure(f"srte survive of {mesh.title}", value, "under 30 s", seconds < 30)
