"""The deploy playbook to 1,000 lab headends and their controller: all 100,000 paths, and then one of them."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tests.support.lab import running_lab

from .measure import Figure, Usage, peak_megabytes, timed
from .workload import PATHS_PER_HEADEND, intent

HEADENDS = 1000


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    """Single runs, as each takes minutes."""
    logging.disable()  # else each of the lab's sessions announces its end
    (file := folder / "intent.yml").write_text(intent(HEADENDS))
    with running_lab([file], folder, controller="process") as lab:
        variables = f"srte_intent={file} srte_output={folder / 'output'}"
        playbook = ["ansible-playbook", "-i", lab.inventory, "srte.policy.deploy", "-e", variables]

        usage = timed(playbook, watch=True)
        installed = sum(len(headend.routes()) for headend in lab.headends.values())
        whole = installed == HEADENDS * PATHS_PER_HEADEND and not lab.breaches
        yield Figure(f"A full rollout to {HEADENDS:,} headends", _spent(usage))
        value = f"{installed:,} paths installed, {len(lab.breaches)} breaches"
        yield Figure("The lab afterwards", value, "all paths, no breach", whole)
        yield Figure("The controller's memory", f"{peak_megabytes(lab.client.status().pid):.0f} MB")

        commits, updates = _counters(lab)
        file.write_text(re.sub(r"segments: \[\d+", "segments: [15999", file.read_text(), count=1))
        usage = timed(playbook, watch=True)
        commits, updates = (now - before for now, before in zip(_counters(lab), (commits, updates), strict=True))
        yield Figure("A rollout that changes one path", _spent(usage))
        value = f"{updates} UPDATE, {commits} commits"
        yield Figure("What it sent", value, "one UPDATE, no commit", (commits, updates) == (0, 1))


def _spent(usage: Usage) -> str:
    return f"{usage.seconds:.0f} s, {usage.megabytes:,.0f} MB, {usage.descriptors:,} files, {usage.threads:,} threads"


def _counters(lab: Any) -> tuple[int, int]:
    commits = sum(headend.server.rpcs["commit"] for headend in lab.headends.values())
    return commits, sum(peer.updates_sent for peer in lab.client.status().peers)
