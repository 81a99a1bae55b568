"""srte build"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..compiler.outputs import build
from ..model.problem import listing
from .intent_options import add_intent_arguments, add_vendor_arguments, plan_from
from .terminal import count, progress


def add_arguments(parser: ArgumentParser) -> None:
    add_intent_arguments(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write")
    parser.add_argument("--pcap", action="store_true", help="also write the updates as a capture")
    parser.add_argument("--json", action="store_true", help="also write the updates decoded, as JSON")
    add_vendor_arguments(parser)


def run(args: Namespace) -> int:
    plan = plan_from(args)
    with progress("Writing"):
        written = build(plan, args.output, pcap=args.pcap, as_json=args.json)
    if written.removed:
        print(f"Removed what this build does not make: {listing(written.removed)}.")
    updates = sum(len(each.routes) for each in plan.headends.values())
    print(f"Wrote {count(len(plan.headends), 'headend')} and {count(updates, 'BGP update')} to {args.output}.")
    return 0
