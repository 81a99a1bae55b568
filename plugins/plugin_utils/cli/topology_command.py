"""srte topology"""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from ipaddress import IPv4Address
from pathlib import Path

from ..controller.client import ControllerClient
from ..controller.topology_feed import NoFeed, live_link_state
from ..files import write_file
from ..importer.topology.sources import read_files
from ..importer.topology.write import check_replaceable, intent_text
from ..lsdb.choice import IGPS, Choice
from ..lsdb.convert import to_topology
from ..model.errors import SrteError
from ..model.link_state import Database, joined
from .terminal import complain, count, progress

_PATIENCE = 60  # seconds, for a topology that is still arriving at the controller


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("sources", nargs="*", type=Path, metavar="SOURCE", help="a file with a link-state database")
    parser.add_argument("--state", type=Path, metavar="DIR", help="read what the controller there has from BGP-LS")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="the intent to write; by default, stdout")
    parser.add_argument("--force", action="store_true", help="replace that file even if this command did not write it")
    parser.add_argument("--partial", action="store_true", help="accept a database that is cut off")

    choice = parser.add_argument_group("which graph to read, if the sources hold several")
    choice.add_argument("--protocol", choices=(*IGPS, "direct", "static", "bgp"))
    choice.add_argument("--instance", metavar="NAME", help="the IGP's process, or the identifier in BGP-LS")
    choice.add_argument("--level", type=int, choices=(1, 2), help="of IS-IS")
    choice.add_argument("--area", type=_area, help="of OSPF, as 0 or 0.0.0.0")
    choice.add_argument("--mt", type=int, metavar="ID", help="the MT-ID: 0 is the standard topology, and 2 is IPv6's")
    choice.add_argument("--root", metavar="ROUTER", help="keep only the routers that this one can reach")


def _area(text: str) -> str:
    try:
        return str(IPv4Address(int(text) if text.isdecimal() else text))
    except ValueError:
        raise ArgumentTypeError(f"{text} is not an OSPF area; choose one of IS-IS with --root") from None


def run(args: Namespace) -> int:
    with progress("Reading the topology"):
        converted = to_topology(_database(args), Choice(*(getattr(args, name) for name in Choice._fields)))
        text = intent_text(converted)
    if args.output and not args.force:
        check_replaceable(args.output)
    complain(f"warning: {each}" for each in converted.left_out)
    if args.output:
        write_file(args.output, text.encode())
        nodes, links = converted.topology.nodes, converted.topology.links
        print(f"Wrote {count(len(nodes), 'node')} and {count(len(links), 'link')} to {args.output}.")
    else:
        sys.stdout.buffer.write(text.encode())
    return 0


def _database(args: Namespace) -> Database:
    databases = [read_files(args.sources)] if args.sources else []
    if args.state:
        found = live_link_state(ControllerClient.local(args.state), patience=_PATIENCE)
        if isinstance(found, NoFeed):
            raise SrteError(f"{args.state}: {found.reason}.\n  {found.remedy}")
        databases.append(found.database)
    if not databases:
        args.usage_error("name a SOURCE, or a controller with --state")
    return joined(databases)
