"""The entry point of `srte`.

Each command is a module of this package with `add_arguments(parser)` and `run(args) -> int`.
Only the one that is asked for is imported, so that none pays for another's libraries.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..model.errors import SrteError
from .terminal import complain

COMMANDS = {
    "validate": "report every problem in an intent",
    "build": "write each headend's configuration and the BGP updates",
    "explain": "show what each headend will do, and why",
    "survive": "try every single failure of a link, a node or an SRLG",
    "report": "write an HTML page for a change review",
    "import": "write an intent from routers, saved configurations or a capture",
    "topology": "write a topology from the IGP's link-state database",
    "export": "write an intent as RFC 7951 JSON",
    "decode": "show BGP messages from raw bytes, hex text or a capture",
    "controller": "run, feed or inspect the BGP controller",
    "lab": "start reference headends and a controller on loopback",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
    parser = argparse.ArgumentParser(prog="srte", description="Segment Routing Policy from one intent.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if words[:1] == [name]:
            module = import_module(f".{name}_command", __package__)
            module.add_arguments(command)
            command.set_defaults(run=module.run, usage_error=command.error)
    args = parser.parse_args(words)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except SrteError as error:
        complain([error])
        return 1
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except MemoryError as error:
        error.__traceback__ = error.__context__ = None  # their frames hold all that filled the memory
        complain(["There is not enough memory for this input.\n  Allow more (ulimit -v), or give less at a time."])
        return 1
    return status
