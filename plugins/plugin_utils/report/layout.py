"""Where the map puts each node: so that distances on the page come close to distances in the network.

This is the sparse stress model of Ortmann, Klimenta and Brandes. Only the links count, and not their metrics, so most
edits of a topology leave the picture as it was.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

Table = NDArray[np.float32]
Points = NDArray[np.complex64]  # x + yj

SCALE = 100  # about the length of a link in the result

_NEAREST = 50  # each node keeps its distance from so many nodes near it,
_PIVOTS = 50  # and from so many that stand for the rest of the network
_ROUNDS = 200
_ELBOW_ROOM = 0.6  # the distance that any two nodes should keep, in lengths of a link
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def positions(size: int, links: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """For the nodes 0 to size - 1. The same links give the same result, in any order."""
    if size < 3:
        return [(SCALE * node, 0) for node in range(size)]
    distances = _distances(size, links)
    pivots = _far_apart(distances)
    points = _lying_flat(_spread(_relaxed(_projected(distances[:, pivots]), distances, pivots))) * SCALE
    return [(round(point.real), round(point.imag)) for point in points.tolist()]


def _distances(size: int, links: Iterable[tuple[int, int]]) -> Table:
    """A link between busy nodes is longer, which gives their neighbors room."""
    ends = np.array(sorted({(min(pair), max(pair)) for pair in links}), np.int32).reshape(-1, 2)
    degrees = np.bincount(ends.ravel(), minlength=size)
    lengths = np.sqrt(degrees[ends].sum(axis=1) / 6)
    matrix = csr_array((lengths, (ends[:, 0], ends[:, 1])), shape=(size, size))
    table: Table = dijkstra(matrix, directed=False).astype(np.float32)
    apart = np.isinf(table)
    table[apart] = 0
    table[apart] = 0.8 * table.max() + 1  # an island lies off the coast
    return table


def _far_apart(distances: Table) -> list[int]:
    pivots, nearest = [0], distances[0]
    while len(pivots) < min(_PIVOTS, len(distances)):
        pivots.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, distances[pivots[-1]])
    return pivots


def _projected(to_pivots: Table) -> Points:
    """A first guess, by multidimensional scaling."""
    squares = to_pivots.astype(np.float64) ** 2
    centered = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    # A symmetric network has many equally good axes. Powers from a fixed start choose the same on every machine.
    products, axes = centered.T @ centered, np.sin(np.outer(np.arange(1, centered.shape[1] + 1), (1, 2)) ** 2)
    for _ in range(30):
        axes, _ = np.linalg.qr(products @ axes)
    points = centered @ axes @ np.array((1, 1j))
    points *= to_pivots.max() / 2 / np.abs(points).max()
    guess: Points = (points + 0.05 * _all_around(len(points))).astype(np.complex64)
    return guess


def _relaxed(points: Points, distances: Table, pivots: list[int]) -> Points:
    """In each round, each node moves to the mean of the places where its partners want it."""
    size = len(points)
    near = np.array([np.argsort(row, kind="stable")[1 : _NEAREST + 1] for row in distances])
    partners = np.hstack((near, np.tile(pivots, (size, 1))))
    wanted = np.take_along_axis(distances, partners, axis=1)
    weights = 1 / np.maximum(wanted, 0.1) ** 2
    # A pivot weighs as much as the nodes that it stands for, unless it is among the nearest.
    regions = np.bincount(distances[:, pivots].argmin(axis=1), minlength=len(pivots))
    first = near.shape[1]
    weights[:, first:] *= regions * (wanted[:, first:] > wanted[:, first - 1 : first])
    weights /= weights.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        offsets = points[:, None] - points[partners]
        pulls = weights * (wanted / np.maximum(np.abs(offsets), 1e-6) - 1)
        points = points + 0.9 * (offsets * pulls).sum(axis=1)
    return points


def _spread(points: Points) -> Points:
    """Pushes apart the nodes that still crowd, such as the spokes of one hub."""
    points = points + 0.01 * _all_around(len(points))
    for _ in range(_ROUNDS // 4):
        close = KDTree(np.column_stack((points.real, points.imag))).query_pairs(_ELBOW_ROOM, output_type="ndarray")
        offsets = points[close[:, 0]] - points[close[:, 1]]
        pushes = 0.4 * offsets * (_ELBOW_ROOM / np.maximum(np.abs(offsets), 1e-6) - 1)
        np.add.at(points, close[:, 0], pushes)
        np.subtract.at(points, close[:, 1], pushes)
    return points


def _all_around(size: int) -> Points:
    """A step in another direction for each node. Without it, nodes with the same neighbors would never part."""
    steps: Points = np.exp(1j * _GOLDEN_ANGLE * np.arange(size)).astype(np.complex64)
    return steps


def _lying_flat(points: Points) -> Points:
    """Turned so that the longest extent is horizontal, as screens are, with the first node on the left."""
    centered = points - points.mean()
    turned: Points = centered * np.exp(-0.5j * np.angle((centered**2).sum()))
    return -turned if turned[0].real > 0 else turned
