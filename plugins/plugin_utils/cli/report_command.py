"""srte report: an HTML page for a change review."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..compiler.plan import compile_intent
from ..files import write_file
from ..model.errors import SrteError
from ..report.page import render_page
from .intent_options import add_intent_arguments, plan_from
from .terminal import count, progress


def add_arguments(parser: ArgumentParser) -> None:
    add_intent_arguments(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="the HTML file to write")
    against = "an earlier intent; the page then leads with what changes"
    parser.add_argument("--against", nargs="+", action="extend", type=Path, default=[], metavar="OLD", help=against)


def run(args: Namespace) -> int:
    output = args.output.resolve()
    if output.exists() and not output.is_file():
        raise SrteError(f"{args.output} is not a file.\n  Name the page to write, such as review.html.")
    if output in {path.resolve() for path in (*args.intent, *args.against)}:
        raise SrteError(f"{args.output} is an intent, which the page would overwrite.\n  Name another file.")
    plan = plan_from(args)
    with progress("Writing the page"):
        old = compile_intent(args.against) if args.against else None
        page = render_page(plan, list(map(str, args.intent)), old, list(map(str, args.against)))
        write_file(output, page.encode())
    print(f"Wrote {args.output}, with {count(len(plan.headends), 'headend')}.")
    return 0
