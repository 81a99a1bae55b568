"""srte explain: what each headend will do, and why."""

import argparse
import json
import sys
from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from typing import TYPE_CHECKING

from ..compiler.plan import Plan
from ..model.network import Headend
from ..model.next_hop import choose_next_hop
from ..model.outcome import named_outcomes_of, on_demand_outcomes_of
from ..model.validity import Sid, sids_of
from ..report.explanation import Data, Explanation, choice_data, headend_data
from ..report.tables import print_choice, print_explanation
from ..schema.node import canonical_address
from .intent_options import add_intent_arguments, plan_from
from .policy_options import add_policy_arguments, chosen_headends, routing_of
from .terminal import console

if TYPE_CHECKING:
    from ..topology.views import Viewer

MAX_LABEL = (1 << 20) - 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_intent_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_policy_arguments(parser)
    parser.add_argument(
        "--fail",
        type=_sid,
        action="append",
        default=[],
        metavar="SID",
        help="take out the segment lists that use this label, SRv6 SID or address; may be repeated",
    )
    for kind, value_type, metavar, what in (
        ("link", str, "A,B[,NAME]", "all links between these two nodes, or the one of this name"),
        ("node", str, "NODE", "this node"),
        ("srlg", int, "SRLG", "all links of this SRLG"),
    ):
        text = f"fail {what}, and let the IGP reconverge; may be repeated"
        parser.add_argument(f"--fail-{kind}", type=value_type, action="append", default=[], metavar=metavar, help=text)
    parser.add_argument(
        "--next-hop",
        type=_address,
        action="append",
        default=[],
        metavar="ADDRESS",
        help="a next hop of a service route with --color on --headend; repeat it to see which one BGP picks",
    )


def run(args: argparse.Namespace) -> int:
    if args.next_hop and (args.headend is None or args.color is None):
        args.usage_error("--next-hop needs --headend and --color")
    plan = plan_from(args)
    headends = chosen_headends(plan, args.headend, args.color)
    if args.next_hop:  # a route makes the headend create a policy to its next hop, if the color is on demand
        (headend,) = headends
        created = headend.created_on_demand((args.color, address) for address in dict.fromkeys(args.next_hop))
        headends = [headend.with_policies((*headend.all_policies, *created))]
    failed = frozenset(args.fail)
    unused = _unused(args.fail, headends, args.color)
    for sid in unused:
        print(f"warning: --fail {sid} changes nothing, as no segment list shown here uses it.", file=sys.stderr)

    explanations: Iterable[Explanation] = _explained(plan, headends, args.color, failed, _viewer(plan, args))
    choice = None
    if args.next_hop:
        explanations = list(explanations)
        choice = choose_next_hop(explanations[0].policies, args.color, args.next_hop)
    if args.json:
        rest: Data = {"unused-failures": unused} if failed else {}
        rest |= {"failed": _failures(args)} if any(_failures(args).values()) else {}
        _print_json(map(headend_data, explanations), rest | (choice_data(choice) if choice else {}))
        return 0
    terminal = console()
    for explanation in explanations:
        print_explanation(terminal, explanation)
    if choice:
        print_choice(terminal, choice)
    return 0


def _unused(failed: list[Sid], headends: list[Headend], color: int | None) -> list[Sid]:
    if not failed:
        return []
    policies = (policy for headend in headends for policy in headend.policies if color in (None, policy.color))
    lists = (each for policy in policies for path in policy.paths for each in path.segment_lists)
    used = {sid for each in lists for segment in each.segments for sid in sids_of(segment)}
    return [sid for sid in dict.fromkeys(failed) if sid not in used]


def _viewer(plan: Plan, args: argparse.Namespace) -> "Viewer | None":
    """None without a topology, and then numpy and scipy stay unloaded."""
    failing = [kind for kind, names in _failures(args).items() if names]
    if not failing and plan.routing is None:
        return None
    routing = routing_of(plan, f"--fail-{failing[0].removesuffix('s')}" if failing else "srte explain")
    from ..topology.failures import outage_of
    from ..topology.views import Viewer

    outage = outage_of(routing.graph, routing.stated.headends, args.fail_link, args.fail_node, args.fail_srlg)
    return Viewer(routing, outage, assume_bfd=args.assume_bfd)


def _failures(args: argparse.Namespace) -> Data:
    return {"links": args.fail_link, "nodes": args.fail_node, "srlgs": args.fail_srlg}


def _explained(
    plan: Plan, headends: list[Headend], color: int | None, failed: Set[Sid], viewer: "Viewer | None"
) -> Iterator[Explanation]:
    for headend in headends:
        both = named_outcomes_of(headend, plan.network.controller, failed), on_demand_outcomes_of(headend)
        policies, colors = (tuple(each for each in some if color in (None, each.color)) for some in both)
        if viewer is None:
            yield Explanation(headend, policies, colors)
            continue
        views = {
            (each.color, each.endpoint): view
            for each, view in zip(policies, viewer.views(headend, policies), strict=True)
        }
        yield Explanation(headend, tuple(view.impact.outcome for view in views.values()), colors, views)


def _print_json(headends: Iterable[Data], rest: Data) -> None:
    """Indented for a person. For a program, a headend a line, so that no more than one is ever in memory."""
    if sys.stdout.isatty():
        print(json.dumps({"headends": list(headends), **rest}, indent=2))
        return
    sys.stdout.write('{"headends": [')
    for position, headend in enumerate(headends):
        sys.stdout.write(f"{',' if position else ''}\n{json.dumps(headend)}")
    print("\n]", *(f", {json.dumps(key)}: {json.dumps(value)}" for key, value in rest.items()), "}", sep="")


def _sid(text: str) -> Sid:
    with suppress(ValueError):
        label = int(text, 16 if text.strip().lower().startswith("0x") else 10)
        if 0 <= label <= MAX_LABEL:
            return label
    with suppress(argparse.ArgumentTypeError):
        return _address(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a label from 0 to {MAX_LABEL}, an SRv6 SID or an address")


def _address(text: str) -> str:
    try:
        return canonical_address(text.strip().removesuffix("/128").strip("[]"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an IP address") from None
