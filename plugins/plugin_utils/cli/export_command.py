"""srte export"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..files import write_file
from ..intent.load import as_rfc7951
from .intent_options import add_intent_arguments, plan_from


def add_arguments(parser: ArgumentParser) -> None:
    add_intent_arguments(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="the file to write; by default, stdout")


def run(args: Namespace) -> int:
    plan_from(args)
    text = json.dumps(as_rfc7951(args.intent), indent=2)
    if args.output:
        write_file(args.output, f"{text}\n".encode())
    else:
        print(text)
    return 0
