"""Configuration XML that a user brings, checked against the YANG that the user brings."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

from ..intent.files import read_text
from ..intent.raw import Unreadable, problem_at
from ..model.errors import SrteError
from ..model.problem import InvalidIntent, Problem, Where
from ..platforms import platform_names
from ..schema.foreign import SchemaFolder, is_of, schemas_for
from ..schema.xml import parse_xml


def check_xml_files(files: Sequence[Path], folders: Sequence[Path]) -> list[Problem]:
    """Returns warnings, and raises InvalidIntent."""
    if not files:
        return []
    if not folders:
        raise SrteError(f"{files[0]}: there is nothing to check it against.\n  Name the vendor's YANG with --schemas.")
    schemas_of = cache(partial(_schemas, folders))
    problems: list[Problem] = []
    for file in files:
        try:
            problems += _problems(str(file), read_text(file, []), schemas_of)
        except Unreadable as unreadable:
            problems.append(unreadable.problem)
    problems = list(dict.fromkeys(problems))
    if any(problem.severity == "error" for problem in problems):
        raise InvalidIntent(problems)
    return problems


def blind_spots(schemas: SchemaFolder) -> list[Problem]:
    remedy = "Only the router can check that part."
    return [Problem(Where(), note.rstrip("."), remedy, "warning") for note in schemas.skipped]


def _problems(file: str, xml: str, schemas_of: Callable[[str | None], SchemaFolder]) -> list[Problem]:
    try:
        top = parse_xml(xml)
    except SrteError as error:
        message, _, remedy = str(error).partition(".\n  ")
        place = re.search(r", line (\d+), column \d+$", message)
        line = int(place[1]) if place else None
        return [problem_at(file, line, message[: place.start()] if place else message, remedy)]
    if not len(top):
        return [problem_at(file, None, "there is no configuration in it", "Give it the children of a <config>.")]
    namespaces = {element.nsmap.get(element.prefix, "") for element in top}
    platform = next((name for name in platform_names() if any(is_of(name, each) for each in namespaces)), None)
    schemas, remedy = schemas_of(platform), "Correct it as the YANG demands."
    faults = [problem_at(file, line, message.rstrip("."), remedy) for line, message in schemas.faults(xml)]
    return faults or blind_spots(schemas)


def _schemas(folders: Sequence[Path], platform: str | None) -> SchemaFolder:
    """Vendors ship different revisions of the standard modules, so each gets its own folder if there is one."""
    return (schemas_for(folders, platform) if platform else None) or SchemaFolder(folders)
