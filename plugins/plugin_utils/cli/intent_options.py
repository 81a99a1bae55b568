"""The arguments of every command that reads an intent."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from ..compiler.outputs import check_against_schemas
from ..compiler.plan import Plan, compile_intent
from .terminal import complain, progress


def add_intent_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("intent", nargs="+", type=Path, metavar="INTENT", help="a YAML, JSON or CSV file, or a folder")


def add_vendor_arguments(parser: ArgumentParser) -> None:
    schemas = "check vendor XML against the YANG in this folder; may be repeated"
    parser.add_argument("--schemas", action="append", type=Path, default=[], metavar="DIR", help=schemas)
    parser.add_argument("--jinja", type=Path, metavar="DIR", help="your own CLI templates, as DIR/PLATFORM/NAME.j2")


def plan_from(args: Namespace, *, quiet: bool = False) -> Plan:
    """Prints the warnings, unless `quiet`."""
    with progress("Checking the intent"):
        plan = compile_intent(args.intent, jinja=getattr(args, "jinja", None))
        if schemas := getattr(args, "schemas", None):
            plan = replace(plan, warnings=(*plan.warnings, *check_against_schemas(plan, schemas)))
    complain(() if quiet else plan.warnings)
    return plan
