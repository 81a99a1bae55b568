"""Reading what Junos's `show | compare` and SR OS's `compare` print."""

from itertools import groupby

_MARKS = ("+", "-", "!", "~")  # added, removed, moved or deactivated, changed


def changed_lines(lines: list[str]) -> list[str]:
    """Headings and warnings are no change. Nor are lines that are removed and at once added again as they were."""
    runs = [(mark, list(run)) for mark, run in groupby(lines, lambda line: line[:1])]
    changed: list[str] = []
    for at, (mark, run) in enumerate(runs):
        if mark == "+" and at and runs[at - 1][1] == [f"-{line[1:]}" for line in run]:
            del changed[-len(run) :]
        elif mark in _MARKS:
            changed += run
    return changed


def stray_lines(lines: list[str]) -> list[str]:
    """Those that no comparison holds."""
    return [line for line in lines if line and not line.startswith((*_MARKS, " ", "["))]
