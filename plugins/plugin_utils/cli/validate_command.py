"""srte validate"""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from ..compiler.outputs import configurations
from ..compiler.vendor_xml import check_xml_files
from ..model.problem import InvalidIntent, Problem
from .intent_options import add_intent_arguments, add_vendor_arguments, plan_from
from .terminal import complain, count


def add_arguments(parser: ArgumentParser) -> None:
    add_intent_arguments(parser)
    add_vendor_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the problems as JSON")
    parser.epilog = "A file that ends in .xml is a router's configuration, and is checked against --schemas."


def run(args: Namespace) -> int:
    try:
        summary, warnings = _validate(args)
    except InvalidIntent as invalid:
        if not args.json:
            raise
        print(_as_json(invalid.problems, valid=False))
        return 1
    print(_as_json(warnings, valid=True) if args.json else f"Valid: {', '.join(summary)}.")
    return 0


def _validate(args: Namespace) -> tuple[list[str], tuple[Problem, ...]]:
    xml = [path for path in args.intent if path.suffix.lower() == ".xml"]
    args.intent = [path for path in args.intent if path not in xml]
    warnings = tuple(check_xml_files(xml, args.schemas))
    complain(() if args.json else warnings)
    summary = [count(len(xml), "configuration")] if xml else []
    if not args.intent:
        return summary, warnings
    plan = plan_from(args, quiet=args.json)
    if args.jinja:
        configurations(plan)  # a user's template shows its faults only when it is rendered
    policies = [policy for headend in plan.network.headends.values() for policy in headend.policies]
    summary += [count(len(plan.headends), "headend"), count(len(policies), "policy", "policies")]
    summary.append(count(sum(len(policy.paths) for policy in policies), "candidate path"))
    if colors := sum(len(headend.on_demand_colors) for headend in plan.network.headends.values()):
        summary.append(count(colors, "on-demand color"))
    return summary, warnings + plan.warnings


def _as_json(problems: Iterable[Problem], *, valid: bool) -> str:
    return json.dumps({"valid": valid, "problems": [problem.as_data() for problem in problems]}, indent=2)
