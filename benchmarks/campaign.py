"""The long fault campaign. docs/rollouts.md has its result."""

import logging
import multiprocessing
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.support.campaign import FAULTS, STEPS, campaign

from .measure import Figure

RUNS = 1000
SEEDS = range(101, 105)  # one lab for each, side by side, as a run mostly waits


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    """A run that ends with a false outcome, a lock left or a rerun that does not converge stops it, with its seed."""
    logging.disable()  # else each of the lab's sessions announces its end
    folders = [folder / str(seed) for seed in (*SEEDS, 0)]
    for each in folders:
        each.mkdir()
    with ProcessPoolExecutor(len(SEEDS), multiprocessing.get_context("spawn"), logging.disable) as pool:
        tallies = list(pool.map(campaign, [RUNS // len(SEEDS)] * len(SEEDS), SEEDS, folders))
    faults: Counter[tuple[str, str]] = sum((tally.faults for tally in tallies), Counter())
    outcomes: Counter[str] = sum((tally.outcomes for tally in tallies), Counter())
    breaches = [str(breach) for tally in tallies for breach in tally.breaches]
    yield Figure(f"Breaches in {RUNS:,} runs", "; ".join(breaches) or "none", "none", not breaches)
    pairs = len(FAULTS) * len(STEPS)
    value = f"{faults.total():,}, in {len(faults)} of {pairs} pairs of fault and step"
    yield Figure("Faults that struck", value, "every pair", len(faults) == pairs)
    yield Figure("Routers' outcomes", ", ".join(f"{count:,} {outcome}" for outcome, count in outcomes.most_common()))
    caught = campaign(20, SEEDS[0], folders[-1], routes_first=True).breaches
    yield Figure("With routes sent before templates", str(caught[0]) if caught else "none", "a breach", bool(caught))
