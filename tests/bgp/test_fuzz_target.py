"""What `make fuzz` checks, on its seeds and a few mutations of each, so that it keeps up with the decoder."""

import random

from tools.fuzz import bgp


def test_seeds_and_their_mutations_are_decoded_without_a_crash():
    chance = random.Random(1)
    seeds = list(bgp.seeds())
    assert seeds
    for seed in seeds:
        bgp.check(seed)
        for _ in range(10):
            mutated = bytearray(seed)
            mutated[chance.randrange(2, len(seed))] = chance.randrange(256)
            bgp.check(bytes(mutated))
