"""The long fault campaign. docs/rollouts.md has its result."""

import logging
import multiprocessing
import sys
import traceback
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from tests.support.campaign.faults import PAIRS
from tests.support.campaign.playbook import BUGS
from tests.support.campaign.runner import Tally, campaign, catching

from .measure import Figure

RUNS = 10_000
SEEDS = range(101, 201)  # a lab for each
AT_ONCE = 16  # a run mostly waits
SETTLE_TIME = 1.0  # well above what a reflector or a late report takes, even on a busy machine


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    """A false outcome, a lock left or a rerun that does not converge ends its lab, and is shown with its seed."""
    logging.disable()  # else each of the lab's sessions announces its end
    with ProcessPoolExecutor(AT_ONCE, multiprocessing.get_context("spawn"), logging.disable) as pool:
        tallies = []
        for done in as_completed(pool.submit(_one_lab, seed, folder) for seed in SEEDS):
            tallies.append(done.result())
            print(f"{len(tallies)} of {len(SEEDS)} labs", *tallies[-1].breaches, file=sys.stderr)
    faults: Counter[tuple[str, str]] = sum((tally.faults for tally in tallies), Counter())
    exits: Counter[str] = sum((tally.exits for tally in tallies), Counter())
    breaches = [breach for tally in tallies for breach in tally.breaches]
    yield Figure(f"Breaches in {exits.total():,} runs", "; ".join(breaches) or "none", "none", not breaches)
    value = f"{faults.total():,}, in {len(faults)} of {len(PAIRS)} pairs of fault and step"
    yield Figure("Faults that struck", value, "every pair", len(faults) == len(PAIRS))
    yield Figure("Runs", _counts(exits))
    yield Figure("Runs that renamed a headend", f"{sum(tally.renames for tally in tallies):,}")
    yield Figure("Clean reruns", f"{sum(tally.reruns for tally in tallies):,}")
    yield Figure("Routers' outcomes", _counts(sum((tally.outcomes for tally in tallies), Counter())))
    for number, bug in enumerate(BUGS):
        caught = catching(bug, folder / f"bug-{number}")
        yield Figure(f"With {bug}", caught[0] if caught else "none", "a breach", bool(caught))


def _one_lab(seed: int, folder: Path) -> Tally:
    try:
        return campaign(RUNS // len(SEEDS), seed, folder / str(seed), settle=SETTLE_TIME)
    except AssertionError:
        return Tally(breaches=[traceback.format_exc()])


def _counts(counts: Counter[str]) -> str:
    return ", ".join(f"{count:,} {what}" for what, count in counts.most_common())
