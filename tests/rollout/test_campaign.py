"""A seeded sample of the fault campaign. `make bench ONLY=campaign` runs all of it."""

import random

import pytest

from tests.support.campaign.faults import FAULTS, PAIRS, REQUESTS, THROUGHOUT, UPDATES
from tests.support.campaign.playbook import BUGS
from tests.support.campaign.runner import campaign, catching


def sample():
    """Every step once and every fault at least once."""
    chance = random.Random(1)
    pairs = [chance.choice([pair for pair in PAIRS if pair[1] == step]) for step in (*REQUESTS, *UPDATES)]
    pairs += (pair for pair in PAIRS if pair[1] == THROUGHOUT)
    left = (fault for fault in FAULTS if fault not in dict(pairs))
    return pairs + [chance.choice([pair for pair in PAIRS if pair[0] == fault]) for fault in left]


@pytest.mark.parametrize("half", [0, 1])
def test_faults_break_neither_invariant_and_green_means_as_intended(tmp_path, half):
    pairs = sample()[half::2]
    tally = campaign(len(pairs), half, tmp_path, pairs=pairs)
    assert tally.breaches == []
    assert set(+tally.faults) == set(pairs)
    assert tally.outcomes.keys() >= {"changed", "rolled back"}


@pytest.mark.parametrize("bug", BUGS)
def test_the_campaign_catches_a_planted_bug(tmp_path, bug):
    assert catching(bug, tmp_path)
