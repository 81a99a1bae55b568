"""The controller's status for people, and as JSON for programs."""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from datetime import timedelta
from typing import NamedTuple

from ..model.problem import listing
from .replies import Holding, PeerStatus, Status

_STYLES = {"established": "green", "sent": "green", "active": "red", "connect": "red", "not sent": "red"}


class _Table(NamedTuple):
    heads: tuple[str, ...]
    rows: list[tuple[object, ...]]


def as_json(status: Status) -> str:
    """Keys have hyphens, as in the intent. Headends are a list, as in `srte explain`."""
    document = asdict(status, dict_factory=lambda items: {key.replace("_", "-"): value for key, value in items})
    document["headends"] = [{"name": name, **holding} for name, holding in document["headends"].items()]
    return json.dumps({"routes": status.routes, **document}, indent=2, default=sorted)


def show(status: Status) -> None:
    print(_heading(status))
    for table in _tables(status):
        if table.rows:
            print()
            (_draw if sys.stdout.isatty() else _print)(table)


def _heading(status: Status) -> str:
    if status.asn is None:
        return f"Process {status.pid}. Nothing has been published yet."
    listening = f"listening on {status.listen}" if status.listen and not status.listen_error else "not listening"
    heading = (
        f"Process {status.pid}, AS {status.asn}, router ID {status.router_id}, {listening}. Routes: {status.routes}."
    )
    return f"{heading}\n{status.listen_error}" if status.listen_error else heading


def _tables(status: Status) -> Iterator[_Table]:
    yield _Table(("Peer", "AS", "State", "For", "Routes", "Reports", "Notes"), list(map(_peer_row, status.peers)))
    yield _Table(
        ("Headend", "Router ID", "Routes", "Delivery", "BGP-LS", "Notes"),
        [_headend_row(name, holding) for name, holding in status.headends.items()],
    )
    yield _Table(
        ("Transaction", "Reverts in", "Headends"),
        [(each.id, timedelta(seconds=int(each.seconds_left)), listing(each.headends)) for each in status.transactions],
    )


def _peer_row(peer: PeerStatus) -> tuple[object, ...]:
    trouble = peer.last_error or peer.link_state_error
    topology = [f"{peer.topology:,} topology NLRIs"] if peer.topology else []
    notes = trouble or ", ".join([*peer.families, *["graceful restart"] * peer.graceful_restart, *topology])
    return peer.address, peer.asn, peer.state, timedelta(seconds=peer.seconds), peer.routes, peer.reports, notes


def _headend_row(name: str, holding: Holding) -> tuple[object, ...]:
    delivery = "sent" if holding.sent else "not sent"
    if holding.sent and not holding.routes:
        delivery = "-"
    notes = [f"{address} {reason}" for address, reason in holding.behind.items()]
    if holding.routes and not holding.served and not notes:
        notes.append("no peer serves it")
    observed = "observed" if holding.link_state else "not observed"
    return name, holding.router_id, holding.routes, delivery, observed, "; ".join(notes)


def _print(table: _Table) -> None:
    lines = [[str(cell) for cell in row] for row in (table.heads, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _draw(table: _Table) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for head, sample in zip(table.heads, table.rows[0], strict=True):
        last = head == table.heads[-1]
        drawn.add_column(
            head, justify="right" if isinstance(sample, int) else "left", no_wrap=not last, overflow="fold"
        )
    for row in table.rows:
        drawn.add_row(*(Text(str(cell), style=_STYLES.get(str(cell), "")) for cell in row))
    Console().print(drawn)
