"""A carrier's intent. Colors, endpoints, labels, weights and timers all vary, so that no cache flatters a result."""

import random
from collections.abc import Iterator
from ipaddress import IPv4Address

TEMPLATES, NRPS = 20, 10
POLICIES, PATHS, LISTS, LABELS = 50, 2, 2, 3  # each within the one before, the policies within a headend
PATHS_PER_HEADEND = POLICIES * PATHS


def name_of(number: int) -> str:
    return f"pe{number}"


def intent(headends: int, *, policies: int = POLICIES, peer: str | None = None) -> str:
    """YAML in the style of the examples. Every headend holds all the templates. `peer` is a flow map."""
    chance = random.Random(1)
    lines = [
        "controller:",
        "  asn: 65000",
        "  router-id: 192.0.2.100",
        *(["  peers:", f"    - {peer}"] if peer else []),
    ]
    lines += _shared()
    lines.append("headends:")
    for number in range(1, headends + 1):
        lines += [f"  - name: {name_of(number)}", f"    router-id: {IPv4Address('10.0.0.0') + number}"]
        lines.append("    platform: reference")
        if not policies:
            lines.append(f"    preload-templates: {list(range(1, TEMPLATES + 1))}")
            continue
        lines.append("    policies:")
        for position in range(policies):
            lines += _policy(number * POLICIES + position, chance)
    return "\n".join(lines) + "\n"


def _shared() -> Iterator[str]:
    yield "templates:"
    for number in range(1, TEMPLATES + 1):
        yield f"  - id: {number}"
        yield f"    name: template-{number}"
        yield f"    bfd: {{seamless: true, min-tx-interval: {10 * number}, detect-multiplier: {2 + number}}}"
    yield "nrps:"
    for number in range(1, NRPS + 1):
        yield f"  - {{id: {number}, name: slice-{number}}}"


def _policy(serial: int, chance: random.Random) -> Iterator[str]:
    yield f"      - color: {serial}"
    yield f"        endpoint: {IPv4Address('10.128.0.0') + serial}"
    yield "        candidate-paths:"
    for path in range(PATHS):
        yield f"          - preference: {(PATHS - path) * 1000 + chance.randrange(1000)}"
        yield f"            template: {(serial * PATHS + path) % TEMPLATES + 1}"
        yield f"            nrp: {(serial + path) % NRPS + 1}"
        yield "            segment-lists:"
        for _ in range(LISTS):
            labels = chance.sample(range(16_000, 1_000_000), LABELS)
            yield f"              - {{weight: {chance.randint(1, 1000)}, segments: {labels}}}"
