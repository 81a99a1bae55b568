"""What `build` writes: each headend's configuration and the controller's updates."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..dialects.base import Transport
from ..files import Written, write_files
from ..model.errors import SrteError
from ..model.problem import InvalidIntent, Problem, Where
from .plan import Plan

SUFFIXES = {"netconf": "xml", "cli": "cfg"}
UPDATES = "bgp/updates.bin"
_OURS = ("headends/*.xml", "headends/*.cfg", "bgp/updates.pcap", "bgp/updates.json")


def configurations(plan: Plan) -> dict[str, str]:
    """By path below the output folder."""
    files = {}
    for name, each in plan.headends.items():
        for transport in each.platform.transports:
            if (text := _configuration(plan, name, transport)) is not None:
                files[f"headends/{name}.{SUFFIXES[transport]}"] = text
    return files


def _configuration(plan: Plan, name: str, transport: Transport) -> str | None:
    """None if only the platform's other transport can say all of it, of which fitting has warned."""
    dialect = plan.dialect(name, transport)
    wanted = dialect.from_model(plan.headends[name].headend)
    return None if dialect.release_lacks(wanted) else dialect.render(wanted)


def build(plan: Plan, folder: Path, *, pcap: bool = False, as_json: bool = False, dry_run: bool = False) -> Written:
    """Files that an earlier build left and this one does not make are removed, so that none can be stale."""
    files = {path: text.encode() for path, text in configurations(plan).items()}
    updates = [update for each in plan.headends.values() for update in each.advertisement.updates]
    files[UPDATES] = b"".join(updates)
    if pcap:
        from ..bgp.capture.traffic import write_capture

        files["bgp/updates.pcap"] = write_capture(updates)
    if as_json:
        from ..bgp.describe import describe

        described = (json.dumps(describe(update, plan.network.code_points)) for update in updates)
        files["bgp/updates.json"] = ("[\n" + ",\n".join(described) + "\n]\n").encode()
    return write_files(folder, files, sweep=_OURS, dry_run=dry_run)


def check_against_schemas(plan: Plan, folders: Sequence[Path]) -> list[Problem]:
    """Holds each vendor headend's XML to its vendor's YANG. Returns warnings, and raises InvalidIntent."""
    problems = list(_schema_problems(plan, folders))
    if any(problem.severity == "error" for problem in problems):
        raise InvalidIntent(problems)
    return problems


def _schema_problems(plan: Plan, folders: Sequence[Path]) -> Iterator[Problem]:
    from ..schema.foreign import schemas_for
    from .vendor_xml import blind_spots

    if absent := [folder for folder in folders if not folder.is_dir()]:
        raise SrteError(f"{absent[0]}: there is no such folder.\n  Name the folder that holds the vendor's YANG.")
    vendors = {
        name: each
        for name, each in plan.headends.items()
        if "netconf" in each.platform.transports and not each.platform.is_reference
    }
    for platform in sorted({each.platform.name for each in vendors.values()}):
        if (schemas := schemas_for(folders, platform)) is None:
            message = f"none of the schema folders is for {platform}, so its XML was not checked"
            yield Problem(Where(), message, f"Add a folder with the YANG of {platform}.", "warning")
            continue
        for name, each in vendors.items():
            if each.platform.name == platform and (xml := _configuration(plan, name, "netconf")) is not None:
                for problem in schemas.problems(xml, partial=True):
                    message = f"the vendor's YANG refuses its configuration: {problem.rstrip('.')}"
                    remedy = "Check that the modules and the key release are the router's; srte build writes the XML."
                    file, line = plan.places[name]
                    yield Problem(Where().headend(name), message, remedy, file=file, line=line)
        yield from blind_spots(schemas)
