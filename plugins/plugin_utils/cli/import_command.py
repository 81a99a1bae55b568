"""srte import"""

import atexit
import gc
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from getpass import getpass
from pathlib import Path

from ..compiler.plan import collector_paused
from ..importer.assemble import import_intent, save
from ..importer.saved.read import read_files
from ..importer.sources import Configuration, Hints, code_points_from
from ..model.errors import SrteError
from ..platforms import platform_names
from .terminal import complain, count, progress

_ROUTER = re.compile(
    r"(?:(?P<name>[^=]+)=)?(?:(?P<user>.+)@)?(?:\[(?P<ipv6>[^\]]+)\]|(?P<host>[^:@=]+))(?::(?P<port>[0-9]+))?"
)

Router = tuple[str, dict[str, object]]


def add_arguments(parser: ArgumentParser) -> None:
    files = "a saved configuration (XML or CLI) named after its headend, BGP updates, or a folder of those"
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help=files)
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="the intent to write; by default, stdout")
    parser.add_argument("--force", action="store_true", help="replace that file if it exists and differs")

    hints = parser.add_argument_group("what the sources may not tell")
    hints.add_argument(
        "--platform",
        action="append",
        default=[],
        metavar="[NAME=]PLATFORM",
        help=f"a headend's platform, or that of all that do not show theirs: {', '.join(platform_names())}",
    )
    for option, metavar, meaning in (
        ("--router-id", "NAME=ID", "a headend's BGP router ID, which also gives it its captured routes"),
        ("--code-point", "NAME=NUMBER", "read an extension at another number, as in template=125"),
    ):
        hints.add_argument(option, action="append", default=[], type=_pair, metavar=metavar, help=meaning)
    hints.add_argument("--asn", help="the controller's AS")
    hints.add_argument("--controller-id", metavar="ID", help="the controller's router ID")

    live = parser.add_argument_group(
        "live routers", "ansible.cfg and ANSIBLE_* are not read here. The gather playbook reads them, and an inventory."
    )
    router = "[NAME=][USER@]HOST[:PORT]"
    live.add_argument("--router", action="append", default=[], type=_router, metavar=router, help="a router to read")
    live.add_argument("--transport", choices=("netconf", "cli"), help="by default NETCONF, where the platform has it")
    live.add_argument("-i", "--identity", metavar="FILE", help="a private key; by default the agent's and ~/.ssh's")
    live.add_argument("-k", "--ask-pass", action="store_true", help="ask for the routers' password")
    live.add_argument("--ssh-args", metavar="ARGS", help="options as for ssh, as in --ssh-args='-J bastion'")


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name and value):
        raise ArgumentTypeError(f"{text} is not a name, = and a value")
    return name, value


def _router(text: str) -> Router:
    if not (match := _ROUTER.fullmatch(text)):
        raise ArgumentTypeError(f"{text} is not [NAME=][USER@]HOST[:PORT]; an IPv6 address goes in brackets")
    host = match["host"] or match["ipv6"]
    return match["name"] or host, {"ansible_host": host, "ansible_user": match["user"], "ansible_port": match["port"]}


def run(args: Namespace) -> int:
    if not (args.files or args.router):
        args.usage_error("name a FILE or a --router")
    if len(dict(args.router)) < len(args.router):
        args.usage_error("two routers have the same name; give each its own, as in --router NAME=HOST")
    atexit.register(gc.freeze)  # or Python would spend its last moments freeing, one by one, all that was read
    hints = _hints(args)
    password = getpass("Password for the routers: ") if args.ask_pass else None
    with progress("Importing"), collector_paused():
        passed_over: list[str] = []
        sources = [*read_files(args.files, hints, passed_over), *_read_routers(args, hints, password)]
        imported = import_intent(sources, hints, passed_over)
    complain(f"warning: {each}" for each in imported.warnings)
    if args.output:
        save(imported, args.output, force=args.force)
        print(f"Wrote {count(len(imported.headends), 'headend')} to {args.output}.")
    else:
        sys.stdout.buffer.write(imported.text.encode())
    return 0


def _hints(args: Namespace) -> Hints:
    platforms = {name: platform for name, _, platform in (each.rpartition("=") for each in args.platform)}
    default = platforms.pop("", None)
    try:
        code_points = code_points_from(dict(args.code_point))
        return Hints(dict(args.router_id), platforms, default, args.asn, args.controller_id, code_points)
    except SrteError as error:
        args.usage_error(str(error))
        raise


def _read_routers(args: Namespace, hints: Hints, password: str | None) -> list[Configuration]:
    if not args.router:
        return []
    from ..importer.gather import gather  # the transports are slow to import

    common = {
        "ansible_password": password,
        "ansible_private_key_file": args.identity,
        "ansible_ssh_common_args": args.ssh_args,
        "srte_transport": args.transport,
    }
    routers = {}
    for name, own in args.router:
        if not (platform := hints.platforms.get(name, hints.platform)):
            args.usage_error(f"state the platform of {name}, as in --platform {name}=cisco_iosxr")
        routers[name] = common | own | {"srte_platform": platform}
    return gather(routers)[0]
