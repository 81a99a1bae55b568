"""Configuration XML that a user brings, checked against the YANG that the user brings."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

from ..intent.files import read_text
from ..intent.raw import Unreadable, problem_at
from ..model.errors import SrteError
from ..model.problem import InvalidIntent, Problem
from ..platforms import platform_names
from ..schema.foreign import SchemaFolder, is_of, schemas_for
from ..schema.xml import parse_xml


def check_xml_files(files: Sequence[Path], folders: Sequence[Path]) -> None:
    """Raises InvalidIntent."""
    if not files:
        return
    if not folders:
        raise SrteError(f"{files[0]}: there is nothing to check it against.\n  Name the vendor's YANG with --schemas.")
    schemas_of = cache(partial(_schemas, folders))
    problems: list[Problem] = []
    for file in files:
        try:
            problems += _problems(str(file), read_text(file, []), schemas_of)
        except Unreadable as unreadable:
            problems.append(unreadable.problem)
    if problems:
        raise InvalidIntent(problems)


def _problems(file: str, xml: str, schemas_of: Callable[[str | None], SchemaFolder]) -> list[Problem]:
    try:
        top = parse_xml(xml)
    except SrteError as error:
        message, _, remedy = str(error).partition(".\n  ")
        place = re.search(r", line (\d+), column \d+$", message)
        line = int(place[1]) + xml[: xml.find("<")].count("\n") if place else None
        return [problem_at(file, line, message[: place.start()] if place else message, remedy)]
    if not len(top):
        return [problem_at(file, None, "there is no configuration in it", "Give it the children of a <config>.")]
    namespaces = {element.nsmap.get(element.prefix, "") for element in top}
    platform = next((name for name in platform_names() if any(is_of(name, each) for each in namespaces)), None)
    faults = schemas_of(platform).faults(xml)
    return [problem_at(file, line, message.rstrip("."), "Correct it as the YANG demands.") for line, message in faults]


def _schemas(folders: Sequence[Path], platform: str | None) -> SchemaFolder:
    """Vendors ship different revisions of the standard modules, so each gets its own folder if there is one."""
    return (schemas_for(folders, platform) if platform else None) or SchemaFolder(folders)
