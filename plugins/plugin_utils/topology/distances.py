"""Shortest distances over single links, by scipy."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from .graph import Costs, Graph


class Distances:
    """It keeps one sparse matrix and changes only its values, as making one takes longer than a search."""

    def __init__(self, graph: Graph) -> None:
        size = len(graph.nodes)
        # A sparse matrix would add up parallel links, so each pair of nodes gets one entry: that of its cheapest link.
        _, self._firsts = np.unique(graph.tails * size + graph.heads, return_index=True)
        starts = np.searchsorted(graph.tails[self._firsts], np.arange(size + 1))
        entries = np.zeros(len(self._firsts)), graph.heads[self._firsts].astype(np.int32), starts.astype(np.int32)
        self._matrix = csr_array(entries, shape=(size, size))
        self._has_parallels = len(self._firsts) < len(graph.links)
        self._opposite = np.array(graph.opposite, np.intp)

    def from_nodes(self, sources: int | Sequence[int], costs: Costs) -> Costs:
        """A row for each source. `costs` are those of the links."""
        self._matrix.data = np.minimum.reduceat(costs, self._firsts) if self._has_parallels else costs
        return dijkstra(self._matrix, indices=np.asarray(sources, np.int32))

    def to_node(self, target: int, costs: Costs) -> Costs:
        return self.from_nodes(target, costs[self._opposite])
