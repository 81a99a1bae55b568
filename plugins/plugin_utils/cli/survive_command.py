"""srte survive: what each single failure of a link, a node or an SRLG does to the policies."""

import json
import sys
from argparse import ArgumentParser, Namespace

from .intent_options import add_intent_arguments, plan_from
from .policy_options import add_policy_arguments, chosen_headends, routing_of
from .terminal import progress


def add_arguments(parser: ArgumentParser) -> None:
    add_intent_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, which leaves nothing out")
    parser.add_argument("--all", action="store_true", help="list every failure and policy, and not only the worst")
    parser.add_argument(
        "--accept",
        choices=("outside-nrp", "over-bounds"),
        action="append",
        default=[],
        help="count a policy that keeps its traffic in this way as surviving; may be repeated",
    )
    add_policy_arguments(parser)
    parser.epilog = "The exit status is 1 if a policy with a backup path or hot-standby does not survive."


def run(args: Namespace) -> int:
    plan = plan_from(args)
    routing, headends = routing_of(plan, "srte survive"), chosen_headends(plan, args.headend, args.color)
    # These load numpy and scipy.
    from ..report.survival import survival_data, survival_lines, verdicts
    from ..topology.survival import survival_of

    with progress("Trying each failure"):
        survival = survival_of(routing, headends, args.color, accepted=args.accept, assume_bfd=args.assume_bfd)
    if args.json:
        print(json.dumps(survival_data(survival), indent=2 if sys.stdout.isatty() else None))
    else:
        print("\n".join(survival_lines(survival, everything=args.all)))
    return 1 if verdicts(survival)[True]["do-not-survive"] else 0
