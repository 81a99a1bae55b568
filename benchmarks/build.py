"""Building and validating, offline."""

import shutil
import statistics
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from plugins.plugin_utils.intent.load import as_rfc7951
from plugins.plugin_utils.schema.validate import by_libyang, by_yangson

from .measure import Figure, Usage, seconds_of, side_by_side, timed
from .workload import PATHS_PER_HEADEND, intent

_LOAD = "import sys, yaml; yaml.load(open(sys.argv[1]), yaml.CSafeLoader)"
_SIZES = (2_000, 20_000, 100_000)


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    files = {paths: folder / f"{paths}.yml" for paths in _SIZES}
    for paths, file in files.items():
        file.write_text(intent(paths // PATHS_PER_HEADEND))
    yield from _beside_yaml_load(files[20_000], repeats)
    yield from _growth(files, repeats)
    yield from _beside_yangson(files[2_000], repeats)


def _build(file: Path) -> Usage:
    shutil.rmtree(output := file.with_suffix(".out"), ignore_errors=True)
    return timed(["srte", "build", file, "-o", output])


def _beside_yaml_load(file: Path, repeats: int) -> Iterator[Figure]:
    ours, theirs = side_by_side(
        repeats, lambda: _build(file).seconds, lambda: timed([sys.executable, "-c", _LOAD, file]).seconds
    )
    value = f"{ours:.1f} s against {theirs:.1f} s: {ours / theirs:.2f}"
    yield Figure("srte build of 20,000 paths, beside yaml.load", value, "at most 0.5", ours <= theirs / 2)


def _growth(files: dict[int, Path], repeats: int) -> Iterator[Figure]:
    seconds = []
    for paths, file in files.items():
        runs = [_build(file) for _ in range(repeats)]
        seconds.append(statistics.median(each.seconds for each in runs))
        figure = Figure(f"srte build of {paths:,} paths", f"{seconds[-1]:.1f} s")
        if paths == _SIZES[-1]:
            megabytes = statistics.median(each.megabytes for each in runs)
            within = seconds[-1] < 30 and megabytes < 2000
            figure = Figure(figure.what, f"{figure.value}, {megabytes:,.0f} MB", "under 30 s and 2 GB", within)
        yield figure
    early, late = ((seconds[n + 1] - seconds[n]) / (_SIZES[n + 1] - _SIZES[n]) * 1e6 for n in (0, 1))
    value = f"{early:.0f} µs up to 20,000, {late:.0f} µs beyond"
    yield Figure("Each further path", value, "linear, within a quarter", late <= 1.25 * early)


def _beside_yangson(file: Path, repeats: int) -> Iterator[Figure]:
    tree, engines = as_rfc7951([file]), (by_libyang, by_yangson)
    if any(engine(tree) for engine in engines):  # this also loads the YANG, which neither is charged for
        raise SystemExit("The workload is not valid.")
    contenders = (partial(seconds_of, partial(engine, tree)) for engine in engines)
    ours, theirs = side_by_side(5 * repeats, *contenders)  # a tenth of a second is easily disturbed
    value = f"{ours:.3f} s against {theirs:.2f} s: {theirs / ours:.1f} times"
    yield Figure("Validating 2,000 paths, beside yangson", value, "20 times faster", theirs >= 20 * ours)
