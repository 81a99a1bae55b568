"""`srte controller`: run the BGP daemon, feed it an intent, or ask how it is doing."""

import argparse
import asyncio
import logging
import signal
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from ..controller.client import ControllerClient, Holding, Publication, RouteChanges, Status
from ..controller.display import as_json, show
from ..controller.link import relay
from ..controller.settings import as_replica
from ..model.advertisement import Advertisement
from ..model.errors import SrteError
from ..model.problem import did_you_mean, listing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def action(name: str, function: Callable[[argparse.Namespace], None], summary: str) -> argparse.ArgumentParser:
        command = actions.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        command.add_argument("--state", type=Path, required=True, metavar="DIR", help="the controller's state folder")
        command.set_defaults(action=function)
        return command

    action("run", _run, "run the daemon until SIGTERM or SIGINT")
    publish = action("publish", _publish, "hand it the identity, peers and routes of an intent")
    publish.add_argument("intent", nargs="+", type=Path, metavar="INTENT", help="a file, or a folder of files")
    publish.add_argument("--headend", action="append", metavar="NAME", help="only this one's routes; may be repeated")
    publish.add_argument("--replica", metavar="NAME", help="this controller is that replica of the intent's")
    publish.add_argument("--allow-empty", action="store_true", help="go on even if that withdraws every route")
    publish.add_argument("--dry-run", action="store_true", help="list what would change, and change nothing")
    status = action("status", _status, "show its peers, headends and pending transactions")
    status.add_argument("--json", action="store_true", help="print JSON")
    forget = action("forget", _forget, "withdraw all routes of some headends, and drop them")
    forget.add_argument("headend", nargs="+", metavar="NAME")
    action("relay", _relay, "carry requests between standard input and the daemon, for clients that come by SSH")


def run(args: argparse.Namespace) -> int:
    args.action(args)
    return 0


def _run(args: argparse.Namespace) -> None:
    from ..controller.daemon import Daemon

    async def serve() -> None:
        stop = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        async with Daemon(args.state):
            await stop.wait()

    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    asyncio.run(serve())


def _relay(args: argparse.Namespace) -> None:
    relay(args.state, sys.stdin.buffer, sys.stdout.buffer)


def _status(args: argparse.Namespace) -> None:
    status = ControllerClient.local(args.state).status()
    if args.json:
        print(as_json(status))
    else:
        show(status)


def _forget(args: argparse.Namespace) -> None:
    client = ControllerClient.local(args.state)
    held = client.holdings()
    for name in args.headend:
        if name not in held:
            raise SrteError(f"the controller holds no headend {name}. {did_you_mean(name, held)}")
    for name, changes in client.forget(args.headend).items():
        print(f"{name}: {changes.withdrawn} withdrawn, and forgotten")


def _publish(args: argparse.Namespace) -> None:
    from ..compiler.plan import compile_intent

    plan = compile_intent(args.intent)
    for warning in plan.warnings:
        print(warning, file=sys.stderr)
    controller = plan.network.controller
    if controller is None:
        raise SrteError("the intent has no controller, so there is nothing to publish. Add one, with its peers.")
    if args.replica is not None:
        replicas = {replica.name: replica for replica in controller.replicas}
        if args.replica not in replicas:
            raise SrteError(f"the intent has no replica {args.replica}. {did_you_mean(args.replica, replicas)}")
        controller = as_replica(controller, replicas[args.replica])
    for name in args.headend or ():
        if name not in plan.headends:
            raise SrteError(f"the intent has no headend {name}. {did_you_mean(name, plan.headends)}")
    advertisements = {name: plan.headends[name].advertisement for name in args.headend or plan.headends}

    client = ControllerClient.local(args.state)
    status = client.status()
    if not args.allow_empty:
        at_stake = {name: each for name, each in status.headends.items() if not args.headend or name in advertisements}
        _refuse_empty(advertisements, at_stake)
        if status.routes and not controller.peers:
            _refuse_no_peers(status, client.publish(controller, plan.network.code_points, {}, dry_run=True))
    publication = client.publish(controller, plan.network.code_points, advertisements, dry_run=args.dry_run)
    for line in publication.settings:
        print(line)
    _print_changes(publication.headends, dry_run=args.dry_run)
    if dropped := [name for name, each in status.headends.items() if each.routes and name not in plan.headends]:
        print(
            f"warning: the intent no longer names {listing(dropped)}, whose routes stay.\n"
            f"  To withdraw them: srte controller forget --state {args.state} NAME",
            file=sys.stderr,
        )


def _refuse_empty(advertisements: Mapping[str, Advertisement], held: Mapping[str, Holding]) -> None:
    routes = sum(holding.routes for holding in held.values())
    if routes and not any(advertisement.updates for advertisement in advertisements.values()):
        raise SrteError(
            f"the intent has no route to publish, and the controller holds {routes}. Nothing has changed.\n"
            "  If that is meant, add --allow-empty."
        )


def _refuse_no_peers(status: Status, rehearsal: Publication) -> None:
    kept = rehearsal.stored.peers if rehearsal.stored else {}  # the lab's controller keeps its own
    if any(peer.address not in kept for peer in status.peers):
        raise SrteError(
            "the intent has no peer, so the present ones would lose every route. Nothing has changed.\n"
            "  If that is meant, add --allow-empty."
        )


def _print_changes(headends: Mapping[str, RouteChanges], *, dry_run: bool) -> None:
    for name, changes in headends.items():
        if changes.changed:
            print(f"{name}: {_counts(changes)}")
        if dry_run:
            for sign, routes in (("+", changes.added), ("~", changes.replaced), ("-", changes.removed)):
                for route in routes:
                    print(f"  {sign} {route}")
    print(f"{'Would publish' if dry_run else 'Published'}: {_counts(*headends.values())}.")


def _counts(*changes: RouteChanges) -> str:
    words = "announced", "withdrawn", "unchanged"
    return ", ".join(f"{sum(getattr(each, word) for each in changes)} {word}" for word in words)
