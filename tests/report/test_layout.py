"""Where the map puts the nodes."""

import random
from itertools import combinations
from math import dist

import pytest

from plugins.plugin_utils.report.layout import SCALE, positions

GRID = [
    (node, node + step) for node in range(144) for step in (1, 12) if node + step < 144 and (node + 1) % 12 + step > 1
]


def test_the_order_and_the_number_of_links_between_two_nodes_do_not_matter():
    shuffled = random.Random(1).sample([(other, one) for one, other in GRID] + GRID[:9], len(GRID) + 9)
    assert positions(144, shuffled) == positions(144, GRID)


def test_a_grid_unfolds():
    places = positions(144, GRID)
    longest = max(dist(places[one], places[other]) for one, other in GRID)
    assert longest < 2 * SCALE < min(dist(places[0], places[corner]) for corner in (11, 132, 143)) / 4


@pytest.mark.parametrize(
    ("size", "links"),
    [
        *((size, []) for size in (0, 1, 2, 3, 9)),
        (5, [(0, 1), (1, 2), (2, 3), (3, 4)]),
        (7, [(0, 1), (1, 2), (3, 4), (4, 5), (3, 5)]),
        (6, list(combinations(range(6), 2))),
        (82, [(hub, spoke) for hub in (0, 1) for spoke in range(2, 82)]),
    ],
    ids=["none", "one", "two", "three", "no links", "a line", "islands", "a full mesh", "dual-homed"],
)
def test_no_two_nodes_coincide(size, links):
    places = positions(size, links)
    assert len(places) == size
    assert all(dist(*pair) > SCALE / 4 for pair in combinations(places, 2))
