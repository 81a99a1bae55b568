"""srte lab: reference headends and a controller on loopback, until it is stopped."""

import asyncio
import json
import logging
import shlex
import signal
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..lab.controller import LabController
from ..lab.lab import Lab
from ..model.problem import listing
from .intent_options import plan_from
from .terminal import complain, count

PLAYBOOKS = ("deploy", "verify")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("intent", nargs="*", type=Path, metavar="INTENT", help="it names the headends to start")
    parser.add_argument(
        "--state", type=Path, required=True, metavar="DIR", help="the folder for the inventory and keys"
    )
    controller = parser.add_mutually_exclusive_group()
    controller.add_argument("--no-controller", action="store_true", help="start only the NETCONF servers")
    controller.add_argument(
        "--controller-state", type=Path, metavar="PATH", help="leave the controller to another process, in this folder"
    )
    controller.add_argument("--controller-only", action="store_true", help="be that process, with PATH as --state")


def run(args: Namespace) -> int:
    if bool(args.intent) == args.controller_only:
        args.usage_error("--controller-only takes no INTENT" if args.intent else "name at least one INTENT")
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(message)s", datefmt="%X")
    if args.controller_only:
        asyncio.run(_run_controller(args.state))
        return 0
    lab = Lab(plan_from(args), args.state, controller=not args.no_controller, controller_state=args.controller_state)
    if lab.left_out:
        names = listing(f"{headend.name} ({headend.platform})" for headend in lab.left_out)
        complain([f"warning: the lab has only reference headends, so it leaves out {names}."])
    asyncio.run(_run_lab(lab, args.intent))
    print(f"The lab has stopped. It saw {count(len(lab.breaches), 'breach', 'breaches')}.")
    return 0


async def _run_lab(lab: Lab, intent: list[Path]) -> None:
    stop = _stop_signal()
    async with lab.running():
        print(_welcome(lab, intent), flush=True)
        await stop.wait()
        logging.disable()  # the sessions that now end are no news


async def _run_controller(folder: Path) -> None:
    stop = _stop_signal()
    async with LabController(folder):
        print(f"The lab's controller is ready in {folder}.", flush=True)
        await stop.wait()


def _stop_signal() -> asyncio.Event:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    return stop


def _welcome(lab: Lab, intent: list[Path]) -> str:
    paths = [str(path.absolute()) for path in intent]
    plain = len(paths) == 1 and shlex.quote(paths[0]) == paths[0]
    variable = f"srte_intent={paths[0]}" if plain else json.dumps({"srte_intent": paths})
    inventory, state = str(lab.folder.inventory), str(lab.controller_state)
    commands = [["ansible-playbook", "-i", inventory, f"srte.policy.{name}", "-e", variable] for name in PLAYBOOKS]
    if lab.controller_state:
        commands.append(["srte", "controller", "status", "--state", state])
        if not lab.embeds_controller:
            commands.insert(0, ["srte", "lab", "--controller-only", "--state", state])
    parts = count(len(lab.headends), "headend") + (" and a controller" if lab.embeds_controller else "")
    lines = "".join(f"  {shlex.join(command)}\n" for command in commands)
    return f"The lab is ready, with {parts} on loopback. In another terminal:\n\n{lines}\nPress Ctrl-C to stop it."
