"""Importing one router's saved configuration, on every platform and in each of its forms."""

import random
import statistics
from collections.abc import Iterator
from ipaddress import IPv4Address
from pathlib import Path

from plugins.plugin_utils.platforms import platform_names

from .measure import Figure, timed

_SIZES = (1_000, 4_000, 16_000)
_TIMED = 4_000
_MOST_SECONDS = 4


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    for platform in platform_names():
        built = {size: configurations(folder / f"{platform}-{size}", platform, size) for size in _SIZES}
        for form in built[_TIMED]:
            seconds = {size: _seconds(built[size][form], size, repeats) for size in _SIZES}
            what = f"srte import of {_TIMED:,} policies, {platform} as {form}"
            yield Figure(what, f"{seconds[_TIMED]:.1f} s", f"{_MOST_SECONDS} s", seconds[_TIMED] <= _MOST_SECONDS)
            early, late = ((seconds[b] - seconds[a]) / (b - a) * 1e6 for a, b in (_SIZES[:2], _SIZES[1:]))
            value = f"{early:.0f} µs up to {_TIMED:,}, {late:.0f} µs up to {_SIZES[-1]:,}"
            yield Figure("Each further policy", value, "linear, within a half", late <= 1.5 * early)


def configurations(folder: Path, platform: str, policies: int) -> dict[str, Path]:
    """By form. Each policy has one path, with a segment list of its own."""
    chance = random.Random(1)
    lines = ["headends:", "  - name: pe1", "    router-id: 192.0.2.1", f"    platform: {platform}", "    policies:"]
    for color in range(1, policies + 1):
        path = f"{{preference: 100, segment-lists: [{{segments: {chance.sample(range(16_000, 1_000_000), 3)}}}]}}"
        endpoint = IPv4Address("10.128.0.0") + color
        lines.append(f"      - {{color: {color}, endpoint: {endpoint}, delivery: static, candidate-paths: [{path}]}}")
    folder.mkdir()
    (folder / "intent.yml").write_text("\n".join(lines))
    timed(["srte", "build", folder / "intent.yml", "-o", folder])
    forms = {"XML": folder / "headends/pe1.xml", "command lines": folder / "headends/pe1.cfg"}
    if platform in ("juniper_junos", "nokia_sros"):
        forms["braces"] = folder / "pe1.conf"
        forms["braces"].write_text(_in_braces(forms["command lines"].read_text()))
    return {form: file for form, file in forms.items() if file.exists()}


def _in_braces(text: str) -> str:
    """With a brace after each word but a line's last two. A router prints fewer, so this is no easier to read."""
    lines: list[str] = []
    above: list[str] = []
    for line in text.splitlines():
        *path, name, value = line.removeprefix("set ").removeprefix("/").split()
        while above != path[: len(above)]:
            lines.append("}")
            above.pop()
        lines += [*(f"{word} {{" for word in path[len(above) :]), f"{name} {value};"]
        above = path
    return "\n".join([*lines, *"}" * len(above)])


def _seconds(file: Path, policies: int, repeats: int) -> float:
    runs = [timed(["srte", "import", file]) for _ in range(repeats)]
    if (imported := runs[0].output.count("- color: ")) != policies:
        raise SystemExit(f"{file}: {imported} of {policies} policies were imported.")
    return statistics.median(each.seconds for each in runs)
